// Input for an evaluator: telling it from a command, running it, and completing it.

import { lookUp } from "../command/caller.ts";
import { commandsOf } from "../command/complete.ts";
import { Reading } from "../command/parser.ts";
import { parseCommandSpec } from "../command/spec.ts";
import { Node } from "../command/tree.ts";
import {
  callCompleter,
  type Matching,
  matching,
  matchingAnswer,
  type Offer,
  type Soon,
  whenReady,
} from "../completion.ts";
import { offerText } from "../prompt/offers.ts";
import type { Language } from "./interpret.ts";

/** Whether a text is the evaluator's. Its first line decides. */
export function isStatement(text: string, language: Language): boolean {
  const { root, scope, evaluator, redirector } = language;
  const first = evaluator && /\S+/.exec(text)?.[0];
  if (!first) return false;
  const [name] = redirector ? first.split(/[|>]/, 1) : [first];
  const isCommand = evaluator.isCommand?.(text.split("\n", 1)[0]) ??
    lookUp(root, name, scope) ?? scope.follow?.(root, name);
  return !isCommand;
}

/**
 * Reads root options and one statement. It runs as a command that is filed under no name,
 * so the program's options, hooks and handlers apply to it.
 */
export function readStatement(words: readonly string[], language: Language): Reading {
  const { root, scope, evaluator } = language;
  const command = new Node("", root);
  const [field] = parseCommandSpec("<statement>").fields;
  // No option of the author's has this key.
  command.argumentFields = [{ ...field, key: field.label, label: root.say("<statement>") }];
  command.handler = (args, ctx) => evaluator?.run(String(args[field.label]), ctx);
  return new Reading(command, words, scope);
}

/** Reads argv as a statement, if its first positional is one. A root's own arguments come first. */
export function statementIn(words: readonly string[], language: Language): Reading | undefined {
  if (!language.evaluator || language.root.argumentFields.length) return undefined;
  const reading = readStatement(words, language);
  const text = reading.occurrences.find(({ field }) => field.form === "argument")?.texts[0];
  return text && isStatement(text, language) ? reading : undefined;
}

/** What a name in most languages is made of: all but blanks and ASCII's punctuation. */
const NAME_PART = /[\w$\xa1-\uffff]/;

/** Completes the name at the end of a statement, and its first word as a command too. */
export function completeStatement(before: string, language: Language, how: Matching): Soon<Offer> {
  const { root, scope, evaluator } = language;
  let start = before.length;
  while (NAME_PART.test(before.charAt(start - 1))) start--;
  const word = before.slice(start);
  const first = before.trimStart();
  const names = /\s/.test(first) ? [] : commandsOf(root, scope, first);
  const commands = matching(names.filter(({ value }) => !isStatement(value, language)), first, how);
  if (commands.length && first !== word) {
    return offerText(commands, before, before.length - first.length);
  }
  const completer = evaluator?.complete;
  return whenReady(
    callCompleter(completer, word, () => before),
    (items) =>
      offerText(commands.concat(matchingAnswer(completer, items, word, how)), before, start),
  );
}
