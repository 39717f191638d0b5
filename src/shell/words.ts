// The words of a line: quotes as in a POSIX shell, nothing expanded, and Windows paths intact.
// Also which word Tab completes, and how a completion must be typed there.

import {
  callCompleter,
  type Completer,
  type Completions,
  type Matching,
  matching,
  matchingAnswer,
  type MaybePromise,
  type Offer,
  whenReady,
} from "../completion.ts";
import { english, type Say } from "../messages.ts";
import { cite, CliError } from "../text.ts";

interface Word {
  /** Without quotes and escapes. */
  value: string;
  start: number;
  end: number;
}

/** A word takes far more memory than its text, so a line within its own limit could use up all. */
export const MAX_WORDS = 500_000;

export interface Scan {
  /** At most one more than `MAX_WORDS`. */
  words: Word[];
  /** What asks for another line: an open quote or a last backslash. Otherwise empty. */
  open: string;
}

const COMMENT = /^[ \t]*#[^\n]*/;
/** A word's start: anything but a blank, or a backslash that joins two lines. */
const START = /(?!(?<=[ \t\n])\\\r?\n)[^ \t\r\n]/g;
/** What interrupts the plain characters of a word. */
const SPECIAL = /[ \t\r\n'"]|\\[ '"]/g;
const CLOSING = { "'": /'/g, '"': /(?<!\\)"/g };

/** Where a pattern next matches, from an index on; else the end of the line. */
function find(pattern: RegExp, line: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(line)?.index ?? line.length;
}

/**
 * Gives the words of a line to `visit` and the places of its quotes to `visitQuoted`, and says what
 * the last word leaves open.
 */
function eachWord(
  line: string,
  visit?: (word: Word) => void,
  visitQuoted?: (start: number, end: number) => void,
): string {
  let open = "";
  let start = find(START, line, COMMENT.exec(line)?.[0].length ?? 0);
  while (start < line.length) {
    let value = "";
    let end = start;
    while (end < line.length) {
      const at = find(SPECIAL, line, end);
      const sign = line[at];
      value += line.slice(end, at);
      if (sign === "'" || sign === '"') {
        const closing = find(CLOSING[sign], line, at + 1);
        const quoted = line.slice(at + 1, closing);
        value += sign === '"' ? quoted.replaceAll('\\"', '"') : quoted;
        if (closing === line.length) open = sign;
        end = Math.min(closing + 1, line.length);
        visitQuoted?.(at, end);
      } else if (sign === "\\") {
        value += line[at + 1];
        end = at + 2;
      } else {
        end = at;
        break;
      }
    }
    if (start > 0 && start === line.length - 1 && line[start] === "\\") open = "\\";
    visit?.({ value, start, end });
    start = find(START, line, end);
  }
  return open;
}

/** What a line leaves open, with no memory spent on its words. */
export function leftOpen(line: string): string {
  return /['"\\]/.test(line) ? eachWord(line) : "";
}

/** A line with letters in place of all that is quoted, for a search that must not find that. */
export function hideQuoted(line: string): string {
  let hidden = "";
  eachWord(line, undefined, (start, end) => {
    hidden += line.slice(hidden.length, start) + "x".repeat(end - start);
  });
  return hidden + line.slice(hidden.length);
}

/** Word processors and web pages have quotes and spaces that only look like those of a line. */
export function lookAlikeAdvice(line: string, say: Say): string | undefined {
  const [typed] = /(?<=^|[ =])[\u2018\u201a\u201c\u201e]|[^\S\0- ]/.exec(hideQuoted(line)) ?? [];
  if (!typed) return undefined;
  if (/\s/.test(typed)) {
    return say("type a plain space in place of {typed}", { typed: cite(typed) });
  }
  return say("type {plain} in place of {typed}", { plain: typed < "\u201c" ? "'" : '"', typed });
}

/** Splits a line that may be unfinished. An open quote runs to the end. */
export function scan(line: string): Scan {
  const words: Word[] = [];
  const open = eachWord(line, (word) => {
    if (words.length <= MAX_WORDS) words.push(word);
  });
  return { words, open };
}

export function valuesOf(words: readonly Word[]): string[] {
  return words.map(({ value }) => value);
}

export function unclosed(open: string, say: Say = english): CliError {
  const message = open === "\\"
    ? say("a line must follow the last backslash")
    : say("unclosed {quote} quote", { quote: open });
  return new CliError(message, { code: "unclosed-quote", exitCode: 2 });
}

/** Splits a line into words, as the shell does. Throws a `CliError` on an open quote. */
export function split(line: string): string[] {
  const values: string[] = [];
  const open = eachWord(line, ({ value }) => values.push(value));
  if (open && open !== "\\") throw unclosed(open);
  return values;
}

function inSingleQuotes(word: string): string {
  return "'" + word.replaceAll("'", "'\\''");
}

/** Writes any string as one word. A POSIX shell reads the result in the same way. */
export function quote(word: string): string {
  return word && !/[^\w@%+:,./\xa1-\uffff=-]/.test(word) ? word : inSingleQuotes(word) + "'";
}

/**
 * Writes a completion as the user began it. A part of a word leaves its quote open.
 * Signs are quoted, so that no completer's data can become a redirection.
 */
function spell(value: string, typed: string, isWhole: boolean): string {
  if (typed[0] === '"' && !value.includes("\\")) {
    return '"' + value.replaceAll('"', '\\"') + (isWhole ? '"' : "");
  }
  if (/^["']/.test(typed) || /^#|^$|\\([ '"]|$)|[\t\r\n|>]/.test(value)) {
    return inSingleQuotes(value) + (isWhole ? "'" : "");
  }
  return value.replace(/[ '"]/g, "\\$&");
}

/** Completes the last word of `before` with what `find` gives for it and the words before it. */
export function offerWord(
  before: string,
  find: (word: string, earlier: string[]) => MaybePromise<Completions>,
): MaybePromise<Offer> {
  const { words } = scan(before);
  const isInWord = words.at(-1)?.end === before.length;
  const { value: word, start } = isInWord ? words.pop()! : { value: "", start: before.length };
  return whenReady(find(word, valuesOf(words)), (items) => (
    { items, word, start, spell: (value, isWhole) => spell(value, before.slice(start), isWhole) }
  ));
}

/** Completes free text, which takes no quotes. */
export function offerText(items: Completions, before: string, start: number): Offer {
  return { items, word: before.slice(start), start, spell: (value) => value };
}

/** Items that continue the whole line, such as "New York", win over those for its last word. */
export function completeText(
  completer: Completer<string> | undefined,
  before: string,
  how?: Matching,
): MaybePromise<Offer> {
  const start = Math.max(before.lastIndexOf(" "), before.lastIndexOf("\n")) + 1;
  const word = before.slice(start);
  return whenReady(callCompleter(completer, word, () => before), (items) => {
    const forLine = start ? matching(items, before, how) : [];
    if (forLine.length) return offerText(forLine, before, 0);
    return offerText(matchingAnswer(completer, items, word, how), before, start);
  });
}
