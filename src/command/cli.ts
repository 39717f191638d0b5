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
  parseCommandSpec,
  parseOptionSpec,
  type Placeholder,
} from "./spec.ts";
import {
  DEFAULT,
  type Handler,
  listOf,
  Node,
  type Option,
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

function checkKey(key: string, name: string, node: Node, isNegation?: boolean): void {
  const isTaken = key === "__proto__" ||
    node.options.some((other) => other.key === key && (other.form === "negation") !== !isNegation);
  if (isTaken) refuse(`the key "${key}" of ${name} is already taken`);
}

function overlap(one: CommandConfig, other: CommandConfig): boolean {
  const modes = listOf(one.mode);
  return one.mode === other.mode || listOf(other.mode).some((mode) => modes.includes(mode));
}

function drop<Item>(list: Item[] | undefined, item: Item): void {
  const index = list?.lastIndexOf(item) ?? -1;
  if (index >= 0) list?.splice(index, 1);
}

function read(root: Node, argv?: readonly string[], { host }: RunOptions = {}): Reading {
  const words = wordsOf(argv ?? (host && (host.argv ?? [])));
  return new Reading(root, words, { mode: "main", host }).settle();
}

async function finish(reading: Reading, resolved?: Resolved): Promise<number> {
  const host = reading.scope.host ?? processHost();
  return host.exitCode = (await execute(reading, { host }, resolved)).code;
}

function plainHelp({ command, scope }: Pick<Reading, "command" | "scope">): string {
  return formatHelp(command, scope, (scope.host ?? processHost()).stdout.columns || 80, false);
}

export class Builder extends Node {
  /** Notes a change, which `undo` takes back if an extension made it. */
  #changed(undo?: () => void): this {
    const { root } = this;
    root.revision++;
    if (undo) {
      root.journal?.push(() => {
        undo();
        root.revision++;
      });
    }
    return this;
  }

  #add<Item>(list: Item[], item: Item): this {
    list.push(item);
    return this.#changed(() => drop(list, item));
  }

  #set(fields: Partial<Node>): this {
    const earlier = Object.keys(fields).map((key) => [key, this[key as keyof Node]]);
    Object.assign(this, fields);
    return this.#changed(() => Object.assign(this, Object.fromEntries(earlier)));
  }

  /** Gives this command what its spec declares. */
  define(placeholders: Placeholder[], description: string, config: CliConfig): this {
    const declared = placeholders.map((placeholder) => (
      { key: camelCase(placeholder.name), placeholder, description: "", config: {} }
    ));
    for (const argument of declared) {
      const { key, placeholder: { label } } = argument;
      if (declared.find((other) => other.key === key) !== argument) refuse(`${label} is repeated`);
      for (const node of this.lineage) checkKey(key, label, node);
    }
    return this.#set({ arguments: declared, description, config, isImplied: false });
  }

  #file(child: Node, name: string): void {
    const namesakes = this.named.get(name) ?? [];
    this.named.set(name, namesakes);
    if (!namesakes.includes(child)) this.#add(namesakes, child);
  }

  #adopt(child: Node): void {
    if (this.children.has(child)) return;
    this.children.add(child);
    this.#changed(() => this.children.delete(child));
  }

  /** The group that a longer spec passes through, made if need be. It outlasts an extension. */
  #group(name: string, { mode }: CommandConfig): Builder {
    const groups = this.named.get(name) ?? [];
    let group = groups.find(({ config }) => overlap(config, { mode })) ??
      groups.find(({ config }) => mode === undefined || config.mode === undefined);
    if (!group) {
      group = new Builder(name, this);
      group.isImplied = true;
      this.children.add(group);
      this.named.set(name, [...groups, group]);
    }
    return group as Builder;
  }

  command(spec: string, description = "", config: CommandConfig = {}): Builder {
    const { names, placeholders } = parseCommandSpec(spec);
    const name = names.pop() ?? DEFAULT;
    const parent = names.reduce<Builder>((node, group) => node.#group(group, config), this);
    const filed = [name, ...listOf(config.alias)];
    if (config.default && name !== DEFAULT) filed.push(DEFAULT);

    const implied = parent.named.get(name)?.find((other) => other.isImplied);
    filed.forEach((word, index) => {
      const isTaken = filed.indexOf(word) < index ||
        parent.named.get(word)?.some((other) => other !== implied && overlap(other.config, config));
      if (isTaken) {
        refuse(`${word ? `the command "${word}"` : "a default command"} is already defined`);
      }
    });
    const child = (implied ?? new Builder(name, parent)) as Builder;
    child.define(placeholders, description, config);
    parent.#adopt(child);
    for (const word of filed) parent.#file(child, word);
    return child;
  }

  option(spec: string, description = "", config: OptionConfig = {}): this {
    const option: Option = { ...parseOptionSpec(spec), description, config };
    const { name, key, form, placeholders } = option;
    checkDefault(name, config, config.required);
    if (config.count && placeholders.length) refuse(`${name} takes a value, so it cannot count`);
    if (config.env && form === "nested") refuse(`${name} is nested, so it cannot have a variable`);

    const flags = option.flags.map(kebabCase);
    const { family } = this;
    if (family.some((node) => node.arguments.some((argument) => argument.key === key))) {
      refuse(`the key "${key}" of ${name} is already taken`);
    }
    for (const node of new Set([...this.lineage, ...family])) {
      const taken = node.options.flatMap((other) => other.flags.map(kebabCase));
      const repeated = flags.find((flag, at) => taken.includes(flag) || flags.indexOf(flag) < at);
      if (repeated) refuse(`the flag ${repeated} is already defined`);
      checkKey(key, name, node, form === "negation");
    }
    return this.#add(this.options, option);
  }

  argument(name: string, description = "", config: ValueConfig = {}): this {
    const old = this.arguments.find(({ key }) => key === camelCase(name)) ??
      refuse(`the spec of "${this.name}" has no argument "${name}"`);
    checkDefault(old.placeholder.label, config, old.placeholder.required);
    const described = { ...old, description, config };
    return this.#set({ arguments: this.arguments.map((one) => one === old ? described : one) });
  }

  action(handler: Handler): this {
    return this.#set({ handler });
  }

  example(text: string): this {
    return this.#add(this.examples, text);
  }

  before(hook: Handler): this {
    return this.#add(this.befores, hook);
  }

  after(hook: Handler): this {
    return this.#add(this.afters, hook);
  }

  catch(kind: Trap["kind"], handler: Trap["handler"]): this {
    return this.#add(this.traps, { kind, handler });
  }

  remove(name: string): this {
    const [first, ...others] = name.split(" ");
    const option = this.options.find(({ flags }) => flags.includes(name));
    const children = [...this.named.get(first) ?? []] as Builder[];
    if (option) drop(this.options, option);
    else if (!children.length) refuse(`"${this.name}" has no command or option "${name}"`);
    for (const child of children) {
      if (others.length) {
        child.remove(others.join(" "));
        continue;
      }
      this.children.delete(child);
      for (const word of [DEFAULT, "*", ...child.spellings]) drop(this.named.get(word), child);
    }
    return this.#changed();
  }

  help({ host }: RunOptions = {}): string {
    const mode = this.lineage.flatMap(({ config }) => listOf(config.mode))[0] ?? "main";
    return plainHelp({ command: this, scope: { mode, host } });
  }

  parse(argv?: readonly string[], options?: RunOptions): Parsed<Values> {
    const reading = read(this.root, argv, options);
    check(reading, plainHelp);
    const resolved = resolve(reading);
    const { command, rest } = reading;
    return { path: command.path, args: resolved.args, rest, run: () => finish(reading, resolved) };
  }

  run(argv?: readonly string[], options?: RunOptions): Promise<number> {
    return finish(read(this.root, argv, options));
  }
}

/** The tree behind a public command. */
export function builderOf(command: Command): Builder {
  return command as unknown as Builder;
}

/** Adds a command of argsh's own, which inherits no option, hook or handler. */
export function addBuiltIn(
  parent: Builder,
  spec: string,
  description: string,
  config?: CommandConfig,
) {
  const { names: [name], placeholders } = parseCommandSpec(spec);
  const command = parent.command(name, description, config);
  command.isBuiltIn = true;
  return command.define(placeholders, description, config ?? {});
}

/** Makes a program. The spec is its name, by default the script's, and any arguments of its own. */
export function cli<Spec extends string = "">(
  spec?: Spec,
  config: CliConfig = {},
): Command<Empty, ArgumentsOf<Spec>, never> {
  const { names, placeholders } = parseCommandSpec(spec ?? "");
  for (const flags of [config.helpFlags, config.versionFlags]) if (flags) parseOptionSpec(flags);
  const root = new Builder(names.join(" ")).define(placeholders, config.description ?? "", config);
  return root as unknown as Command<Empty, ArgumentsOf<Spec>, never>;
}
