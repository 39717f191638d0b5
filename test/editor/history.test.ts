import { Buffer } from "node:buffer";
import {
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, shell } from "../../mod.ts";
import { createHistory } from "../../src/editor/history.ts";
import { folder } from "../support/processes.ts";
import { Console } from "../support/terminal.ts";

/** Enters some lines, and gives what `history` then lists, and the warnings. */
async function session(history, typed = "", options = {}) {
  const screen = new Console({ env: options.env });
  const [listed, warnings] = [[], []];
  screen.host.stderr.write = (text) => warnings.push(text);
  screen.host.stdout.write = (text) =>
    /^ *\d+ {2}/.test(text) && listed.push(text.replace(/^ *\d+ {2}|\n$/g, ""));
  const app = cli("t");
  app.command("*");
  const ended = shell(app, { host: screen.host, history, ...options }).start();
  screen.type(typed + " history\r", null);
  await ended;
  return { listed, warnings };
}

const fileWith = (content) =>
  join(folder(content === undefined ? {} : { history: content }), "history");

test("the file has a command to a line, a tab before each further one, and mode 0600", async () => {
  const file = join(folder(), "new/folder/history");
  await session({ file }, "one\r\rtwo 'a\rb'\rtwo 'a\rb'\r hidden\rdrei 漢\r");
  expect(readFileSync(file, "utf8")).toBe("one\ntwo 'a\n\tb'\ndrei 漢\n");
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(readdirSync(join(file, ".."))).toEqual(["history"]);
  expect((await session({ file })).listed).toEqual(["one", "two 'a\\nb'", "drei 漢"]);
});

test("filter decides what is kept", async () => {
  const filter = (line) => line === "skip" ? null : line.replace(/=.*/, "=***");
  expect((await session({ filter }, "skip\rlogin pw=1\r")).listed).toEqual(["login pw=***"]);
});

test("perMode keeps a file for each mode, and ~ is the home folder", async () => {
  const HOME = folder();
  await session({ file: "~/h", perMode: true }, "one\rmode a/b\rtwo\r", {
    openModes: ["a/b"],
    env: { HOME },
  });
  expect(readdirSync(HOME).map((name) => [name, readFileSync(join(HOME, name), "utf8")]))
    .toEqual([["h.a%2Fb", "two\n"], ["h.main", "one\nmode a/b\n"]]);
});

const clean = "one é\ntwo\n\t\tmore\n";
test.each([
  ["a BOM", "\ufeff" + clean],
  ["CRLF", clean.replaceAll("\n", "\r\n")],
  ["CR", clean.replaceAll("\n", "\r")],
  ["blank lines", "\none é\n\n  \ntwo\n\t\tmore\n\n"],
  ["no last newline", clean.trimEnd()],
  ["UTF-16LE", Buffer.from("\ufeff" + clean, "utf16le")],
  ["UTF-16BE", Buffer.from("\ufeff" + clean, "utf16le").swap16()],
])("a file with %s reads as a clean one, before and after it is added to", async (_, content) => {
  const file = fileWith(content);
  const expected = { listed: ["one é", "two\\n\\tmore", "new"], warnings: [] };
  expect(await session({ file }, "new\r")).toEqual(expected);
  expect(await session({ file })).toEqual(expected);
});

test.each([
  ["a legacy code page", Buffer.from("one\ncaf\xe9\n", "latin1"), "not valid UTF-8"],
  ["a record torn inside a character", Buffer.from("one\n漢").subarray(0, -1), "not valid UTF-8"],
  ["zeroes left by a crash", Buffer.from("one\n\0\0\0"), "NUL bytes"],
])("%s costs no other entry, is reported, and stays in the file", async (_, content, cause) => {
  const file = fileWith(content);
  await session({ file }, "new\r");
  expect(await session({ file })).toEqual({
    listed: ["one", "new"],
    warnings: [expect.stringMatching(cause)],
  });
  expect(readFileSync(file).subarray(0, content.length)).toEqual(content);
});

test.each([["feff61", []], ["fefffeff6161", ["慡"]], ["fffe61610a0009", []]])(
  "the damaged UTF-16 file %s gains no entry when it becomes UTF-8",
  async (hex, entries) => {
    const file = fileWith(Buffer.from(hex, "hex"));
    await session({ file }, "new\r");
    expect((await session({ file })).listed).toEqual([...entries, "new"]);
  },
);

test("the file is trimmed only at twice the limit, through a link too", async () => {
  const real = fileWith("1\n2\n3\n");
  const file = real + "-link";
  symlinkSync(real, file);
  expect((await session({ file, limit: 2 }, "4\r")).listed).toEqual(["3", "4"]);
  expect(readFileSync(real, "utf8")).toBe("1\n2\n3\n4\n");
  await session({ file, limit: 2 }, "5\r");
  expect([readFileSync(real, "utf8"), statSync(real).mode & 0o777]).toEqual(["4\n5\n", 0o600]);
});

test("a link whose target is not there yet stays a link", async () => {
  const base = folder();
  const file = join(base, "link");
  symlinkSync("second", file);
  symlinkSync("new/real", join(base, "second"));
  await session({ file, limit: 1 }, "1\r2\r3\r");
  expect([readlinkSync(file), readFileSync(join(base, "new/real"), "utf8")]).toEqual([
    "second",
    "3\n",
  ]);
});

test("trimming does not join an indented entry to the one before", async () => {
  const file = fileWith("1\n2\n3\n4\n5\n\n\t6\n");
  await session({ file, limit: 3 }, "7\r");
  expect(readFileSync(file, "utf8")).toBe("5\n\n\t6\n7\n");
});

test("a lock that a killed shell left does not stop the next", async () => {
  const file = join(folder({ "history.lock": "" }), "history");
  utimesSync(file + ".lock", 1, 1);
  await session({ file }, "one\r");
  expect([readFileSync(file, "utf8"), readdirSync(join(file, ".."))]).toEqual(["one\n", [
    "history",
  ]]);
});

test.each([
  ["UTF-8", (text) => text],
  ["UTF-16 with CRLF", (text) => Buffer.from("\ufeff" + text.replaceAll("\n", "\r\n"), "utf16le")],
])("long entries in %s come whole from the end of a large file", (_, encode) => {
  const entries = Array.from({ length: 60 }, (_, index) => `${index}${"\n漢字 é".repeat(9000)}`);
  const file = fileWith(encode(entries.map((one) => one.replaceAll("\n", "\n\t") + "\n").join("")));
  for (const limit of [1, 2, 5, 60]) {
    const read = createHistory({ file, limit }, {}).entries;
    expect(read.join("|") === entries.slice(-limit).join("|")).toBe(true);
  }
});
