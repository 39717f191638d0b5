// The command tree as data, and the questions that the parser, help and completion ask of it.

import { processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { programName } from "../runtime/process.ts";
import { type Option, parseOption, type Placeholder } from "./spec.ts";
import type { CliConfig, Context, ValueConfig } from "./types.ts";

export type Values = Record<string, unknown>;
export type Handler = (args: Values, ctx: Context) => unknown;

export interface Argument {
  /** As messages show it: `<file>`. */
  name: string;
  key: string;
  placeholder: Placeholder;
  description: string;
  config: ValueConfig;
}

export interface Trap {
  kind: abstract new (...values: never[]) => unknown;
  handler(error: unknown, ctx: Context): unknown;
}

/** Which commands exist for one line, and where it runs. */
export interface Scope {
  mode: string;
  host?: Host;
  openModes?: readonly string[];
  /** Whether a shell withholds a command that is called by this name. */
  withholds?(command: Node, name: string): boolean;
  /** The shell's own commands, when the line was given to a shell. */
  builtins?: Node;
}

/** What a parse can know of a command beforehand. */
export interface Table {
  revision: number;
  /** `args` with nothing given. */
  absent: Values;
  /** The keys of `absent` whose values must be copied. */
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
  readonly ownName: string;
  readonly parent: Node | undefined;
  readonly root: Node;
  readonly path: string[];
  /** Those that it inherits from, and then itself. */
  readonly lineage: Node[];
  /** A command of argsh's own, which inherits no option, hook or handler. */
  readonly isBuiltIn: boolean | undefined;
  /** A group that a longer spec made on its way, and that is not yet defined itself. */
  isImplied = true;
  description = "";
  config: CliConfig = {};
  arguments: Argument[] = [];
  handler: Handler | undefined;
  options: Option[] = [];
  examples: string[] = [];
  befores: Handler[] = [];
  afters: Handler[] = [];
  traps: Trap[] = [];
  /** Its children by name and alias. A name has several when they differ in mode. */
  readonly named = new Map<string, Node[]>();
  /** On the root: counts changes to the commands, options and arguments of the tree. */
  revision = 0;
  table: Table | undefined;

  constructor(ownName: string, parent?: Node, isBuiltIn?: boolean) {
    this.ownName = ownName;
    this.parent = parent;
    this.root = parent?.root ?? this;
    this.path = !parent ? [] : ownName ? [...parent.path, ownName] : parent.path;
    this.lineage = parent && !isBuiltIn ? [...parent.lineage, this] : [this];
    this.isBuiltIn = isBuiltIn;
  }

  get name(): string {
    return this.parent ? this.ownName : this.program();
  }

  program(host: Host = processHost()): string {
    return this.root.ownName || programName(host.script);
  }

  /** The child filed under a name in this scope. A mode's own wins over one for all modes. */
  child(name: string, scope: Scope): Node | undefined {
    let found;
    for (const child of this.named.get(name) ?? []) {
      const { mode } = child.config;
      if (mode === undefined) found ??= child;
      else if (listOf(mode).includes(scope.mode)) found = child;
    }
    const isEmpty = found?.isImplied && !found.hasCommands(scope);
    return isEmpty || (found && scope.withholds?.(found, name)) ? undefined : found;
  }

  hasCommands(scope: Scope): boolean {
    for (const name of this.named.keys()) {
      const child = this.child(name, scope);
      if (child && !child.isBuiltIn) return true;
    }
    return false;
  }

  /** The child that a user's word names, which may be one of the shell's own. */
  find(word: string, scope: Scope): Node | undefined {
    if (word === DEFAULT || word === "*") return undefined;
    return this.child(word, scope) ??
      (this.parent ? undefined : scope.builtins?.child(word, scope));
  }

  /** The children that help and completion may show, each with the words that name it. */
  listed(scope: Scope): Map<Node, string[]> {
    const listed = new Map<Node, string[]>();
    for (const name of [...this.named.keys(), ...scope.builtins?.named.keys() ?? []]) {
      const child = this.find(name, scope);
      if (!child || child.config.hidden || (child.isImplied && !child.listed(scope).size)) continue;
      listed.set(child, [...new Set(listed.get(child)).add(name)]);
    }
    return listed;
  }

  /** This command and all below it. */
  get family(): Set<Node> {
    const family = new Set<Node>().add(this);
    for (const { named } of family) {
      for (const children of named.values()) {
        for (const child of children) family.add(child);
      }
    }
    return family;
  }

  /** The options that may be given after this command's name. */
  get usableOptions(): Option[] {
    return this.lineage.flatMap((node) =>
      node.options.filter(({ config }) => node === this || !config.local)
    );
  }

  get usableFlags(): string[] {
    return this.usableOptions.flatMap(({ flags }) => flags);
  }

  /** `--version` and `--help`, less the flags that the author's own options have taken. */
  get requests(): Option[] {
    const { version, versionFlags = "-V, --version", helpFlags = "-h, --help" } = this.root.config;
    const taken = this.usableFlags;
    const request = (key: string, spec: string | false | undefined, description: string) => {
      if (!spec) return [];
      const option = parseOption(spec, description, {});
      const flags = option.flags.filter((flag) => !taken.includes(flag));
      return flags.length ? [{ ...option, key, flags }] : [];
    };
    return [
      ...request("version", version && versionFlags, "Show the version"),
      ...request("help", helpFlags, "Show this help"),
    ];
  }

  /** The options that help and completion may show. */
  get listedOptions(): Option[] {
    return [...this.usableOptions.filter(({ config }) => !config.hidden), ...this.requests];
  }
}
