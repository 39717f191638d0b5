// Gathers the values of one line, layer by layer, and holds them to the rules between options.

import { usageError } from "../errors.ts";
import type { Say } from "../messages.ts";
import { either } from "../text.ts";
import type { Caller } from "./caller.ts";
import { type Occurrence, occurrenceOf } from "./occurrence.ts";
import type { Reading } from "./parser.ts";
import { type Field, fits, syntaxOf } from "./spec.ts";
import { type Sense, senseNamed, senseOf, sensesNamed, type Table, type Values } from "./table.ts";
import type { Source } from "./tree.ts";
import { copy, fold, invalid } from "./values.ts";

/** A field that has a value. */
export interface Setting {
  field: Field;
  value: unknown;
  /** The layer that gave it. `standing` is the caller's, from an earlier line. */
  origin: "line" | "standing" | "variable" | "implied" | Source;
  /** What messages call it: its flag, its variable, or the option that implied it. */
  name: string;
}

function raise(error: unknown): never {
  throw error;
}

function isSame(one: Sense, other: Sense): boolean {
  return one.field.key === other.field.key && one.isNegated === other.isNegated;
}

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

export class Settings {
  /** One for each key that has been given, in the order of giving. */
  readonly list: Setting[] = [];
  readonly args: Values;
  /** The part of `args` that argv or a variable gave. */
  readonly given: Values = {};
  private readonly reading: Reading;
  private readonly caller: Caller;
  private readonly table: Table;
  private readonly fail: (error: unknown) => void;

  /** `fail` takes each mistake. A run stops at the first; completion passes over them. */
  constructor(reading: Reading, caller: Caller, fail: (error: unknown) => void = raise) {
    this.reading = reading;
    this.caller = caller;
    this.fail = fail;
    this.table = reading.node.table;
    this.args = { ...this.table.absent };
  }

  /** Reads all that the user has given: the line, the caller's standing options, and variables. */
  gather(): this {
    this.readLine();
    for (const { field, value } of this.caller.standing ?? []) {
      if (!this.table.fields.includes(field)) continue;
      this.offer({ field, value: copy(value), origin: "standing", name: field.label });
    }
    for (const field of this.table.ruled) {
      if (field.config.env) this.readVariable(field, field.config.env);
    }
    for (const { field, value } of this.list) this.given[field.key] = value;
    return this.endLayer();
  }

  /** Converts what the words themselves give, each word once. */
  readLine(): this {
    for (const occurrence of this.reading.occurrences) {
      const { field } = occurrence;
      const earlier = this.find(field);
      try {
        // After its negation an option starts again.
        const value = fold(occurrence, earlier?.field === field ? earlier.value : undefined);
        if (earlier) Object.assign(earlier, { field, value, name: field.label });
        else this.list.push({ field, value, origin: "line", name: field.label });
      } catch (error) {
        this.fail(error);
      }
    }
    return this.checkConflicts();
  }

  /** Checks that nothing is missing, and gives `args`. */
  finish(): Values {
    const { args } = this;
    for (const field of this.table.ruled) {
      if (this.isMissing(field)) this.fail(this.missingError(field));
      if (!this.find(field)) args[field.key] = copy(args[field.key]);
    }
    for (const { field, value } of this.list) args[field.key] = value;
    for (const setting of this.list) if (setting.field.config.requires) this.checkRequires(setting);
    return args;
  }

  /** Any value will do for a needed option, its default too. */
  private checkRequires(setting: Setting): void {
    if (!this.holding(senseOf(setting.field))) return;
    for (
      const { field, isNegated } of sensesNamed(setting.field.config.requires, this.table.fields)
    ) {
      const isSet = this.find(field) || field.config.default !== undefined;
      if (isSet && (this.args[field.key] === false) === isNegated) continue;
      const names = { option: setting.name, other: field.label };
      this.fail(
        usageError("missing-option", this.reading.node.say("{option} needs {other}", names)),
      );
    }
  }

  /** A required option is excused when one that it conflicts with is given. */
  isMissing(field: Field): boolean {
    if (!field.isRequired || this.find(field)) return false;
    return !this.rivalsOf(senseOf(field)).some((rival) => this.holding(rival));
  }

  /** A required field, and the visible options that would do in its place. */
  alternativesTo(field: Field): Field[] {
    const rivals = this.rivalsOf(senseOf(field)).map((rival) => rival.field);
    return [...new Set([field, ...rivals.filter(({ config }) => !config.hidden)])];
  }

  private missingError(field: Field): Error {
    const { say } = this.reading.node;
    const fields = this.alternativesTo(field);
    const name = either(fields.map(({ label }) => label), say);
    if (field.form === "argument") {
      return usageError("missing-argument", say("missing argument {name}", { name }));
    }
    const variable = either(fields.flatMap(({ config }) => config.env ?? []), say);
    const advice = variable && say("or set {variable}", { variable });
    return usageError("missing-option", say("missing option {name}", { name }), advice);
  }

  private find({ key }: Field): Setting | undefined {
    for (const setting of this.list) if (setting.field.key === key) return setting;
  }

  /** Takes a value from a lower layer, unless a higher one has set the field or excludes it. */
  offer(setting: Setting): void {
    const { field, value, origin } = setting;
    if (this.isOpenTo({ field, isNegated: value === false }, origin)) this.list.push(setting);
  }

  /** Ends a layer: its options imply others, which may imply more, and none may conflict. */
  endLayer(): this {
    for (const { field, name } of this.list) {
      const { implies } = field.config;
      if (!implies || !this.holding(senseOf(field))) continue;
      for (const [key, value] of Object.entries(implies)) {
        const other = senseNamed(key, this.table.fields)?.field;
        if (other) this.offer({ field: other, value: copy(value), origin: "implied", name });
      }
    }
    return this.checkConflicts();
  }

  /** The setting that makes a sense true, if there is one. */
  private holding({ field, isNegated }: Sense): Setting | undefined {
    const setting = this.find(field);
    return (setting?.value === false) === isNegated ? setting : undefined;
  }

  /** What cannot stand beside a sense. */
  private rivalsOf(sense: Sense): Sense[] {
    return this.table.conflicts.flatMap(([one, other]) => {
      if (isSame(one, sense)) return other;
      return isSame(other, sense) ? one : [];
    });
  }

  /** Whether a layer may set a field: no higher layer has set it, or one that excludes it. */
  isOpenTo(sense: Sense, origin: Setting["origin"]): boolean {
    return !this.find(sense.field) &&
      this.rivalsOf(sense).every((rival) => (this.holding(rival)?.origin ?? origin) === origin);
  }

  private checkConflicts(): this {
    for (const pair of this.table.conflicts) {
      const [one, other] = pair.map((sense) => this.holding(sense));
      if (!one || !other) continue;
      const names = { option: one.name, other: other.name };
      const message = this.reading.node.say("{option} cannot be used with {other}", names);
      this.fail(usageError("conflict", message));
    }
    return this;
  }

  private readVariable(field: Field, variable: string): void {
    const text = this.isOpenTo(senseOf(field), "variable") && this.caller.host.env?.(variable);
    if (!text) return;
    try {
      const value = fold(occurrenceIn(variable, text, field, this.reading.node.say));
      this.list.push({ field, value, origin: "variable", name: variable });
    } catch (error) {
      this.fail(error);
    }
  }
}
