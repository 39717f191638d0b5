// What the other tests rely on from these helpers.

import { expect, onTestFinished, test, vi } from "vitest";
import { start } from "./processes.ts";
import { Pty } from "./terminal.ts";

const dying = ["sh", "-c", "echo last words; echo why >&2; exit 3"];

test("a wait on a pty fails with the screen when its process ends, and from then on", async () => {
  const screen = new Pty(dying);
  const report = "The process has ended with code 3. The screen:\nlast words\nwhy";
  await expect(screen.shows("never")).rejects.toThrow(report);
  await expect(screen.isAt("never|")).rejects.toThrow(report);
  await screen.endsWith("last words", "why");
});

test("a wait for output fails with that output when its process ends, and from then on", async () => {
  const { printed } = start(dying);
  const report = 'ended with 3 before printing "never".\nstdout:\nlast words\n\nstderr:\nwhy\n';
  await expect(printed("never")).rejects.toThrow(report);
  await expect(printed("never")).rejects.toThrow(report);
  expect(await printed("last")).toBe("last words\n");
});

test("a process on a pty gets CI and ACCESSIBLE only from its test", async () => {
  vi.stubEnv("CI", "true");
  vi.stubEnv("ACCESSIBLE", "1");
  onTestFinished(() => void vi.unstubAllEnvs());
  const command = ["sh", "-c", 'echo "${CI-unset} ${ACCESSIBLE-unset}"'];
  await new Pty(command).endsWith("unset unset");
  await new Pty(command, { env: { CI: "yes" } }).endsWith("yes unset");
});
