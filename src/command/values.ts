// Turns the words of a line into `args`: converts each value, fills the gaps from variables and
// defaults, and checks the rules between options.

import type { Say } from "../messages.ts";
import { type Host, processHost } from "../runtime/host.ts";
import {
  chooseAmong,
  cite,
  type CliError,
  didYouMean,
  either,
  messageOf,
  usageError,
} from "../text.ts";
import { type Occurrence, occurrenceOf, type ParseResult } from "./parser.ts";
import { type Field, fits, isList, type Placeholder, syntaxOf } from "./spec.ts";
import { mayGroupThousands, toBoolean, toNumber } from "./tokenizer.ts";
import {
  listOf,
  type OptionRef,
  refNamed,
  refOf,
  refsNamed,
  type Source,
  type Table,
  type Values,
} from "./tree.ts";
import type { Schema, ValueConfig } from "./types.ts";

export const MAX_DEPTH = 32;

/** `detail` is advice that may give the text away, so it goes unsaid for a text from elsewhere. */
export function invalid(
  occurrence: Occurrence,
  text: string,
  reason: string,
  detail = "",
): CliError {
  const { field: { label: name }, source, say } = occurrence;
  if (source) {
    const message = say("invalid value in {source} for {name}", { source, name });
    return usageError("invalid-value", message, reason);
  }
  const message = say("invalid value {value} for {name}", { value: cite(text), name });
  return usageError("invalid-value", message, [reason, detail].filter(Boolean).join("; "));
}

export function isPlain(value: unknown): value is Values {
  return value instanceof Object && Object.getPrototypeOf(value) === Object.prototype;
}

/** Copies containers, so that no parse can change a default or another parse's result. */
function copy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copy);
  if (value instanceof Set || value instanceof Map || value instanceof Date) {
    return Reflect.construct(value.constructor, [value]);
  }
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
}

/** Assigning to `__proto__` would change the object's prototype. This makes it a key like any. */
export function setOwn(object: Values, key: string, value: unknown): void {
  Object.defineProperty(object, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** Calls an author's `parse` or `reduce`. What it throws is the user's invalid value. */
function attempt(occurrence: Occurrence, text: string, convert: () => unknown): unknown {
  let value;
  try {
    value = convert();
  } catch (cause) {
    throw Object.assign(invalid(occurrence, text, "", messageOf(cause)), { cause });
  }
  // The action may await it late or never, and until then a rejection would end the process.
  if (value instanceof Promise) value.catch(() => {});
  if (Number.isNaN(value)) throw invalid(occurrence, text, occurrence.say("expected a number"));
  return value;
}

/** What a Standard Schema answers. */
interface Verdict {
  value?: unknown;
  issues?: Issue[];
}

interface Issue {
  message: string;
  /** Each step is a key, or an object that holds one. */
  path?: unknown[];
}

function describeIssue({ message, path = [] }: Issue): string {
  const keys = path.map((step) => String(Object(step).key ?? step));
  return keys.length ? `${keys.join(".")}: ${message}` : message;
}

/** Throws if the value is refused, and gives nothing if the schema is async. */
export function applySchema(schema: Schema<unknown>, value: unknown): Verdict | undefined {
  const verdict = schema["~standard"].validate(value) as Verdict | Promise<Verdict>;
  if (!(verdict instanceof Promise)) {
    if (verdict.issues) throw new Error(verdict.issues.map(describeIssue).join("; "));
    return verdict;
  }
  verdict.catch(() => {});
  try {
    // zod answers with a promise also when a transform throws. Its own `parse` tells the two apart.
    Object(schema).parse?.(value);
  } catch (error) {
    if (!/synchronous/i.test(messageOf(error))) throw error;
  }
}

/** Without a type, a default or the choices may show that values are numbers. */
export function takesNumbers(
  { choices, parse, default: usual }: ValueConfig,
  { type }: Placeholder,
) {
  if (type) return type !== "text";
  const samples = choices ?? [Array.isArray(usual) ? usual[0] : usual];
  return !parse && samples.every((sample) => typeof sample === "number");
}

function readNumber(occurrence: Occurrence, text: string, placeholder: Placeholder): number {
  const number = toNumber(text);
  if (placeholder.type === "int" && !Number.isSafeInteger(number)) {
    throw invalid(occurrence, text, occurrence.say("expected a whole number"));
  }
  if (placeholder.type === "int" && mayGroupThousands(text)) {
    const { say } = occurrence;
    const advice = say("write {small} or {large}", { small: number, large: number * 1000 });
    throw invalid(occurrence, text, say("the dot may separate thousands"), advice);
  }
  if (Number.isNaN(number)) throw invalid(occurrence, text, occurrence.say("expected a number"));
  return number;
}

function choose(occurrence: Occurrence, text: string, choices: readonly unknown[]) {
  const choice = choices.find((one) => String(one) === text) ??
    choices.find((one) => one === toNumber(text) || String(one).normalize() === text.normalize());
  if (choice !== undefined) return choice;
  const { say } = occurrence;
  const names = choices.map(String);
  const reason = chooseAmong(names, occurrence.source ? "" : text, say);
  throw invalid(occurrence, text, reason, didYouMean(text, names, say));
}

/** One word's value: it passes `match`, its type and `choices`, and then goes to `parse`. */
function convert(occurrence: Occurrence, text: string, placeholder: Placeholder): unknown {
  const { choices, match, hint, parse } = occurrence.field.config;
  if (match && text.search(match) < 0) {
    throw invalid(
      occurrence,
      text,
      hint ?? occurrence.say("expected {form}", { form: String(match) }),
    );
  }
  const isNumber = takesNumbers(occurrence.field.config, placeholder) && !choices?.includes(text);
  const typed = isNumber ? readNumber(occurrence, text, placeholder) : text;
  const value = choices ? choose(occurrence, text, choices) : typed;
  if (!parse) return value;
  // Some schemas are functions too, so the standard's property decides.
  if (!("~standard" in parse)) return attempt(occurrence, text, () => parse(text));
  const verdict = attempt(occurrence, text, () => applySchema(parse, value)) as Verdict | undefined;
  if (verdict) return verdict.value;
  throw new TypeError(
    `the schema of ${occurrence.field.label} must be synchronous; use derive for an async one`,
  );
}

function convertAll(occurrence: Occurrence): unknown[] {
  const { placeholders } = occurrence.field;
  return occurrence.texts.map((text, index) =>
    convert(occurrence, text, placeholders[Math.min(index, placeholders.length - 1)])
  );
}

/** Whether an option with no placeholder is turned on: `--force`, or `--no-force=false`. */
function isSwitchedOn(occurrence: Occurrence): boolean {
  const { texts, isNegated } = occurrence;
  if (!texts.length) return !isNegated;
  const isAffirmed = toBoolean(texts[0]);
  if (isAffirmed === undefined) {
    throw invalid(occurrence, texts[0], occurrence.say("expected true or false"));
  }
  return isNegated ? !isAffirmed : isAffirmed;
}

function nextCount(occurrence: Occurrence, previous: unknown): number {
  const { field, texts, isNegated } = occurrence;
  if (!isNegated && /^\d{1,9}$/.test(texts[0])) return Number(texts[0]);
  if (!isSwitchedOn(occurrence)) return 0;
  return Number(previous ?? field.config.default ?? 0) + 1;
}

/** What one use of a field gives, unless the field is a list. */
function valueOfUse(occurrence: Occurrence, previous: unknown): unknown {
  const { field: { placeholders, config }, texts } = occurrence;
  if (config.count) return nextCount(occurrence, previous);
  if (!placeholders.length) return isSwitchedOn(occurrence);
  if (placeholders.length > 1) return convertAll(occurrence);
  // An optional value was left out.
  if (!texts.length) return config.preset === undefined ? true : copy(config.preset);
  return convert(occurrence, texts[0], placeholders[0]);
}

/** Adds items to a list, or gives them to the author's `reduce`. */
function collect(occurrence: Occurrence, items: unknown[], previous: unknown): unknown {
  const { reduce, default: usual } = occurrence.field.config;
  if (reduce) {
    const start = previous === undefined ? copy(usual) : previous;
    const total = () => items.reduce((sum, item) => reduce(sum, item), start);
    return attempt(occurrence, occurrence.texts.join(" "), total);
  }
  if (!Array.isArray(previous)) return items;
  for (const item of items) previous.push(item);
  return previous;
}

function foldFlat(occurrence: Occurrence, previous: unknown): unknown {
  const { field } = occurrence;
  if (isList(field)) {
    const { preset } = field.config;
    const isPreset = !occurrence.texts.length && preset !== undefined;
    return collect(occurrence, isPreset ? [copy(preset)].flat() : convertAll(occurrence), previous);
  }
  const value = valueOfUse(occurrence, previous);
  const isCollected = field.config.reduce || field.config.multiple;
  return isCollected ? collect(occurrence, [value], previous) : value;
}

/** Folds `--env.A.B 1` into a tree of own properties, so that no key can reach a prototype. */
function foldNested(occurrence: Occurrence, previous: unknown): unknown {
  const { field, flag } = occurrence;
  const keys = flag.split(".", MAX_DEPTH * 2).slice(field.label.split(".").length - 1);
  if (keys.length > MAX_DEPTH || keys.includes("")) {
    throw invalid(
      occurrence,
      flag,
      occurrence.say("expected 1 to {most} keys, none empty", { most: MAX_DEPTH }),
    );
  }
  const put = (branch: unknown, [key, ...deeper]: string[]): unknown => {
    if (!key) return foldFlat(occurrence, isPlain(branch) ? undefined : branch);
    const tree = isPlain(branch) ? branch : {};
    setOwn(tree, key, put(Object.hasOwn(tree, key) ? tree[key] : undefined, deeper));
    return tree;
  };
  return put(previous, keys);
}

/** A field's value after one more occurrence. `previous` is `undefined` at the first. */
export function fold(occurrence: Occurrence, previous?: unknown): unknown {
  if (occurrence.field.form === "nested") return foldNested(occurrence, previous);
  return foldFlat(occurrence, previous);
}

/** A field that has a value. */
export interface ResolvedValue {
  field: Field;
  value: unknown;
  /** The layer that gave it. `session` is what a shell was started with. */
  origin: "line" | "session" | "variable" | "answer" | "implied" | Source;
  /** What messages call it: its flag, its variable, or the option that implied it. */
  name: string;
}

/** What the rules are held against. */
interface Facts {
  readonly table: Table;
  /** One for each key that has a value, in the order of giving. */
  readonly values: ReadonlyMap<string, ResolvedValue>;
  readonly say: Say;
}

export function resolvedFor({ values }: Facts, { key }: Field): ResolvedValue | undefined {
  return values.get(key);
}

/** The value that turns an option on, or off if it is negated. */
function holding(facts: Facts, { field, isNegated }: OptionRef): ResolvedValue | undefined {
  const resolved = resolvedFor(facts, field);
  return (resolved?.value === false) === isNegated ? resolved : undefined;
}

/** The options that conflict with one. */
function rivalsOf({ table }: Pick<Facts, "table">, { field, isNegated }: OptionRef): OptionRef[] {
  const isIt = (ref: OptionRef) => ref.field.key === field.key && ref.isNegated === isNegated;
  return table.conflicts.filter((pair) => pair.some(isIt)).flat().filter((ref) => !isIt(ref));
}

/** Whether a layer may set a field: no higher layer has set it, or one that excludes it. */
export function isOpen(facts: Facts, ref: OptionRef, origin: ResolvedValue["origin"]): boolean {
  return !resolvedFor(facts, ref.field) &&
    rivalsOf(facts, ref).every((rival) => (holding(facts, rival)?.origin ?? origin) === origin);
}

function findConflict(facts: Facts): CliError | undefined {
  for (const pair of facts.table.conflicts) {
    const [one, other] = pair.map((ref) => holding(facts, ref));
    if (!one || !other) continue;
    const names = { option: one.name, other: other.name };
    return usageError("conflict", facts.say("{option} cannot be used with {other}", names));
  }
}

/** Whether a required field that has no value is excused, by one that it conflicts with. */
export function isExcused(facts: Facts, field: Field): boolean {
  return rivalsOf(facts, refOf(field)).some((rival) => holding(facts, rival));
}

/** A required field, and the visible options that would do in its place. */
export function alternativesTo(facts: Pick<Facts, "table">, field: Field): Field[] {
  const rivals = rivalsOf(facts, refOf(field)).map((rival) => rival.field);
  return [...new Set([field, ...rivals.filter(({ config }) => !config.hidden)])];
}

/** What help calls the options that would do in place of a required one. */
export function excusesOf(table: Table, field: Field): string[] {
  return field.isRequired
    ? alternativesTo({ table }, field).slice(1).map(({ label }) => label)
    : [];
}

function missingError(facts: Facts, field: Field): CliError {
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
function isMet(facts: Facts, { field, isNegated }: OptionRef): boolean {
  const { value } = resolvedFor(facts, field) ?? { value: field.config.default };
  return value !== undefined && (value === false) === isNegated;
}

function findUnmetNeed(facts: Facts): CliError | undefined {
  for (const { field, name } of facts.values.values()) {
    const needs = refsNamed(field.config.requires, facts.table.fields);
    const unmet = needs.find((need) => !isMet(facts, need));
    if (!unmet || !holding(facts, refOf(field))) continue;
    const names = { option: name, other: unmet.field.label };
    return usageError("missing-option", facts.say("{option} needs {other}", names));
  }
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

/** What a line gets values from, besides its words. */
export interface Environment {
  /** Default: this process. */
  readonly host?: Host | undefined;
  /** The options that a shell was started with. They hold unless the line says otherwise. */
  readonly sessionOptions?: readonly ResolvedValue[];
}

export class Resolver implements Facts {
  readonly table: Table;
  readonly values = new Map<string, ResolvedValue>();
  readonly say: Say;
  readonly args: Values = {};
  private readonly occurrences: Occurrence[];
  private readonly environment: Environment;
  /** Completion ignores mistakes, since an unfinished line is bound to have some. */
  private readonly isLenient: boolean;

  constructor({ node, occurrences }: ParseResult, environment: Environment, manner?: "lenient") {
    this.table = node.table;
    this.say = node.say;
    this.occurrences = occurrences;
    this.environment = environment;
    this.isLenient = manner === "lenient";
  }

  /** The values that argv or a variable gave. */
  get given(): Values {
    const given: Values = {};
    for (const { field, value, origin } of this.values.values()) {
      if (origin === "line" || origin === "session" || origin === "variable") {
        given[field.key] = value;
      }
    }
    return given;
  }

  /** Reads all that the user has given: the line, a shell's session options, and variables. */
  gather(): this {
    const { table, environment: { sessionOptions } } = this;
    this.readLine();
    sessionOptions?.forEach(({ field, value }) => {
      if (!table.fields.includes(field)) return;
      this.offer({ field, value: copy(value), origin: "session", name: field.label });
    });
    for (const field of table.fields) {
      for (const variable of listOf(field.config.env)) this.#readVariable(field, variable);
    }
    this.endLayer();
    return this;
  }

  /** Converts what the words themselves give, each word once. */
  readLine(): this {
    for (const occurrence of this.occurrences) {
      const { field } = occurrence;
      const earlier = resolvedFor(this, field);
      try {
        // After its negation an option starts again.
        const value = fold(occurrence, earlier?.field === field ? earlier.value : undefined);
        this.values.set(field.key, { field, value, origin: "line", name: field.label });
      } catch (error) {
        this.#fail(error);
      }
    }
    this.#fail(findConflict(this));
    return this;
  }

  /** Takes a value from a lower layer, unless a higher one has set the field or excludes it. */
  offer(resolved: ResolvedValue): void {
    const { field, value, origin } = resolved;
    if (isOpen(this, { field, isNegated: value === false }, origin)) {
      this.values.set(field.key, resolved);
    }
  }

  /** Ends a layer: its options imply others, which may imply more, and none may conflict. */
  endLayer(): void {
    for (const { field, name } of this.values.values()) {
      const { implies } = field.config;
      if (!implies || !holding(this, refOf(field))) continue;
      for (const [key, value] of Object.entries(implies)) {
        const other = refNamed(key, this.table.fields)?.field;
        if (other) this.offer({ field: other, value: copy(value), origin: "implied", name });
      }
    }
    this.#fail(findConflict(this));
  }

  /** The values that are there, and the defaults of the others. */
  argsSoFar(): Values {
    const { args, values, table } = this;
    for (const { key } of table.fields) {
      args[key] = values.has(key) ? values.get(key)!.value : copy(table.absent[key]);
    }
    return args;
  }

  /** Checks that nothing is missing, and gives `args`. */
  finish(): Values {
    for (const field of this.table.fields) {
      const isMissing = field.isRequired && !resolvedFor(this, field) && !isExcused(this, field);
      if (isMissing) this.#fail(missingError(this, field));
    }
    this.#fail(findUnmetNeed(this));
    return this.argsSoFar();
  }

  #fail(mistake: unknown): void {
    if (mistake && !this.isLenient) throw mistake;
  }

  #readVariable(field: Field, variable: string): void {
    const { host = processHost() } = this.environment;
    const text = isOpen(this, refOf(field), "variable") && host.env?.(variable);
    if (!text) return;
    try {
      const value = fold(occurrenceIn(variable, text, field, this.say));
      this.values.set(field.key, { field, value, origin: "variable", name: variable });
    } catch (error) {
      this.#fail(error);
    }
  }
}
