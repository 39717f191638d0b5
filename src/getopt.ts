// A command line as one object, for tiny bins. It shares the tokenizer and nothing of the tree.
// This file is also the entry of `argsh/getopt`.

import { kebabCase, oppositeOf } from "./command/spec.ts";
import { headOf, mayGroupThousands, toBoolean, Tokenizer, toNumber } from "./command/tokenizer.ts";
import type { Empty, Flat } from "./command/types.ts";
import { exit, printNow, programName, scriptPath, wordsOf } from "./runtime/host.ts";
import { atCallOf, cite, CliError, nearest, usageError } from "./text.ts";

export { CliError } from "./text.ts";

/** One option of {@link getopt}. Its name in the config is its long flag. */
export interface GetoptOption {
  /** Its short flag, without the dash. */
  key?: string | undefined;
  /** How many values it takes; `"*"` is one or more. Default: none. */
  args?: number | "*" | undefined;
  /** Makes its values numbers. */
  type?: "int" | "number" | undefined;
  /** The only values allowed. */
  choices?: readonly (string | number)[] | undefined;
  /** Shown in help. */
  description?: string | undefined;
  /** It must be given. */
  required?: boolean | undefined;
  /** Used when it is not given. A number makes its values numbers. */
  default?: unknown;
  /** Collects the values of every occurrence into one array. */
  multiple?: boolean | undefined;
}

/** What a config says of its program or command, under the name `_meta_`. */
export interface GetoptMeta {
  /** The program's name. Default: the script's. */
  name?: string | undefined;
  /** What `--version` prints. */
  version?: string | undefined;
  /** Shown in help. */
  description?: string | undefined;
  /** The positionals as help shows them, such as `"<file...>"`. */
  usage?: string | undefined;
  /** Other names for a command. */
  alias?: string | readonly string[] | undefined;
  /** A config for each command. */
  commands?: Record<string, GetoptConfig> | undefined;
  /** Exactly so many positionals. */
  args?: number | undefined;
  /** At least so many. */
  minArgs?: number | undefined;
  /** At most so many. */
  maxArgs?: number | undefined;
}

/** @internal The last part keeps a wrong option from passing for a `_meta_`. */
type GetoptConfig = Record<string, GetoptOption | (GetoptMeta & { type?: undefined })>;

/** What {@link getopt} does after a mistake, `--help` or `--version`. */
export interface GetoptOptions {
  /** Ends the process. Default: true. If it neither exits nor throws, it returns `null`. */
  exitOnFailure?: boolean | undefined;
  /** Throws a `CliError`, and does not exit. Default: false. */
  throwOnFailure?: boolean | undefined;
  /** Prints the mistake or the help. Default: true. */
  printOnFailure?: boolean | undefined;
}

type Word<Option> = Option extends { choices: readonly (infer Choice)[] } ? Choice
  : Option extends { type: string } | { default: number | readonly [number, ...number[]] } ? number
  : string;

type Value<Option> = Option extends { args: 0 } ? boolean
  : Option extends { args: 1; multiple?: false | undefined } ?
      | Word<Option>
      | (Option extends { required: true } | { default: string | number } ? never
        : Option extends { default: infer Default } ? Default
        : undefined)
  : Option extends { args: unknown } ? Word<Option>[]
  : boolean;

type Values<Config> = { -readonly [Name in Exclude<keyof Config, "_meta_">]: Value<Config[Name]> };

/** @internal One result for each command: the options in force, and the positionals as `args`. */
type GetoptResult<Config, Outer = unknown, Path extends string = ""> = Config extends
  { _meta_: { commands: infer Commands extends object } } ? {
    [Name in keyof Commands & string]: GetoptResult<
      Commands[Name],
      Outer & Values<Config>,
      Path extends "" ? Name : `${Path} ${Name}`
    >;
  }[keyof Commands & string]
  : Flat<
    Outer & Values<Config> & { args: string[] } & (Path extends "" ? unknown : { command: Path })
  >;

const VERSION_FLAGS = ["-V", "--version"];

interface Option {
  name: string;
  flags: string[];
  config: GetoptOption;
  /** What the words have given it so far. */
  values: unknown[];
}

/** The program, or one of its commands. */
interface Level {
  /** The names that lead to it. */
  path: string[];
  /** Its name, and then its aliases. */
  names: string[];
  meta: GetoptMeta;
  /** Those of the levels above, and then its own. */
  options: Option[];
  flags: string[];
  commands: Level[];
}

/** Checks a config and those of its commands, so that a mistake shows whichever is run. */
function define(config: GetoptConfig, path: string[], inherited: Option[]): Level {
  const { _meta_ = {}, ...named } = config;
  const meta = _meta_ as GetoptMeta;
  const options = [...inherited];
  const refuse = (mistake: string) => {
    throw atCallOf(getopt, new TypeError([...path, mistake].join(": ")));
  };
  for (const [name, config] of Object.entries(named as Record<string, GetoptOption>)) {
    const { key, args, type, choices, default: usual } = config;
    if (name === "args" || (name === "command" && (meta.commands || path.length))) {
      refuse(`invalid name for --${name}`);
    }
    if ((type || choices) && !args) refuse(`invalid args for --${name}`);
    if (type && type !== "int" && type !== "number") refuse(`invalid type for --${name}`);
    if (choices && [usual ?? []].flat().some((item) => !choices.includes(item as string))) {
      refuse(`invalid default for --${name}`);
    }
    options.push({
      name,
      flags: key ? ["-" + key, "--" + name] : ["--" + name],
      config,
      values: [],
    });
  }
  const commands = Object.entries(meta.commands ?? {})
    .map(([name, command]) => define(command, [...path, name], options));
  const flags = options.flatMap(({ flags }) => flags);
  const words = flags.concat(commands.flatMap(({ names }) => names));
  const repeated = words.find((word, index) => words.indexOf(word) < index);
  if (repeated) refuse(`${repeated} is repeated`);
  return { path, names: path.slice(-1).concat(meta.alias ?? []), meta, options, flags, commands };
}

function placeholdersOf({ args = 0, choices }: GetoptOption): string {
  const name = choices?.join("|") ?? "value";
  return args === "*" ? ` <${name}...>` : ` <${name}>`.repeat(args);
}

function usageOf({ path, meta, commands }: Level, program: string): string {
  const { usage = commands.length ? "<command>" : meta.args === 0 ? "" : "[args...]" } = meta;
  return `Usage: ${[program, ...path].join(" ")} [options] ${usage}`.trim();
}

function section(title: string, rows: string[][]): string {
  const widest = Math.max(...rows.map(([term]) => term.length));
  const lines = rows.map(([term, text]) => `\n  ${term.padEnd(widest)}  ${text.trim()}`.trimEnd());
  return rows.length ? `\n\n${title}:${lines.join("")}` : "";
}

function optionRow({ flags, config }: Option): string[] {
  const { description = "", required, default: usual } = config;
  const note = required ? " (required)" : usual === undefined ? "" : ` (default: ${usual})`;
  return [flags.join(", ") + placeholdersOf(config), description + note];
}

function helpOf({ meta, options, flags, commands }: Level, version: string | undefined): string {
  const commandRows = commands.map(({ names, meta }) => [names.join(", "), meta.description ?? ""]);
  const optionRows = options.map(optionRow);
  const free = VERSION_FLAGS.filter((flag) => version && !flags.includes(flag));
  if (free.length) optionRows.push([free.join(", "), "Show the version"]);
  return (meta.description ? "\n\n" + meta.description : "") +
    section("Commands", commandRows) + section("Options", optionRows);
}

function suggestion(meant: string | undefined): string | undefined {
  return meant && `did you mean ${cite(meant)}?`;
}

function invalid(text: string, { name }: Option, advice: string): never {
  throw usageError("invalid-value", `invalid value ${cite(text)} for --${name}`, advice);
}

function convert(text: string, option: Option): unknown {
  const { type, choices, default: usual } = option.config;
  const number = toNumber(text);
  if (choices) {
    return choices.find((choice) => choice === text || choice === number) ??
      invalid(text, option, "expected " + choices.join(" or "));
  }
  if (type === "int" && (!Number.isSafeInteger(number) || mayGroupThousands(text))) {
    invalid(text, option, "expected a whole number");
  }
  if (!type && typeof [usual].flat()[0] !== "number") return text;
  return isNaN(number) ? invalid(text, option, "expected a number") : number;
}

/** Takes the words that follow the flag of an option with values. */
function takeTexts(tokens: Tokenizer, { name, config }: Option): string[] {
  const attached = tokens.takeAttached();
  const texts = attached === undefined ? [] : [attached];
  const least = config.args === "*" ? 1 : config.args!;
  while (texts.length < least || (config.args === "*" && attached === undefined)) {
    const text = tokens.takeValue(texts.length < least);
    if (text === undefined) break;
    texts.push(text);
  }
  if (texts.length >= least) return texts;
  const next = texts.length ? "" : tokens.peek();
  const advice = next && `to use that word, write ${cite(`--${name}=${next}`)}`;
  throw usageError("missing-value", `missing value for --${name}${placeholdersOf(config)}`, advice);
}

function finalValue({ name, config, values }: Option): unknown {
  const { args: count, multiple, required, default: usual } = config;
  if (required && !values.length) throw usageError("missing-option", `missing option --${name}`);
  if (!count) return values.at(-1) ?? usual ?? false;
  if (count === 1 && !multiple) return values.at(-1) ?? [usual].flat()[0];
  return values.length ? values : [usual ?? []].flat();
}

/** Reads a line to its end, even after a mistake, since a later `--help` wins over that. */
function read(words: readonly string[], level: Level) {
  const requests = ["-h", "--help"].concat(level.meta.version ? VERSION_FLAGS : []);
  const args: string[] = [];
  /** The first built-in flag, or the command `help`. */
  let request: string | undefined;
  const mistakes: CliError[] = [];

  const optionFor = (flag: string) =>
    level.options.find(({ flags }) => flags.includes(flag)) ??
      level.options.find(({ name }) => kebabCase("--" + name) === kebabCase(flag));
  const switchFor = (flag: string) => optionFor(flag)?.config.args ? undefined : optionFor(flag);
  const optionIn = (flag: string) => optionFor(flag) ?? switchFor(oppositeOf(flag));
  const tokens = new Tokenizer(words, {
    declared: () => level.flags,
    has: (flag) => requests.includes(flag) || Boolean(optionIn(flag)),
    // A long flag that is short of a dash is a mistake, unless its letters are a cluster of switches.
    isOneFlag: (head) =>
      level.flags.includes(kebabCase("-" + head)) &&
      ![...head.slice(1)].every((letter) => switchFor("-" + letter)),
  });

  function readFlag(flag: string): void {
    const option = optionIn(flag);
    if (option?.config.args) {
      if (!option.config.multiple) option.values = [];
      for (const text of takeTexts(tokens, option)) option.values.push(convert(text, option));
    } else if (option) {
      const text = tokens.takeJoined() ?? "true";
      const isOn = toBoolean(text) ?? invalid(text, option, "expected true or false");
      option.values = [optionFor(flag) ? isOn : !isOn];
    } else if (requests.includes(flag)) {
      request ??= flag;
      tokens.takeJoined();
    } else {
      const meant = tokens.flagBehind(flag) ??
        nearest(headOf(words[tokens.position]), level.flags.concat(requests));
      tokens.skip();
      throw usageError("unknown-option", `unknown option ${cite(flag)}`, suggestion(meant));
    }
  }

  function readWord(word: string): void {
    const { commands, meta } = level;
    if (tokens.state !== "literal" && (commands.length || request === "help")) {
      const command = commands.find(({ names }) => names.includes(word));
      if (command) level = command;
      else if (word === "help" && !request) request = word;
      else {
        const meant = nearest(word, commands.flatMap(({ names }) => names));
        throw usageError("unknown-command", `unknown command ${cite(word)}`, suggestion(meant));
      }
    } else if (commands.length || args.push(word) > (meta.maxArgs ?? meta.args ?? Infinity)) {
      throw usageError("extra-argument", `unexpected argument ${cite(word)}`);
    }
  }

  for (let kind = tokens.next(); kind; kind = tokens.next()) {
    try {
      if (kind === "flag") readFlag(tokens.token);
      else readWord(tokens.token);
    } catch (error) {
      mistakes.push(error as CliError);
    }
  }
  return { level, request, mistakes, args };
}

function resultOf({ path, meta, options }: Level, args: string[]) {
  const values = Object.fromEntries(options.map((option) => [option.name, finalValue(option)]));
  const { minArgs = meta.args ?? 0 } = meta;
  if (args.length < minArgs) {
    throw usageError("missing-argument", "missing argument", `expected ${minArgs}`);
  }
  if (path.length) values.command = path.join(" ");
  return { ...values, args };
}

/** Reads a command line that one object describes. After a mistake it prints and ends the process. */
export function getopt<
  const Config extends GetoptConfig,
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
  const root = define(config, [], []);
  const { level, request, mistakes, args } = read(wordsOf(argv), root);
  const { version } = root.meta;
  const name = () => root.meta.name ?? programName(scriptPath());
  const usage = () => usageOf(level, name());
  const help = () => usage() + helpOf(level, version);
  try {
    // As in `cli`, values are checked last. After the command `help`, each word must be a command.
    const mistake = mistakes.find(({ code }) => code !== "invalid-value");
    if (mistake && (!request || request === "help")) throw mistake;
    if (VERSION_FLAGS.includes(request!)) {
      throw new CliError(version!, { code: "version", exitCode: 0 });
    }
    if (request) throw new CliError(help(), { code: "help", exitCode: 0 });
    if (level.commands.length) throw usageError("missing-command", "missing command");
    if (mistakes.length) throw mistakes[0];
    return resultOf(level, args) as never;
  } catch (error) {
    if (!(error instanceof CliError)) throw error;
    const { message, code, exitCode } = error;
    if (options?.printOnFailure ?? true) {
      const complaint = code === "missing-command" ? help() : `${name()}: ${message}\n${usage()}`;
      printNow(exitCode ? "stderr" : "stdout", (exitCode ? complaint : message) + "\n");
    }
    if (options?.throwOnFailure) throw error;
    return (options?.exitOnFailure ?? true ? exit(exitCode) : null) as never;
  }
}
