// One use of a field, and which option a flag stands for.

import type { Say } from "../messages.ts";
import { type Field, kebabCase } from "./spec.ts";
import { spelledBy } from "./table.ts";
import type { Node } from "./tree.ts";

/** One use of an option, or a run of positionals for one argument. */
export interface Occurrence {
  field: Field;
  /** The flag as it was typed. */
  flag: string;
  texts: string[];
  isNegated: boolean;
  /** Words its errors. */
  say: Say;
  /** Where the texts came from, if not from the line. Errors name that, and hide the texts. */
  source?: string;
}

export function occurrenceOf(
  field: Field,
  flag: string,
  say: Say,
  texts: string[] = [],
): Occurrence {
  return { field, flag, texts, isNegated: field.form === "negation", say };
}

export function findOption({ table, say }: Node, flag: string): Occurrence | undefined {
  const option = table.byFlag.get(flag);
  if (option) return occurrenceOf(option, flag, say);
  const variant = spelledBy(table.usable, flag);
  return variant && { ...variant, flag, texts: [], say };
}

/**
 * Whether a word with one dash is meant as one flag: a declared one, or a long one short of a dash.
 * Letters that are all switches stay a cluster, as in `ls -all`.
 */
export function isOneFlagOf(command: Node, head: string): boolean {
  const { byFlag } = command.table;
  if (byFlag.has(head) || command.requestBy(head)) return true;
  const isSwitch = (letter: string) => byFlag.get("-" + letter)?.placeholders.length === 0;
  return byFlag.has(kebabCase("-" + head)) && ![...head.slice(1)].every(isSwitch);
}
