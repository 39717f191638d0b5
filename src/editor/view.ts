// The text that shows an edit state: prompt, line, dim text and the rows below.

import { DIM, escape, RESET, style } from "../text.ts";
import { glyphs, unstyle, width } from "../width.ts";
import type { Line } from "./motions.ts";
import { CURSOR, type Size } from "./painter.ts";

export interface View extends Line {
  prompt: string;
  /** Starts each further line. */
  continuation: string;
  /** The line with colours, if it has any. */
  highlighted?: string;
  /** Dim text after the line. */
  ghost?: string;
  below?: string[];
  /** Hides the cursor on an empty row under all the others. */
  isCursorParked?: boolean;
}

/** Longer lines get no colour, suggestion or hint, since each would read all of it at every key. */
export const LONG_LINE = 4096;

const HIDE_CURSOR = "\x1b[?25l";

/** A prompt that cannot move the cursor, and whose colours end with it. */
function contained(prompt: string): string {
  return prompt.replace(/[\0\r]/g, "") + (prompt.includes("\x1b") ? RESET : "");
}

/** The line with its cursor. Colours that would change the text itself are not used. */
function marked({ before, after, highlighted }: View): string {
  const head = escape(before, "\n\t");
  const tail = escape(after, "\n\t");
  if (!highlighted || unstyle(highlighted) !== head + tail) return head + CURSOR + tail;
  let index = 0;
  let left = head.length;
  for (const glyph of glyphs(highlighted)) {
    if (left <= 0) break;
    index += glyph.length;
    if (glyph[0] !== "\x1b") left -= glyph.length;
  }
  return highlighted.slice(0, index) + CURSOR + highlighted.slice(index);
}

function compose(view: View): string {
  const line = marked(view).replaceAll("\n", () => "\n" + contained(view.continuation));
  const ghost = style(DIM, escape(unstyle(view.ghost ?? "")));
  return [contained(view.prompt) + line + ghost, ...view.below ?? []].join("\n");
}

/** All of the text, as it is left in the scrollback. */
export function wholeText(view: View): string {
  return compose({ ...view, ghost: "", below: [] }).replace(CURSOR, "");
}

/** The text near the cursor: enough to fill the window, however long the line is. */
export function visibleText(view: View, { columns, rows }: Size): string {
  const reach = columns * Math.max(rows, Math.ceil(LONG_LINE / columns));
  const { before, after } = view;
  // The cut moves in large steps and falls at the start of a row, so that the rows stay put.
  let start = Math.max(0, Math.floor(before.length / reach) - 1) * reach;
  if (start > 0) {
    const lineStart = before.lastIndexOf("\n", start) + 1;
    const prompt = (lineStart ? view.continuation : view.prompt).split("\n").at(-1)!;
    start -= (start - lineStart + width(prompt)) % columns;
  }
  const near = { before: before.slice(start), after: after.slice(0, reach) };
  const text = compose({ ...view, ...near, prompt: start > 0 ? "" : view.prompt });
  return view.isCursorParked ? `${text.replace(CURSOR, "")}\n${HIDE_CURSOR}${CURSOR}` : text;
}
