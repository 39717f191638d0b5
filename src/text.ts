// The text of messages: colours, a user's words made safe to show, and suggestions.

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

/** A user's word as a message shows it: quoted, with nothing invisible, and cut if it is long. */
export function cite(word: string): string {
  const shown = escape(word.slice(0, LONGEST_CITED)).replace(INVISIBLE, spellOut);
  return `"${shown}${word.length > LONGEST_CITED ? "…" : ""}"`;
}

/** Joins words as in "a, b or c". */
export function either(words: readonly unknown[], say: Say = english): string {
  if (words.length < 2) return words.join();
  const others = words.slice(0, -1).join(", ");
  return say("{others} or {last}", { others, last: String(words.at(-1)) });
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
