// Turns the words that a reading found into `args`.

import { type CliError, messageOf, usageError } from "../errors.ts";
import { processHost } from "../runtime/host.ts";
import { cite, didYouMean, either } from "../text.ts";
import { type Occurrence, occurrenceOf, type Reading } from "./parser.ts";
import { type Field, type Placeholder, syntaxOf } from "./spec.ts";
import { toBoolean, toNumber } from "./tokenizer.ts";
import { isList, listOf, type Values } from "./tree.ts";

const MAX_DEPTH = 32;

export interface Resolved {
  args: Values;
  /** The last occurrence of each key that was given. */
  settings: Occurrence[];
}

/** Takes the errors of a conversion. A run throws them; completion passes over them. */
type Report = (error: unknown) => void;

function raise(error: unknown): never {
  throw error;
}

/** `detail` is advice that may give the text away, so it goes unsaid for a variable. */
function invalid(
  { field, variable }: Occurrence,
  text: string,
  reason: string,
  detail = "",
): CliError {
  const message = `invalid value ${variable ? "in " + variable : cite(text)} for ${field.label}`;
  return usageError("invalid-value", message, reason, variable ? "" : detail);
}

function isPlain(value: unknown): value is Values {
  return value instanceof Object && Object.getPrototypeOf(value) === Object.prototype;
}

/** Copies containers, so that no parse can change a default or another parse's result. */
export function copy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copy);
  if (value instanceof Set || value instanceof Map || value instanceof Date) {
    return new (value.constructor as new (from: unknown) => unknown)(value);
  }
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
}

/** Calls an author's `parse` or `reduce`. What it throws is the user's invalid value. */
function attempt(occurrence: Occurrence, text: string, convert: () => unknown): unknown {
  let value;
  try {
    value = convert();
  } catch (cause) {
    throw Object.assign(invalid(occurrence, text, "", messageOf(cause)), { cause });
  }
  return Number.isNaN(value) ? raise(invalid(occurrence, text, "expected a number")) : value;
}

type Verdict = { value?: unknown; issues?: { message: string }[] };

/** Applies `choices`, and then `parse`, to a text or the number that it stands for. */
function refine(occurrence: Occurrence, text: string, given: string | number): unknown {
  const { choices, parse } = occurrence.field.config;
  const value = !choices ? given : choices.find((one) => one === given || String(one) === text);
  if (value === undefined) {
    const advice = didYouMean(text, choices!.map(String));
    throw invalid(occurrence, text, `choose ${either(choices!)}`, advice);
  }
  return !parse ? value : attempt(occurrence, text, () => {
    // Some schemas are functions too, so look for the standard's property first.
    if (!("~standard" in parse)) return parse(text);
    const verdict = parse["~standard"].validate(value) as Verdict;
    if (verdict instanceof Promise) throw new TypeError("the schema must be synchronous");
    if (verdict.issues) throw new Error(verdict.issues.map(({ message }) => message).join("; "));
    return verdict.value;
  });
}

function convert(occurrence: Occurrence, text: string, { type }: Placeholder): unknown {
  const { choices, match, hint, parse, default: usual } = occurrence.field.config;
  if (match && text.search(match) < 0) throw invalid(occurrence, text, hint ?? `expected ${match}`);
  // Without a type, a default or the choices may show that values are numbers.
  const sample = choices ?? usual;
  const isNumeric = type
    ? type !== "text"
    : !parse && typeof (Array.isArray(sample) ? sample[0] : sample) === "number";
  const value = isNumeric ? toNumber(text) : text;
  if (type === "int" ? !Number.isSafeInteger(value) : Number.isNaN(value)) {
    throw invalid(occurrence, text, `expected a ${type === "int" ? "whole " : ""}number`);
  }
  return choices || parse ? refine(occurrence, text, value) : value;
}

/** The value of an option with no placeholder: on or off, or a count. */
function switchValue(occurrence: Occurrence, previous: unknown): unknown {
  const { field, texts: { 0: text }, isNegated } = occurrence;
  const { count, default: usual = 0 } = field.config;
  if (count && !isNegated && /^\d{1,9}$/.test(text)) return Number(text);
  const said = text === undefined ||
    (toBoolean(text) ?? raise(invalid(occurrence, text, "expected true or false")));
  const isOn = said !== isNegated;
  return !count ? isOn : isOn ? Number(previous ?? usual) + 1 : 0;
}

/** Adds items to a list, or gives them to the author's `reduce`. */
function gather(occurrence: Occurrence, items: unknown[], previous: unknown): unknown {
  const { reduce, default: usual } = occurrence.field.config;
  if (reduce) {
    const start = previous === undefined ? copy(usual) : previous;
    const total = () => items.reduce((sum, item) => reduce(sum, item), start);
    return attempt(occurrence, occurrence.texts.join(" "), total);
  }
  if (previous) items.forEach((item) => (previous as unknown[]).push(item));
  return previous ?? items;
}

/** A field's value after one more occurrence. `previous` is `undefined` at the first. */
function fold(occurrence: Occurrence, previous: unknown): unknown {
  const { field, texts } = occurrence;
  const { placeholders, config } = field;
  const value = !placeholders.length
    ? switchValue(occurrence, previous)
    : placeholders.length === 1 && !isList(field)
    ? !texts.length || convert(occurrence, texts[0], placeholders[0])
    : texts.map((text, at) => convert(occurrence, text, placeholders[at] ?? placeholders.at(-1)));
  if (isList(field)) return gather(occurrence, value as unknown[], previous);
  return config.reduce || config.multiple ? gather(occurrence, [value], previous) : value;
}

/** Folds `--env.A.B 1` into a tree of own properties, so that no key can reach a prototype. */
function foldNested(occurrence: Occurrence, previous: unknown): unknown {
  const { field, flag } = occurrence;
  const keys = flag.split(".", MAX_DEPTH * 2).slice(field.label.split(".").length - 1);
  if (keys.length > MAX_DEPTH || keys.includes("")) {
    throw invalid(occurrence, flag, `expected 1 to ${MAX_DEPTH} keys, none empty`);
  }
  const put = (branch: unknown, [key, ...deeper]: string[]): unknown => {
    if (!key) return fold(occurrence, isPlain(branch) ? undefined : branch);
    const tree = isPlain(branch) ? branch : {};
    const value = put(Object.hasOwn(tree, key) ? tree[key] : undefined, deeper);
    return Object.defineProperties(tree, Object.getOwnPropertyDescriptors({ [key]: value }));
  };
  return put(previous, keys);
}

/** Where a field's key is among the settings; their length if it is not. */
export function placeOf({ key }: Field, settings: Occurrence[]): number {
  let place = 0;
  while (place < settings.length && settings[place].field.key !== key) place++;
  return place;
}

export function rivalOf(field: Field, settings: Occurrence[]): Occurrence | undefined {
  const excludes = (one: Field, { key }: Field) => listOf(one.config.conflicts).includes(key);
  return settings.find(({ field: other, outcome }) =>
    outcome !== false && (excludes(field, other) || excludes(other, field))
  );
}

function checkConflicts(settings: Occurrence[], report: Report): void {
  const nameOf = ({ variable, field }: Occurrence) => variable ?? field.label;
  for (const setting of settings) {
    const { field, outcome } = setting;
    const rival = field.config.conflicts && outcome !== false && rivalOf(field, settings);
    if (!rival) continue;
    report(usageError("conflict", `${nameOf(setting)} cannot be used with ${nameOf(rival)}`));
  }
}

/** Converts what the words themselves give. */
export function readSettings({ given }: Reading, report: Report = raise): Occurrence[] {
  const settings: Occurrence[] = [];
  for (const occurrence of given) {
    const { field } = occurrence;
    const place = placeOf(field, settings);
    // After its negation an option starts again.
    const previous = settings[place]?.field === field ? settings[place].outcome : undefined;
    try {
      occurrence.outcome = (field.form === "nested" ? foldNested : fold)(occurrence, previous);
      settings[place] = occurrence;
    } catch (error) {
      report(error);
    }
  }
  checkConflicts(settings, report);
  return settings;
}

/** Reads the variable of a field that argv has not given, or finds that it is missing. */
function fallBack(field: Field, settings: Occurrence[], { scope }: Reading): void {
  const { label, form, placeholders, config: { env } } = field;
  const text = env && (scope.host ?? processHost()).env?.(env);
  if (!text && field.isRequired) {
    const kind = form === "argument" ? form : "option";
    throw usageError(`missing-${kind}`, `missing ${kind} ${label}`, env ? `or set ${env}` : "");
  }
  if (!text || rivalOf(field, settings.filter(({ variable }) => !variable))) return;

  const texts = placeholders.length > 1 ? text.trim().split(/\s+/) : [text];
  const occurrence = { ...occurrenceOf(field, label, texts), variable: env };
  const hasSurplus = texts.length > (placeholders.length || 1) && !placeholders.at(-1)?.isVariadic;
  if (hasSurplus || placeholders[texts.length]?.isRequired) {
    throw invalid(occurrence, text, `expected ${syntaxOf(placeholders)}`);
  }
  occurrence.outcome = fold(occurrence, undefined);
  settings.push(occurrence);
  checkConflicts(settings, raise);
}

/** Converts and checks everything, each word once. With `inherit` a shell adds its own options. */
export function resolve(
  reading: Reading,
  inherit?: (settings: Occurrence[]) => void,
  report: Report = raise,
): Resolved {
  const { absent, ruled } = reading.node.table;
  const args = { ...absent };
  const settings = readSettings(reading, report);
  inherit?.(settings);
  for (const field of ruled) {
    if (placeOf(field, settings) < settings.length) continue;
    args[field.key] = copy(args[field.key]);
    try {
      fallBack(field, settings, reading);
    } catch (error) {
      report(error);
    }
  }
  for (const { field, outcome } of settings) args[field.key] = outcome;
  return { args, settings };
}
