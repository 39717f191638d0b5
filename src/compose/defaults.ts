// A layer of values by key, such as a config file, between the variables and the defaults.

import { builderOf } from "../command/cli.ts";
import { append } from "../command/define.ts";
import type { GivenOf } from "../command/inference.ts";
import { type Occurrence, occurrenceOf } from "../command/occurrence.ts";
import { isOpen } from "../command/rules.ts";
import { runOf } from "../command/run.ts";
import { type Field, fits, isList, syntaxOf } from "../command/spec.ts";
import type { Source, Values } from "../command/table.ts";
import type { Node } from "../command/tree.ts";
import type { Command, Context } from "../command/types.ts";
import { fold, invalid, MAX_DEPTH } from "../command/values.ts";
import { isThenable, type Soon, whenReady } from "../completion.ts";
import { atCallOf, CliError } from "../errors.ts";
import type { Say } from "../messages.ts";
import { cite } from "../text.ts";

function isWord(value: unknown): boolean {
  return ["string", "number", "bigint"].includes(typeof value);
}

function isTable(value: unknown): value is Values {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `null` counts as no value. */
function entriesOf(values: Values): [string, unknown][] {
  return Object.entries(values).filter(([, value]) => value !== undefined && value !== null);
}

function nameOf(key: string, say: Say): string {
  return say("the setting {key}", { key: cite(key) });
}

/** A use of a field with no texts yet, whose errors name the key. It is never a negation. */
function useOf(field: Field, key: string, say: Say): Occurrence {
  return occurrenceOf({ ...field, label: nameOf(key, say), form: "plain" }, "", say);
}

function refusal(use: Occurrence, value: unknown, reason: string): CliError {
  const items = [value].flat().map((item) => isTable(item) ? "{…}" : String(item));
  return invalid(use, items.join(" "), reason);
}

/** The words that would give a value on the command line. */
function textsOf(use: Occurrence, value: unknown): string[] {
  const { field, say } = use;
  const { placeholders, flags } = field;
  if (!placeholders.length) {
    if (typeof value === "boolean" || isWord(value)) return [String(value)];
    throw refusal(use, value, say("expected true or false"));
  }
  if (value === true && flags.length && !placeholders[0].isRequired) return [];
  const items = [value].flat();
  if (items.length && items.every(isWord) && fits(field, items.length)) return items.map(String);
  throw refusal(use, value, say("expected {form}", { form: syntaxOf(placeholders) }));
}

/** Converts a value as if it had been typed. Where uses add up, a list holds one in each item. */
function convertFlat(use: Occurrence, value: unknown): unknown {
  const { field } = use;
  const { multiple, reduce } = field.config;
  const isTuple = field.placeholders.length > 1 && Array.isArray(value) && isWord(value[0]);
  const addsUp = (multiple || reduce) && !isList(field) && !isTuple;
  return (addsUp ? [value].flat() : [value]).reduce(
    (previous, item) => fold({ ...use, texts: textsOf(use, item) }, previous),
    undefined,
  );
}

/** `Object.fromEntries` makes own properties, so that no key can reach a prototype. */
function convertNested(field: Field, keys: string[], value: unknown, say: Say): unknown {
  const use = useOf(field, keys.join("."), say);
  if (!isTable(value) && keys.length > 1) return convertFlat(use, value);
  if (!isTable(value) || keys.length > MAX_DEPTH) {
    throw refusal(use, value, say("expected 1 to {most} keys, none empty", { most: MAX_DEPTH }));
  }
  return Object.fromEntries(
    entriesOf(value).map(([key, item]) => [key, convertNested(field, [...keys, key], item, say)]),
  );
}

function convertValue(field: Field, value: unknown, say: Say): unknown {
  const { key, form, config } = field;
  if (form === "nested") return convertNested(field, [key], value, say);
  // `false` turns off an option that is off by default, although no word would say so.
  if (value === false && config.default === false) return false;
  const isEmptyList = Array.isArray(value) && !value.length;
  if (isEmptyList && !field.isRequired && !config.reduce && (config.multiple || isList(field))) {
    return [];
  }
  return convertFlat(useOf(field, key, say), value);
}

/** Of a flag and its negation, the one that a value belongs to. */
function fieldFor(key: string, value: unknown, fields: Field[]): Field | undefined {
  const keyed = fields.filter((field) => field.key === key);
  return keyed.find(({ form }) => (form === "negation") === (value === false)) ?? keyed[0];
}

/** Whether a value is right for an option that had its key before another overrode it. */
function suitsReplaced({ lineage, table, say }: Node, key: string, value: unknown): boolean {
  const options = lineage.flatMap(({ optionFields }) => optionFields);
  const replaced = fieldFor(key, value, options.filter((field) => !table.fields.includes(field)));
  try {
    if (replaced) convertValue(replaced, value, say);
    return replaced !== undefined;
  } catch {
    return false;
  }
}

function applyLayer(values: unknown, ctx: Context, origin: Source): void {
  const { settings, reading: { node }, say } = runOf(ctx);
  if (!isTable(values)) {
    throw new CliError(say("the settings must be an object of keys and values"));
  }
  for (const [key, value] of entriesOf(values)) {
    const field = fieldFor(key, value, node.table.fields);
    if (!field || !isOpen(settings, { field, isNegated: value === false }, origin)) continue;
    const name = nameOf(key, say);
    try {
      settings.offer({ field, value: convertValue(field, value, say), origin, name });
    } catch (error) {
      if (!suitsReplaced(node, key, value)) throw error;
    }
  }
  settings.endLayer();
}

/**
 * Adds a layer of values by key, such as a config file, here and below. Argv and the variables beat
 * it, and it beats `default`. Its values are checked as typed ones are. Returns the command.
 */
export function defaultsFrom<Target extends Command>(
  command: Target,
  values: (
    given: GivenOf<ReturnType<Target["parse"]>["args"]>,
    ctx: Context,
  ) => Soon<object | null | undefined | void>,
): Target;
export function defaultsFrom(
  command: Command,
  values: (given: Values, ctx: Context) => unknown,
): Command {
  if (typeof values !== "function") {
    throw atCallOf(
      defaultsFrom,
      new TypeError("defaultsFrom takes a function that gives the values"),
    );
  }
  function supply(ctx: Context, canWait: boolean): unknown {
    const found = values(ctx.given, ctx);
    if (canWait || !isThenable(found)) {
      return whenReady(found, (ready) => applyLayer(ready ?? {}, ctx, source));
    }
    // The error below says more than an unhandled rejection would.
    Promise.resolve(found).catch(() => {});
    throw new TypeError("parse cannot wait for an async defaultsFrom; use run");
  }
  const source: Source = { rank: 0, supply };
  builderOf(command).change((node) => append(node, node.sources, source));
  return command;
}
