// Options as one object, for the tiniest scripts. It shares the tokenizer and nothing of the tree.

import { headOf, toBoolean, Tokenizer, toNumber } from "./command/tokenizer.ts";
import type { Empty, Flat } from "./command/types.ts";
import {
  blockingOutput,
  exit,
  programName,
  scriptPath,
  type StreamName,
  wordsOf,
  writeNow,
} from "./runtime/host.ts";
import { atCallOf, cite, CliError, nearest, usageError } from "./text.ts";

/** One option of {@link getopt}. Its name in the config is its long flag. */
export interface GetoptOption {
  /** Its short flag, without the dash. */
  key?: string | undefined;
  /** How many values it takes; `"*"` is one or more. Default: none. */
  args?: number | "*" | undefined;
  /** Shown in help. */
  description?: string | undefined;
  /** It must be given. */
  required?: boolean | undefined;
  /** Used when it is not given. A number makes its values numbers. */
  default?: unknown;
  /** Collects the values of every occurrence into one array. */
  multiple?: boolean | undefined;
}

/** How many positionals {@link getopt} allows, under the name `_meta_`. */
export interface GetoptMeta {
  /** Exactly so many. */
  args?: number | undefined;
  /** At least so many. */
  minArgs?: number | undefined;
  /** At most so many. */
  maxArgs?: number | undefined;
}

/** What {@link getopt} does after a mistake or `--help`. */
export interface GetoptOptions {
  /** Ends the process. Default: true. If it neither exits nor throws, it returns `null`. */
  exitOnFailure?: boolean | undefined;
  /** Throws a `CliError`, and does not exit. Default: false. */
  throwOnFailure?: boolean | undefined;
  /** Prints the mistake or the help. Default: true. */
  printOnFailure?: boolean | undefined;
}

type Word<Option> = Option extends { default: number | readonly [number, ...number[]] } ? number
  : string;

type Value<Option> = Option extends { args: 0 } ? boolean
  : Option extends { args: 1; multiple?: false | undefined } ?
      | Word<Option>
      | (Option extends { required: true } | { default: string | number } ? never
        : Option extends { default: infer Default } ? Default
        : undefined)
  : Option extends { args: unknown } ? Word<Option>[]
  : boolean;

/** @internal The options of a config by name, and the positionals as `args`. */
type GetoptResult<Config> = Flat<
  { -readonly [Name in Exclude<keyof Config, "_meta_">]: Value<Config[Name]> } & { args: string[] }
>;

/** An option while the words are read. */
interface Option {
  name: string;
  flags: string[];
  config: GetoptOption;
  /** What the words have given it so far. */
  values: unknown[];
}

function placeholdersOf({ config: { args } }: Option): string {
  return args === "*" ? " <value...>" : " <value>".repeat(args ?? 0);
}

function helpText(options: Option[], usage: string): string {
  const terms = options.map((option) => option.flags.join(", ") + placeholdersOf(option));
  const widest = Math.max(...terms.map((term) => term.length));
  const rows = options.map(({ config: { description, required, default: usual } }, index) => {
    const note = required ? "(required)" : usual !== undefined && `(default: ${usual})`;
    const text = [description, note].filter(Boolean).join(" ").trim();
    return `  ${terms[index].padEnd(widest)}  ${text}`.trimEnd();
  });
  return `${usage}\n\nOptions:\n${rows.join("\n")}`;
}

function invalid(text: string, { name }: Option, advice: string): never {
  throw usageError("invalid-value", `invalid value ${cite(text)} for --${name}`, advice);
}

/** Takes what follows a flag. */
function takeValues(tokens: Tokenizer, option: Option): unknown[] {
  const { name, config: { args: count, default: usual } } = option;
  if (!count) {
    const text = tokens.takeJoined() ?? "true";
    return [toBoolean(text) ?? invalid(text, option, "expected true or false")];
  }
  const attached = tokens.takeAttached();
  const texts = attached === undefined ? [] : [attached];
  const least = count === "*" ? 1 : count;
  while (texts.length < least || (count === "*" && attached === undefined)) {
    const text = tokens.takeValue(texts.length < least);
    if (text === undefined) break;
    texts.push(text);
  }
  if (texts.length < least) {
    const next = !texts.length && tokens.peek();
    const advice = next ? `to use that word, write ${cite(`--${name}=${next}`)}` : "";
    throw usageError(
      "missing-value",
      `missing value for --${name}${placeholdersOf(option)}`,
      advice,
    );
  }
  if (typeof [usual].flat()[0] !== "number") return texts;
  return texts.map((text) =>
    isNaN(toNumber(text)) ? invalid(text, option, "expected a number") : toNumber(text)
  );
}

function finalValue({ name, config, values }: Option) {
  const { args: count, multiple, required, default: usual } = config;
  if (required && !values.length) throw usageError("missing-option", `missing option --${name}`);
  if (!count) return values.at(-1) ?? usual ?? false;
  if (count === 1 && !multiple) return values.at(-1) ?? [usual].flat()[0];
  return values.length ? values : [usual ?? []].flat();
}

function read(words: readonly string[], options: Option[], flags: string[], meta: GetoptMeta) {
  const isSwitch = (letter: string) =>
    options.some(({ config }) => config.key === letter && !config.args);
  const tokens = new Tokenizer(words, {
    declared: () => flags,
    // A long flag that is short of a dash is a mistake, unless its letters are a cluster of switches.
    isOneFlag: (head) => flags.includes("-" + head) && ![...head.slice(1)].every(isSwitch),
    has: (flag) => flag === "--help" || flags.includes(flag),
  });
  const args = [];
  for (let kind = tokens.next(); kind; kind = tokens.next()) {
    const { token } = tokens;
    if (kind === "word") {
      args.push(token);
      continue;
    }
    const option = options.find(({ flags }) => flags.includes(token));
    if (!option) {
      const meant = tokens.flagBehind(token) ?? nearest(headOf(words[tokens.position]), flags);
      const advice = meant ? `did you mean ${cite(meant)}?` : "";
      throw usageError("unknown-option", `unknown option ${cite(token)}`, advice);
    }
    if (!option.config.multiple) option.values = [];
    for (const value of takeValues(tokens, option)) option.values.push(value);
  }

  const values = Object.fromEntries(options.map((option) => [option.name, finalValue(option)]));
  const { minArgs = meta.args ?? 0, maxArgs = meta.args ?? Infinity } = meta;
  if (args.length < minArgs) {
    throw usageError("missing-argument", "missing argument", `expected ${minArgs}`);
  }
  if (args.length > maxArgs) {
    throw usageError("extra-argument", `unexpected argument ${cite(args[maxArgs])}`);
  }
  return { ...values, args };
}

function print(stream: StreamName, text: string): void {
  try {
    writeNow(blockingOutput(stream), text + "\n");
  } catch {
    // A closed pipe changes nothing of what follows.
  }
}

/** Reads options described by one object. After a mistake it prints and ends the process. */
export function getopt<
  const Config extends Record<string, GetoptOption | GetoptMeta>,
  const Options extends GetoptOptions = Empty,
>(
  config: Config,
  argv?: readonly string[],
  options?: Options,
):
  | GetoptResult<Config>
  | (Options extends { throwOnFailure: true } | {
    exitOnFailure?: true | undefined;
    printOnFailure?: boolean | undefined;
  } ? never
    : keyof Options & "exitOnFailure" extends never ? never
    : null) {
  const { _meta_: meta = {}, ...named } = config as Record<string, GetoptOption>;
  const declared = Object.entries(named).map(([name, config]): Option => {
    const flags = config.key ? ["-" + config.key, "--" + name] : ["--" + name];
    return { name, flags, config, values: [] };
  });
  const flags = declared.flatMap(({ flags }) => flags);
  if ("args" in named || new Set(flags).size < flags.length) {
    throw atCallOf(getopt, new TypeError('flags must differ, and no option may be named "args"'));
  }
  const words = wordsOf(argv);
  const name = programName(scriptPath());
  const usage = `Usage: ${name} [options] [args...]`;
  try {
    for (const word of words) {
      if (word === "--") break;
      if (/^(-h|--help)$/.test(word) && !flags.includes(word)) {
        throw new CliError(helpText(declared, usage), { code: "help", exitCode: 0 });
      }
    }
    return read(words, declared, flags, meta as GetoptMeta) as never;
  } catch (error) {
    if (!(error instanceof CliError)) throw error;
    const { message, exitCode } = error;
    if (options?.printOnFailure ?? true) {
      if (exitCode) print("stderr", `${name}: ${message}\n${usage}`);
      else print("stdout", message);
    }
    if (options?.throwOnFailure) throw error;
    return (options?.exitOnFailure ?? true ? exit(exitCode) : null) as never;
  }
}
