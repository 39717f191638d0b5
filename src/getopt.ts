// Options as one object, for the tiniest scripts. It shares the tokenizer and nothing of the tree.

import type { Flat } from "./command/inference.ts";
import { headOf, isDigitFlag, toBoolean, Tokenizer, toNumber } from "./command/tokenizer.ts";
import { atCallOf, CliError, usageError } from "./errors.ts";
import {
  blockingOutput,
  exit,
  programName,
  scriptPath,
  wordsOf,
  writeNow,
} from "./runtime/process.ts";
import { cite, nearest } from "./text.ts";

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

type Item<Option> = Option extends { default: number | readonly [number, ...number[]] } ? number
  : string;

type Value<Option> = Option extends { args: 0 } ? boolean
  : Option extends { args: 1; multiple?: false | undefined } ?
      | Item<Option>
      | (Option extends { required: true } | { default: string | number } ? never
        : Option extends { default: infer Default } ? Default
        : undefined)
  : Option extends { args: unknown } ? Item<Option>[]
  : boolean;

/** @internal The options of a config by name, and the positionals as `args`. */
export type GetoptResult<Config> = Flat<
  { -readonly [Name in Exclude<keyof Config, "_meta_">]: Value<Config[Name]> } & { args: string[] }
>;

type Entry = [name: string, option: GetoptOption];

function flagsOf([name, { key }]: Entry): string[] {
  return key ? ["-" + key, "--" + name] : ["--" + name];
}

function placeholdersOf({ args = 0 }: GetoptOption): string {
  return args === "*" ? "<value...>" : "<value> ".repeat(args).trim();
}

function helpText(entries: Entry[], usage: string): string {
  const terms = entries.map((entry) =>
    `${flagsOf(entry).join(", ")} ${placeholdersOf(entry[1])}`.trim()
  );
  const widest = Math.max(...terms.map((term) => term.length));
  const rows = entries.map(([, { description = "", required, default: value }], index) => {
    const note = required ? "(required)" : value === undefined ? "" : `(default: ${value})`;
    return `  ${terms[index].padEnd(widest)}  ${`${description} ${note}`.trim()}`.trimEnd();
  });
  return `${usage}\n\nOptions:\n${rows.join("\n")}`;
}

function invalid(text: string, flag: string, expected: string): never {
  throw usageError(
    "invalid-value",
    `invalid value ${cite(text)} for ${flag}`,
    `expected ${expected}`,
  );
}

/** Takes what follows a flag. */
function readValue(tokens: Tokenizer, [name, option]: Entry) {
  const { args: count, default: usual } = option;
  const flag = "--" + name;
  if (!count) {
    const text = tokens.takeJoined() ?? "true";
    return toBoolean(text) ?? invalid(text, flag, "true or false");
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
    const next = texts.length ? undefined : tokens.peek();
    const advice = next ? `to use that word, write ${cite(`${flag}=${next}`)}` : "";
    throw usageError(
      "missing-value",
      `missing value for ${flag} ${placeholdersOf(option)}`,
      advice,
    );
  }
  if (typeof [usual].flat()[0] !== "number") return texts;
  return texts.map((text) =>
    isNaN(toNumber(text)) ? invalid(text, flag, "a number") : toNumber(text)
  );
}

/** An option's value, from what each of its uses gave. */
function finalValue([name, option]: Entry, uses: (boolean | unknown[])[] | undefined): unknown {
  const { args: count, multiple, required, default: usual } = option;
  if (!uses && required) throw usageError("missing-option", `missing option --${name}`);
  if (!count) return uses?.at(-1) ?? usual ?? false;
  const given = multiple ? uses?.flat() : uses?.at(-1);
  if (multiple || count !== 1) return [given ?? usual ?? []].flat();
  return [given ?? usual].flat()[0];
}

function read(entries: Entry[], meta: GetoptMeta, words: readonly string[]) {
  const flags = entries.flatMap(flagsOf);
  const isSwitch = (letter: string) => entries.some(([, { key, args }]) => key === letter && !args);
  // A long flag that is short of a dash is a mistake, unless its letters are a cluster of switches.
  const isOneFlag = (head: string) =>
    flags.includes("-" + head) && ![...head.slice(1)].every(isSwitch);
  const tokens = new Tokenizer(words, {
    hasDigitFlag: () => flags.some(isDigitFlag),
    isOneFlag,
    has: (flag) => flag === "--help" || flags.includes(flag),
  });
  const given = new Map<string, (boolean | unknown[])[]>();
  const args = [];
  for (let kind = tokens.next(); kind; kind = tokens.next()) {
    const text = tokens.token;
    if (kind === "word") {
      args.push(text);
      continue;
    }
    const entry = entries.find((one) => flagsOf(one).includes(text));
    if (!entry) {
      const meant = tokens.flagBehind(text) ?? nearest(headOf(words[tokens.position]), flags);
      const advice = meant ? `did you mean ${cite(meant)}?` : "";
      throw usageError("unknown-option", `unknown option ${cite(text)}`, advice);
    }
    const values = given.get(entry[0]) ?? [];
    values.push(readValue(tokens, entry));
    given.set(entry[0], values);
  }

  const values = entries.map((entry) => [entry[0], finalValue(entry, given.get(entry[0]))]);
  const { minArgs = meta.args ?? 0, maxArgs = meta.args ?? Infinity } = meta;
  if (args.length < minArgs) {
    throw usageError("missing-argument", "missing argument", `expected ${minArgs}`);
  }
  if (args.length > maxArgs) {
    throw usageError("extra-argument", `unexpected argument ${cite(args[maxArgs])}`);
  }
  return { ...Object.fromEntries(values), args };
}

/** Reads options described by one object. After a mistake it prints and ends the process. */
export function getopt<
  const Config extends Record<string, GetoptOption | GetoptMeta>,
  const Options extends GetoptOptions = Record<never, never>,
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
  const { _meta_: meta = {}, ...declared } = config;
  const entries = Object.entries(declared) as Entry[];
  const flags = entries.flatMap(flagsOf);
  if ("args" in declared || new Set(flags).size < flags.length) {
    throw atCallOf(getopt, new TypeError('flags must differ, and no option may be named "args"'));
  }
  const words = wordsOf(argv);
  const name = programName(scriptPath());
  const usage = `Usage: ${name} [options] [args...]`;
  try {
    const end = words.indexOf("--");
    const isHelp = (word: string, index: number) =>
      /^(-h|--help)$/.test(word) && !flags.includes(word) && (end < 0 || index < end);
    if (words.some(isHelp)) {
      throw new CliError(helpText(entries, usage), { code: "help", exitCode: 0 });
    }
    return read(entries, meta as GetoptMeta, words);
  } catch (error) {
    if (!(error instanceof CliError)) throw error;
    const { message, exitCode } = error;
    try {
      if (options?.printOnFailure ?? true) {
        writeNow(
          blockingOutput(exitCode ? "stderr" : "stdout"),
          exitCode ? `${name}: ${message}\n${usage}\n` : message + "\n",
        );
      }
    } catch {
      // A closed pipe changes nothing of what follows.
    }
    if (options?.throwOnFailure) throw error;
    return (options?.exitOnFailure ?? true ? exit(exitCode) : null) as never;
  }
}
