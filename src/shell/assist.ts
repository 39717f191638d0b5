// What the definitions say about a typed line: its colours, hint and completions.

import { needsCommand } from "../command/caller.ts";
import { completeWord } from "../command/complete.ts";
import { Reading, type Role } from "../command/parser.ts";
import { syntaxOf } from "../command/spec.ts";
import { type Matching, type Offer, type Soon, whenReady } from "../completion.ts";
import { commandsIn, type Grammar } from "../prompt/commands.ts";
import { offerText, offerWord } from "../prompt/offers.ts";
import { scan, valuesOf } from "../prompt/words.ts";
import { CYAN, GREEN, RED, style, YELLOW } from "../text.ts";
import { interpret, interpretLoaded, type Language, whenLoaded } from "./interpret.ts";
import type { Session } from "./session.ts";
import { completeStatement, isStatement } from "./statements.ts";

function highlightLine(line: string, language: Language): string {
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

/** The placeholders that the line has yet to fill. */
function hintFor(line: string, language: Language): string {
  const { reading, words, open: openQuote, tailStart } = interpret(line, language);
  const { node, open, positionalCount, request, problem } = reading;
  if (!words.length || openQuote || tailStart || node.load) return "";
  if (request || (problem && !open)) return "";
  const missing =
    syntaxOf(open?.isDue ? [open.placeholder] : node.argumentFields.slice(positionalCount)) ||
    (needsCommand(node, reading.scope) ? node.say("<command>") : "");
  return !missing || /\s$/.test(line) ? missing : " " + missing;
}

/** Completes the text before the cursor by its end alone. */
function completeEnd(
  before: string,
  end: string,
  complete: (end: string) => Soon<Offer>,
): Soon<Offer> {
  const skipped = before.length - end.length;
  return whenReady(complete(end), (offer) => ({ ...offer, start: offer.start + skipped }));
}

function completeLoaded(before: string, session: Session, how: Matching): Soon<Offer> {
  const language = session.language();
  const { root, scope, redirector } = language;
  const caller = session.caller(scope);
  const find = (word: string, earlier: string[]) =>
    completeWord(new Reading(root, earlier, scope), caller, { ...how, word });
  // The letter stands for the word that is about to be typed.
  const { words, rawStart, tailStart } = interpret(before + "x", language);
  if (redirector && tailStart) {
    return completeEnd(before, before.slice(tailStart), (tail) => redirector.complete(tail, how));
  }
  // Text that begins with a quote is completed as one quoted word.
  if (rawStart === undefined || /^["']/.test(before.slice(rawStart))) {
    return offerWord(before, find);
  }
  return whenReady(
    find(before.slice(rawStart), valuesOf(words)),
    (items) => offerText(items, before, rawStart),
  );
}

function completeLine(before: string, session: Session, how: Matching): Soon<Offer> {
  const earlier = valuesOf(scan(before + "x").words.slice(0, -1));
  const read = () => new Reading(session.root, earlier, session.lineScope());
  return whenLoaded(read, () => completeLoaded(before, session, how));
}

/** The editor's callbacks for a program. Their text may hold several commands, after a paste. */
export interface Assistant extends Grammar {
  hint(text: string): string;
  highlight(text: string): string;
  complete(before: string): Soon<Offer>;
}

export function createAssistant(session: Session): Assistant {
  const { evaluator, completion = {} } = session.options;
  const startsStatement = (line: string) =>
    Boolean(evaluator) && isStatement(line, session.language());
  const grammar: Grammar = {
    openIn(text) {
      const { reading, open } = interpret(text, session.language());
      return reading.node.load ? undefined : open;
    },
    openOnceLoaded: async (text) => (await interpretLoaded(text, session.language())).open,
    startsStatement,
    isComplete: (text, line) => !evaluator?.isComplete || evaluator.isComplete(text, line),
  };
  const commands = (text: string) => commandsIn(text, grammar).map((command) => command.text);
  const lastCommand = (text: string) => commands(text).at(-1) ?? "";
  const highlight = (text: string) =>
    startsStatement(text)
      ? evaluator?.highlight?.(text) ?? text
      : highlightLine(text, session.language());
  const complete = (before: string) =>
    startsStatement(before) || (evaluator && !before.trim())
      ? completeStatement(before, session.language(), completion)
      : completeLine(before, session, completion);
  return {
    ...grammar,
    hint(text) {
      const line = text && lastCommand(text);
      return !line || startsStatement(line) ? "" : hintFor(line, session.language());
    },
    highlight: (text) => text && commands(text).map(highlight).join("\n"),
    complete: (before) => completeEnd(before, lastCommand(before), complete),
  };
}
