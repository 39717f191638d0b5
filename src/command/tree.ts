// The command tree as data, and the questions that the parser, help and completion ask of it.

import { processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { programName } from "../runtime/process.ts";
import { kebabCase, type OptionSpec, parseOptionSpec, type Placeholder } from "./spec.ts";
import type { CliConfig, Context, OptionConfig, ValueConfig } from "./types.ts";

export type Values = Record<string, unknown>;
export type Handler = (args: Values, ctx: Context) => unknown;

export interface Option extends OptionSpec {
  description: string;
  config: OptionConfig;
}

export interface Argument {
  key: string;
  placeholder: Placeholder;
  description: string;
  config: ValueConfig;
}

export interface Trap {
  kind: abstract new (...values: never[]) => unknown;
  handler(error: unknown, ctx: Context): unknown;
}

/** Which commands exist for one line, and in whose name it runs. */
export interface Scope {
  mode: string;
  openModes?: readonly string[];
  disabled?: readonly string[];
  /** The shell's own commands, when the line was given to a shell. */
  builtins?: Node;
  host?: Host;
}

/** What a command's parse looks up, inherited options included. */
export interface Table {
  revision: number;
  options: Option[];
  flags: Map<string, Option>;
  hasDigitFlag: boolean;
  /** `args` with nothing given. */
  absent: Values;
  /** The keys of `absent` whose values a parse must copy. */
  mutable: string[];
  /** The options that need a look even when argv does not give them. */
  ruled: Option[];
}

/** The name under which a default command is filed among its parent's children. */
export const DEFAULT = "";

export function listOf<Item>(items: Item | readonly Item[] | undefined): readonly Item[] {
  return Array.isArray(items) ? items : items === undefined ? [] : [items as Item];
}

export class Node {
  readonly root: Node;
  description = "";
  config: CliConfig = {};
  arguments: Argument[] = [];
  readonly options: Option[] = [];
  /** In the order of definition. */
  readonly children = new Set<Node>();
  /** By name and alias. A name has several commands when they differ in mode. */
  readonly named = new Map<string, Node[]>();
  readonly examples: string[] = [];
  readonly befores: Handler[] = [];
  readonly afters: Handler[] = [];
  readonly traps: Trap[] = [];
  handler: Handler | undefined;
  /** A group that a longer spec made on its way, and that is not yet defined itself. */
  isImplied = false;
  /** A command of argsh's own, which inherits no option, hook or handler. */
  isBuiltIn = false;
  /** On the root: counts changes to the tree. */
  revision = 0;
  /** On the root: while set, it collects a way to undo each addition. */
  journal: (() => void)[] | undefined;
  readonly ownName: string;
  readonly parent: Node | undefined;
  #table: Table | undefined;

  constructor(ownName: string, parent?: Node) {
    this.ownName = ownName;
    this.parent = parent;
    this.root = parent?.root ?? this;
  }

  get name(): string {
    return this.parent ? this.ownName : this.program();
  }

  program(host: Host = processHost()): string {
    return this.root.ownName || programName(host.script);
  }

  get path(): string[] {
    const path = this.parent?.path ?? [];
    if (this.parent && this.ownName) path.push(this.ownName);
    return path;
  }

  /** This command after those that it inherits from. */
  get lineage(): Node[] {
    return this.parent && !this.isBuiltIn ? [...this.parent.lineage, this] : [this];
  }

  /** The words that name this command. */
  get spellings(): string[] {
    return [this.ownName, ...listOf(this.config.alias)].filter((name) => name && name !== "*");
  }

  get table(): Table {
    if (this.#table?.revision !== this.root.revision) this.#table = buildTable(this);
    return this.#table;
  }

  /** The child filed under a name in this scope. A mode's own wins over one for all modes. */
  child(name: string, scope: Scope): Node | undefined {
    let found;
    for (const child of this.named.get(name) ?? []) {
      const { mode } = child.config;
      if (mode === undefined) found ??= child;
      else if (listOf(mode).includes(scope.mode)) found = child;
    }
    if (found && scope.disabled) {
      const spelled = [name, found.ownName].map((last) => [...this.path, last].join(" "));
      if (spelled.some((path) => scope.disabled?.includes(path))) return undefined;
    }
    return found?.isImplied && !found.hasCommands(scope) ? undefined : found;
  }

  #has(child: Node, scope: Scope): boolean {
    return this.child(child.ownName, scope) === child;
  }

  hasCommands(scope: Scope): boolean {
    for (const child of this.children) if (!child.isBuiltIn && this.#has(child, scope)) return true;
    return false;
  }

  /** The child that a user's word names, which may be one of the shell's own. */
  find(word: string, scope: Scope): Node | undefined {
    if (word === DEFAULT || word === "*") return undefined;
    return this.child(word, scope) ??
      (this.parent ? undefined : scope.builtins?.child(word, scope));
  }

  /** The children that help and completion may show. */
  listed(scope: Scope): Node[] {
    const own = [...this.children].filter((child) => !child.isHidden && this.#has(child, scope));
    const builtins = this.parent || this === scope.builtins ? [] : scope.builtins?.listed(scope);
    return own.concat(builtins?.filter((child) => this.find(child.ownName, scope) === child) ?? []);
  }

  get isHidden(): boolean {
    if (this.isImplied) return [...this.children].every((child) => child.isHidden);
    return Boolean(this.config.hidden);
  }

  /** `--help` and `--version`, less the spellings that the author's own options have taken. */
  get requests(): Option[] {
    const { version, versionFlags = "-V, --version", helpFlags = "-h, --help" } = this.root.config;
    const request = (key: string, spec: string | false | undefined, description: string) => {
      if (!spec) return [];
      const parsed = parseOptionSpec(spec);
      const flags = parsed.flags.filter((flag) => !this.table.flags.has(flag));
      return flags.length ? [{ ...parsed, key, flags, description, config: {} }] : [];
    };
    return [
      ...request("version", version && versionFlags, "Show the version"),
      ...request("help", helpFlags, "Show this help"),
    ];
  }

  /** The options that help and completion may show. */
  get listedOptions(): Option[] {
    return this.table.options.filter((option) => !option.config.hidden).concat(this.requests);
  }

  /** This command and all below it. */
  get family(): Node[] {
    return [this, ...[...this.children].flatMap((child) => child.isBuiltIn ? [] : child.family)];
  }
}

function absentValue({ form, placeholders, config }: Option): unknown {
  if (form === "nested") return {};
  if (config.count) return 0;
  if (config.reduce) return undefined;
  if (config.multiple || (placeholders.length === 1 && placeholders[0].variadic)) return [];
  return placeholders.length ? undefined : form === "negation";
}

function buildTable(command: Node): Table {
  const options = command.lineage.flatMap((node) => node.options);
  const flags = new Map<string, Option>();
  const absent: Values = {};
  let hasDigitFlag = false;
  for (const { key, placeholder, config } of command.arguments) {
    absent[key] = config.default === undefined && placeholder.variadic ? [] : config.default;
  }
  for (const option of options) {
    for (const flag of option.flags) {
      flags.set(kebabCase(flag), option);
      hasDigitFlag ||= flag[1] >= "0" && flag[1] <= "9";
    }
    const { key, config } = option;
    // A flag and its negation share a key. Together they imply no value, except by a default.
    const twin = Object.hasOwn(absent, key) && options.find((other) => other.key === key);
    if (config.default !== undefined) absent[key] = config.default;
    else absent[key] = twin ? twin.config.default : absentValue(option);
  }
  return {
    revision: command.root.revision,
    options,
    flags,
    hasDigitFlag,
    absent,
    mutable: Object.keys(absent).filter((key) => typeof absent[key] === "object"),
    ruled: options.filter(({ config }) => config.env || config.required),
  };
}
