// The rules between options: what is required, what conflicts, and what needs what.

import { type CliError, usageError } from "../errors.ts";
import type { Say } from "../messages.ts";
import { either } from "../text.ts";
import type { Field } from "./spec.ts";
import { type Sense, senseOf, sensesNamed, type Source, type Table } from "./table.ts";

/** A field that has a value. */
export interface Setting {
  field: Field;
  value: unknown;
  /** The layer that gave it. `standing` is the caller's, from an earlier line. */
  origin: "line" | "standing" | "variable" | "answer" | "implied" | Source;
  /** What messages call it: its flag, its variable, or the option that implied it. */
  name: string;
}

/** What the rules are held against. */
export interface Facts {
  readonly table: Table;
  /** One for each key that has a value, in the order of giving. */
  readonly list: readonly Setting[];
  readonly say: Say;
}

export function settingOf({ list, table }: Facts, field: Field): Setting | undefined {
  for (const setting of list) {
    // Comparing keys is much slower, and only a flag and its negation share one.
    if (setting.field === field || (table.hasPairs && setting.field.key === field.key)) {
      return setting;
    }
  }
}

/** The setting that makes a sense true, if there is one. */
export function holding(facts: Facts, { field, isNegated }: Sense): Setting | undefined {
  const setting = settingOf(facts, field);
  return (setting?.value === false) === isNegated ? setting : undefined;
}

/** What cannot stand beside a sense. */
function rivalsOf({ table }: Pick<Facts, "table">, { field, isNegated }: Sense): Sense[] {
  const isIt = (sense: Sense) => sense.field.key === field.key && sense.isNegated === isNegated;
  return table.conflicts.filter((pair) => pair.some(isIt)).flat().filter((sense) => !isIt(sense));
}

/** Whether a layer may set a field: no higher layer has set it, or one that excludes it. */
export function isOpen(facts: Facts, sense: Sense, origin: Setting["origin"]): boolean {
  return !settingOf(facts, sense.field) &&
    rivalsOf(facts, sense).every((rival) => (holding(facts, rival)?.origin ?? origin) === origin);
}

export function findConflict(facts: Facts): CliError | undefined {
  for (const pair of facts.table.conflicts) {
    const [one, other] = pair.map((sense) => holding(facts, sense));
    if (!one || !other) continue;
    const names = { option: one.name, other: other.name };
    return usageError("conflict", facts.say("{option} cannot be used with {other}", names));
  }
}

/** Whether a required field that has no value is excused, by one that it conflicts with. */
export function isExcused(facts: Facts, field: Field): boolean {
  return rivalsOf(facts, senseOf(field)).some((rival) => holding(facts, rival));
}

/** A required field, and the visible options that would do in its place. */
export function alternativesTo(facts: Pick<Facts, "table">, field: Field): Field[] {
  const rivals = rivalsOf(facts, senseOf(field)).map((rival) => rival.field);
  return [...new Set([field, ...rivals.filter(({ config }) => !config.hidden)])];
}

/** What help calls the options that would do in place of a required one. */
export function excusesOf(table: Table, field: Field): string[] {
  return field.isRequired
    ? alternativesTo({ table }, field).slice(1).map(({ label }) => label)
    : [];
}

export function missingError(facts: Facts, field: Field): CliError {
  const { say } = facts;
  const fields = alternativesTo(facts, field);
  const name = either(fields.map(({ label }) => label), say);
  if (field.form === "argument") {
    return usageError("missing-argument", say("missing argument {name}", { name }));
  }
  const variable = either(fields.flatMap(({ config }) => config.env ?? []), say);
  const advice = variable && say("or set {variable}", { variable });
  return usageError("missing-option", say("missing option {name}", { name }), advice);
}

/** Any value will do for an option that another requires, its default too. */
function isMet(facts: Facts, { field, isNegated }: Sense): boolean {
  const { value } = settingOf(facts, field) ?? { value: field.config.default };
  return value !== undefined && (value === false) === isNegated;
}

export function findUnmetNeed(facts: Facts): CliError | undefined {
  for (const { field, name } of facts.list) {
    const needs = sensesNamed(field.config.requires, facts.table.fields);
    const unmet = needs.find((need) => !isMet(facts, need));
    if (!unmet || !holding(facts, senseOf(field))) continue;
    const names = { option: name, other: unmet.field.label };
    return usageError("missing-option", facts.say("{option} needs {other}", names));
  }
}
