// What the definitions say about a typed line: its reading, colours, hint and completions.

import { completeWord } from "../command/complete.ts";
import { Reading, type Role } from "../command/parser.ts";
import { syntaxOf } from "../command/spec.ts";
import type { Node, Scope } from "../command/tree.ts";
import { type Soon, whenReady } from "../completion.ts";
import type { Offer } from "../editor/menu.ts";
import { offerText, offerWord } from "../prompt/offers.ts";
import { commandsIn, type Scan, scan, valuesOf } from "../prompt/words.ts";
import { CYAN, GREEN, RED, style, YELLOW } from "../text.ts";

interface ReadLine extends Scan {
  reading: Reading;
  /** Where a `:text` argument starts that is taken as typed, without the word rules. */
  rawStart?: number;
}

export function interpret(root: Node, line: string, scope: Scope, roles?: Role[]): ReadLine {
  const { words, open } = scan(line);
  const reading = new Reading(root, valuesOf(words), scope, roles);
  const first = words[reading.textStart];
  const isOnlyWord = first === words.at(-1);
  if (!first || (isOnlyWord && open === "\\" && first.start === line.length - 1)) {
    return { words, open, reading };
  }
  const raw = line.slice(first.start).replace(/(?<![ \t\r\n])[ \t\r\n]+$/, "");
  if (isOnlyWord && !open && /^["']/.test(raw) && /["']$/.test(raw)) {
    return { words, open, reading };
  }
  reading.given.at(-1)!.texts = [raw];
  return { words: words.slice(0, reading.textStart), open: "", reading, rawStart: first.start };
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
    (node.needsCommand(reading.scope) ? "<command>" : "");
  return !missing || /\s$/.test(line) ? missing : " " + missing;
}

function completeLine(
  root: Node,
  before: string,
  scope: Scope,
  ignoreCase?: boolean,
): Soon<Offer> {
  const find = (word: string, earlier: string[]) =>
    completeWord(new Reading(root, earlier, scope), word, ignoreCase);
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

/** The editor's callbacks for a program. The text may hold several commands, after a paste. */
export function assistant(root: Node, scope: () => Scope, ignoreCase?: boolean) {
  const openIn = (text: string) => interpret(root, text, scope()).open;
  const commands = (text: string) => commandsIn(text, openIn).map((command) => command.text);
  return {
    openIn,
    hint: (text: string) => text && hintFor(root, commands(text).at(-1)!, scope()),
    highlight: (text: string) =>
      text && commands(text).map((line) => highlightLine(root, line, scope())).join("\n"),
    complete(before: string): Soon<Offer> {
      const line = commands(before).at(-1)!;
      return whenReady(
        completeLine(root, line, scope(), ignoreCase),
        (offer) => ({ ...offer, start: offer.start + before.length - line.length }),
      );
    },
  };
}
