// Output that comes in pieces while a prompt is up.

import fc from "fast-check";
import { Buffer } from "node:buffer";
import process from "node:process";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { progress, readLine } from "../../mod.ts";
import { keys } from "../support/terminal.ts";
import { stage } from "./stage.ts";

const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 200);
const HEIGHT = 300;

const part = fc.constantFrom(
  ...["if", " x", " {", "a line that is longer than the window", "\t", "\n", "\n", "\r"],
  ...["漢字", "e\u0301", "😀", "\x1b[31m", "\x1b[1;44m", "\x1b[0m"],
);
/** What happens between two pieces. */
const typing = fc.record({ key: fc.constantFrom("k", "typed ", "漢", keys.left, keys.backspace) });
const barUpdate = fc.record({ done: fc.nat(10) });
const resize = fc.record({ columns: fc.integer({ min: 12, max: 40 }) });
const scenes = (...events) =>
  fc.tuple(
    fc.array(part, { maxLength: 20, size: "max" }).map((parts) => parts.join("")),
    fc.array(fc.tuple(fc.nat(12), fc.oneof(...events)), { maxLength: 20, size: "max" }),
  );

/** The rows down to the text's last, with the colour of each cell that has a character. */
function cellsOf(screen, count) {
  return Array.from(
    { length: count },
    (_, row) =>
      Array.from({ length: screen.xterm.cols }, (_, column) => screen.cell(column, row))
        .map((cell) =>
          cell.getChars().trim() && `${cell.getChars()}${cell.getFgColor()}${cell.isBold()}`
        )
        .join("|"),
  );
}

/** Prints a text in pieces under a prompt. */
async function play([text, steps], reflowCursorLine) {
  const screen = stage({ columns: 20, rows: HEIGHT, reflowCursorLine });
  const result = readLine({ host: screen.host, status: () => "the status row" });
  let bar;
  const rest = [...text];
  for (const [length, { key, done, columns }] of [...steps, [Infinity, {}]]) {
    const piece = rest.splice(0, length).join("");
    screen.host.stdout.write(piece);
    await screen.after(1);
    if (key) screen.type(key);
    if (done !== undefined) (bar ??= progress(screen, "", { total: 10 })).update(done);
    if (columns) screen.resize(columns, HEIGHT);
    await screen.after(60);
  }
  bar?.stop();
  screen.type("\r");
  const typed = await result;
  vi.clearAllTimers();
  return { screen, typed };
}

const squeezed = (rows) => rows.join("").replaceAll(" ", "");

describe.each([true, false])("where reflowCursorLine is %s", (reflowCursorLine) => {
  test("pieces among keys and bars leave the screen of the whole text", async () => {
    const property = fc.asyncProperty(scenes(typing, barUpdate), async (scene) => {
      const { screen, typed } = await play(scene, reflowCursorLine);
      const whole = stage({ columns: 20, rows: HEIGHT });
      whole.host.stdout.write(scene[0]);
      const { length } = whole.rows;
      expect(cellsOf(screen, length)).toEqual(cellsOf(whole, length));
      expect(squeezed(screen.rows.slice(length))).toBe(squeezed([">", typed]));
      expect(screen.cell(0, screen.rows.findLastIndex((row) => row[0] === ">")).isFgDefault()).toBe(
        true,
      );
    });
    await fc.assert(property, { seed, numRuns });
  });

  // Terminals differ in where a tab or a return leads in a line that was wrapped anew.
  test("among resizes too, no output is lost", async () => {
    const plain = scenes(typing, barUpdate, resize).map((
      [text, steps],
    ) => [text.replace(/[\t\r]/g, " "), steps]);
    const property = fc.asyncProperty(plain, async (scene) => {
      const { screen, typed } = await play(scene, reflowCursorLine);
      const [shown, printed] = [
        squeezed(screen.rows),
        squeezed([stripVTControlCharacters(scene[0]).replaceAll("\n", "")]),
      ];
      if (reflowCursorLine) expect(shown).toBe(printed + squeezed([">", typed]));
      // Where the cursor's line is not wrapped anew, a stale row of the prompt may stand between.
      let at = 0;
      for (const character of shown) if (printed.startsWith(character, at)) at += character.length;
      expect(printed.slice(at)).toBe("");
    });
    await fc.assert(property, { seed, numRuns });
  });

  test("narrowing erases no output, and leaves no stale row", async () => {
    const screen = stage({ columns: 100, reflowCursorLine });
    screen.host.stdout.write("one\ntwo\nthree\n");
    readLine({ host: screen.host, status: () => "s".repeat(60) });
    screen.type("x".repeat(89));
    await screen.after(1);
    screen.resize(40, 24);
    const line = ["> " + "x".repeat(38), "x".repeat(40), "x".repeat(11)];
    expect(await screen.after(1)).toEqual(["one", "two", "three", ...line, "s".repeat(38) + "…"]);
  });
});

test("bytes may be cut inside a character", async () => {
  const screen = stage();
  const { write } = screen.host.stdout;
  screen.host.stdout.write = (data) => write(String(data));
  readLine({ host: screen.host });
  for (const byte of Buffer.from("é漢")) {
    screen.host.stdout.write(Buffer.of(byte));
    await screen.after(1);
  }
  expect(screen.rows).toEqual(["é漢", ">"]);
});
