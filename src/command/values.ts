// Turns the texts of one occurrence into its field's value.

import { type CliError, messageOf, usageError } from "../errors.ts";
import { cite, didYouMean, either } from "../text.ts";
import type { Occurrence } from "./occurrence.ts";
import { isList, type Placeholder } from "./spec.ts";
import type { Values } from "./table.ts";
import { toBoolean, toNumber } from "./tokenizer.ts";
import type { Schema, ValueConfig } from "./types.ts";

export const MAX_DEPTH = 32;
/** A whole number both if its dot is a decimal point and if it separates thousands. */
const GROUPED = /^[+-]?[1-9]\d{0,2}\.000$/;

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
export function copy(value: unknown): unknown {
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

/** zod answers with a promise also when a transform throws. Its own `parse` tells the two apart. */
function whyNoVerdict(schema: object, value: unknown): unknown {
  try {
    Object(schema).parse?.(value);
  } catch (error) {
    if (!/synchronous/i.test(messageOf(error))) return error;
  }
  return new TypeError("the schema must be synchronous; use derive for an async one");
}

function applySchema(schema: Schema<unknown>, value: unknown): unknown {
  const verdict = schema["~standard"].validate(value) as Verdict | Promise<Verdict>;
  if (verdict instanceof Promise) {
    verdict.catch(() => {});
    throw whyNoVerdict(schema, value);
  }
  if (verdict.issues) throw new Error(verdict.issues.map(describeIssue).join("; "));
  return verdict.value;
}

/** Without a type, a default or the choices may show that values are numbers. */
export function takesNumbers(
  { choices, parse, default: usual }: ValueConfig,
  { type }: Placeholder,
) {
  if (type) return type !== "text";
  const sample = choices ?? usual;
  return !parse && typeof (Array.isArray(sample) ? sample[0] : sample) === "number";
}

function readNumber(occurrence: Occurrence, text: string, placeholder: Placeholder): number {
  const number = toNumber(text);
  if (placeholder.type === "int" && !Number.isSafeInteger(number)) {
    throw invalid(occurrence, text, occurrence.say("expected a whole number"));
  }
  if (placeholder.type === "int" && text.includes(".") && GROUPED.test(text)) {
    const { say } = occurrence;
    const advice = say("write {small} or {large}", { small: number, large: number * 1000 });
    throw invalid(occurrence, text, say("the dot may separate thousands"), advice);
  }
  if (Number.isNaN(number)) throw invalid(occurrence, text, occurrence.say("expected a number"));
  return number;
}

function choose(occurrence: Occurrence, text: string, given: unknown, choices: readonly unknown[]) {
  const choice = choices.find((one) => one === given || String(one) === text) ??
    choices.find((one) => String(one).normalize() === text.normalize());
  if (choice !== undefined) return choice;
  const { say } = occurrence;
  const reason = say("choose {choices}", { choices: either(choices, say) });
  throw invalid(occurrence, text, reason, didYouMean(text, choices.map(String), say));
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
  const isNumber = takesNumbers(occurrence.field.config, placeholder);
  const typed = isNumber ? readNumber(occurrence, text, placeholder) : text;
  const value = choices ? choose(occurrence, text, typed, choices) : typed;
  if (!parse) return value;
  // Some schemas are functions too, so the standard's property decides.
  const applyParse = () => "~standard" in parse ? applySchema(parse, value) : parse(text);
  return attempt(occurrence, text, applyParse);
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
