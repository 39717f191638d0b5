// How much room text takes on a screen, and how to make it fit.

import { RESET } from "./text.ts";

/** A colour, a cursor movement or a link: text that takes no room on the screen. */
const SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\))/g;
const PLAIN = /^[ -~]*$/;

export function unstyle(text: string): string {
  return text.replace(SEQUENCE, "");
}

let patterns: Record<"glyph" | "empty" | "wide", RegExp> | undefined;

/** Built on first use: a literal with `\p` slows the import even if it never runs. */
function unicode() {
  const empty = "\\p{Mn}\\p{Me}\u200b-\u200f\u2060\ufeff\u1160-\u11ff\u{e0020}-\u{e007f}";
  const joined = `\u200d\\p{ExtPict}|[${empty}]|(?<=\\p{ExtPict})\\p{EMod}`;
  const wide = "\u1100-\u115f\u2329\u232a\u2e80-\u303e\u3041-\ua4cf\ua960-\ua97f\uac00-\ud7a3" +
    "\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6" +
    "\u{16fe0}-\u{1b2ff}\u{1f200}-\u{1f2ff}\u{20000}-\u{3fffd}";
  return patterns = {
    glyph: new RegExp(`${SEQUENCE.source}|[\0-\x1f]|(?:\\p{RI}{2}|[^])(?:${joined}){0,99}`, "gu"),
    empty: new RegExp(`^[\0-\x1f${empty}]`, "u"),
    wide: new RegExp(`^(?:[${wide}]|(?!\\p{RI}$)\\p{EPres}|\\p{Emoji}\ufe0f)`, "u"),
  };
}

/** Cuts text into what a terminal draws as one piece. An escape sequence is one piece, too. */
export function glyphs(text: string): string[] {
  if (!/[^\0-\x7f]/.test(text)) return text.match(new RegExp(SEQUENCE.source + "|[^]", "g")) ?? [];
  return text.match((patterns ?? unicode()).glyph) ?? [];
}

/** How many cells one of the {@link glyphs} takes. */
export function cells(glyph: string): number {
  const code = glyph.charCodeAt(0);
  if (code < 0x20) return 0;
  if (code < 0x7f && glyph.length === 1) return 1;
  const { empty, wide } = patterns ?? unicode();
  return empty.test(glyph) ? 0 : wide.test(glyph) ? 2 : 1;
}

export function width(text: string): number {
  return PLAIN.test(text) ? text.length : glyphs(text).reduce((sum, one) => sum + cells(one), 0);
}

export function pad(text: string, columns: number): string {
  return text + " ".repeat(Math.max(0, columns - width(text)));
}

/** Cuts text to `columns`, marking the cut. */
export function clip(text: string, columns: number): string {
  if (width(text) <= columns) return text;
  let used = 0;
  return glyphs(text).filter((glyph) => (used += cells(glyph)) < columns).join("") + "…" + RESET;
}

/** Breaks text into rows of at most `columns`. Its own line breaks and indents are kept. */
export function wrap(text: string, columns: number): string[] {
  return text.split("\n").flatMap((line) => {
    if (width(line) <= columns) return [line];
    const indent = " ".repeat(Math.min(line.search(/[^ ]|$/), columns >> 1));
    const rows = [];
    let row = indent; // Up to the last place where the line may break.
    let word = "";
    for (const glyph of glyphs(line.trim())) {
      // Chinese and Japanese break between any two characters, but not before punctuation.
      if (/[\u3041-\u9fff]/.test(glyph)) [row, word] = [row + word, ""];
      if (glyph !== " " && width(row + word + glyph) > columns) {
        if (row === indent) [row, word] = [row + word, ""];
        rows.push(row.trimEnd());
        row = indent;
      }
      word += glyph;
      if (glyph === " ") [row, word] = [row + word, ""];
    }
    return [...rows, row + word];
  });
}
