// What a parse can know of a command beforehand: the fields in force there, and their flags.

import { type Field, isList, kebabCase } from "./spec.ts";

export type Values = Record<string, unknown>;

/** The fields that one command of a lineage declares itself. */
export interface Level {
  readonly argumentFields: Field[];
  readonly optionFields: Field[];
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
    options = options.filter((above) => !overrides(level, above)).concat(level.optionFields);
  }
  return options;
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

export function createTable(lineage: readonly Level[]): Table {
  const command = lineage[lineage.length - 1];
  const fields = command.argumentFields.concat(optionsOf(lineage));
  const table: Table = { fields, usable: [], byFlag: new Map(), absent: {}, ruled: [] };
  for (const field of fields) {
    const { key, flags, config } = field;
    const value = absentValue(field, fields);
    table.absent[key] = value;
    if (typeof value === "object" || config.env || field.isRequired) table.ruled.push(field);
    if (flags.length && (!config.local || command.optionFields.includes(field))) {
      table.usable.push(field);
      for (const flag of flags) table.byFlag.set(flag, field);
    }
  }
  return table;
}
