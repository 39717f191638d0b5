// Defining a program: the methods of a command, and the mistakes that they refuse at once.

import { translator } from "../messages.ts";
import { blockingHost, exit, type Host, processHost, wordsOf } from "../runtime/host.ts";
import { atCallOf, CliError } from "../text.ts";
import { formatHelp, pageOf, plainPage } from "./help.ts";
import {
  check,
  exitCodeOf,
  Invocation,
  invocationOf,
  type Outcome,
  printingHost,
  reportUsage,
} from "./invocation.ts";
import { parseLoaded, ParseResult } from "./parser.ts";
import { camelCase, type Field, kebabCase, parseCommandSpec, parseOption } from "./spec.ts";
import {
  type Catcher,
  DEFAULT,
  type Handler,
  INHERITED_LISTS,
  listOf,
  Node,
  optionsOf,
  overrides,
  scopeOf,
  sharedFlag,
  TreeScope,
  type Values,
} from "./tree.ts";
import type {
  ArgumentsOf,
  CliConfig,
  Command,
  CommandConfig,
  Empty,
  OptionConfig,
  Parsed,
  ParseOptions,
  RunOptions,
  ValueConfig,
} from "./types.ts";
import { Resolver, setOwn } from "./values.ts";

export function refuse(message: string): never {
  throw new TypeError(message);
}

const REMEDY = " (use `key` for another key, or `override` to replace an inherited option)";

function repeated(what: string, remedy = ""): never {
  refuse(`${what} is already defined${remedy}`);
}

/** Other libraries take a default or a function here, which would be ignored in silence. */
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
  if (![value].flat().every((item) => choices.some((choice) => choice === item))) {
    refuse(`the default of ${label} is not one of its choices`);
  }
}

/** Only a flag and its negation may share a key. */
function isPair(one: Field, other: Field): boolean {
  const forms = [one.form, other.form];
  return one.form !== other.form && forms.includes("negation") && !forms.includes("argument");
}

function checkKey(field: Field, others: readonly Field[]): void {
  const clash = others.find((other) => other.key === field.key && !isPair(field, other));
  const involvesOption = clash && field.flags.length + clash.flags.length > 0;
  if (clash || field.key === "__proto__") {
    repeated(`the key "${field.key}"`, involvesOption ? REMEDY : "");
  }
}

function checkArguments(command: Node, fields: Field[]): void {
  const options = optionsOf(command.lineage);
  fields.forEach((field, index) => {
    checkKey(field, fields.slice(0, index));
    if (!field.config.override) checkKey(field, options);
  });
}

function checkFlags(option: Field, others: readonly Field[]): void {
  for (const other of others) {
    const flag = sharedFlag(other, option);
    if (flag) repeated(flag, REMEDY);
  }
}

/** An option must fit beside those that its command inherits, and those of the commands below. */
export function checkOption(command: Node, option: Field): void {
  const { key, flags, config } = option;
  checkConfig(option);
  const names = [key, ...flags.map(kebabCase)];
  names.forEach((name, index) => {
    if (names.indexOf(name) < index) repeated(name);
  });
  const { lineage, named, optionFields: own } = command;
  const relatives = named.size ? [...lineage, ...command.family] : lineage;
  const mayClash = relatives.some(({ usedNames }) => names.some((name) => usedNames.has(name)));
  for (const name of names) command.usedNames.add(name);
  if (!mayClash && key !== "__proto__") return;
  const inForce = config.override ? own : optionsOf(lineage);
  // A command may use the flags of a local option above it for something else.
  checkFlags(option, inForce.filter((other) => !other.config.local || own.includes(other)));
  checkKey(option, inForce.concat(command.argumentFields));
  checkBelow(command, option);
}

function checkBelow(parent: Node, option: Field): void {
  for (const child of parent.children) {
    if (child.isStandalone || overrides(child, option)) continue;
    if (!option.config.local) checkFlags(option, child.optionFields);
    checkKey(option, child.optionFields.concat(child.argumentFields));
    checkBelow(child, option);
  }
}

/** Whether two commands exist in the same mode. One for all modes gives way to a mode's own. */
function shareMode({ mode }: CommandConfig, other: CommandConfig): boolean {
  return mode === other.mode || listOf(other.mode).some((one) => listOf(mode).includes(one));
}

/** `names` are those that a child is about to get. */
function checkNames(
  parent: Node,
  child: Node,
  names: string[],
  config: CommandConfig,
): void {
  const clashes = (other: Node) => other !== child && shareMode(other.config, config);
  names.forEach((name, index) => {
    if (names.indexOf(name) < index || parent.childrenNamed(name).some(clashes)) {
      repeated(name ? `the command "${name}"` : "a default command");
    }
  });
}

/** Gives a command what its spec declares. */
export function define(node: Node, fields: Field[], description: string, config: CliConfig): void {
  checkArguments(node, fields);
  node.willChange();
  for (const { key } of fields) node.usedNames.add(key);
  if (config.init) node.root.withInit.push(node);
  node.argumentFields = fields;
  node.description = description;
  node.config = config;
  node.isImplied = false;
}

/** The group that a longer spec passes through, made if need be. */
function groupFor(parent: Node, name: string, config: CommandConfig): Node {
  const groups = parent.childrenNamed(name);
  const found = groups.find((group) => shareMode(group.config, config)) ??
    groups.find((group) => !config.mode || !group.config.mode);
  if (found) return found;
  const group = new Node(name, parent);
  parent.addChild(group, name);
  return group;
}

/** Adds a command at a path, or defines the group that a longer spec has made there. */
export function addCommand(
  base: Node,
  { names, fields }: { names: string[]; fields: Field[] },
  description: string,
  config: CliConfig,
  kind: "inheriting" | "standalone" = "inheriting",
): Node {
  const name = names.at(-1) ?? DEFAULT;
  let parent = base;
  for (const group of names.slice(0, -1)) parent = groupFor(parent, group, config);
  const child = parent.childrenNamed(name).find((other) => other.isImplied) ??
    new Node(name, parent, kind === "standalone");
  const allNames = [name, ...listOf(config.alias)];
  if (config.default && name) allNames.push(DEFAULT);
  checkNames(parent, child, allNames, config);
  define(child, fields, description, config);
  for (const one of allNames) parent.addChild(child, one);
  return child;
}

/** Adds to one of a command's lists. */
export function append<Item>(node: Node, list: Item[], item: Item): void {
  node.willChange();
  list.push(item);
}

/** Adds the options, hooks and handlers of `other`, but none that the command has from above. */
function takeOver(node: Node, other: Node): void {
  const options = other.optionFields.filter((option) => !node.has("optionFields", option));
  for (const option of options) checkOption(node, option);
  for (const name of INHERITED_LISTS) {
    for (const item of other[name]) if (!node.has(name, item)) append(node, node[name], item);
  }
}

/** Removes an option by a flag, or a command by its path. */
function remove(node: Node, name: string): void {
  const kept = node.optionFields.filter(({ flags }) => !flags.includes(name));
  const [first, ...others] = name.split(" ");
  const children = node.childrenNamed(first);
  if (kept.length === node.optionFields.length && !children.length) {
    refuse(`"${node.name}" has no command or option "${name}"`);
  }
  node.willChange();
  node.optionFields = kept;
  for (const child of children) {
    if (others.length) remove(child, others.join(" "));
    else node.removeChild(child);
  }
}

function argvOf(argv: readonly string[] | undefined, { host }: RunOptions): readonly string[] {
  // A custom host never falls back to the words of this process.
  return wordsOf(argv ?? (host && (host.argv ?? [])));
}

/** Runs one command as a whole program. */
function runProgram(
  root: Node,
  { host = processHost() }: RunOptions,
  work: (invocation: Invocation) => Promise<Outcome>,
): Promise<number> {
  const invocation = new Invocation(root, host);
  return invocation.runProgram(async () => (await work(invocation)).code);
}

/** Not written in its property's place: V8 would keep it, and the parse, until a full collection. */
function runnerOf(parsed: ParseResult, resolver: Resolver, host: Host): () => Promise<number> {
  const work = (invocation: Invocation) =>
    invocation.prepare(parsed, resolver).attempt(() => {}, () => invocation.runCommand());
  return () => runProgram(parsed.node.root, { host }, work);
}

/** What `parse` gives. */
class ParsedLine implements Parsed<Values> {
  readonly path: string[];
  readonly args: Values;
  readonly rest: string[];
  readonly run: () => Promise<number>;
  /** Truly private, so that it does not show when the result is printed or compared. */
  readonly #resolver: Resolver;

  constructor(parsed: ParseResult, { host = processHost() }: RunOptions) {
    const { root, path } = parsed.node;
    const resolver = new Resolver(parsed, { host }).gather();
    for (const source of resolver.table.sources) {
      source.supply(new Invocation(root, host).prepare(parsed, resolver).ctx, false);
    }
    this.path = [...path];
    this.args = resolver.finish();
    this.rest = parsed.rest;
    this.run = runnerOf(parsed, resolver, host);
    this.#resolver = resolver;
  }

  get given(): Parsed<Values>["given"] {
    return this.#resolver.given;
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

  finally(hook: Handler): this {
    return this.before((_, ctx) => invocationOf(ctx).addCleanUp(hook));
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
    return formatHelp(this.node, scopeOf(this.node), plainPage(host));
  }

  parse(argv?: readonly string[], options: ParseOptions = {}): Parsed<Values> {
    const { root } = this.node;
    const parsed = new ParseResult(root, argvOf(argv, options), new TreeScope()).settle();
    if (parsed.node.load) refuse(`parse cannot load "${parsed.node.name}"; use run`);
    const printer = () => printingHost(options.host ?? blockingHost(), parsed.occurrences);
    try {
      check(parsed, () => options.exit ? pageOf(printer()) : plainPage(options.host));
      return new ParsedLine(parsed, options);
    } catch (error) {
      if (!(error instanceof CliError)) throw error;
      if (options.exit) exit(reportUsage(error, parsed, printer()));
      error.exitCode = exitCodeOf(error, root);
      throw error;
    }
  }

  run(argv?: readonly string[], options: RunOptions = {}): Promise<number> {
    const { root } = this.node;
    const read = () => new ParseResult(root, argvOf(argv, options), new TreeScope()).settle();
    return runProgram(
      root,
      options,
      async (invocation) => invocation.execute(await parseLoaded(read)),
    );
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
