// The methods of a command: they add to the tree, and start a parse or a run.

import { atCallOf } from "../errors.ts";
import { translator } from "../messages.ts";
import { wordsOf } from "../runtime/process.ts";
import { ArgvCaller, type Caller, TreeScope } from "./caller.ts";
import { checkCall, checkConfig, checkOption, refuse } from "./checks.ts";
import { addCommand, append, define, remove, takeOver } from "./define.ts";
import { formatHelp, plainPage } from "./help.ts";
import type { ArgumentsOf, Empty } from "./inference.ts";
import { Reading, readLoaded } from "./parser.ts";
import { check, type Outcome, Run } from "./run.ts";
import { Settings } from "./settings.ts";
import { camelCase, type Field, parseCommandSpec, parseOption } from "./spec.ts";
import type { Values } from "./table.ts";
import { type Catcher, type Handler, listOf, Node } from "./tree.ts";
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

/** What `parse` gives. Few callers want `given`, and making it would slow each parse. */
class ParsedLine implements Parsed<Values> {
  readonly path: string[];
  readonly args: Values;
  readonly rest: string[];
  readonly run: () => Promise<number>;
  /** Truly private, so that it does not show when the result is printed or compared. */
  readonly #settings: Settings;

  /** V8 takes a function that is written in an assignment to be long-lived, so `run` is handed in. */
  constructor(reading: Reading, settings: Settings, run: () => Promise<number>) {
    this.path = reading.node.path.slice();
    this.args = settings.finish();
    this.rest = reading.rest;
    this.run = run;
    this.#settings = settings;
  }

  get given(): Parsed<Values>["given"] {
    return this.#settings.given;
  }
}

/** A command as its author has it. The public type `Command` adds what specs say about `args`. */
export class Builder {
  readonly node: Node;

  constructor(node: Node) {
    this.node = node;
  }

  get name(): string {
    return this.node.name;
  }

  /** Optional functions change the tree through this, since an extension records method calls. */
  change<Result>(edit: (node: Node) => Result): Result {
    return edit(this.node);
  }

  command(spec: string, description = "", config: CommandConfig = {}): Builder {
    try {
      checkCall(spec, description, config);
      return builderFor(addCommand(this.node, parseCommandSpec(spec), description, config));
    } catch (error) {
      throw atCallOf(this.command, error);
    }
  }

  option(spec: string, description = "", config: OptionConfig = {}): this {
    try {
      checkCall(spec, description, config);
      const option = parseOption(spec, description, config);
      checkOption(this.node, option);
      append(this.node, this.node.optionFields, option);
      return this;
    } catch (error) {
      throw atCallOf(this.option, error);
    }
  }

  argument(name: string, description = "", config: ValueConfig = {}): this {
    try {
      checkCall(name, description, config);
      const old = this.node.argumentFields.find(({ key }) => key === camelCase(name)) ??
        refuse(`"${this.name}" has no argument "${name}"`);
      const field = { ...old, description, config };
      checkConfig(field);
      this.node.willChange();
      this.node.argumentFields = this.node.argumentFields.map((one) => one === old ? field : one);
      return this;
    } catch (error) {
      throw atCallOf(this.argument, error);
    }
  }

  action(handler: Handler): this {
    this.node.willChange();
    this.node.handler = handler;
    return this;
  }

  example(text: string): this {
    append(this.node, this.node.examples, text);
    return this;
  }

  before(hook: Handler): this {
    append(this.node, this.node.befores, hook);
    return this;
  }

  derive(compute: Handler): this {
    return this.before(async (args, ctx) => {
      const derived = await compute(args, ctx);
      for (const [key, value] of Object.entries(derived ?? {})) setOwn(args, key, value);
    });
  }

  after(hook: Handler): this {
    append(this.node, this.node.afters, hook);
    return this;
  }

  catch(kind: Catcher["kind"], handler: Catcher["handler"]): this {
    append(this.node, this.node.catchers, { kind, handler });
    return this;
  }

  use(other: Builder): this {
    try {
      takeOver(this.node, other.node);
      return this;
    } catch (error) {
      throw atCallOf(this.use, error);
    }
  }

  remove(name: string): this {
    try {
      remove(this.node, name);
      return this;
    } catch (error) {
      throw atCallOf(this.remove, error);
    }
  }

  help({ host }: RunOptions = {}): string {
    const [mode] = this.node.lineage.flatMap(({ config }) => listOf(config.mode));
    return formatHelp(this.node, new TreeScope(mode), plainPage(host));
  }

  parse(argv?: readonly string[], options: RunOptions = {}): Parsed<Values> {
    const caller = new ArgvCaller(options.host);
    const reading = new Reading(this.node.root, argvOf(argv, options), caller.scope).settle();
    if (reading.node.load) refuse(`parse cannot load "${reading.node.name}"; use run`);
    check(reading, () => plainPage(caller.host));
    const settings = new Settings(reading, caller).gather();
    for (const source of settings.table.sources) {
      source.supply(new Run(reading, caller, settings).ctx, false);
    }
    const run = () => exitWith(new Run(reading, caller, settings).resume(), caller);
    return new ParsedLine(reading, settings, run);
  }

  async run(argv?: readonly string[], options: RunOptions = {}): Promise<number> {
    const caller = new ArgvCaller(options.host);
    const words = argvOf(argv, options);
    const reading = await readLoaded(() =>
      new Reading(this.node.root, words, caller.scope).settle()
    );
    return exitWith(new Run(reading, caller).execute(), caller);
  }
}

/** The methods behind a public command. Its type knows more of `args`, and nothing of `node`. */
export function builderOf(command: object): Builder {
  return command as Builder;
}

export function asCommand<Typed = Command>(builder: Builder): Typed {
  return builder as Typed;
}

export function builderFor(node: Node): Builder {
  return builderOf(node.command);
}

function commandFor(node: Node): Command {
  return asCommand(new Builder(node));
}

export function createRoot(name: string, fields: Field[], config: CliConfig): Node {
  const root = new Node(name, commandFor);
  if (config.messages) root.say = translator(config.messages);
  define(root, fields, config.description ?? "", config);
  return root;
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
    return asCommand(builderFor(createRoot(names.join(" "), fields, config)));
  } catch (error) {
    throw atCallOf(cli, error);
  }
}
