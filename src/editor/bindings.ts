// An author's own keys: their names, chords, and the line that a handler gets.

import { cite } from "../text.ts";
import type { Key } from "./keys.ts";
import { cutAt, graphemeAt, type Line, textOf } from "./motions.ts";

/** The line that a key's handler may change. The change is made when the handler has ended. */
export interface KeyLine {
  /** All that is typed. */
  text: string;
  /** An index in `text`. If only `text` is changed, the cursor goes to its end. */
  cursor: number;
  /** Enters the line, as Enter does. */
  submit(): void;
  /** Gives the terminal to `print`, until it returns or its promise settles. */
  safeOutput<Result>(print: () => Result): Result;
}

/** Handlers by key, such as `"ctrl-o"`, or by chord, such as `"ctrl-x ctrl-e"`. */
export type Keys = Record<string, (line: KeyLine) => unknown>;

/** What a terminal can send. Ctrl-H, I, J and M are other keys, and Ctrl-C always interrupts. */
const KEY_NAME =
  /^(?:(?:ctrl-)?(?:alt-)?(?:shift-)?(?:up|down|left|right|home|end|delete|page-up|page-down)|ctrl-(?:alt-)?(?:[abd-gkln-z\\\]^_]|space)|(?:alt-)?(?:enter|backspace|space)|(?:shift-)?tab|escape|f[1-9]|f1[0-2]|(?:alt-(?![A-Z]))?[^\0- \x7f])$/u;

/** Throws if a name is that of no key, or could never be reached. */
export function checkKeys(keys: Keys = {}): void {
  const names = Object.keys(keys);
  for (const name of names) {
    const unknown = name.split(" ").find((part) => !KEY_NAME.test(part));
    if (unknown !== undefined) {
      throw new TypeError(`${cite(unknown)} is no key that can be bound, as "ctrl-o" or "f2" is`);
    }
    if (startsChord(names, name)) {
      throw new TypeError(`${cite(name)} is bound by itself and as the start of a chord`);
    }
  }
}

export function startsChord(names: readonly string[], name: string): boolean {
  return names.some((other) => other.startsWith(name + " "));
}

function characterName(character: string): string {
  return character === " " ? "space" : character;
}

/** The numbers that F1 to F12 send before a `~`. */
const FUNCTION_KEYS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];

/** The name that an author binds a key by. Function keys are named here, since no edit has one. */
export function boundName({ name, text = "", sequence = "" }: Key): string {
  if (name === "text") return [...text.slice(0, 3)].length === 1 ? characterName(text) : name;
  // For the first few, xterm sends a letter from P on, and the Linux console one from A on.
  const index = Math.max(
    FUNCTION_KEYS.findIndex((code) => sequence === `[${code}~`),
    ["OP", "OQ", "OR", "OS"].indexOf(sequence),
    ["[[A", "[[B", "[[C", "[[D", "[[E"].indexOf(sequence),
  );
  return index < 0 ? name : `f${index + 1}`;
}

/** How much of some typed text acts as one key: a bound character, or all up to the next. */
export function firstKeyLength(text: string, isBound: (name: string) => boolean): number {
  let length = 0;
  for (const character of text) {
    if (isBound(characterName(character))) return length || character.length;
    length += character.length;
  }
  return length;
}

/** What a handler has made of a line. */
export interface Outcome {
  line: Line;
  isSubmitted: boolean;
}

/** A copy of a line for a handler, so that one that throws has changed nothing. */
export function lend(original: Line, safeOutput: KeyLine["safeOutput"]) {
  let cursor: number | undefined;
  let isSubmitted = false;
  const line: KeyLine = {
    text: textOf(original),
    get cursor() {
      return cursor ?? original.before.length;
    },
    set cursor(index) {
      cursor = index;
    },
    submit() {
      isSubmitted = true;
    },
    safeOutput,
  };

  function outcome(): Outcome {
    const text = String(line.text);
    const usual = text === textOf(original) ? original.before.length : text.length;
    const index = Math.max(0, Math.floor(cursor ?? usual) || 0);
    const cut = index < text.length ? graphemeAt(text, index).start : text.length;
    return { line: cutAt(text, cut), isSubmitted };
  }

  return { line, outcome };
}
