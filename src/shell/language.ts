// What a typed line means: an evaluator's statement, or else words, up to where a `:text` argument
// or a redirection starts.

import { lookUp, type Scope } from "../command/caller.ts";
import { Reading, readLoaded, type Role } from "../command/parser.ts";
import { parseCommandSpec } from "../command/spec.ts";
import { Node } from "../command/tree.ts";
import { type Scan, scan, valuesOf } from "../prompt/words.ts";
import type { Evaluator } from "./options.ts";
import type { Redirector } from "./turn.ts";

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

/** Interprets a line once its command is loaded. A failed load is the reading's mistake. */
export async function interpretLoaded(line: string, language: Language): Promise<ReadLine> {
  const reading = await readLoaded(() => interpret(line, language).reading.settle());
  return { ...interpret(line, language), reading };
}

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
