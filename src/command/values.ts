// Turns the words that a reading found into `args`.

import { type CliError, messageOf, usageError } from "../errors.ts";
import { processHost } from "../runtime/host.ts";
import { cite, didYouMean, either } from "../text.ts";
import type { Occurrence, Reading } from "./parser.ts";
import { labelsOf, type Option, type Placeholder } from "./spec.ts";
import { toBoolean, toNumber } from "./tokenizer.ts";
import { listOf, type Node, type Table, type Values } from "./tree.ts";
import type { ValueConfig } from "./types.ts";

const MAX_DEPTH = 32;

/** An option that was given, with its value so far. */
export interface Setting {
  option: Option;
  value: unknown;
  source: "argv" | "session" | "env";
}

export interface Resolved {
  args: Values;
  settings: Setting[];
}

/** Takes the errors of a conversion. A run throws them; completion passes over them. */
type Report = (error: unknown) => void;

/** What a text is the value of: an argument, an option, or an option read from a variable. */
interface Owner {
  name: string;
  config: ValueConfig;
  variable?: string;
}

function raise(error: unknown): never {
  throw error;
}

/** `detail` is advice that may give the text away, so it goes unsaid for a variable. */
function invalid({ name, variable }: Owner, text: string, reason: string, detail = ""): CliError {
  const message = `invalid value ${variable ? "in " + variable : cite(text)} for ${name}`;
  return usageError("invalid-value", message, reason, variable ? "" : detail);
}

function isPlain(value: unknown): value is Values {
  return value instanceof Object && Object.getPrototypeOf(value) === Object.prototype;
}

/** Copies containers, so that no parse can change a default or another parse's result. */
function copy(value: unknown): unknown {
  if (typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(copy);
  if (value instanceof Set || value instanceof Map || value instanceof Date) {
    return new (value.constructor as new (from: unknown) => unknown)(value);
  }
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
}

/** Calls an author's `parse` or `reduce`. What it throws is the user's invalid value. */
function attempt(owner: Owner, text: string, convert: () => unknown): unknown {
  let value;
  try {
    value = convert();
  } catch (cause) {
    throw Object.assign(invalid(owner, text, "", messageOf(cause)), { cause });
  }
  return Number.isNaN(value) ? raise(invalid(owner, text, "expected a number")) : value;
}

/** Whether a default, or a list of choices, shows that values are numbers. */
function isNumbers(sample: unknown): boolean {
  return typeof (Array.isArray(sample) ? sample[0] : sample) === "number";
}

type Verdict = { value?: unknown; issues?: { message: string }[] };

function convert(owner: Owner, text: string, { type }: Placeholder): unknown {
  const { choices, match, hint, parse, default: usual } = owner.config;
  if (match && text.search(match) < 0) throw invalid(owner, text, hint ?? `expected ${match}`);
  let value: string | number | undefined = text;
  const isNumeric = type ? type !== "text" : !parse && isNumbers(choices ?? usual);
  if (isNumeric) {
    value = toNumber(text);
    if (type === "int" ? !Number.isSafeInteger(value) : Number.isNaN(value)) {
      throw invalid(owner, text, `expected a ${type === "int" ? "whole " : ""}number`);
    }
  }
  if (choices) {
    value = choices.find((choice) => choice === value || String(choice) === text) ??
      raise(
        invalid(owner, text, `choose ${either(choices)}`, didYouMean(text, choices.map(String))),
      );
  }
  if (!parse) return value;
  return attempt(owner, text, () => {
    // Some schemas are functions too, so look for the standard's property first.
    if (!("~standard" in parse)) return parse(text);
    const verdict = parse["~standard"].validate(value) as Verdict;
    if (verdict instanceof Promise) throw new TypeError("the schema must be synchronous");
    if (verdict.issues) throw new Error(verdict.issues.map(({ message }) => message).join("; "));
    return verdict.value;
  });
}

function isList({ placeholders }: Option): boolean {
  return placeholders.length === 1 && placeholders[0].variadic;
}

/** The value of an option with no placeholder: on or off, or a count. */
function switchValue(
  { option, texts: { 0: text }, isNegated }: Occurrence,
  previous: unknown,
): unknown {
  const { count, default: usual = 0 } = option.config;
  if (count && !isNegated && /^\d{1,9}$/.test(text)) return Number(text);
  const said = text === undefined ||
    (toBoolean(text) ?? raise(invalid(option, text, "expected true or false")));
  const isOn = said !== isNegated;
  return !count ? isOn : isOn ? Number(previous ?? usual) + 1 : 0;
}

/** What one occurrence says: an array for a variadic or a tuple. */
function valueOf(occurrence: Occurrence, previous: unknown): unknown {
  const { option, texts } = occurrence;
  const { placeholders } = option;
  if (!placeholders.length) return switchValue(occurrence, previous);
  if (placeholders.length === 1 && !isList(option)) {
    return !texts.length || convert(option, texts[0], placeholders[0]);
  }
  return texts.map((text, index) =>
    convert(option, text, placeholders[index] ?? placeholders.at(-1))
  );
}

/** An option's value after one more occurrence. `previous` is `undefined` at the first. */
function fold(occurrence: Occurrence, previous: unknown): unknown {
  const { option, texts } = occurrence;
  const { reduce, multiple, default: usual } = option.config;
  const value = valueOf(occurrence, previous);
  if (!reduce && !multiple && !isList(option)) return value;
  const items = isList(option) ? value as unknown[] : [value];

  if (reduce) {
    const start = previous === undefined ? copy(usual) : previous;
    return attempt(
      option,
      texts.join(" "),
      () => items.reduce((total, item) => reduce(total, item), start),
    );
  }
  const list = (previous ?? []) as unknown[];
  for (const item of items) list.push(item);
  return list;
}

/** Folds `--env.A.B 1` into a tree of own properties, so that no key can reach a prototype. */
function foldNested(occurrence: Occurrence, previous: unknown): unknown {
  const { option, flag } = occurrence;
  const keys = flag.split(".", MAX_DEPTH * 2).slice(option.name.split(".").length - 1);
  if (keys.length > MAX_DEPTH || keys.includes("")) {
    throw invalid(option, flag, `expected 1 to ${MAX_DEPTH} keys, none empty`);
  }
  const put = (branch: unknown, [key, ...deeper]: string[]): unknown => {
    if (!key) return fold(occurrence, isPlain(branch) ? undefined : branch);
    const tree = isPlain(branch) ? branch : {};
    const value = put(Object.hasOwn(tree, key) ? tree[key] : undefined, deeper);
    return Object.defineProperties(tree, Object.getOwnPropertyDescriptors({ [key]: value }));
  };
  return put(previous, keys);
}

function settingOf({ key }: Option, settings: Setting[]): Setting | undefined {
  for (const setting of settings) if (setting.option.key === key) return setting;
}

function rivalOf(option: Option, settings: Setting[]): Setting | undefined {
  const excludes = (one: Option, { key }: Option) => listOf(one.config.conflicts).includes(key);
  return settings.find(({ option: other, value }) =>
    value !== false && (excludes(option, other) || excludes(other, option))
  );
}

function conflict(one: string | undefined, other: string | undefined): CliError {
  return usageError("conflict", `${one} cannot be used with ${other}`);
}

/** The options in the words themselves. */
export function readSettings({ given }: Reading, report: Report = raise): Setting[] {
  const settings: Setting[] = [];
  for (const occurrence of given) {
    const { option } = occurrence;
    const earlier = settingOf(option, settings);
    try {
      // After its negation an option starts again.
      const previous = earlier?.option === option ? earlier.value : undefined;
      const value = (option.form === "nested" ? foldNested : fold)(occurrence, previous);
      if (earlier) Object.assign(earlier, { option, value });
      else settings.push({ option, value, source: "argv" });
    } catch (error) {
      report(error);
    }
  }
  for (const { option, value } of settings) {
    const rival = option.config.conflicts && value !== false && rivalOf(option, settings);
    if (rival) report(conflict(option.name, rival.option.name));
  }
  return settings;
}

/** Reads the variable of an option that argv has not given, or finds that it is missing. */
function fallBack(option: Option, settings: Setting[], { scope }: Reading): void {
  const { name, form, placeholders, config: { env, required } } = option;
  const text = env && (scope.host ?? processHost()).env?.(env);
  const rival = rivalOf(option, settings);
  if (!text && required) {
    throw usageError("missing-option", `missing option ${name}`, env ? `or set ${env}` : "");
  }
  if (!text || (rival && rival.source !== "env")) return;

  const owner = { ...option, variable: env };
  const texts = placeholders.length > 1 ? text.trim().split(/\s+/) : [text];
  const hasSurplus = texts.length > (placeholders.length || 1) && !placeholders.at(-1)?.variadic;
  if (hasSurplus || placeholders[texts.length]?.required) {
    throw invalid(owner, text, `expected ${labelsOf(placeholders).join(" ")}`);
  }
  const value = fold(
    { option: owner, flag: name, texts, isNegated: form === "negation" },
    undefined,
  );
  if (rival && value !== false) throw conflict(rival.option.config.env, env);
  settings.push({ option, value, source: "env" });
}

function absentValue(option: Option): unknown {
  const { form, placeholders, config } = option;
  if (form === "nested") return {};
  if (config.count) return 0;
  if (config.reduce) return undefined;
  if (config.multiple || isList(option)) return [];
  return placeholders.length ? undefined : form === "negation";
}

/** Made for a command at its first parse, and again after any change to the tree. */
function tableOf(command: Node): Table {
  const { revision } = command.root;
  if (command.table?.revision === revision) return command.table;
  const table: Table = command.table = { revision, absent: {}, mutable: [], ruled: [] };
  const set = (key: string, value: unknown) => {
    table.absent[key] = value;
    if (typeof value === "object") table.mutable.push(key);
  };
  for (const { key, placeholder, config } of command.arguments) {
    set(key, config.default === undefined && placeholder.variadic ? [] : config.default);
  }
  const options = ([] as Option[]).concat(...command.lineage.map((node) => node.options));
  for (const option of options) {
    const { key, config } = option;
    // A flag and its negation imply no value between them, except by a default.
    const first = options.find((twin) => twin.key === key)!;
    if (config.default !== undefined) set(key, config.default);
    else set(key, first === option ? absentValue(option) : first.config.default);
    if (config.env || config.required) table.ruled.push(option);
  }
  return table;
}

/** Converts and checks everything, each word once. `session` holds a shell's own options. */
export function resolve(reading: Reading, session?: Setting[], report: Report = raise): Resolved {
  const { command, positionals } = reading;
  const table = tableOf(command);
  const args = { ...table.absent };
  for (const key of table.mutable) args[key] = copy(args[key]);
  command.arguments.forEach((argument, index) => {
    const { name, key, placeholder } = argument;
    const { required, variadic, type } = placeholder;
    try {
      if (index >= positionals.length) {
        if (required) throw usageError("missing-argument", `missing argument ${name}`);
      } else if (variadic) {
        args[key] = positionals.slice(index).map((word) => convert(argument, word, placeholder));
      } else {
        const text = type === "text" ? positionals.slice(index).join(" ") : positionals[index];
        args[key] = convert(argument, text, placeholder);
      }
    } catch (error) {
      report(error);
    }
  });

  const settings = readSettings(reading, report);
  for (const { option, value } of session ?? []) {
    const isOverridden = settingOf(option, settings) || rivalOf(option, settings);
    if (!isOverridden) settings.push({ option, value: copy(value), source: "session" });
  }
  for (const option of table.ruled) {
    try {
      if (!settingOf(option, settings)) fallBack(option, settings, reading);
    } catch (error) {
      report(error);
    }
  }
  for (const { option, value } of settings) args[option.key] = value;
  return { args, settings };
}
