import { Buffer } from "node:buffer";
import { expect, test } from "vitest";
import { createKeyDecoder } from "../../src/editor/decode.ts";

function decode(...reads) {
  const decoder = createKeyDecoder();
  return [...reads.flatMap((read) => decoder.push(Buffer.from(read))), ...decoder.flush()]
    .map(({ name, text }) => text === undefined ? name : `${name}:${text}`);
}

const spellings = Object.entries({
  "up": ["\x1b[A", "\x1bOA"],
  "home": ["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"],
  "end": ["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"],
  "delete": ["\x1b[3~"],
  "ctrl-delete": ["\x1b[3;5~", "\x1b[3^"],
  "ctrl-left": ["\x1b[1;5D", "\x1b[5D", "\x1bO5D", "\x1bOd"],
  "alt-right": ["\x1b[1;3C", "\x1b[1;9C", "\x1b\x1b[C", "\x1b\x1bOC"],
  "shift-right": ["\x1b[1;2C", "\x1b[c"],
  "shift-tab": ["\x1b[Z", "\x1b\t"],
  "page-up": ["\x1b[5~"],
  "page-down": ["\x1b[6~"],
  "ctrl-space": ["\0"],
  "ctrl-alt-x": ["\x1b\x18"],
  "backspace": ["\x7f", "\b"],
  "alt-backspace": ["\x1b\x7f", "\x1b\b"],
  "alt-b": ["\x1bb", "\x1bB"],
  "ctrl-_": ["\x1f"],
  "enter": ["\r", "\n", "\r\n", "\x1bOM"],
  "escape": ["\x1b"],
  "text:é": ["é"],
  "text:😀": ["😀"],
  "paste:a\n\tb\x1b[A\n": ["\x1b[200~a\r\n\tb\x1b[A\r\x1b[201~"],
  "unknown": [
    "\x1b[15~",
    "\x1bOP",
    "\x1b[[A",
    "\x1b[I",
    "\x1b[?1;2c",
    "\x1b[<0;1;1M",
    "\x1b[2$",
    "\x1b[?1;2$y",
    "\x1b]11;rgb:0/0/0\x07",
    "\x1bP>|xterm\x1b\\",
    "\x1b[Mab!",
  ],
}).flatMap(([name, all]) => all.map((bytes) => [bytes, name]));

// xterm's modifyOtherKeys and kitty's protocol, which another program may have left on.
const coded = Object.entries({
  "ctrl-c": ["\x1b[99;5u", "\x1b[27;5;99~", "\x1b[99;133:1u", "\x1b[1089::99;5u"],
  "ctrl-_": ["\x1b[45:95;6u", "\x1b[47;5u"],
  "alt-b": ["\x1b[98;3u"],
  "enter": ["\x1b[13u", "\x1b[57414u"],
  "shift-enter": ["\x1b[13;2u", "\x1b[27;2;13~"],
  "shift-tab": ["\x1b[9;2u"],
  "escape": ["\x1b[27u"],
  "backspace": ["\x1b[127u", "\x1b[127;2u"],
  "ctrl-left": ["\x1b[57417;5u", "\x1b[1;5:2D"],
  "text:7": ["\x1b[57406u", "\x1b[57406;129u"],
  "text:A": ["\x1b[97;2u", "\x1b[27;2;65~", "\x1b[97;65;65u"],
  "text: ": ["\x1b[32;2u"],
  "unknown": ["\x1b[99;5:3u", "\x1b[57441;2u", "\x1b[97;1:3u", "\x1b[99999999;5u", "\x1b[?1u"],
}).flatMap(([name, all]) => all.map((bytes) => [bytes, name]));

test.each([...spellings, ...coded])("%j is %j, however it is cut into reads", (text, name) => {
  const bytes = Buffer.from(text);
  for (let cut = 0; cut < bytes.length; cut++) {
    expect(decode(bytes.subarray(0, cut), bytes.subarray(cut))).toEqual([name]);
  }
});

test.each([["[", "alt-["], ["O", "alt-o"]])("Alt-%s and a pause take no later key", (key, name) => {
  const decoder = createKeyDecoder();
  const keys = [
    decoder.push(Buffer.from("\x1b" + key)),
    decoder.flush(),
    decoder.push(Buffer.from("echo")),
  ];
  expect(keys).toMatchObject([[], [{ name }], [{ text: "echo" }]]);
});

test("two line ends are two keys", () => {
  expect(decode("\r\r\n\n")).toEqual(["enter", "enter", "enter"]);
});

test("Ctrl-C gets through a broken sequence, and out of a paste that never ends", () => {
  expect(decode("\x1b[1;\x03")).toEqual(["unknown", "ctrl-c"]);
  expect(decode("\x1b[200~abc", "\x03")).toEqual(["ctrl-c"]);
});

test("a paste past 16 MiB is refused whole, counted in bytes", () => {
  expect(decode("\x1b[200~", "漢".repeat(5_600_000), "\x1b[201~x")).toEqual(["overflow", "text:x"]);
});
