import fc from "fast-check";
import { expect, test } from "vitest";
import { quote, split } from "../../mod.ts";
import { run } from "../support/processes.ts";

test("split agrees with bash, and bash reads what quote writes", async () => {
  const of = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });
  const piece = fc.oneof(
    fc.constantFrom("a", "é", "-", "=", "a#", " ", " ", "\t", "\\ ", "\\'", '\\"', " \\\n"),
    of(...'a "\\$#\n;').map((text) => `'${text}'`),
    of(..."a '#\n;", '\\"', "\\a").map((text) => `"${text}"`),
    of(..."a '\"\\$*~!\n").map(quote),
  );
  const lines = fc.sample(fc.array(piece).map((pieces) => "x " + pieces.join("")), {
    seed: 5,
    numRuns: 3000,
  });
  const { stdout } = await run(["bash"], {
    input: lines.map((line) => `printf '%s\\1' ${line} ; printf '\\0'\n`).join(""),
  });
  expect(lines.map(split)).toEqual(
    stdout.split("\0").slice(0, -1).map((words) => words.split("\x01").slice(0, -1)),
  );
});
