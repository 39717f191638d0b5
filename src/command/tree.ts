// The command tree as data: its nodes, the fields in force at each, and which child a word names.

import type { Completion } from "../completion.ts";
import { english, type Say } from "../messages.ts";
import { type Host, installedName, processHost } from "../runtime/host.ts";
import { type Field, isList, kebabCase, oppositeOf, parseOption } from "./spec.ts";
import type { CliConfig, Command, Context } from "./types.ts";

export type Values = Record<string, unknown>;

/** Supplies values that argv and the variables have left open. */
export interface Source {
  /** The lower ranks are asked first. Within one, the source that was added last is. */
  rank: number;
  /** `run` waits for what it returns. `parse` cannot, and says so. */
  supply(ctx: Context, canWait: boolean): unknown;
}

/** What one command of a lineage declares itself. */
interface Level {
  readonly argumentFields: Field[];
  readonly optionFields: Field[];
  readonly sources: Source[];
}

/** An option that is on, or with `isNegated` one that is off: what a flag or a rule stands for. */
export interface OptionRef {
  field: Field;
  isNegated: boolean;
}

export interface Table {
  /** Its arguments, and then its options from the outermost on. */
  fields: Field[];
  /** The options that may be given after its name. */
  usable: Field[];
  byFlag: Map<string, Field>;
  /** `args` with nothing given. */
  absent: Values;
  /** The pairs that cannot be given together. */
  conflicts: [OptionRef, OptionRef][];
  /** The sources in force, in the order in which they are asked. */
  sources: Source[];
  /** The built-in options, once a line has needed them. */
  requests?: Field[];
}

/** The flag of `field` that `other` has too, in either case. */
export function sharedFlag(field: Field, other: Field): string | undefined {
  return field.flags.find((flag) => other.flags.some((own) => kebabCase(own) === kebabCase(flag)));
}

/** Whether a field wants the key or a flag of an option above it. A local one keeps no flag. */
export function competes(field: Field, above: Field): boolean {
  return field.key === above.key || (!above.config.local && Boolean(sharedFlag(field, above)));
}

/** Whether one of a command's own fields takes the place of an option above it. */
export function overrides({ argumentFields, optionFields }: Level, above: Field): boolean {
  const replaces = (field: Field) => field.config.override && competes(field, above);
  return optionFields.some(replaces) || argumentFields.some(replaces);
}

/** The options in force at the end of a lineage. */
export function optionsOf(lineage: readonly Level[]): Field[] {
  let options: Field[] = [];
  for (const level of lineage) {
    options = options.filter((above) => !overrides(level, above)).concat(level.optionFields);
  }
  return options;
}

/** What giving an option means: a negation turns its key off. */
export function refOf(field: Field): OptionRef {
  return { field, isNegated: field.form === "negation" };
}

/** What a flag stands for: in either case, with a nested key, or as an undeclared negation. */
export function spelledBy(options: Field[], flag: string): OptionRef | undefined {
  const ownerOf = (typed: string) =>
    options.find(({ flags, form }) =>
      form === "nested"
        ? typed.startsWith(kebabCase(flags[0]).slice(0, -1))
        : flags.some((own) => kebabCase(own).normalize() === typed.normalize())
    );
  const option = ownerOf(kebabCase(flag));
  if (option) return refOf(option);
  const field = ownerOf(oppositeOf(flag));
  const isSwitch = field?.form === "plain" && !field.placeholders.length;
  return isSwitch ? { field, isNegated: true } : undefined;
}

/** What a name in a rule stands for. It is a key, or a flag with or without its dashes. */
export function refNamed(name: string, fields: Field[]): OptionRef | undefined {
  const keyed = fields.filter(({ key }) => key === name).map(refOf);
  return keyed.find(({ isNegated }) => !isNegated) ?? keyed[0] ??
    spelledBy(fields, name) ?? spelledBy(fields, "--" + name) ?? spelledBy(fields, "-" + name);
}

/** A name that stands for nothing is passed over, since a command below may declare it. */
export function refsNamed(
  names: string | readonly string[] | undefined,
  fields: Field[],
): OptionRef[] {
  return names ? listOf(names).flatMap((name) => refNamed(name, fields) ?? []) : [];
}

/** The value of a field that has no default and is not given. */
function emptyValue(field: Field): unknown {
  const { form, placeholders, config } = field;
  if (form === "nested") return {};
  if (config.count) return 0;
  if (config.reduce) return undefined;
  if (config.multiple || isList(field)) return [];
  return placeholders.length ? undefined : form === "negation";
}

/** A flag and its negation imply no value between them, except by a default. */
function absentValue(field: Field, twin: Field | undefined): unknown {
  if (field.config.default !== undefined) return field.config.default;
  return twin ? twin.config.default : emptyValue(field);
}

function createTable(lineage: readonly Level[]): Table {
  const command = lineage[lineage.length - 1];
  const fields = command.argumentFields.concat(optionsOf(lineage));
  const table: Table = {
    fields,
    usable: [],
    byFlag: new Map(),
    absent: {},
    conflicts: [],
    sources: lineage.flatMap((level) => level.sources).reverse().sort((one, other) =>
      one.rank - other.rank
    ),
  };
  const byKey = new Map<string, Field>();
  for (const field of fields) {
    const { key, flags, config } = field;
    table.absent[key] = absentValue(field, byKey.get(key));
    byKey.set(key, field);
    for (const rival of refsNamed(config.conflicts, fields)) {
      if (rival.field !== field) table.conflicts.push([refOf(field), rival]);
    }
    if (flags.length && (!config.local || command.optionFields.includes(field))) {
      table.usable.push(field);
      for (const flag of flags) table.byFlag.set(flag, field);
    }
  }
  return table;
}

export type Handler = (args: Values, ctx: Context) => unknown;

export interface Catcher {
  kind: abstract new (...values: never[]) => unknown;
  handler(error: unknown, ctx: Context): unknown;
}

/** The name that a default command has among its parent's children. */
export const DEFAULT = "";

/** The lists of a command that also hold for those below it. */
export const INHERITED_LISTS = [
  "optionFields",
  "befores",
  "afters",
  "catchers",
  "sources",
] as const;

/** A setting that takes one name or several, as a list. */
export function listOf(names: string | readonly string[] | undefined): readonly string[] {
  return typeof names === "string" ? [names] : names ?? [];
}

/** Gives a node the methods of a command. They run it, so the tree cannot import them. */
type Wrap = (node: Node) => Command;

export class Node {
  readonly ownName: string;
  readonly parent: Node | undefined;
  readonly root: Node;
  /** The names that lead to it. */
  readonly path: string[];
  /** Those that it inherits from, and then itself. */
  readonly lineage: Node[];
  /** It inherits no option, hook or handler, and does not make its parent a group. */
  readonly isStandalone: boolean;
  /** Words the messages of its program. */
  say: Say;
  /** A group that a longer spec made on its way, and that is not yet defined itself. */
  isImplied = true;
  description = "";
  config: CliConfig = {};
  handler: Handler | undefined;
  argumentFields: Field[] = [];
  optionFields: Field[] = [];
  examples: string[] = [];
  befores: Handler[] = [];
  afters: Handler[] = [];
  catchers: Catcher[] = [];
  sources: Source[] = [];
  /** Its children by name and alias. A name has several when they differ in mode. */
  readonly named = new Map<string, Node[]>();
  /** Every key and flag that it has had. An option with none of them cannot clash here. */
  readonly usedNames = new Set<string>();
  /** On the root: the commands with an `init`, in the order of their definition. */
  readonly withInit: Node[] = [];
  /** On the root: counts the changes to the tree. */
  revision = 0;
  /** On the root: hears of each command that is about to change. */
  onChange: ((node: Node) => void) | undefined;
  /** Set while its definition has yet to come. It completes the command in place, or rejects. */
  load: (() => Promise<void>) | undefined;
  private cached: { revision: number; table: Table } | undefined;
  private readonly wrap: Wrap;
  private wrapped: Command | undefined;

  /** `origin` is its parent, or for a root the way in which its tree makes commands. */
  constructor(ownName: string, origin: Node | Wrap, isStandalone = false) {
    const parent = origin instanceof Node ? origin : undefined;
    const above = parent?.path ?? [];
    this.ownName = ownName;
    this.parent = parent;
    this.root = parent?.root ?? this;
    this.path = parent && ownName ? [...above, ownName] : above;
    this.lineage = parent && !isStandalone ? [...parent.lineage, this] : [this];
    this.isStandalone = isStandalone;
    this.say = parent?.say ?? english;
    this.wrap = origin instanceof Node ? origin.wrap : origin;
  }

  /** The object that its author has, always the same one. */
  get command(): Command {
    this.wrapped ??= this.wrap(this);
    return this.wrapped;
  }

  get name(): string {
    return this.parent ? this.ownName : this.program();
  }

  program(host: Host = processHost()): string {
    return this.root.ownName || installedName(host.script);
  }

  /** A command's name as it is compared. */
  fold(name: string): string {
    // An accent may be part of its letter or follow it, and the two look the same.
    return (this.root.config.ignoreCase ? name.toLowerCase() : name).normalize();
  }

  /** Every change to a command starts here. */
  willChange(): void {
    this.root.revision++;
    this.root.onChange?.(this);
  }

  /** Made at its first use, and again after any change to the tree. */
  get table(): Table {
    const { revision } = this.root;
    if (this.cached?.revision !== revision) {
      this.cached = { revision, table: createTable(this.lineage) };
    }
    return this.cached.table;
  }

  /** Whether an item is in one of its lists, or in that list of a command above it. */
  has(name: (typeof INHERITED_LISTS)[number], item: unknown): boolean {
    return this.lineage.some((node) => (node[name] as unknown[]).includes(item));
  }

  /** The children under a name, whatever their mode. */
  childrenNamed(name: string): Node[] {
    return this.named.get(name) ?? [];
  }

  /** Adds a child under a name, unless it is there already. */
  addChild(child: Node, name: string): void {
    this.named.set(name, [...this.childrenNamed(name).filter((other) => other !== child), child]);
  }

  /** Takes a child out from under all its names. */
  removeChild(child: Node): void {
    for (const name of [DEFAULT, child.ownName, ...listOf(child.config.alias)]) {
      const others = this.childrenNamed(name).filter((other) => other !== child);
      if (others.length) this.named.set(name, others);
      else this.named.delete(name);
    }
  }

  get children(): Node[] {
    return [...new Set([...this.named.values()].flat())];
  }

  /** This command and all below it. */
  get family(): Set<Node> {
    const family = new Set<Node>([this]);
    for (const { children } of family) for (const child of children) family.add(child);
    return family;
  }

  /** `--version` and `--help`, less the flags that the author's own options have taken. */
  get requests(): Field[] {
    const { table, say, root: { config } } = this;
    const { version, versionFlags = "-V, --version", helpFlags = "-h, --help" } = config;
    const request = (key: string, spec: string | false | undefined, description: string) => {
      if (!spec) return [];
      const option = parseOption(spec, description, { key });
      const flags = option.flags.filter((flag) => !table.byFlag.has(flag));
      return flags.length ? [{ ...option, flags }] : [];
    };
    table.requests ??= [
      ...request("version", version && versionFlags, say("Show the version")),
      ...request("help", helpFlags, say("Show this help")),
    ];
    return table.requests;
  }

  /** `help` or `version`, if a flag asks for that. */
  requestBy(flag: string): string | undefined {
    return this.requests.find(({ flags }) => flags.includes(flag))?.key;
  }

  /** The options that help and completion may show. */
  get listedOptions(): Field[] {
    return [...this.table.usable.filter(({ config }) => !config.hidden), ...this.requests];
  }
}

/** Which commands a word can name. */
export interface Scope {
  /** Whether a line starts with the program's name. */
  readonly namesProgram: boolean;
  /** Whether `help` may stand before a command's name. */
  readonly offersHelp: boolean;
  /** What the program's help says besides. */
  readonly note?: string | undefined;
  /** The names to ask `child` about. */
  names(parent: Node): Iterable<string>;
  /** The command with a name: its own, an alias, `DEFAULT` or `*`. */
  child(parent: Node, name: string): Node | undefined;
  /** Where a word leads that names a command in another scope, and the completions of such words. */
  follow?(parent: Node, word: string): Destination | undefined;
  completeFollowed?(parent: Node, word: string): Completion[];
}

export interface Destination {
  node: Node;
  scope: Scope;
}

/** The child with a name in a mode. The mode's own wins, and an empty group is none. */
export function childIn(mode: string, parent: Node, name: string, scope: Scope): Node | undefined {
  let found;
  for (const child of parent.childrenNamed(name)) {
    const modes = child.config.mode;
    if (modes === undefined) found ??= child;
    else if (listOf(modes).includes(mode)) found = child;
  }
  return found?.isImplied && !hasCommands(found, scope) ? undefined : found;
}

/** The tree as it stands in one mode, with nothing added or withheld. */
export class TreeScope implements Scope {
  readonly namesProgram = true;
  readonly offersHelp = true;
  private readonly mode: string;

  constructor(mode = "main") {
    this.mode = mode;
  }

  names(parent: Node): Iterable<string> {
    return parent.named.keys();
  }

  child(parent: Node, name: string): Node | undefined {
    return childIn(this.mode, parent, name, this);
  }
}

/** The tree in a mode that has a command. */
export function scopeOf({ lineage }: Node): Scope {
  return new TreeScope(lineage.flatMap(({ config }) => listOf(config.mode))[0]);
}

/** The child that a user's word names. */
export function lookUp(parent: Node, word: string, scope: Scope): Node | undefined {
  // Only where a line starts can a scope add commands of its own.
  const isLeaf = !parent.named.size && !isLineStart(parent, scope);
  if (isLeaf || word === DEFAULT || word === "*") return undefined;
  const named = scope.child(parent, word);
  if (named) return named;
  const sought = parent.fold(word);
  for (const name of scope.names(parent)) {
    const child = parent.fold(name) === sought && scope.child(parent, name);
    if (child) return child;
  }
}

export function hasCommands(parent: Node, scope: Scope): boolean {
  for (const name of parent.named.keys()) {
    const child = scope.child(parent, name);
    if (child && !child.isStandalone) return true;
  }
  return false;
}

/** Whether it is a group, which does nothing unless one of its commands is named. */
export function needsCommand(node: Node, scope: Scope): boolean {
  return !node.handler && hasCommands(node, scope);
}

/** Whether no word at all is typed to reach it, so that a line there starts with a command. */
export function isLineStart(node: Node, scope: Scope): boolean {
  return !node.parent && !scope.namesProgram;
}

/** The children that help and completion may show, each with the words that name it. */
export function listedChildren(parent: Node, scope: Scope): Map<Node, string[]> {
  const listed = new Map<Node, string[]>();
  for (const name of scope.names(parent)) {
    const child = name !== DEFAULT && name !== "*" && scope.child(parent, name);
    if (!child || child.config.hidden) continue;
    if (child.isImplied && !listedChildren(child, scope).size) continue;
    listed.set(child, [...listed.get(child) ?? [], name]);
  }
  return listed;
}
