// Gathers the values of one line, layer by layer.

import type { Say } from "../messages.ts";
import type { Caller } from "./caller.ts";
import { type Occurrence, occurrenceOf } from "./occurrence.ts";
import type { Reading } from "./parser.ts";
import {
  type Facts,
  findConflict,
  findUnmetNeed,
  holding,
  isExcused,
  isOpen,
  missingError,
  type Setting,
  settingOf,
} from "./rules.ts";
import { type Field, fits, syntaxOf } from "./spec.ts";
import { senseNamed, senseOf, type Table, type Values } from "./table.ts";
import { copy, fold, invalid } from "./values.ts";

/** A variable's text as a use of its field. A tuple's is split at blanks. */
function occurrenceIn(variable: string, text: string, field: Field, say: Say): Occurrence {
  const { label, placeholders } = field;
  const texts = placeholders.length > 1 ? text.trim().split(/\s+/) : [text];
  const occurrence = { ...occurrenceOf(field, label, say, texts), source: variable };
  if (!fits(field, texts.length)) {
    throw invalid(occurrence, text, say("expected {form}", { form: syntaxOf(placeholders) }));
  }
  return occurrence;
}

export class Settings implements Facts {
  readonly table: Table;
  readonly list: Setting[] = [];
  readonly say: Say;
  readonly args: Values;
  private readonly occurrences: Occurrence[];
  private readonly caller: Caller;
  /** Completion passes over mistakes, since an unfinished line is bound to have some. */
  private readonly isLenient: boolean;

  constructor({ node, occurrences }: Reading, caller: Caller, manner?: "lenient") {
    this.table = node.table;
    this.say = node.say;
    this.args = { ...this.table.absent };
    this.occurrences = occurrences;
    this.caller = caller;
    this.isLenient = manner === "lenient";
  }

  /** The values that argv or a variable gave. */
  get given(): Values {
    const given: Values = {};
    for (const { field, value, origin } of this.list) {
      if (origin === "line" || origin === "standing" || origin === "variable") {
        given[field.key] = value;
      }
    }
    return given;
  }

  /** Reads all that the user has given: the line, the caller's standing options, and variables. */
  gather(): this {
    const { table, caller: { standing } } = this;
    this.readLine();
    standing?.forEach(({ field, value }) => {
      if (!table.fields.includes(field)) return;
      this.offer({ field, value: copy(value), origin: "standing", name: field.label });
    });
    for (const field of table.ruled) {
      if (field.config.env) this.#readVariable(field, field.config.env);
    }
    if (table.hasRules) this.endLayer();
    return this;
  }

  /** Converts what the words themselves give, each word once. */
  readLine(): this {
    for (const occurrence of this.occurrences) {
      const { field } = occurrence;
      const earlier = settingOf(this, field);
      try {
        // After its negation an option starts again.
        const value = fold(occurrence, earlier?.field === field ? earlier.value : undefined);
        if (earlier) Object.assign(earlier, { field, value, name: field.label });
        else this.list.push({ field, value, origin: "line", name: field.label });
      } catch (error) {
        this.#fail(error);
      }
    }
    if (this.table.hasRules) this.#fail(findConflict(this));
    return this;
  }

  /** Takes a value from a lower layer, unless a higher one has set the field or excludes it. */
  offer(setting: Setting): void {
    const { field, value, origin } = setting;
    if (isOpen(this, { field, isNegated: value === false }, origin)) this.list.push(setting);
  }

  /** Ends a layer: its options imply others, which may imply more, and none may conflict. */
  endLayer(): void {
    for (const { field, name } of this.list) {
      const { implies } = field.config;
      if (!implies || !holding(this, senseOf(field))) continue;
      for (const [key, value] of Object.entries(implies)) {
        const other = senseNamed(key, this.table.fields)?.field;
        if (other) this.offer({ field: other, value: copy(value), origin: "implied", name });
      }
    }
    this.#fail(findConflict(this));
  }

  /** Checks that nothing is missing, and gives `args`. */
  finish(): Values {
    const { args, table } = this;
    for (const field of table.ruled) {
      if (settingOf(this, field)) continue;
      if (field.isRequired && !isExcused(this, field)) this.#fail(missingError(this, field));
      args[field.key] = copy(args[field.key]);
    }
    if (table.hasRules) this.#fail(findUnmetNeed(this));
    for (const { field, value } of this.list) args[field.key] = value;
    return args;
  }

  #fail(mistake: unknown): void {
    if (mistake && !this.isLenient) throw mistake;
  }

  #readVariable(field: Field, variable: string): void {
    const text = isOpen(this, senseOf(field), "variable") && this.caller.host.env?.(variable);
    if (!text) return;
    try {
      const value = fold(occurrenceIn(variable, text, field, this.say));
      this.list.push({ field, value, origin: "variable", name: variable });
    } catch (error) {
      this.#fail(error);
    }
  }
}
