// What users of the first release may rely on. The fixtures are never edited.

import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { cli, readLine, shell } from "../mod.ts";
import { fixture, folder, run, success } from "./support/processes.ts";
import { releasedModule } from "./support/released.js";
import { allRuntimes, node20, root } from "./support/runtimes.js";
import { Console, ctrl, keys } from "./support/terminal.ts";
import { tsc } from "./support/typescript.ts";

function copyOfFixtures() {
  const place = folder({ "package.json": '{ "type": "module" }' });
  cpSync(fixture("released"), place, { recursive: true });
  return place;
}

test("a program written against the release type-checks, and does what it did", async () => {
  const cwd = copyOfFixtures();
  const installed = join(cwd, "node_modules/argsh");
  for (const name of ["package.json", "dist"]) {
    cpSync(join(root, name), join(installed, name), { recursive: true });
  }
  const program = join(cwd, "program.ts");
  expect(await tsc("--noEmit", "--exactOptionalPropertyTypes", program)).toEqual(success(""));
  expect(await tsc(program)).toEqual(success(""));
  const passed = success("71 checks hold\n");
  for (const runtime of allRuntimes) {
    const command = runtime.command("program.js", ["-A"]);
    expect(await run(command, { cwd }), runtime.name).toEqual(passed);
  }

  // The release passes the same checks, so they are its behaviour and no later one.
  cpSync(releasedModule(), join(installed, "dist/argsh.js"));
  expect(await run(node20.command("program.js"), { cwd })).toEqual(passed);
});

test("that program calls every export of the release", async () => {
  const code = readFileSync(fixture("released/program.ts"), "utf8");
  const names = Object.keys(await import(pathToFileURL(releasedModule()).href));
  expect(names.filter((name) => !new RegExp(`\\b${name}\\(`).test(code))).toEqual([]);
});

describe("a history file in format 1", () => {
  const entries = JSON.parse(readFileSync(fixture("released/entries.json"), "utf8"));

  /** What Up brings back, oldest first. In an entry of several lines, Up moves between them first. */
  async function recall(file) {
    const recalled = new Set();
    for (let presses = 1; presses <= 30; presses++) {
      const screen = new Console();
      const line = readLine({ host: screen.host, history: { file, filter: () => null } });
      screen.type(keys.up.repeat(presses) + "\r");
      recalled.add(await line);
    }
    return [...recalled].reverse();
  }

  test.each(Object.keys(entries))("%s opens whole, also after it is added to", async (name) => {
    const file = join(copyOfFixtures(), name);
    expect(await recall(file)).toEqual(entries[name]);
    const screen = new Console();
    screen.type("new\r");
    await readLine({ host: screen.host, history: { file } });
    expect(await recall(file)).toEqual([...entries[name], "new"]);
  });

  test("a mode finds its own file", async () => {
    const screen = new Console();
    const history = { file: join(copyOfFixtures(), "history"), perMode: true };
    const ended = shell(cli("t"), { host: screen.host, history, mode: "a/b" }).start();
    screen.type(keys.up);
    await screen.isAt("t:a/b> in a mode|");
    screen.type(ctrl("u") + ctrl("d"));
    expect(await ended).toBe(0);
  });
});
