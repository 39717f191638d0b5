// The errors for words that cannot be read.

import { type CliError, usageError } from "../errors.ts";
import { cite, didYouMean, nearest } from "../text.ts";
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

/** It takes the whole word, since `-verbos` is more likely a long flag than a cluster. */
export function nearestFlag({ listedOptions }: Node, word: string): string | undefined {
  return nearest(headOf(word), listedOptions.flatMap(({ flags }) => flags));
}

export function unknownOption({ say }: Node, flag: string, meant: string | undefined): CliError {
  const advice = meant ? say("did you mean {name}?", { name: cite(meant) }) : "";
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

const MOST_NAMED = 8;

/** Where the last argument is free text, the words were most likely meant as part of it. */
function quotingAdvice({ say }: Node, surplus: string[], occurrences: Occurrence[]): string {
  const last = occurrences.findLast(({ field }) => field.form === "argument");
  if (!last || last.field.config.choices || last.field.placeholders[0].type) return "";
  const text = cite([...last.texts, ...surplus].join(" "));
  return say("to give {name} several words, write {text}", { name: last.field.label, text });
}

export function extraArguments(
  command: Node,
  surplus: string[],
  occurrences: Occurrence[],
): CliError {
  const { say } = command;
  const words = surplus.slice(0, MOST_NAMED).map(cite).join(" ") +
    (surplus.length > MOST_NAMED ? " …" : "");
  const message = surplus.length > 1
    ? say("unexpected arguments {words}", { words })
    : say("unexpected argument {word}", { word: words });
  return usageError("extra-argument", message, quotingAdvice(command, surplus, occurrences));
}
