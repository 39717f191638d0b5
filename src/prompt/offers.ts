// Finds the part of a line that Tab completes, and how a completion must be typed there.

import {
  callCompleter,
  type Completer,
  type Completions,
  type Matching,
  matching,
  matchingAnswer,
  type Offer,
  type Soon,
  whenReady,
} from "../completion.ts";
import { scan, spell, valuesOf } from "./words.ts";

/** Completes the last word of `before` with what `find` gives for it and the words before it. */
export function offerWord(
  before: string,
  find: (word: string, earlier: string[]) => Soon<Completions>,
): Soon<Offer> {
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
): Soon<Offer> {
  const start = Math.max(before.lastIndexOf(" "), before.lastIndexOf("\n")) + 1;
  const word = before.slice(start);
  return whenReady(callCompleter(completer, word, () => before), (items) => {
    const forLine = start ? matching(items, before, how) : [];
    if (forLine.length) return offerText(forLine, before, 0);
    return offerText(matchingAnswer(completer, items, word, how), before, start);
  });
}
