// The methods of a command: they add to the tree, and start a parse or a run.

import { atCallOf } from "../errors.ts";
import { translator } from "../messages.ts";
import { wordsOf } from "../runtime/process.ts";
import { ArgvCaller, type Caller, TreeScope } from "./caller.ts";
import {
  checkArguments,
  checkCall,
  checkConfig,
  checkNames,
  checkOption,
  refuse,
  shareMode,
} from "./checks.ts";
import { formatHelp, plainPage } from "./help.ts";
import type { ArgumentsOf, Empty } from "./inference.ts";
import { Reading, readLoaded } from "./parser.ts";
import { check, type Outcome, Run } from "./run.ts";
import { Settings } from "./settings.ts";
import { camelCase, type Field, parseCommandSpec, parseOption } from "./spec.ts";
import type { Values } from "./table.ts";
import {
  asCommand,
  type Catcher,
  DEFAULT,
  type Handler,
  INHERITED_LISTS,
  listOf,
  Node,
} from "./tree.ts";
import type {
  CliConfig,
  Command,
  CommandConfig,
  OptionConfig,
  Parsed,
  RunOptions,
  ValueConfig,
} from "./types.ts";
import { setOwn } from "./values.ts";

function argvOf(argv: readonly string[] | undefined, { host }: RunOptions): readonly string[] {
  // A custom host never falls back to the words of this process.
  return wordsOf(argv ?? (host && (host.argv ?? [])));
}

async function exitWith(outcome: Promise<Outcome>, { host }: Caller): Promise<number> {
  const { code } = await outcome;
  host.exitCode = code;
  return code;
}

/** What `parse` gives. Few callers want `given`, and making it would slow each parse by a fifth. */
class ParsedLine implements Parsed<Values> {
  readonly path: string[];
  readonly args: Values;
  readonly rest: string[];
  readonly run: () => Promise<number>;
  /** Truly private, so that it does not show when the result is printed or compared. */
  readonly #settings: Settings;

  constructor(reading: Reading, caller: Caller, settings: Settings) {
    this.path = reading.node.path.slice();
    this.args = settings.finish();
    this.rest = reading.rest;
    this.run = () => exitWith(new Run(reading, caller, settings).resume(), caller);
    this.#settings = settings;
  }

  get given(): Parsed<Values>["given"] {
    return this.#settings.given;
  }
}

export class Builder extends Node {
  /** Only builders make children, so every child is one. */
  declare filed: (name: string) => Builder[];

  /** Gives this command what its spec declares. */
  define(fields: Field[], description: string, config: CliConfig): this {
    checkArguments(this, fields);
    this.willChange();
    this.argumentFields = fields;
    this.description = description;
    this.config = config;
    if (!this.parent && config.messages) this.say = translator(config.messages);
    this.isImplied = false;
    return this;
  }

  /** The group that a longer spec passes through, made if need be. */
  private groupFor(name: string, config: CommandConfig): Builder {
    const groups = this.filed(name);
    const found = groups.find((group) => shareMode(group.config, config)) ??
      groups.find((group) => !config.mode || !group.config.mode);
    if (found) return found;
    const group = new Builder(name, this);
    this.adopt(group, name);
    return group;
  }

  /** Adds a command at a path, or defines the group that a longer spec has made there. */
  addCommand(
    { names, fields }: { names: string[]; fields: Field[] },
    description: string,
    config: CliConfig,
    kind: "inheriting" | "standalone" = "inheriting",
  ): Builder {
    const name = names.at(-1) ?? DEFAULT;
    const parent = names.slice(0, -1)
      .reduce<Builder>((node, group) => node.groupFor(group, config), this);
    const child = parent.filed(name).find((other) => other.isImplied) ??
      new Builder(name, parent, kind === "standalone");
    const filings = [name, ...listOf(config.alias)];
    if (config.default && name) filings.push(DEFAULT);
    checkNames(parent, child, filings, config);
    child.define(fields, description, config);
    for (const filing of filings) parent.adopt(child, filing);
    return child;
  }

  command(spec: string, description = "", config: CommandConfig = {}): Builder {
    try {
      checkCall(spec, description, config);
      return this.addCommand(parseCommandSpec(spec), description, config);
    } catch (error) {
      throw atCallOf(this.command, error);
    }
  }

  option(spec: string, description = "", config: OptionConfig = {}): this {
    try {
      checkCall(spec, description, config);
      const option = parseOption(spec, description, config);
      checkOption(this, option);
      return this.append(this.optionFields, option);
    } catch (error) {
      throw atCallOf(this.option, error);
    }
  }

  argument(name: string, description = "", config: ValueConfig = {}): this {
    try {
      checkCall(name, description, config);
      const old = this.argumentFields.find(({ key }) => key === camelCase(name)) ??
        refuse(`"${this.name}" has no argument "${name}"`);
      const field = { ...old, description, config };
      checkConfig(field);
      this.willChange();
      this.argumentFields = this.argumentFields.map((one) => one === old ? field : one);
      return this;
    } catch (error) {
      throw atCallOf(this.argument, error);
    }
  }

  action(handler: Handler): this {
    this.willChange();
    this.handler = handler;
    return this;
  }

  /** Adds to one of this command's lists. */
  append<Item>(list: Item[], item: Item): this {
    this.willChange();
    list.push(item);
    return this;
  }

  example(text: string): this {
    return this.append(this.examples, text);
  }

  before(hook: Handler): this {
    return this.append(this.befores, hook);
  }

  derive(compute: Handler): this {
    return this.before(async (args, ctx) => {
      const derived = await compute(args, ctx);
      for (const [key, value] of Object.entries(derived ?? {})) setOwn(args, key, value);
    });
  }

  after(hook: Handler): this {
    return this.append(this.afters, hook);
  }

  catch(kind: Catcher["kind"], handler: Catcher["handler"]): this {
    return this.append(this.catchers, { kind, handler });
  }

  use(other: Node): this {
    try {
      // A set that a command above has used is here already.
      const options = other.optionFields.filter((option) => !this.has("optionFields", option));
      for (const option of options) checkOption(this, option);
      for (const name of INHERITED_LISTS) {
        for (const item of other[name]) if (!this.has(name, item)) this.append(this[name], item);
      }
      return this;
    } catch (error) {
      throw atCallOf(this.use, error);
    }
  }

  remove(name: string): this {
    const kept = this.optionFields.filter(({ flags }) => !flags.includes(name));
    const [first, ...others] = name.split(" ");
    const children = this.filed(first);
    try {
      if (kept.length === this.optionFields.length && !children.length) {
        refuse(`"${this.name}" has no command or option "${name}"`);
      }
      this.willChange();
      this.optionFields = kept;
      for (const child of children) {
        if (others.length) child.remove(others.join(" "));
        else this.disown(child);
      }
      return this;
    } catch (error) {
      throw atCallOf(this.remove, error);
    }
  }

  help({ host }: RunOptions = {}): string {
    const [mode] = this.lineage.flatMap(({ config }) => listOf(config.mode));
    return formatHelp(this, new TreeScope(mode), plainPage(host));
  }

  parse(argv?: readonly string[], options: RunOptions = {}): Parsed<Values> {
    const caller = new ArgvCaller(options.host);
    const reading = new Reading(this.root, argvOf(argv, options), caller.scope).settle();
    if (reading.node.load) refuse(`parse cannot load "${reading.node.name}"; use run`);
    check(reading, () => plainPage(caller.host));
    const settings = new Settings(reading, caller).gather();
    for (const source of settings.table.sources) {
      source.supply(new Run(reading, caller, settings).ctx, false);
    }
    return new ParsedLine(reading, caller, settings);
  }

  async run(argv?: readonly string[], options: RunOptions = {}): Promise<number> {
    const caller = new ArgvCaller(options.host);
    const words = argvOf(argv, options);
    const reading = await readLoaded(() => new Reading(this.root, words, caller.scope).settle());
    return exitWith(new Run(reading, caller).execute(), caller);
  }
}

/** The tree behind a public command. */
export function builderOf(command: Command): Builder {
  const object: object = command;
  return object as Builder;
}

/** Makes a program. The spec is its name, by default the script's, and any arguments of its own. */
export function cli<Spec extends string = "">(
  spec?: Spec,
  config: CliConfig = {},
): Command<Empty, ArgumentsOf<Spec>, never> {
  try {
    const { names, fields } = parseCommandSpec(spec ?? "");
    // They are used only later, but a mistake in them should show now.
    for (const flags of [config.helpFlags, config.versionFlags]) {
      if (flags) parseOption(flags, "", {});
    }
    return asCommand(new Builder(names.join(" ")).define(fields, config.description ?? "", config));
  } catch (error) {
    throw atCallOf(cli, error);
  }
}
