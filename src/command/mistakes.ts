// The errors for words that cannot be read.

import { type CliError, usageError } from "../errors.ts";
import { cite, didYouMean } from "../text.ts";
import { listedChildren, type Scope } from "./caller.ts";
import type { Occurrence } from "./occurrence.ts";
import { syntaxOf } from "./spec.ts";
import { headOf } from "./tokenizer.ts";
import type { Node } from "./tree.ts";

export function unknownCommand(parent: Node, scope: Scope, word: string): CliError {
  const { say } = parent;
  const advice = didYouMean(word, [...listedChildren(parent, scope).values()].flat(), say);
  return usageError("unknown-command", say("unknown command {word}", { word: cite(word) }), advice);
}

/** `word` is the one that the flag stands in. */
export function unknownOption({ say, listedOptions }: Node, flag: string, word: string): CliError {
  // `-verbose` is more likely a long flag short of a dash than a cluster.
  const advice = didYouMean(headOf(word), listedOptions.flatMap(({ flags }) => flags), say);
  return usageError("unknown-option", say("unknown option {flag}", { flag: cite(flag) }), advice);
}

export function misplacedOption({ say, name }: Node, flag: string): CliError {
  const values = { flag: cite(flag), command: cite(name) };
  return usageError("unknown-option", say("{flag} must come after {command}", values));
}

/** `next` is the word that stood where a value was due. */
export function missingValue({ say }: Node, occurrence: Occurrence, next?: string): CliError {
  const { field, texts } = occurrence;
  const flag = field.form === "nested" ? occurrence.flag : field.label;
  const option = `${flag} ${syntaxOf(field.placeholders)}`;
  const advice = next && !texts.length
    ? say("to use that word, write {word}", { word: cite(`${flag}=${next}`) })
    : "";
  return usageError("missing-value", say("missing value for {option}", { option }), advice);
}

export function extraArgument({ say }: Node, word: string): CliError {
  return usageError("extra-argument", say("unexpected argument {word}", { word: cite(word) }));
}
