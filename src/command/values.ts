// Turns the words that a reading found into `args`.

import { type CliError, messageOf, usageError } from "../errors.ts";
import { processHost } from "../runtime/host.ts";
import { cite, didYouMean, either } from "../text.ts";
import type { Occurrence, Reading } from "./parser.ts";
import type { Placeholder } from "./spec.ts";
import { toBoolean, toNumber } from "./tokenizer.ts";
import { listOf, type Option, type Values } from "./tree.ts";
import type { ValueConfig } from "./types.ts";

const MAX_DEPTH = 32;

/** An option that was given, with its value so far. */
export interface Setting {
  option: Option;
  value: unknown;
  source: "argv" | "session" | "env";
}

export type Settings = Map<string, Setting>;

/** Why a text is no valid value. Whoever knows where the text came from words the error. */
class Refusal {
  text: string;
  reason: string;
  /** Advice that may give away the text, which must stay unsaid for a variable. */
  detail: string;
  cause: unknown;

  constructor(text: string, reason: string, detail = "", cause?: unknown) {
    this.text = text;
    this.reason = reason;
    this.detail = detail;
    this.cause = cause;
  }
}

function invalid(error: unknown, name: string, variable?: string): unknown {
  if (!(error instanceof Refusal)) return error;
  const { text, reason, detail, cause } = error;
  const refused = variable
    ? usageError("invalid-value", `invalid value in ${variable} for ${name}`, reason)
    : usageError("invalid-value", `invalid value ${cite(text)} for ${name}`, reason, detail);
  return Object.assign(refused, { cause });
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
function attempt(text: string, convert: () => unknown): unknown {
  let value;
  try {
    value = convert();
  } catch (error) {
    throw new Refusal(text, "", messageOf(error), error);
  }
  if (Number.isNaN(value)) throw new Refusal(text, "expected a number");
  return value;
}

type Verdict = { value?: unknown; issues?: { message: string }[] };

function convert(text: string, { type }: Placeholder, config: ValueConfig): unknown {
  const { choices, match, parse } = config;
  if (match && text.search(match) < 0) {
    throw new Refusal(text, config.hint ?? `expected a match for ${match}`);
  }
  let value: string | number = text;
  const isNumeric = type === "int" || type === "number" ||
    (!parse && typeof listOf(choices ?? config.default)[0] === "number");
  if (isNumeric) {
    value = toNumber(text);
    if (type === "int" && !Number.isSafeInteger(value)) {
      throw new Refusal(text, "expected a whole number");
    }
    if (Number.isNaN(value)) throw new Refusal(text, "expected a number");
  }
  if (choices) {
    const choice = choices.find((one) => one === value || String(one) === text);
    if (choice === undefined) {
      throw new Refusal(text, `choose ${either(choices)}`, didYouMean(text, choices.map(String)));
    }
    if (!parse) return choice;
  }
  if (!parse) return value;
  // Some schemas are functions too, so look for the standard's property first.
  if (!("~standard" in parse)) return attempt(text, () => parse(text));
  return attempt(text, () => {
    const verdict = parse["~standard"].validate(value) as Verdict;
    if (verdict instanceof Promise) throw new TypeError("the schema must be synchronous");
    if (verdict.issues) throw new Error(verdict.issues.map(({ message }) => message).join("; "));
    return verdict.value;
  });
}

function switchValue({ option, texts: [text], isNegated }: Occurrence, previous: unknown): unknown {
  const { count } = option.config;
  if (count && !isNegated && /^\d{1,9}$/.test(text ?? "")) return Number(text);
  const said = text === undefined || toBoolean(text);
  if (said === undefined) throw new Refusal(text, "expected true or false");
  const isOn = said !== isNegated;
  return count ? (isOn ? Number(previous ?? option.config.default ?? 0) + 1 : 0) : isOn;
}

/** An option's value after one more occurrence. `previous` is `undefined` at the first. */
function fold(occurrence: Occurrence, previous: unknown): unknown {
  const { option: { placeholders, config }, texts } = occurrence;
  const [first] = placeholders;
  const isList = placeholders.length === 1 && first.variadic;
  let items;
  if (first) {
    items = texts.map((text, at) => convert(text, placeholders[at] ?? placeholders.at(-1), config));
    if (placeholders.length > 1) items = [items];
    else if (!isList && !items.length) items = [true];
  } else {
    items = [switchValue(occurrence, previous)];
  }

  if (config.reduce) {
    const reduce = (total: unknown, item: unknown) => config.reduce?.(total, item);
    const start = previous === undefined ? copy(config.default) : previous;
    return attempt(texts.join(" "), () => items.reduce(reduce, start));
  }
  if (!config.multiple && !isList) return items[0];
  if (!Array.isArray(previous)) return items;
  for (const item of items) previous.push(item);
  return previous;
}

/** Folds `--env.A.B 1` into a tree of own properties, so that no key can reach a prototype. */
function foldNested(occurrence: Occurrence, previous: unknown): unknown {
  const { option, flag } = occurrence;
  const keys = flag.split(".", MAX_DEPTH * 2).slice(option.name.split(".").length - 1);
  if (keys.length > MAX_DEPTH || keys.includes("")) {
    throw new Refusal(flag, `expected 1 to ${MAX_DEPTH} keys, none of them empty`);
  }
  const put = (branch: unknown, depth: number): unknown => {
    if (depth === keys.length) return fold(occurrence, isPlain(branch) ? undefined : branch);
    const key = keys[depth];
    const tree = isPlain(branch) ? branch : {};
    const value = put(Object.hasOwn(tree, key) ? tree[key] : undefined, depth + 1);
    const property = { value, writable: true, enumerable: true, configurable: true };
    return Object.defineProperty(tree, key, property);
  };
  return put(previous, 0);
}

function apply(settings: Settings, occurrence: Occurrence, source: Setting["source"]): void {
  const { option } = occurrence;
  const earlier = settings.get(option.key);
  // After its negation an option starts again.
  const previous = earlier?.option === option ? earlier.value : undefined;
  try {
    const value = (option.form === "nested" ? foldNested : fold)(occurrence, previous);
    settings.set(option.key, { option, value, source });
  } catch (error) {
    throw invalid(error, option.name, source === "env" ? option.config.env : undefined);
  }
}

function excludes(one: Option, other: Option): boolean {
  return listOf(one.config.conflicts).includes(other.key) ||
    listOf(other.config.conflicts).includes(one.key);
}

function rivalOf(option: Option, settings: Settings): Setting | undefined {
  for (const other of settings.values()) {
    if (other.value !== false && excludes(option, other.option)) return other;
  }
}

function readVariable(option: Option, text: string): Occurrence {
  const { placeholders, name, config } = option;
  const texts = placeholders.length > 1 ? text.trim().split(/\s+/) : [text];
  const least = placeholders.filter(({ required }) => required).length;
  const most = placeholders.at(-1)?.variadic ? Infinity : placeholders.length || 1;
  if (texts.length < least || texts.length > most) {
    const labels = placeholders.map(({ label }) => label).join(" ");
    throw invalid(new Refusal(text, `expected ${labels}`), name, config.env);
  }
  return { option, flag: name, texts, isNegated: option.form === "negation" };
}

function conflict(...pair: Setting[]): CliError {
  const [one, other] = pair.map(({ option, source }) =>
    source === "env" ? option.config.env : option.name
  );
  return usageError("conflict", `${one} cannot be used with ${other}`);
}

/** Takes the errors of a conversion. A run throws them; completion passes over them. */
type Report = (error: unknown) => void;

function raise(error: unknown): never {
  throw error;
}

/** The options in the words themselves. */
export function readSettings({ given }: Reading, report: Report = raise): Settings {
  const settings: Settings = new Map();
  for (const occurrence of given) {
    try {
      apply(settings, occurrence, "argv");
    } catch (error) {
      report(error);
    }
  }
  for (const setting of settings.values()) {
    const { option, value } = setting;
    const rival = option.config.conflicts && value !== false && rivalOf(option, settings);
    if (rival) report(conflict(setting, rival));
  }
  return settings;
}

/** Adds the options of a shell's session, and then the variables, where nothing overrides them. */
function addFallbacks(reading: Reading, settings: Settings, report: Report, session?: Settings) {
  const { ruled, options } = reading.command.table;
  for (const { option, value } of session?.values() ?? []) {
    if (!options.includes(option) || settings.has(option.key) || rivalOf(option, settings)) {
      continue;
    }
    settings.set(option.key, { option, value: copy(value), source: "session" });
  }
  for (const option of ruled) {
    const { env, required } = option.config;
    if (settings.has(option.key)) continue;
    const text = env && (reading.scope.host ?? processHost()).env?.(env);
    const rival = rivalOf(option, settings);
    try {
      if (text && (!rival || rival.source === "env")) {
        apply(settings, readVariable(option, text), "env");
        const setting = settings.get(option.key)!;
        if (rival && setting.value !== false) throw conflict(rival, setting);
      } else if (required && !text) {
        throw usageError(
          "missing-option",
          `missing option ${option.name}`,
          env ? `or set ${env}` : "",
        );
      }
    } catch (error) {
      report(error);
    }
  }
}

export interface Resolved {
  args: Values;
  settings: Settings;
}

/** Converts and checks everything, each word once. */
export function resolve(reading: Reading, session?: Settings, report: Report = raise): Resolved {
  const { command, positionals } = reading;
  const { absent, mutable } = command.table;
  const args = { ...absent };
  for (const key of mutable) args[key] = copy(args[key]);

  command.arguments.forEach(({ key, placeholder, config }, index) => {
    const { label, required, variadic, type } = placeholder;
    if (index >= positionals.length) {
      if (required) report(usageError("missing-argument", `missing argument ${label}`));
      return;
    }
    try {
      const text = type === "text" ? positionals.slice(index).join(" ") : positionals[index];
      args[key] = variadic
        ? positionals.slice(index).map((word) => convert(word, placeholder, config))
        : convert(text, placeholder, config);
    } catch (error) {
      report(invalid(error, label));
    }
  });

  const settings = readSettings(reading, report);
  addFallbacks(reading, settings, report, session);
  for (const { option, value } of settings.values()) args[option.key] = value;
  return { args, settings };
}
