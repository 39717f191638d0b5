// What the definitions say about a typed line: its reading, colours, hint and completions.

import { type Caller, needsCommand, type Scope } from "../command/caller.ts";
import { completeWord } from "../command/complete.ts";
import { Reading, type Role } from "../command/parser.ts";
import { syntaxOf } from "../command/spec.ts";
import type { Node } from "../command/tree.ts";
import { type Matching, type Offer, type Soon, whenReady } from "../completion.ts";
import { commandsIn } from "../prompt/commands.ts";
import { offerText, offerWord } from "../prompt/offers.ts";
import { type Scan, scan, valuesOf } from "../prompt/words.ts";
import { CYAN, GREEN, RED, style, YELLOW } from "../text.ts";

interface ReadLine extends Scan {
  reading: Reading;
  /** Where a `:text` argument starts that is taken as typed, without the word rules. */
  rawStart?: number;
}

/** Reads a line as words, up to where a `:text` argument takes the rest as it was typed. */
export function interpret(root: Node, line: string, scope: Scope, roles?: Role[]): ReadLine {
  const { words, open } = scan(line);
  const reading = new Reading(root, valuesOf(words), scope, { roles });
  const asWords = { words, open, reading };
  if (reading.textStart < 0) return asWords;

  const rawStart = words[reading.textStart].start;
  // The look back keeps a long run of blanks from being tried at each of its places.
  const raw = line.slice(rawStart).replace(/(?<![ \t\r\n])[ \t\r\n]+$/, "");
  const isOneWord = reading.textStart === words.length - 1;
  const isOnlyContinued = open === "\\" && rawStart === line.length - 1;
  const isQuoted = !open && /^["']/.test(raw) && /["']$/.test(raw);
  if (isOneWord && (isOnlyContinued || isQuoted)) return asWords;
  reading.occurrences.at(-1)!.texts = [raw];
  return { words: words.slice(0, reading.textStart), open: "", reading, rawStart };
}

function highlightLine(root: Node, line: string, scope: Scope): string {
  const roles: Role[] = [];
  const colors = { command: GREEN, flag: CYAN, unknown: RED };
  let at = 0;
  return interpret(root, line, scope, roles).words.map(({ start, end }, index) => {
    const [gap, typed] = [line.slice(at, start), line.slice(start, end)];
    const color = colors[roles[index]] ?? (/["']/.test(typed) ? YELLOW : 0);
    at = end;
    return gap + style(color, typed, color > 0);
  }).join("") + line.slice(at);
}

/** The placeholders that the line has yet to fill. */
function hintFor(root: Node, line: string, scope: Scope): string {
  const { reading, words, open: openQuote } = interpret(root, line, scope);
  const { node, open, positionalCount, request, problem } = reading;
  if (!words.length || openQuote || request || (problem && !open)) return "";
  const missing =
    syntaxOf(open?.isDue ? [open.placeholder] : node.argumentFields.slice(positionalCount)) ||
    (needsCommand(node, reading.scope) ? "<command>" : "");
  return !missing || /\s$/.test(line) ? missing : " " + missing;
}

function completeLine(
  root: Node,
  before: string,
  caller: Caller,
  how: Matching,
): Soon<Offer> {
  const { scope } = caller;
  const find = (word: string, earlier: string[]) =>
    completeWord(new Reading(root, earlier, scope), caller, { ...how, word });
  // The letter stands for the word that is about to be typed.
  const { words, rawStart } = interpret(root, before + "x", scope);
  // Text that begins with a quote is completed as one quoted word.
  if (rawStart === undefined || /^["']/.test(before.slice(rawStart))) {
    return offerWord(before, find);
  }
  return whenReady(
    find(before.slice(rawStart), valuesOf(words)),
    (items) => offerText(items, before, rawStart),
  );
}

/** The editor's callbacks for a program. Their text may hold several commands, after a paste. */
export interface Assistant {
  openIn(text: string): string;
  hint(text: string): string;
  highlight(text: string): string;
  complete(before: string): Soon<Offer>;
}

export function createAssistant(
  root: Node,
  caller: () => Caller,
  completion: Matching = {},
): Assistant {
  const scope = () => caller().scope;
  const openIn = (text: string) => interpret(root, text, scope()).open;
  const commands = (text: string) => commandsIn(text, openIn).map((command) => command.text);
  const lastCommand = (text: string) => commands(text).at(-1) ?? "";
  return {
    openIn,
    hint: (text) => text && hintFor(root, lastCommand(text), scope()),
    highlight: (text) =>
      text && commands(text).map((line) => highlightLine(root, line, scope())).join("\n"),
    complete(before) {
      const line = lastCommand(before);
      return whenReady(
        completeLine(root, line, caller(), completion),
        (offer) => ({ ...offer, start: offer.start + before.length - line.length }),
      );
    },
  };
}
