// The methods of a command: they check a definition and add it to the tree.

import { processHost } from "../runtime/host.ts";
import { wordsOf } from "../runtime/process.ts";
import { formatHelp } from "./help.ts";
import type { ArgumentsOf, Empty } from "./inference.ts";
import { Reading } from "./parser.ts";
import { check, execute } from "./run.ts";
import {
  camelCase,
  kebabCase,
  type Option,
  parseCommandSpec,
  parseOption,
  type Placeholder,
} from "./spec.ts";
import {
  type Argument,
  DEFAULT,
  type Handler,
  listOf,
  Node,
  type Trap,
  type Values,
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
import { resolve, type Resolved } from "./values.ts";

function refuse(message: string): never {
  throw new TypeError(message);
}

function repeated(what: string): never {
  refuse(`${what} is already defined`);
}

/** Other libraries take a default or a function here, which would be passed over in silence. */
function checkCall(spec: string, description: unknown, config: unknown): void {
  if (typeof description === "string" && typeof config === "object" && !Array.isArray(config)) {
    return;
  }
  refuse(`"${spec}" takes a description, and then a config object`);
}

function checkDefault(name: string, config: OptionConfig, isRequired?: boolean): void {
  const { default: value, choices } = config;
  if (value === undefined) return;
  if (isRequired) refuse(`${name} is required, so it cannot have a default`);
  // With `parse` or `reduce`, the default is a result and not a choice.
  if (!choices || config.parse || config.reduce || value === false) return;
  if (!listOf(value).every((item) => choices.includes(item as string))) {
    refuse(`the default of ${name} is not one of its choices`);
  }
}

/** Only a flag and its negation may share a key. */
function checkKey(
  key: string,
  others: readonly (Option | Argument)[],
  form?: Option["form"],
): void {
  for (const other of others) {
    if (other.key !== key) continue;
    const isPair = form && "form" in other && (form === "negation") !== (other.form === "negation");
    if (!isPair) repeated(`the key "${key}"`);
  }
  if (key === "__proto__") repeated(`the key "${key}"`);
}

function overlap({ mode }: CommandConfig, other: CommandConfig): boolean {
  return mode === other.mode || listOf(other.mode).some((one) => listOf(mode).includes(one));
}

function read(root: Node, argv?: readonly string[], options?: RunOptions): Reading {
  const host = options?.host;
  const words = wordsOf(argv ?? (host && (host.argv ?? [])));
  return new Reading(root, words, { mode: "main", host }).settle();
}

async function finish(reading: Reading, resolved?: Resolved): Promise<number> {
  const { host = processHost() } = reading.scope;
  return host.exitCode = (await execute(reading, { host }, resolved)).code;
}

export class Builder extends Node {
  changed(): this {
    this.root.revision++;
    return this;
  }

  /** Gives this command what its spec declares. */
  define(placeholders: Placeholder[], description: string, config: CliConfig): this {
    const declared: Argument[] = [];
    for (const placeholder of placeholders) {
      const key = camelCase(placeholder.name);
      checkKey(key, declared);
      for (const { options } of this.lineage) checkKey(key, options);
      declared.push({ name: placeholder.label, key, placeholder, description: "", config: {} });
    }
    this.arguments = declared;
    this.description = description;
    this.config = config;
    this.isImplied = false;
    return this.changed();
  }

  /** Files a child under a name, in place of any earlier filing there. */
  file(child: Builder, name: string): Builder {
    this.named.set(name, [
      ...this.named.get(name)?.filter((other) => other !== child) ?? [],
      child,
    ]);
    return child;
  }

  /** The group that a longer spec passes through, made if need be. */
  #group(name: string, config: CommandConfig): Builder {
    const groups = (this.named.get(name) ?? []) as Builder[];
    return groups.find((group) => overlap(group.config, config)) ??
      groups.find((group) => !config.mode || !group.config.mode) ??
      this.file(new Builder(name, this), name);
  }

  command(
    spec: string,
    description = "",
    config: CommandConfig = {},
    isBuiltIn?: boolean,
  ): Builder {
    checkCall(spec, description, config);
    const { names, placeholders } = parseCommandSpec(spec);
    const name = names.pop() ?? DEFAULT;
    const parent = names.reduce<Builder>((node, group) => node.#group(group, config), this);
    const filed = [name, ...listOf(config.alias)];
    if (config.default && name) filed.push(DEFAULT);

    const implied = parent.named.get(name)?.find((other) => other.isImplied) as Builder | undefined;
    const clashes = (other: Node) => other !== implied && overlap(other.config, config);
    filed.forEach((word, index) => {
      if (filed.indexOf(word) < index || parent.named.get(word)?.some(clashes)) {
        repeated(word ? `the command "${word}"` : "a default command");
      }
    });
    const child = (implied ?? new Builder(name, parent, isBuiltIn)).define(
      placeholders,
      description,
      config,
    );
    for (const word of filed) parent.file(child, word);
    return child;
  }

  option(spec: string, description = "", config: OptionConfig = {}): this {
    checkCall(spec, description, config);
    const option = parseOption(spec, description, config);
    const { name, key, form, placeholders } = option;
    checkDefault(name, config, config.required);
    if (config.count && placeholders.length) refuse(`${name} takes a value, so it cannot count`);
    if (config.env && form === "nested") refuse(`${name} is nested, so it cannot have a variable`);

    const flags = option.flags.map(kebabCase);
    flags.forEach((flag, index) => flags.indexOf(flag) < index && repeated(flag));
    for (const node of this.named.size ? [...this.lineage, ...this.family] : this.lineage) {
      if (node.isBuiltIn && node !== this) continue;
      const depth = node.lineage.length - this.lineage.length;
      for (const other of node.options) {
        // A command below may use the flags of a local option for something else.
        if (depth && (depth > 0 ? config : other.config).local) continue;
        for (const flag of other.flags) if (flags.includes(kebabCase(flag))) repeated(flag);
      }
      checkKey(key, node.options, form);
      if (depth >= 0) checkKey(key, node.arguments);
    }
    this.options.push(option);
    return this.changed();
  }

  argument(name: string, description = "", config: ValueConfig = {}): this {
    checkCall(name, description, config);
    const old = this.arguments.find(({ key }) => key === camelCase(name)) ??
      refuse(`"${this.name}" has no argument "${name}"`);
    checkDefault(old.name, config, old.placeholder.required);
    this.arguments = this.arguments.map((one) =>
      one === old ? { ...old, description, config } : one
    );
    return this.changed();
  }

  action(handler: Handler): this {
    this.handler = handler;
    return this;
  }

  example(text: string): this {
    this.examples.push(text);
    return this;
  }

  before(hook: Handler): this {
    this.befores.push(hook);
    return this;
  }

  after(hook: Handler): this {
    this.afters.push(hook);
    return this;
  }

  catch(kind: Trap["kind"], handler: Trap["handler"]): this {
    this.traps.push({ kind, handler });
    return this;
  }

  /** Takes a child out from under all its names. */
  unfile(child: Node): void {
    for (const name of [DEFAULT, child.ownName, ...listOf(child.config.alias)]) {
      const others = this.named.get(name)?.filter((other) => other !== child);
      if (others?.length) this.named.set(name, others);
      else this.named.delete(name);
    }
  }

  remove(name: string): this {
    const options = this.options.filter(({ flags }) => !flags.includes(name));
    const [first, ...others] = name.split(" ");
    const children = (this.named.get(first) ?? []) as Builder[];
    if (options.length === this.options.length && !children.length) {
      refuse(`"${this.name}" has no command or option "${name}"`);
    }
    this.options = options;
    for (const child of children) {
      if (others.length) child.remove(others.join(" "));
      else this.unfile(child);
    }
    return this.changed();
  }

  help({ host }: RunOptions = {}): string {
    const [mode = "main"] = this.lineage.flatMap(({ config }) => listOf(config.mode));
    return formatHelp(this, { mode, host });
  }

  parse(argv?: readonly string[], options?: RunOptions): Parsed<Values> {
    const reading = read(this.root, argv, options);
    check(reading);
    const resolved = resolve(reading);
    const { command, rest } = reading;
    return {
      path: command.path.slice(),
      args: resolved.args,
      rest,
      run: () => finish(reading, resolved),
    };
  }

  run(argv?: readonly string[], options?: RunOptions): Promise<number> {
    return finish(read(this.root, argv, options));
  }
}

/** The tree behind a public command. */
export function builderOf(command: Command): Builder {
  return command as unknown as Builder;
}

/** Makes a program. The spec is its name, by default the script's, and any arguments of its own. */
export function cli<Spec extends string = "">(
  spec?: Spec,
  config: CliConfig = {},
): Command<Empty, ArgumentsOf<Spec>, never> {
  const { names, placeholders } = parseCommandSpec(spec ?? "");
  for (const flags of [config.helpFlags, config.versionFlags]) {
    if (flags) parseOption(flags, "", {});
  }
  const root = new Builder(names.join(" ")).define(placeholders, config.description ?? "", config);
  return root as unknown as Command<Empty, ArgumentsOf<Spec>, never>;
}
