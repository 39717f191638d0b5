// One use of a field, and which option a flag stands for.

import type { Say } from "../messages.ts";
import { type Field, kebabCase } from "./spec.ts";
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

/** The option that a flag spells in either case, or by a nested key. */
function spelledBy(options: Field[], flag: string): Field | undefined {
  const typed = kebabCase(flag);
  return options.find(({ flags, form }) =>
    form === "nested"
      ? typed.startsWith(kebabCase(flags[0]).slice(0, -1))
      : flags.map(kebabCase).includes(typed)
  );
}

/** A use of an option by a flag that is not written as it was declared, or by its negation. */
function findVariant(options: Field[], flag: string, say: Say): Occurrence | undefined {
  const option = spelledBy(options, flag);
  if (option) return occurrenceOf(option, flag, say);
  const negated = spelledBy(options, kebabCase(flag).replace(/^--no-/, "--"));
  const isSwitch = negated?.form === "plain" && !negated.placeholders.length;
  return isSwitch ? { ...occurrenceOf(negated, flag, say), isNegated: true } : undefined;
}

export function findOption({ table, say }: Node, flag: string): Occurrence | undefined {
  const option = table.byFlag.get(flag);
  return option ? occurrenceOf(option, flag, say) : findVariant(table.usable, flag, say);
}
