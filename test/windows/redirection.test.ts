import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { fixture, folder, success } from "../support/processes.ts";
import { node, toWindows } from "./wine.ts";

const script = (cwd, ...lines) =>
  node(cwd, [toWindows(fixture("redirection.js"))], { input: lines.join("\r\n") });
const read = (...path) => readFileSync(join(...path), "utf8");

/** Programs for the far side of a pipe, which `cmd.exe` starts. */
const readers = () =>
  folder({
    "my tools/upper.js": `const text = require("fs").readFileSync(0, "utf8");
      process.stdout.write(text.toUpperCase() + process.argv.slice(2).join("|"));`,
    "first.js": `process.stdin.once("data", (data) => {
      require("fs").writeSync(1, String(data).split("\\n")[0] + "\\n");
      process.exit(Number(process.argv[2] ?? 0));
    });`,
  });
const windowsNode = () => `"${toWindows(inject("wine").node)}"`;

test("> and >> write files, by paths with backslashes, spaces and drives", async () => {
  const cwd = folder({ "my dir/out": "old, and longer" });
  const lines = [
    'echo é > "my dir\\out"',
    `echo b >> "${toWindows(cwd)}\\my dir\\out"`,
    "echo c > NUL",
  ];
  expect(await script(cwd, ...lines, "echo d")).toEqual(success("d\n"));
  expect([read(cwd, "my dir/out"), existsSync(join(cwd, "NUL"))]).toEqual(["é\nb\n", false]);
});

test("a file that cannot be written fails before the action, and a bad line changes no file", async () => {
  const cwd = folder({ kept: "old", "dir/file": "" });
  const { code, stdout, stderr } = await script(
    cwd,
    "every > no\\dir",
    "every > dir",
    "nope > kept",
  );
  expect([code, stdout, read(cwd, "kept")]).toEqual([2, "", "old"]);
  expect(stderr).toMatch(/^t: line 1: .*\nt: line 2: .*\nt: line 3: unknown command.*\n$/);
});

test("cmd.exe runs the tail of a pipeline as it was typed, and output is only its input", async () => {
  const cwd = readers();
  const line = `echo "é & echo ran" %OS% | ${windowsNode()} "my tools\\upper.js" "a b" %OS% > out`;
  expect(await script(cwd, line)).toEqual(success(""));
  expect(read(cwd, "out")).toBe("É & ECHO RAN\n%OS%\na b|Windows_NT");
});

test("a reader that has had enough ends an endless command, and the script goes on", async () => {
  expect(await script(readers(), `rows | ${windowsNode()} first.js`, "echo next"))
    .toEqual(success("row 1\nnext\n"));
});

test("a pipeline's exit code is the line's", async () => {
  expect(await script(readers(), `echo a | ${windowsNode()} first.js 7`))
    .toEqual({ code: 7, stdout: "a\n", stderr: "t: line 1: failed with exit code 7\n" });
});
