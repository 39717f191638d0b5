import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { success } from "../support/processes.ts";
import { app, toWindows, windowsProject } from "./wine.ts";

const executables = () =>
  windowsProject(
    `const app = argsh.cli("tool");
    for (const name of ["words", "native", "batch", "missing"]) argsh.executable(app, name);
    await app.run();`,
    {
      "tool-words.mjs": `console.log(JSON.stringify(process.argv.slice(2))); process.exitCode = 3;`,
      // npm puts a script for sh beside each shim.
      "tool-words": "#!/bin/sh",
      "tool-batch.cmd": "@echo ran",
    },
  );

test("an executable gets its words unchanged, and its exit code is passed on", async () => {
  const words = ["--help", "a b", "", 'q"', "C:\\dir\\", "%PATH%", "a&b|c", "é"];
  expect(await app(executables(), ["words", ...words]))
    .toEqual({ code: 3, stdout: JSON.stringify(words) + "\n", stderr: "" });
});

test("an .exe is found, and gets stdin", async () => {
  const cwd = executables();
  symlinkSync(inject("wine").node, join(cwd, "tool-native.exe"));
  expect(await app(cwd, ["native", "-"], { input: "console.log(6 * 7)" })).toEqual(success("42\n"));
});

test("a batch file is refused, and a missing executable is named", async () => {
  const cwd = executables();
  expect(await app(cwd, ["batch"]))
    .toEqual({ code: 126, stdout: "", stderr: expect.stringMatching(/\.cmd: .*needs a shell/) });
  expect(await app(cwd, ["missing"])).toEqual({
    code: 127,
    stdout: "",
    stderr: `tool: cannot find the executable tool-missing in ${toWindows(cwd)}\n`,
  });
});

test("loadCommands takes a relative path, a path with a drive, and a URL", async () => {
  const hello = `export default (app) => app.command("hi").action((_, ctx) => ctx.log("hi"));`;
  const cwd = windowsProject(
    `const places = ["my é#\\\\commands", process.cwd() + "/my é#/commands", new URL("my é%23/commands", import.meta.url)];
    for (const place of places) {
      const app = argsh.cli("t");
      await argsh.loadCommands(app, place);
      await app.run(["hi"]);
    }`,
    { "my é#/commands/hello.mjs": hello },
  );
  expect(await app(cwd)).toEqual(success("hi\n".repeat(3)));
});

test("a lazy command loads when it is run, and a failed load is its error", async () => {
  const cwd = windowsProject(
    `const app = argsh.cli("t");
    argsh.lazy(app, "db", "", () => import("./my é/db.mjs"));
    argsh.lazy(app, "gone", "", () => import("./gone.mjs"));
    await argsh.shell(app, { keepGoing: true }).run();`,
    {
      "my é/db.mjs": `import { cli } from "argsh";
        console.log("loaded");
        export default cli("db <table>").action(({ table }, ctx) => ctx.log(table));`,
    },
  );
  expect(await app(cwd, ["--help"])).toEqual(success(expect.not.stringContaining("loaded")));
  expect(await app(cwd, ["db", "users"])).toEqual(success("loaded\nusers\n"));
  expect(await app(cwd, [], { input: "gone\r\ndb a\r\ndb b\r\n" })).toEqual({
    code: 1,
    stdout: "loaded\na\nb\n",
    stderr: expect.stringMatching(/^t: line 1: .*gone\.mjs.*\n$/),
  });
});
