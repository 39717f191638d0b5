// The methods of a command: they check a definition and add it to the tree.

import { processHost } from "../runtime/host.ts";
import { wordsOf } from "../runtime/process.ts";
import { formatHelp } from "./help.ts";
import type { ArgumentsOf, Empty } from "./inference.ts";
import { Reading } from "./parser.ts";
import { check, execute } from "./run.ts";
import { camelCase, type Field, kebabCase, parseCommandSpec, parseOption } from "./spec.ts";
import { type Catcher, DEFAULT, type Handler, listOf, Node, type Values } from "./tree.ts";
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
  if (typeof description !== "string" || typeof config !== "object" || Array.isArray(config)) {
    refuse(`"${spec}" takes a description, and then a config object`);
  }
}

function checkConfig({ label, form, placeholders, isRequired, config }: Field): void {
  const { default: value, choices } = config;
  if (config.count && placeholders.length) refuse(`${label} takes a value, so it cannot count`);
  if (config.env && form === "nested") refuse(`${label} is nested, so it cannot have a variable`);
  if (value === undefined) return;
  if (isRequired) refuse(`${label} is required, so it cannot have a default`);
  // With `parse` or `reduce`, the default is a result and not a choice.
  if (!choices || config.parse || config.reduce || value === false) return;
  if (!listOf(value).every((item) => choices.includes(item as string))) {
    refuse(`the default of ${label} is not one of its choices`);
  }
}

/** Only a flag and its negation may share a key. */
function checkKey({ key, form, flags }: Field, others: readonly Field[]): void {
  const clashes = (other: Field) =>
    other.key === key &&
    (!flags.length || !other.flags.length || (form === "negation") === (other.form === "negation"));
  if (key === "__proto__" || others.some(clashes)) repeated(`the key "${key}"`);
}

function overlap({ mode }: CommandConfig, other: CommandConfig): boolean {
  return mode === other.mode || listOf(other.mode).some((one) => listOf(mode).includes(one));
}

function read({ root }: Node, argv?: readonly string[], options?: RunOptions): Reading {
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
  define(fields: Field[], description: string, config: CliConfig): this {
    fields.forEach((field, index) => {
      checkKey(field, fields.slice(0, index));
      for (const node of this.lineage) checkKey(field, node.optionFields);
    });
    this.argumentFields = fields;
    this.description = description;
    this.config = config;
    this.isImplied = false;
    return this.changed();
  }

  /** The children under a name, whatever their mode. */
  filed(name: string): Builder[] {
    return (this.named.get(name) ?? []) as Builder[];
  }

  /** Files a child under a name, in place of any earlier filing there. */
  adopt(child: Builder, name: string): Builder {
    this.named.set(name, [...this.filed(name).filter((other) => other !== child), child]);
    return child;
  }

  /** Takes a child out from under all its names. */
  disown(child: Node): void {
    for (const name of [DEFAULT, child.ownName, ...listOf(child.config.alias)]) {
      const others = this.filed(name).filter((other) => other !== child);
      if (others.length) this.named.set(name, others);
      else this.named.delete(name);
    }
  }

  /** The group that a longer spec passes through, made if need be. */
  private groupFor(name: string, config: CommandConfig): Builder {
    const groups = this.filed(name);
    return groups.find((group) => overlap(group.config, config)) ??
      groups.find((group) => !config.mode || !group.config.mode) ??
      this.adopt(new Builder(name, this), name);
  }

  command(
    spec: string,
    description = "",
    config: CommandConfig = {},
    isBuiltIn?: boolean,
  ): Builder {
    checkCall(spec, description, config);
    const [names, fields] = parseCommandSpec(spec);
    const name = names.pop() ?? DEFAULT;
    const parent = names.reduce<Builder>((node, group) => node.groupFor(group, config), this);
    const words = [name, ...listOf(config.alias)];
    if (config.default && name) words.push(DEFAULT);

    const implied = parent.filed(name).find((other) => other.isImplied);
    const clashes = (other: Node) => other !== implied && overlap(other.config, config);
    words.forEach((word, index) => {
      if (words.indexOf(word) < index || parent.filed(word).some(clashes)) {
        repeated(word ? `the command "${word}"` : "a default command");
      }
    });
    const child = implied ?? new Builder(name, parent, isBuiltIn);
    child.define(fields, description, config);
    for (const word of words) parent.adopt(child, word);
    return child;
  }

  option(spec: string, description = "", config: OptionConfig = {}): this {
    checkCall(spec, description, config);
    const option = parseOption(spec, description, config);
    const flags = option.flags.map(kebabCase);
    const { lineage } = this;
    checkConfig(option);
    flags.forEach((flag, index) => flags.indexOf(flag) < index && repeated(flag));
    for (const node of this.named.size ? [...lineage, ...this.family] : lineage) {
      if (node.isBuiltIn && node !== this) continue;
      const depth = node.lineage.length - lineage.length;
      for (const other of node.optionFields) {
        // A command below may use the flags of a local option for something else.
        if (depth && (depth > 0 ? config : other.config).local) continue;
        for (const flag of other.flags) if (flags.includes(kebabCase(flag))) repeated(flag);
      }
      checkKey(option, node.optionFields);
      if (depth >= 0) checkKey(option, node.argumentFields);
    }
    this.optionFields.push(option);
    return this.changed();
  }

  argument(name: string, description = "", config: ValueConfig = {}): this {
    checkCall(name, description, config);
    const old = this.argumentFields.find(({ key }) => key === camelCase(name)) ??
      refuse(`"${this.name}" has no argument "${name}"`);
    const field = { ...old, description, config };
    checkConfig(field);
    this.argumentFields = this.argumentFields.map((one) => one === old ? field : one);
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

  catch(kind: Catcher["kind"], handler: Catcher["handler"]): this {
    this.catchers.push({ kind, handler });
    return this;
  }

  remove(name: string): this {
    const kept = this.optionFields.filter(({ flags }) => !flags.includes(name));
    const [first, ...others] = name.split(" ");
    const children = this.filed(first);
    if (kept.length === this.optionFields.length && !children.length) {
      refuse(`"${this.name}" has no command or option "${name}"`);
    }
    this.optionFields = kept;
    for (const child of children) {
      if (others.length) child.remove(others.join(" "));
      else this.disown(child);
    }
    return this.changed();
  }

  help({ host }: RunOptions = {}): string {
    const [mode = "main"] = this.lineage.flatMap(({ config }) => listOf(config.mode));
    return formatHelp(this, { mode, host });
  }

  parse(argv?: readonly string[], options?: RunOptions): Parsed<Values> {
    const reading = read(this, argv, options);
    check(reading);
    const resolved = resolve(reading);
    return {
      path: reading.node.names.slice(),
      args: resolved.args,
      rest: reading.rest,
      run: () => finish(reading, resolved),
    };
  }

  run(argv?: readonly string[], options?: RunOptions): Promise<number> {
    return finish(read(this, argv, options));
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
  const [names, fields] = parseCommandSpec(spec ?? "");
  for (const flags of [config.helpFlags, config.versionFlags]) {
    if (flags) parseOption(flags, "", {});
  }
  const root = new Builder(names.join(" ")).define(fields, config.description ?? "", config);
  return root as unknown as Command<Empty, ArgumentsOf<Spec>, never>;
}
