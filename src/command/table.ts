// What a parse can know of a command beforehand: the fields in force there, and their flags.

import { type Field, isList, kebabCase } from "./spec.ts";
import type { Context } from "./types.ts";

export type Values = Record<string, unknown>;

/** Supplies values that argv and the variables have left open. */
export interface Source {
  /** The lower ranks are asked first. Within one, the source that was added last is. */
  rank: number;
  /** `run` waits for what it returns. `parse` cannot, and says so. */
  supply(ctx: Context, canWait: boolean): unknown;
}

/** What one command of a lineage declares itself. */
export interface Level {
  readonly argumentFields: Field[];
  readonly optionFields: Field[];
  readonly sources: Source[];
}

/** An option that is on, or with `isNegated` one that is off: what a flag or a rule stands for. */
export interface Sense {
  field: Field;
  isNegated: boolean;
}

export interface Table {
  /** Its arguments, and then its options from the outermost on. */
  fields: Field[];
  /** The options that may be given after its name. */
  usable: Field[];
  byFlag: Map<string, Field>;
  /** `args` with nothing given. */
  absent: Values;
  /** The fields that need a look even when argv does not give them. */
  ruled: Field[];
  /** The pairs that cannot be given together. */
  conflicts: [Sense, Sense][];
  /** Whether any option conflicts with, requires or implies another. Most lines can skip all that. */
  hasRules: boolean;
  /** Whether a flag and its negation are both declared. */
  hasPairs: boolean;
  /** A list that is not the last argument, and the arguments after it. */
  sharing: Field[] | undefined;
  /** The sources in force, in the order in which they are asked. */
  sources: Source[];
  /** The built-in options, once a line has needed them. */
  requests?: Field[];
}

/** The flag of `field` that `other` has too, in either case. */
export function sharedFlag(field: Field, other: Field): string | undefined {
  return field.flags.find((flag) => other.flags.some((own) => kebabCase(own) === kebabCase(flag)));
}

/** Whether a field wants the key or a flag of an option above it. A local one keeps no flag. */
export function competes(field: Field, above: Field): boolean {
  return field.key === above.key || (!above.config.local && Boolean(sharedFlag(field, above)));
}

/** Whether one of a command's own fields takes the place of an option above it. */
export function overrides({ argumentFields, optionFields }: Level, above: Field): boolean {
  const replaces = (field: Field) => field.config.override && competes(field, above);
  return optionFields.some(replaces) || argumentFields.some(replaces);
}

/** The options in force at the end of a lineage. */
export function optionsOf(lineage: readonly Level[]): Field[] {
  let options: Field[] = [];
  for (const level of lineage) {
    if (!level.optionFields.length && !level.argumentFields.length) continue;
    options = options.filter((above) => !overrides(level, above)).concat(level.optionFields);
  }
  return options;
}

/** What giving an option means: a negation turns its key off. */
export function senseOf(field: Field): Sense {
  return { field, isNegated: field.form === "negation" };
}

/** What a flag stands for: in either case, with a nested key, or as an undeclared negation. */
export function spelledBy(options: Field[], flag: string): Sense | undefined {
  const ownerOf = (typed: string) =>
    options.find(({ flags, form }) =>
      form === "nested"
        ? typed.startsWith(kebabCase(flags[0]).slice(0, -1))
        : flags.some((own) => kebabCase(own).normalize() === typed.normalize())
    );
  const option = ownerOf(kebabCase(flag));
  if (option) return senseOf(option);
  const field = ownerOf(kebabCase(flag).replace(/^--no-/, "--"));
  const isSwitch = field?.form === "plain" && !field.placeholders.length;
  return isSwitch ? { field, isNegated: true } : undefined;
}

/** What a name in a rule stands for. It is a key, or a flag with or without its dashes. */
export function senseNamed(name: string, fields: Field[]): Sense | undefined {
  const keyed = fields.filter(({ key }) => key === name).map(senseOf);
  return keyed.find(({ isNegated }) => !isNegated) ?? keyed[0] ??
    spelledBy(fields, name) ?? spelledBy(fields, "--" + name) ?? spelledBy(fields, "-" + name);
}

/** A name that stands for nothing is passed over, since a command below may declare it. */
export function sensesNamed(
  names: string | readonly string[] | undefined,
  fields: Field[],
): Sense[] {
  return names ? [names].flat().flatMap((name) => senseNamed(name, fields) ?? []) : [];
}

/** The value of a field that has no default and is not given. */
function emptyValue(field: Field): unknown {
  const { form, placeholders, config } = field;
  if (form === "nested") return {};
  if (config.count) return 0;
  if (config.reduce) return undefined;
  if (config.multiple || isList(field)) return [];
  return placeholders.length ? undefined : form === "negation";
}

function absentValue(field: Field, fields: Field[]): unknown {
  if (field.config.default !== undefined) return field.config.default;
  // A flag and its negation imply no value between them, except by a default.
  const twin = fields.find((other) => other.key === field.key && other !== field);
  return twin ? twin.config.default : emptyValue(field);
}

function byRank(one: Source, other: Source): number {
  return one.rank - other.rank;
}

export function createTable(lineage: readonly Level[]): Table {
  const command = lineage[lineage.length - 1];
  const fields = command.argumentFields.concat(optionsOf(lineage));
  const listIndex = command.argumentFields.slice(0, -1).findIndex(isList);
  const table: Table = {
    fields,
    usable: [],
    byFlag: new Map(),
    absent: {},
    ruled: [],
    conflicts: [],
    hasRules: false,
    hasPairs: false,
    sources: lineage.flatMap((level) => level.sources).reverse().sort(byRank),
    sharing: listIndex < 0 ? undefined : command.argumentFields.slice(listIndex),
  };
  for (const field of fields) {
    const { key, flags, config } = field;
    const value = absentValue(field, fields);
    table.hasPairs ||= Object.hasOwn(table.absent, key);
    table.absent[key] = value;
    if (typeof value === "object" || config.env || field.isRequired) table.ruled.push(field);
    if (config.conflicts || config.requires || config.implies) {
      table.hasRules = true;
      const rivals = sensesNamed(config.conflicts, fields).filter((rival) => rival.field !== field);
      for (const rival of rivals) table.conflicts.push([senseOf(field), rival]);
    }
    if (flags.length && (!config.local || command.optionFields.includes(field))) {
      table.usable.push(field);
      for (const flag of flags) table.byFlag.set(flag, field);
    }
  }
  return table;
}
