import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { success } from "../support/processes.ts";
import { app, toWindows, windowsProject } from "./wine.ts";

/** `app file limit keys...` types each word and Enter, and prints the last line that it read. */
const install = (files, first = "") =>
  windowsProject(
    `import fs from "node:fs";
    const [file, limit, ...typed] = process.argv.slice(2);
    ${first}
    const reads = typed.map((keys) => Buffer.from(keys + "\\r"));
    const terminal = {
      isTTY: true,
      onData(listener) {
        const timer = setImmediate(() => listener(reads.shift() ?? null));
        return () => clearImmediate(timer);
      },
    };
    // Of all that is drawn, only a warning matters here.
    const output = { isTTY: true, write: (text) => text.includes("! ") && process.stderr.write(text) };
    const host = { terminal, stdout: output, stderr: output, env: (name) => process.env[name] };
    let last;
    for await (const { line } of argsh.readCommands({ host, history: { file, limit: +limit } })) last = line;
    console.log(last);`,
    files,
  );

const UP = "\x1b[A";
const read = (...path) => readFileSync(join(...path), "utf8");
const numbered = (name, count) => Array.from({ length: count }, (_, n) => name + n);

test("a file is made with its folder, has LF line ends, and is read again", async () => {
  const cwd = install();
  expect(await app(cwd, ["new\\history", "9", "one", "é two"])).toEqual(success("é two\n"));
  expect(read(cwd, "new/history")).toBe("one\né two\n");
  expect(await app(cwd, ["new/history", "9", UP + UP])).toEqual(success("one\n"));
});

test("~ is the user's profile", async () => {
  const cwd = install({ "ann/history": "old\r\n" });
  const env = { USERPROFILE: toWindows(join(cwd, "ann")) };
  expect(await app(cwd, ["~\\history", "9", UP + "er"], { env })).toEqual(success("older\n"));
  expect(read(cwd, "ann/history")).toBe("old\r\nolder\n");
});

test("trimming replaces the file, and leaves nothing beside it", async () => {
  const cwd = install();
  expect(await app(cwd, ["in/history", "2", ...numbered("a", 5)])).toEqual(success("a4\n"));
  expect([read(cwd, "in/history"), readdirSync(join(cwd, "in"))]).toEqual(["a3\na4\n", [
    "history",
  ]]);
});

test("shells that write and trim at once lose no entry", async () => {
  // The file starts near twice the limit, so it is trimmed while they write.
  const cwd = install({ history: numbered("old", 590).join("\n") + "\n" });
  const typed = ["a", "b", "c"].map((name) => numbered(name, 100));
  const results = await Promise.all(typed.map((lines) => app(cwd, ["history", "300", ...lines])));
  expect(results).toEqual(typed.map((lines) => success(lines.at(-1) + "\n")));
  const kept = read(cwd, "history").trimEnd().split("\n");
  expect(kept).not.toContain("old0");
  for (const lines of typed) expect(kept.filter((line) => line[0] === lines[0][0])).toEqual(lines);
});

test("the lock of a shell that was killed is taken over", async () => {
  const cwd = install({ "history.lock": "" });
  utimesSync(join(cwd, "history.lock"), new Date(2020, 0), new Date(2020, 0));
  expect(await app(cwd, ["history", "9", "one"])).toEqual(success("one\n"));
  expect([read(cwd, "history"), existsSync(join(cwd, "history.lock"))]).toEqual(["one\n", false]);
});

test("a file that is open elsewhere gets its entries, and is trimmed another time", async () => {
  const cwd = install({ history: "a\nb\n" }, `if (typed.length > 1) fs.openSync(file);`);
  expect(await app(cwd, ["history", "1", "c", "d"])).toEqual(success("d\n"));
  expect([read(cwd, "history"), existsSync(join(cwd, "history.new"))]).toEqual([
    "a\nb\nc\nd\n",
    false,
  ]);
  expect(await app(cwd, ["history", "1", "e"])).toEqual(success("e\n"));
  expect(read(cwd, "history")).toBe("e\n");
});

// Windows gives EPERM for a lock that was removed and is still open. Wine does not, so this stands in.
test.each([
  ["twice is waited for", 2, "c\n"],
  ["for good is done without, and nothing is trimmed", Infinity, "a\nb\nc\n"],
])("a lock that is refused %s", async (_, times, kept) => {
  const refuse = `const { openSync } = fs;
    let left = ${times};
    fs.openSync = (path, ...rest) => {
      if (path.endsWith(".lock") && left-- > 0) throw Object.assign(new Error(), { code: "EPERM" });
      return openSync(path, ...rest);
    };`;
  const cwd = install({ history: "a\nb\n" }, refuse);
  expect(await app(cwd, ["history", "1", "c"])).toEqual(success("c\n"));
  expect(read(cwd, "history")).toBe(kept);
});
