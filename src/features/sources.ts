// Values for what argv and the variables leave open: from a config, or from a person.

import { append, builderOf } from "../command/cli.ts";
import { invocationOf } from "../command/invocation.ts";
import { type Occurrence, occurrenceOf } from "../command/parser.ts";
import { type Field, fits, isList, syntaxOf } from "../command/spec.ts";
import { toBoolean } from "../command/tokenizer.ts";
import { type Node, type Source, spelledBy, type Values } from "../command/tree.ts";
import type { Command, Context, GivenOf } from "../command/types.ts";
import {
  alternativesTo,
  fold,
  invalid,
  isExcused,
  isOpen,
  MAX_DEPTH,
  resolvedFor,
} from "../command/values.ts";
import { callCompleter, isThenable, type MaybePromise, whenReady } from "../completion.ts";
import type { Say } from "../messages.ts";
import { inputOf } from "../shell/read.ts";
import { split } from "../shell/words.ts";
import { atCallOf, cite, CliError } from "../text.ts";
import { ask } from "./ask.ts";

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

/** `key` is as the config spells it, for errors. */
function convertValue(field: Field, value: unknown, say: Say, key = field.key): unknown {
  const { form, config } = field;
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

/** An entry that is spelled as a long flag, as rc files have it, under its option's key. */
function byKey({ table }: Node, name: string, value: unknown): [string, unknown] {
  if (Object.hasOwn(table.absent, name)) return [name, value];
  // `env.a` would be one key of a nested option, and is no spelling of all of it.
  const ref = name.includes(".")
    ? spelledBy(table.fields.filter(({ form }) => form !== "nested"), "--" + name)
    : spelledBy(table.fields, "--" + name) ?? spelledBy(table.fields, `--${name}.*`);
  if (!ref) return [name, value];
  const isOn = ref.isNegated ? toBoolean(String(value)) : undefined;
  return [ref.field.key, isOn === undefined ? value : !isOn];
}

function applyLayer(values: unknown, ctx: Context, origin: Source): void {
  const { resolver, parsed: { node }, root: { say } } = invocationOf(ctx);
  if (!isTable(values)) {
    throw new CliError(say("the settings must be an object of keys and values"));
  }
  const entries = new Map(entriesOf(values));
  for (const [spelling, given] of entries) {
    const [key, value] = byKey(node, spelling, given);
    if (key !== spelling && entries.has(key)) continue;
    const field = fieldFor(key, value, node.table.fields);
    if (!field || !isOpen(resolver, { field, isNegated: value === false }, origin)) continue;
    const name = nameOf(spelling, say);
    try {
      resolver.offer({ field, value: convertValue(field, value, say, spelling), origin, name });
    } catch (error) {
      if (!suitsReplaced(node, key, value)) throw error;
    }
  }
  resolver.endLayer();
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
  ) => MaybePromise<object | null | undefined | void>,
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

function titleOf({ description, label }: Field): string {
  return description || label;
}

/** Asks for a field's value, until one passes the checks that a typed one would. */
async function askValue(field: Field, ctx: Context): Promise<unknown> {
  const { resolver, root: { say } } = invocationOf(ctx);
  const { label, placeholders, config } = field;
  const takesSeveral = isList(field) || config.multiple;
  let value: unknown;

  /** Converts an answer, so that the author's `parse` runs once for it. Gives any objection. */
  function accept(read: () => string[]): string | true {
    try {
      const texts = read();
      const uses = config.multiple && placeholders.length === 1
        ? texts.map((text) => [text])
        : [texts];
      if (!texts.length || !uses.every((use) => fits(field, use.length))) {
        return say("expected {form}", { form: syntaxOf(placeholders) });
      }
      value = undefined;
      for (const use of uses) value = fold(occurrenceOf(field, label, say, use), value);
      return true;
    } catch (error) {
      if (error instanceof CliError) return error.message;
      throw error;
    }
  }

  const { text, select, multiselect } = ask(ctx);
  const choices = placeholders.length === 1 && config.choices?.map(String);
  if (choices && takesSeveral) {
    await multiselect(titleOf(field), choices, { validate: (picked) => accept(() => [...picked]) });
  } else if (choices) {
    await select(titleOf(field), choices, { validate: (picked) => accept(() => [picked]) });
  } else {
    const isOneWord = !takesSeveral && placeholders.length === 1;
    await text(titleOf(field), {
      complete: (word) => callCompleter(config.complete, word, () => resolver.argsSoFar()),
      validate: (line) => accept(() => isOneWord && line ? [line] : split(line)),
    });
  }
  return value;
}

/** Settles one missing field, or another that excuses it. */
async function askFor(missing: Field, ctx: Context): Promise<void> {
  const { resolver, root: { say } } = invocationOf(ctx);
  const fields = alternativesTo(resolver, missing).filter(({ form }) => form !== "nested");
  // A nested option has keys of the user's own choosing, so its usage error stays.
  if (!fields.length) return;
  const choices = fields.map((value) => ({
    value,
    label: value.label,
    description: value.description,
  }));
  const field = fields.length > 1 ? await ask(ctx).select(say("Which one?"), choices) : fields[0];
  let value;
  if (field.placeholders.length) {
    value = await askValue(field, ctx);
  } else {
    const isOn = fields.length > 1 || await ask(ctx).confirm(titleOf(field));
    value = fold(occurrenceOf(field, field.label, say, [isOn ? "yes" : "no"]));
  }
  resolver.offer({ field, value, origin: "answer", name: field.label });
  resolver.endLayer();
}

async function askAll(ctx: Context): Promise<void> {
  const { resolver, parsed, host } = invocationOf(ctx);
  for (const field of parsed.node.table.fields) {
    if (!field.isRequired || resolvedFor(resolver, field) || isExcused(resolver, field)) continue;
    if (!host.stderr.isTTY || !inputOf(host).isInteractive) return;
    await askFor(field, ctx);
  }
}

/**
 * Asks a person for each required value that is missing, here and below. With no terminal the usage
 * error stays. Returns the command.
 */
export function askMissing<App extends Command>(app: App): App {
  // It ranks after every layer of defaults, since a person is asked only for what none of them has.
  const source: Source = { rank: 1, supply: (ctx, canWait) => canWait && askAll(ctx) };
  builderOf(app).change((node) => append(node, node.sources, source));
  return app;
}
