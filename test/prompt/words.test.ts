import fc from "fast-check";
import { expect, test } from "vitest";
import { quote, split } from "../../mod.ts";

test.each([
  [`a  'b c'\t"d e"f ''`, ["a", "b c", "d ef", ""]],
  [String.raw`C:\Users\me \\server\share C:\dir` + "\\", [
    String.raw`C:\Users\me`,
    String.raw`\\server\share`,
    "C:\\dir\\",
  ]],
  [String.raw`a\ b \"c\' "d\"\e" '\'`, ["a b", `"c'`, 'd"\\e', "\\"]],
  ["$HOME ~ * `x` a#b # | ;", ["$HOME", "~", "*", "`x`", "a#b", "#", "|", ";"]],
  ["a \\\nb 'c\nd'", ["a", "b", "c\nd"]],
  ["  # it's a comment", []],
])("splits %j", (line, words) => expect(split(line)).toEqual(words));

test.each(["'a", 'a "b\\"'])(
  "%j has an open quote",
  (line) => expect(() => split(line)).toThrow("unclosed"),
);

const awkward = fc.constantFrom(..."ab \t\n\r'\"\\#$é\u00a0\ufeff😀", "\ud800", "\0");

test("split(quote(x)) is [x] for any string", () => {
  const text = fc.oneof(fc.string({ unit: awkward }), fc.string({ unit: "binary" }));
  const property = fc.property(
    fc.array(text),
    (words) => void expect(split(words.map(quote).join(" "))).toEqual(words),
  );
  fc.assert(property, { seed: 4, numRuns: 3000 });
});
