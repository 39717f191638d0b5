import fc from "fast-check";
import { expect, test } from "vitest";
import { readLine } from "../../mod.ts";
import { alt, Console, ctrl, keys, Pty } from "../support/terminal.ts";

const motions = [
  ...[..."aebf"].map(ctrl),
  ...[keys.left, keys.right, keys.home, keys.end, alt("b"), alt("f"), "\x1b[1;5D", "\x1b[1;5C"],
];
const changes = [
  ...[..."hkuwyt"].map(ctrl),
  keys.backspace,
  keys.delete,
  alt("d"),
  alt(keys.backspace),
  alt("y"),
];

function sequences(texts, others, seed) {
  // Ctrl-@ changes no line. Without it, readline joins the kills around text that is typed ahead.
  const typing = texts.map((text) => text + ctrl("@"));
  const key = fc.oneof(...[typing, motions, others].map((list) => fc.constantFrom(...list)));
  return fc.sample(fc.array(key, { minLength: 5, maxLength: 25, size: "max" }), {
    seed,
    numRuns: 300,
  });
}

test("generated keys give the same line as GNU readline", async () => {
  const cases = [
    ...sequences(["a", "bc", " ", "-", "de f", "é", "漢", "_1"], changes, 1),
    // Readline undoes other text than ASCII a character at a time, and Alt-Y in two steps.
    ...sequences(
      ["a", "b", " ", "-"],
      [...changes.slice(0, -1), ctrl("_"), ctrl("_"), ctrl("_")],
      2,
    ),
  ].map((sequence) => `x${ctrl("@")}${ctrl("u")}${sequence.join("")}|\r`);

  const loop = `n=0; while IFS= read -rep "$((n++))> " line; do echo "$n=[$line]"; done`;
  const bash = new Pty(["bash", "--norc", "-c", loop], {
    columns: 200,
    env: { INPUTRC: "/dev/null" },
  });
  const screen = new Console();
  await bash.isAt("0> |");

  for (const [index, typed] of cases.entries()) {
    const line = readLine({ host: screen.host });
    screen.type(typed);
    await bash.type(typed);
    const answer = new RegExp(`^${index + 1}=\\[(.*)\\]$`, "m");
    await bash.isAt(`${index + 1}> |`);
    expect(await line, JSON.stringify(typed)).toBe(answer.exec(bash.text)[1]);
  }
});
