// What the definitions say about typed text: where its commands end, and their colours, hint and
// completions. After a paste, the text may hold several commands.

import { needsCommand } from "../command/caller.ts";
import { commandsOf, whenLoaded } from "../command/complete.ts";
import { Reading, type Role } from "../command/parser.ts";
import { syntaxOf } from "../command/spec.ts";
import {
  callCompleter,
  type Matching,
  matching,
  matchingAnswer,
  type Offer,
  type Soon,
  whenReady,
} from "../completion.ts";
import { commandsIn, type Grammar } from "../prompt/commands.ts";
import { offerText, offerWord } from "../prompt/offers.ts";
import { scan, valuesOf } from "../prompt/words.ts";
import { CYAN, GREEN, RED, style, YELLOW } from "../text.ts";
import { interpret, interpretLoaded, isStatement, type Language } from "./language.ts";
import type { Session } from "./session.ts";

export function grammarOf(session: Session): Grammar {
  const { evaluator } = session.options;
  return {
    openIn(text) {
      const { reading, open } = interpret(text, session.language());
      return reading.node.load ? undefined : open;
    },
    openOnceLoaded: async (text) => (await interpretLoaded(text, session.language())).open,
    startsStatement: evaluator && ((line) => isStatement(line, session.language())),
    isComplete: (text, line) => !evaluator?.isComplete || evaluator.isComplete(text, line),
  };
}

function lastCommand(text: string, session: Session): string {
  return commandsIn(text, grammarOf(session)).at(-1)!.text;
}

function highlightLine(line: string, language: Language): string {
  if (isStatement(line, language)) return language.evaluator?.highlight?.(line) ?? line;
  const roles: Role[] = [];
  const colors = { command: GREEN, flag: CYAN, unknown: RED };
  let at = 0;
  return interpret(line, language, roles).words.map(({ start, end }, index) => {
    const [gap, typed] = [line.slice(at, start), line.slice(start, end)];
    const color = colors[roles[index]] ?? (/["']/.test(typed) ? YELLOW : 0);
    at = end;
    return gap + style(color, typed, color > 0);
  }).join("") + line.slice(at);
}

export function highlightText(text: string, session: Session): string {
  return commandsIn(text, grammarOf(session))
    .map((command) => highlightLine(command.text, session.language()))
    .join("\n");
}

/** The placeholders that the last command has yet to fill. */
export function hintFor(text: string, session: Session): string {
  const line = lastCommand(text, session);
  const language = session.language();
  if (isStatement(line, language)) return "";
  const { reading, words, open: openQuote, tailStart } = interpret(line, language);
  const { node, open, positionalCount, request, problem } = reading;
  if (!words.length || openQuote || tailStart || node.load) return "";
  if (request || (problem && !open)) return "";
  const missing =
    syntaxOf(open?.isDue ? [open.placeholder] : node.argumentFields.slice(positionalCount)) ||
    (needsCommand(node, reading.scope) ? node.say("<command>") : "");
  return !missing || /\s$/.test(line) ? missing : " " + missing;
}

/** An offer for a part of a text, as one for the whole. */
function shifted(offer: Soon<Offer>, partStart: number): Soon<Offer> {
  return whenReady(offer, (ready) => ({ ...ready, start: ready.start + partStart }));
}

/** What a name in most languages is made of: all but blanks and ASCII's punctuation. */
const NAME_PART = /[\w$\xa1-\uffff]/;

/** Completes the name at the end of a statement, and its first word as a command too. */
function completeStatement(before: string, language: Language, how?: Matching): Soon<Offer> {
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

function completeCommand(before: string, session: Session): Soon<Offer> {
  const language = session.language();
  const { root, scope, evaluator, redirector } = language;
  const { completion = {} } = session.options;
  if (isStatement(before, language) || (evaluator && !before.trim())) {
    return completeStatement(before, language, completion);
  }
  // The letter stands for the word that is about to be typed.
  const line = before + "x";
  const read = (words: string[]) => new Reading(root, words, scope);
  const find = (word: string, earlier: string[]) => session.complete(read(earlier), word);
  return whenLoaded(() => read(valuesOf(scan(line).words.slice(0, -1))), () => {
    const { words, rawStart, tailStart } = interpret(line, language);
    if (redirector && tailStart) {
      return shifted(redirector.complete(before.slice(tailStart), completion), tailStart);
    }
    // Text that begins with a quote is completed as one quoted word.
    if (rawStart === undefined || /["']/.test(line[rawStart])) return offerWord(before, find);
    return whenReady(
      find(before.slice(rawStart), valuesOf(words)),
      (items) => offerText(items, before, rawStart),
    );
  });
}

export function offerFor(before: string, session: Session): Soon<Offer> {
  const last = lastCommand(before, session);
  return shifted(completeCommand(last, session), before.length - last.length);
}
