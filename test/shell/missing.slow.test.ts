import { expect, test } from "vitest";
import { program } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";
import { Pty } from "../support/terminal.ts";

test.each(runtimes)("it asks on a real terminal on $name", async (runtime) => {
  const script = program(
    `const app = argsh.cli("t <name>").action(({ name }) => console.log("hi", name));
    await argsh.askMissing(app).run();`,
  );
  const pty = new Pty(runtime.command(script));
  await pty.isAt("? <name> |");
  await pty.type("ann\r");
  await pty.endsWith("hi ann");
  expect(await pty.ended).toBe(0);
});
