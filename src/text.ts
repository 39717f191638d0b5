// Text for a screen: colours, widths, a user's words made safe to show, suggestions and errors.

import { english, type Say } from "./messages.ts";

export const BOLD = 1;
export const DIM = 2;
export const INVERSE = 7;
export const RED = 31;
export const GREEN = 32;
export const YELLOW = 33;
export const BLUE = 34;
export const CYAN = 36;
export const RESET = "\x1b[0m";

const LONGEST_CITED = 80;

const CONTROL = /[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Spaces other than the plain one, and characters that take no room. */
const INVISIBLE = /[^\S ]|[\xad\u200b-\u200f\u2060-\u2064]/g;

function spellOut(character: string): string {
  const name = "tnr"["\t\n\r".indexOf(character)];
  const hex = character.charCodeAt(0).toString(16).padStart(2, "0");
  return "\\" + (name ?? (hex.length > 2 ? "u" : "x") + hex);
}

/** Shows control characters as visible text, except those in `keep`. */
export function escape(text: string, keep = ""): string {
  return text.replace(
    CONTROL,
    (character) => keep.includes(character) ? character : spellOut(character),
  );
}

export function shorten(text: string, length: number): string {
  return text.length > length ? text.slice(0, length) + "…" : text;
}

/** A user's word as a message shows it: quoted, with nothing invisible, and cut if it is long. */
export function cite(word: string): string {
  return `"${escape(shorten(word, LONGEST_CITED)).replace(INVISIBLE, spellOut)}"`;
}

/** Joins words as in "a, b or c". */
export function either(words: readonly unknown[], say: Say = english): string {
  if (words.length < 2) return words.join();
  const others = words.slice(0, -1).join(", ");
  return say("{others} or {last}", { others, last: String(words.at(-1)) });
}

const MOST_LISTED = 12;

/** All of a short list. Of a long one, a few and a count of the others. */
export function fewOf(items: readonly unknown[], say: Say): readonly unknown[] {
  if (items.length <= MOST_LISTED) return items;
  const few = items.slice(0, MOST_LISTED / 2);
  return [...few, say("{count} more", { count: items.length - few.length })];
}

/** Tells the user to pick a choice, the nearest to their word first if not all can be named. */
export function chooseAmong(choices: readonly string[], word: string, say: Say): string {
  const meant = choices.length > MOST_LISTED && nearest(word, choices);
  const ordered = meant ? [...new Set([meant, ...choices])] : choices;
  return say("choose {choices}", { choices: either(fewOf(ordered, say), say) });
}

export function style(code: number, text: string, enabled = true): string {
  return enabled && text ? `\x1b[${code}m${text}${RESET}` : text;
}

/** Whether so many edits turn one word into another. Swapping two neighbours is one edit. */
function isNear(from: string, to: string, edits: number): boolean {
  if (from === to) return true;
  const [fromRest, toRest] = [from.slice(1), to.slice(1)];
  if (from[0] === to[0]) return isNear(fromRest, toRest, edits);
  const swapped = from.replace(/(.)(.)/, "$2$1");
  const edited = [[fromRest, to], [from, toRest], [fromRest, toRest], [swapped, to]];
  return edits > 0 && edited.some(([one, other]) => isNear(one, other, edits - 1));
}

/** The name that a mistyped word most likely stands for, if any is near. */
export function nearest(word: string, names: readonly string[]): string | undefined {
  const bare = (text: string) => text.replace(/^-+/, "").toLowerCase();
  const typed = bare(word.slice(0, LONGEST_CITED));
  const within = (edits: number) =>
    names.find((name) => typed.length >= 2 * edits && isNear(typed, bare(name), edits));
  const abbreviated = names.find((name) => typed.length > 1 && bare(name).startsWith(typed));
  return within(0) ?? within(1) ?? abbreviated ?? within(2);
}

/** Asks whether the user meant the nearest name; empty when none is near. */
export function didYouMean(word: string, names: readonly string[], say: Say = english): string {
  const name = nearest(word, names);
  return name === undefined ? "" : say("did you mean {name}?", { name: cite(name) });
}

/** ECMA-48: a control sequence such as a colour, a string such as a link, or a short escape. */
const SEQUENCE =
  /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b[\]PX^_][^\x07\x1b\x9c]*(?:\x07|\x1b\\|\x9c)|\x1b[ -/]*[0-~]/g;
/** A colour or a link. It is captured, so that `split` keeps it. */
export const COLOR = /(\x1b\[[\d;:]*m|\x1b\]8;[^\0-\x1f\x7f-\x9f]*(?:\x07|\x1b\\))/g;
const PLAIN = /^[ -~]*$/;

/** What ends any colour and link that a text leaves on. */
export function endStyles(text: string): string {
  return (text.includes("\x1b]8;") ? "\x1b]8;;\x07" : "") + (text.includes("\x1b") ? RESET : "");
}

/** Escapes the control characters in a text but for its colours and links, which end with it. */
export function keepColors(text: string, keep = ""): string {
  // Every second part is a colour or a link.
  const kept = text.split(COLOR).map((part, index) => index % 2 ? part : escape(part, keep)).join(
    "",
  );
  return kept + endStyles(kept);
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
export function clip(text: string, columns: number, mark = "…"): string {
  if (width(text) <= columns) return text;
  let used = 0;
  let kept = "";
  for (const glyph of glyphs(text)) {
    used += cells(glyph);
    if (used >= columns) break;
    kept += glyph;
  }
  return kept + mark + endStyles(kept);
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
    // An address must stay whole, or it could not be copied.
    const mayBreak = row !== indent || !/[/@]/.test(word);
    if (glyph !== " " && mayBreak && width(row + word + glyph) > columns) {
      // Any other word that is longer than a row is broken where the row ends.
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

/** What a {@link CliError} may say besides its message. */
export interface CliErrorOptions {
  /** A name for the kind of error. Default: `"error"`. */
  code?: string | undefined;
  /** The exit code that it causes. Default: 1. */
  exitCode?: number | undefined;
  /** The error behind it. */
  cause?: unknown;
}

/** An error meant for the user. It prints as one line, with no stack. */
export class CliError extends Error {
  /** Always `"CliError"`. */
  override name = "CliError";
  /** The kind of error, such as `"unknown-option"`. */
  code: string;
  /** The exit code that it causes. */
  exitCode: number;

  /** Makes an error that exits 1, unless `options` says otherwise. */
  constructor(message: string, options: CliErrorOptions = {}) {
    super(message, options);
    this.code = options.code ?? "error";
    this.exitCode = options.exitCode ?? 1;
  }
}

type UsageCode =
  | "unknown-command"
  | "unknown-option"
  | "missing-command"
  | "missing-argument"
  | "missing-value"
  | "missing-option"
  | "extra-argument"
  | "invalid-value"
  | "conflict";

/** A mistake in what the user typed. Any advice follows in parentheses. */
export function usageError(code: UsageCode, message: string, advice?: string): CliError {
  // Any part may hold the user's text, even what an author's `parse` has thrown.
  return new CliError(escape(advice ? `${message} (${advice})` : message), { code, exitCode: 2 });
}

export const INTERRUPTED = 130;

export function interruption(): CliError {
  return new CliError("interrupted", { code: "interrupted", exitCode: INTERRUPTED });
}

export function isInterruption(error: unknown): boolean {
  return error instanceof CliError && error.code === "interrupted";
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  try {
    const text = String((error as Error | undefined)?.message || error);
    if (text !== "[object Object]") return text;
    const fields = Object.entries(error!).map(([key, value]) =>
      `${key}: ${value instanceof Object ? "…" : value}`
    );
    return `{ ${fields.join(", ")} }`;
  } catch {
    return "unknown error"; // An object with no prototype cannot become a string.
  }
}

/** Makes the stack of a mistake in a definition start where its author called `entry`. */
export function atCallOf(entry: object, error: unknown): unknown {
  // It is no part of the language, but all three runtimes have it.
  Object(Error).captureStackTrace?.(error, entry);
  return error;
}
