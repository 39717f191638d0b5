// An author's own keys: their names, chords, and the line that a handler gets.

import { type Soon, whenReady } from "../completion.ts";
import { cite } from "../text.ts";
import type { Key } from "./keys.ts";
import { cutAt, graphemeStart, type Line, textOf } from "./motions.ts";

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

/** The numbers that F1 to F12 send before a `~`. */
const FUNCTION_KEYS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];

/** The name that an author binds a key by. Function keys are named here, since no edit has one. */
export function boundName({ name, sequence = "" }: Key): string {
  // For the first few, xterm sends a letter from P on, and the Linux console one from A on.
  const index = Math.max(
    FUNCTION_KEYS.findIndex((code) => sequence === `[${code}~`),
    ["OP", "OQ", "OR", "OS"].indexOf(sequence),
    ["[[A", "[[B", "[[C", "[[D", "[[E"].indexOf(sequence),
  );
  return index < 0 ? name : `f${index + 1}`;
}

/** The first key in a run of typed text: a bound character, or all up to the next one. */
export function firstKeyIn(text: string, isBound: (name: string) => boolean) {
  let length = 0;
  for (const character of text) {
    const name = character === " " ? "space" : character;
    if (!isBound(name)) length += character.length;
    else if (length) break;
    else return { name, text: character };
  }
  return { name: "text", text: text.slice(0, length) };
}

/**
 * Calls a handler with a copy of a line, so that one that throws has changed nothing.
 * `apply` gets what it has made of the line.
 */
export function callHandler(
  handler: Keys[string],
  original: Line,
  safeOutput: KeyLine["safeOutput"],
  apply: (line: Line, isSubmitted: boolean) => void,
): Soon<void> {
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
  return whenReady(handler(line), () => {
    const text = String(line.text);
    cursor ??= text === textOf(original) ? original.before.length : text.length;
    apply(cutAt(text, graphemeStart(text, Math.max(0, Math.floor(cursor) || 0))), isSubmitted);
  });
}
