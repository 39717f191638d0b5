// The words of a line: quotes as in a POSIX shell, nothing expanded, and Windows paths intact.

import { CliError } from "../errors.ts";

export interface Word {
  /** Without quotes and escapes. */
  value: string;
  start: number;
  end: number;
}

export interface Scan {
  words: Word[];
  /** What asks for another line: an open quote or a last backslash. Otherwise empty. */
  open: string;
}

const COMMENT = /^[ \t]*#[^\n]*/;
/** A word's start: anything but a blank, or a backslash that joins two lines. */
const START = /(?!(?<=[ \t\n])\\\r?\n)[^ \t\r\n]/g;
/** What interrupts the plain characters of a word. */
const SPECIAL = /[ \t\r\n'"]|\\[ '"]|$/g;
const CLOSING = { "'": /'|$/g, '"': /(?<!\\)"|$/g };

function find(pattern: RegExp, line: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(line);
}

/** Splits a line that may be unfinished. An open quote runs to the end. */
export function scan(line: string): Scan {
  const words: Word[] = [];
  let open = "";
  let at = COMMENT.exec(line)?.[0].length ?? 0;
  for (let first; (first = find(START, line, at));) {
    const start = at = first.index;
    let value = "";
    while (at < line.length) {
      const { 0: special, index } = find(SPECIAL, line, at)!;
      value += line.slice(at, index);
      at = index;
      if (special === "'" || special === '"') {
        const closing = find(CLOSING[special], line, index + 1)!;
        const quoted = line.slice(index + 1, closing.index);
        value += special === '"' ? quoted.replaceAll('\\"', '"') : quoted;
        at = closing.index + closing[0].length;
        if (!closing[0]) open = special;
      } else if (special[0] === "\\") {
        value += special[1];
        at += 2;
      } else break;
    }
    words.push({ value, start, end: at });
    if (start > 0 && start === line.length - 1 && line[start] === "\\") open = "\\";
  }
  return { words, open };
}

export function valuesOf(words: readonly Word[]): string[] {
  return words.map(({ value }) => value);
}

export function unclosed(open: string): CliError {
  const message = open === "\\"
    ? "a line must follow the last backslash"
    : `unclosed ${open} quote`;
  return new CliError(message, { code: "unclosed-quote", exitCode: 2 });
}

/** Splits a line into words, as the shell does. Throws a `CliError` on an open quote. */
export function split(line: string): string[] {
  const { words, open } = scan(line);
  if (open && open !== "\\") throw unclosed(open);
  return valuesOf(words);
}

function inSingleQuotes(word: string): string {
  return "'" + word.replaceAll("'", "'\\''");
}

/** Writes any string as one word. A POSIX shell reads the result in the same way. */
export function quote(word: string): string {
  return word && !/[^\w@%+:,./\xa1-\uffff=-]/.test(word) ? word : inSingleQuotes(word) + "'";
}

/** Writes a completion as the user began it. A part of a word leaves its quote open. */
export function spell(value: string, typed: string, isWhole: boolean): string {
  if (typed[0] === '"' && !value.includes("\\")) {
    return '"' + value.replaceAll('"', '\\"') + (isWhole ? '"' : "");
  }
  if (/^["']/.test(typed) || /^#|^$|\\([ '"]|$)|[\t\r\n]/.test(value)) {
    return inSingleQuotes(value) + (isWhole ? "'" : "");
  }
  return value.replace(/[ '"]/g, "\\$&");
}

/** How many lines of a command are read as a whole. Later ones only have their quotes followed. */
const LINES_READ_WHOLE = 100;

/** The lines of one command so far. */
export interface Joined {
  text: string;
  open: string;
  lineCount: number;
}

/**
 * Adds a line to an open command, or starts one. `openIn` has the last word on what is open,
 * since a quote in a `:text` argument opens nothing.
 */
export function join(
  earlier: Joined | undefined,
  line: string,
  openIn: (text: string) => string,
): Joined {
  const text = earlier ? `${earlier.text}\n${line}` : line;
  const lineCount = (earlier?.lineCount ?? 0) + 1;
  // The `x` keeps a further line from passing for a comment.
  const { open } = scan(earlier ? `x ${earlier.open}\n${line}` : line);
  return { text, lineCount, open: open && lineCount <= LINES_READ_WHOLE ? openIn(text) : open };
}

/** Cuts text, such as a paste, into its commands. Only the last can be open. */
export function commandsIn(text: string, openIn: (text: string) => string): Joined[] {
  const commands: Joined[] = [];
  for (const line of text.split("\n")) {
    commands.push(join(commands.at(-1)?.open ? commands.pop() : undefined, line, openIn));
  }
  return commands;
}
