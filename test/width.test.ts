import stringWidth from "string-width";
import { expect, test } from "vitest";
import { width } from "../src/text.ts";

test("every assigned code point is as wide as string-width says, but where terminals differ", () => {
  const asInTerminals = /[\xad\u115f\u1161-\u11ff]/;
  const different = [];
  for (let code = 0; code <= 0x10ffff; code++) {
    const character = String.fromCodePoint(code);
    if (/[\p{Cn}\p{Cs}]/u.test(character) || asInTerminals.test(character)) continue;
    if (width(character) !== stringWidth(character)) different.push(code.toString(16));
  }
  expect(different).toEqual([]);
});

test.each([
  ["✌🏽", 2],
  ["✌", 1],
  ["🏳\u200d🌈", 2],
  ["\u2630", 2],
  ["a\u061c\u2061", 1],
  ["\u3248", 1],
  ["a\xadb", 3],
  ["\u1112\u1161\u11ab", 2],
])("%j takes %i cells", (text, cells) => expect(width(text)).toBe(cells));

test.each([
  "\x1b(B\x1b[m",
  "\x1b[m\x0f",
  "\x1b7",
  "\x1b[2 q",
  "\x9b1m",
  "\x1b]0;title\x9c",
  "\x1bPq#0\x1b\\",
  "\x1b_Ga=T\x1b\\",
])("the sequence %j takes no room", (sequence) => {
  expect([width(`a${sequence}b`), width(`漢${sequence}b`)]).toEqual([2, 3]);
});
