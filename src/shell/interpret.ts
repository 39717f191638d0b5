// What a typed line means: its words, up to where a `:text` argument or a redirection starts.

import type { Scope } from "../command/caller.ts";
import { readForCompletion } from "../command/complete.ts";
import { Reading, readLoaded, type Role } from "../command/parser.ts";
import type { Node } from "../command/tree.ts";
import type { Soon } from "../completion.ts";
import { type Scan, scan, valuesOf } from "../prompt/words.ts";
import type { Redirector } from "./caller.ts";
import type { Evaluator } from "./options.ts";

/** All that decides how a line is read. */
export interface Language {
  root: Node;
  scope: Scope;
  evaluator?: Evaluator | undefined;
  redirector?: Redirector | undefined;
}

export interface ReadLine extends Scan {
  reading: Reading;
  /** Where a `:text` argument starts that is taken as typed, without the word rules. */
  rawStart?: number;
  /** Where the redirection starts. The words are those before it. */
  tailStart?: number;
}

/** Reads a line as words, up to where a `:text` argument takes the rest as it was typed. */
export function interpret(line: string, language: Language, roles?: Role[]): ReadLine {
  const { root, scope, redirector } = language;
  const scanned = scan(line);
  const { words, open } = scanned;
  const reading = new Reading(root, valuesOf(words), scope, { roles });
  const rawStart = words[reading.textStart]?.start;
  const tailStart = words[0] && redirector?.findSign(line, words[0].start, rawStart ?? line.length);
  if (tailStart !== undefined) {
    roles?.splice(0);
    return { ...interpret(line.slice(0, tailStart), { root, scope }, roles), open, tailStart };
  }
  const asWords = { ...scanned, reading };
  if (rawStart === undefined) return asWords;

  // The look back keeps a long run of blanks from being tried at each of its places.
  const raw = line.slice(rawStart).replace(/(?<![ \t\r\n])[ \t\r\n]+$/, "");
  const isOneWord = reading.textStart === words.length - 1;
  const isOnlyContinued = open === "\\" && rawStart === line.length - 1;
  const isQuoted = !open && /^["']/.test(raw) && /["']$/.test(raw);
  if (isOneWord && (isOnlyContinued || isQuoted)) return asWords;
  reading.occurrences.at(-1)!.texts = [raw];
  return { words: words.slice(0, reading.textStart), open: "", reading, rawStart };
}

/** Calls `use` with a reading that completion can work with: at once, if nothing must be loaded. */
export function whenLoaded<Result>(
  read: () => Reading,
  use: (reading: Reading) => Soon<Result>,
): Soon<Result> {
  const reading = read();
  const mustLoad = [reading.node, ...reading.defaults].some(({ load }) => load);
  return mustLoad ? readForCompletion(read).then(use) : use(reading);
}

/** Interprets a line once its command is loaded. A failed load is the reading's mistake. */
export async function interpretLoaded(line: string, language: Language): Promise<ReadLine> {
  const reading = await readLoaded(() => interpret(line, language).reading.settle());
  return { ...interpret(line, language), reading };
}
