// How much room text takes on a screen, and how to make it fit.

import { escape, RESET } from "./text.ts";

/** ECMA-48: a control sequence such as a colour, a string such as a link, or a short escape. */
const SEQUENCE =
  /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b[\]PX^_][^\x07\x1b\x9c]*(?:\x07|\x1b\\|\x9c)|\x1b[ -/]*[0-~]/g;
/** It is captured, so that `split` keeps it. */
export const COLOR = /(\x1b\[[\d;:]*m)/g;
const PLAIN = /^[ -~]*$/;

/** Escapes the control characters in a text but for its colours, which end with it. */
export function keepColors(text: string, keep = ""): string {
  const parts = text.split(COLOR);
  // Every second part is a colour.
  const escaped = parts.map((part, index) => index % 2 ? part : escape(part, keep)).join("");
  return parts.length > 1 ? escaped + RESET : escaped;
}

export function unstyle(text: string): string {
  return text.replace(SEQUENCE, "");
}

/** Built on first use: a literal with `\p` slows the import even if it never runs. */
function createPatterns() {
  // Terminals draw a soft hyphen, and give the filler that starts a Hangul syllable its two cells.
  const empty = "(?![\xad\u115f])[\\p{Mn}\\p{Me}\\p{Cf}\\p{DI}\u1160-\u11ff]";
  const joined = `\u200d\\p{ExtPict}|${empty}|(?<=\\p{ExtPict})\\p{EMod}`;
  const wide = "\u1100-\u115f\u2329\u232a\u2630-\u2637\u268a-\u268f\u2e80-\u303e\u3041-\u3247" +
    "\u3250-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60" +
    "\uffe0-\uffe6\u{16fe0}-\u{1b2ff}\u{1d300}-\u{1d376}\u{1f200}-\u{1f2ff}\u{20000}-\u{3fffd}";
  const emoji = "(?!\\p{RI}$)\\p{EPres}|\\p{Emoji}(?:\ufe0f|\\p{EMod}|\u200d\\p{ExtPict})";
  return {
    glyph: new RegExp(`${SEQUENCE.source}|[\0-\x1f]|(?:\\p{RI}{2}|[^])(?:${joined}){0,99}`, "gu"),
    empty: new RegExp(`^(?:\\p{Cc}|${empty})`, "u"),
    wide: new RegExp(`^(?:[${wide}]|${emoji})`, "u"),
  };
}

let patterns: ReturnType<typeof createPatterns> | undefined;

function unicode() {
  patterns ??= createPatterns();
  return patterns;
}

/** Cuts text into what a terminal draws as one piece. An escape sequence is one piece, too. */
export function glyphs(text: string): string[] {
  if (!/[^\0-\x7f]/.test(text)) return text.match(new RegExp(SEQUENCE.source + "|[^]", "g")) ?? [];
  return text.match(unicode().glyph) ?? [];
}

/** How many cells one of the {@link glyphs} takes. */
export function cells(glyph: string): number {
  const code = glyph.charCodeAt(0);
  if (code < 0x20) return 0;
  if (code < 0x7f && glyph.length === 1) return 1;
  const { empty, wide } = unicode();
  if (empty.test(glyph)) return 0;
  return wide.test(glyph) ? 2 : 1;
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
  let kept = "";
  for (const glyph of glyphs(text)) {
    used += cells(glyph);
    if (used >= columns) break;
    kept += glyph;
  }
  return kept + "…" + RESET;
}

function wrapLine(line: string, columns: number): string[] {
  if (width(line) <= columns) return [line];
  const indent = " ".repeat(Math.min(line.search(/[^ ]|$/), Math.floor(columns / 2)));
  const rows = [];
  /** The row up to the last place where it may break, and what has come since. */
  let row = indent;
  let word = "";
  const endWord = () => {
    row += word;
    word = "";
  };
  for (const glyph of glyphs(line.trim())) {
    // Chinese and Japanese break between any two characters, but not before punctuation.
    if (/[\u3041-\u9fff]/.test(glyph)) endWord();
    if (glyph !== " " && width(row + word + glyph) > columns) {
      // A word that is longer than a row is broken where the row ends.
      if (row === indent) endWord();
      rows.push(row.trimEnd());
      row = indent;
    }
    word += glyph;
    if (glyph === " ") endWord();
  }
  return [...rows, row + word];
}

/** Breaks text into rows of at most `columns`. Its own line breaks and indents are kept. */
export function wrap(text: string, columns: number): string[] {
  return text.split("\n").flatMap((line) => wrapLine(line, columns));
}
