// The text that shows a line: its prompts, its colours and its cursor.

import { escape, RESET } from "../text.ts";
import { glyphs, unstyle, width } from "../width.ts";
import type { Line } from "./motions.ts";
import { CURSOR, type Size } from "./painter.ts";

/** The first prompt, and the one that starts each further line. */
export type Prompts = [first: string, further: string];

/** Longer lines get no colour, suggestion or hint, since each would read all of it at every key. */
export const LONG_LINE = 4096;

/** A prompt that cannot move the cursor, and whose colours end with it. */
function contained(prompt: string): string {
  return prompt.replace(/[\0\r]/g, "") + (prompt.includes("\x1b") ? RESET : "");
}

/** Puts the cursor into coloured text, after `count` units of the text itself. */
function withCursor(colored: string, count: number): string {
  let index = 0;
  for (const glyph of glyphs(colored)) {
    if (count <= 0) break;
    index += glyph.length;
    if (glyph[0] !== "\x1b") count -= glyph.length;
  }
  return colored.slice(0, index) + CURSOR + colored.slice(index);
}

/** All of a line. Colours that would change the text itself are not used. */
export function wholeText(line: Line, [first, further]: Prompts, colored?: string | false): string {
  const head = escape(line.before, "\n\t");
  const tail = escape(line.after, "\n\t");
  const isFaithful = colored && unstyle(colored) === head + tail;
  const text = isFaithful ? withCursor(colored, head.length) : head + CURSOR + tail;
  return contained(first) + text.replaceAll("\n", () => "\n" + contained(further));
}

/** The part of a long line that is near the cursor: enough to fill the window. */
export function nearText(
  { before, after }: Line,
  [first, further]: Prompts,
  { columns, rows }: Size,
): string {
  const reach = columns * Math.max(rows, Math.ceil(LONG_LINE / columns));
  // The cut moves in large steps and falls at the start of a row, so that the rows stay put.
  let start = Math.max(0, Math.floor(before.length / reach) - 1) * reach;
  if (start > 0) {
    const lineStart = before.lastIndexOf("\n", start) + 1;
    const prompt = (lineStart ? further : first).split("\n").at(-1)!;
    start -= (start - lineStart + width(prompt)) % columns;
  }
  const near = { before: before.slice(start), after: after.slice(0, reach) };
  return wholeText(near, [start > 0 ? "" : first, further]);
}
