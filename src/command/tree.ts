// The command tree as data, and the questions that the parser, help and completion ask of it.

import { processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { programName } from "../runtime/process.ts";
import { type Field, parseOption } from "./spec.ts";
import type { CliConfig, Context } from "./types.ts";

export type Values = Record<string, unknown>;
export type Handler = (args: Values, ctx: Context) => unknown;

export interface Catcher {
  kind: abstract new (...values: never[]) => unknown;
  handler(error: unknown, ctx: Context): unknown;
}

/** Which commands exist for one line, and where it runs. All but the first two are a shell's. */
export interface Scope {
  mode: string;
  host?: Host;
  /** Whether a command that is called by this name is withheld. */
  withholds?(command: Node, name: string): boolean;
  /** The shell's own commands, when the line was given to a shell. */
  builtins?: Node;
  openModes?: readonly string[];
  /** The command of another mode that a word such as `admin@ban` names, and that mode's scope. */
  visit?(parent: Node, word: string): [Node, Scope] | undefined;
}

/** What a parse can know of a command beforehand. */
interface Table {
  revision: number;
  /** The options that may be given after its name. */
  usable: Field[];
  byFlag: Map<string, Field>;
  /** `args` with nothing given. */
  absent: Values;
  /** The fields that need a look even when argv does not give them. */
  ruled: Field[];
}

/** The name under which a default command is filed among its parent's children. */
export const DEFAULT = "";

export function listOf<Item>(items: Item | readonly Item[] | undefined): readonly Item[] {
  return Array.isArray(items) ? items : items === undefined ? [] : [items as Item];
}

export function isList({ placeholders }: Field): boolean {
  return placeholders.length === 1 && placeholders[0].isVariadic;
}

function absentValue(field: Field): unknown {
  const { form, placeholders, config } = field;
  if (form === "nested") return {};
  if (config.count) return 0;
  if (config.reduce) return undefined;
  if (config.multiple || isList(field)) return [];
  return placeholders.length ? undefined : form === "negation";
}

function createTable(command: Node): Table {
  const fields = command.argumentFields.concat(...command.lineage.map((node) => node.optionFields));
  const { revision } = command.root;
  const table: Table = { revision, usable: [], byFlag: new Map(), absent: {}, ruled: [] };
  for (const field of fields) {
    const { key, flags, config } = field;
    // A flag and its negation imply no value between them, except by a default.
    const first = fields.find((twin) => twin.key === key)!;
    const { default: value = first === field ? absentValue(field) : first.config.default } = config;
    table.absent[key] = value;
    if (typeof value === "object" || config.env || field.isRequired) table.ruled.push(field);
    if (flags.length && (!config.local || command.optionFields.includes(field))) {
      table.usable.push(field);
      for (const flag of flags) table.byFlag.set(flag, field);
    }
  }
  return table;
}

export class Node {
  readonly ownName: string;
  readonly parent: Node | undefined;
  readonly root: Node;
  readonly names: string[];
  /** Those that it inherits from, and then itself. */
  readonly lineage: Node[];
  /** A command of argsh's own, which inherits no option, hook or handler. */
  readonly isBuiltIn: boolean | undefined;
  /** A group that a longer spec made on its way, and that is not yet defined itself. */
  isImplied = true;
  description = "";
  config: CliConfig = {};
  /** Set from the start, as `lastTable` is, so that all commands have one shape for the engine. */
  handler: Handler | undefined = undefined;
  argumentFields: Field[] = [];
  optionFields: Field[] = [];
  examples: string[] = [];
  befores: Handler[] = [];
  afters: Handler[] = [];
  catchers: Catcher[] = [];
  /** Its children by name and alias. A name has several when they differ in mode. */
  readonly named = new Map<string, Node[]>();
  /** On the root: counts changes to the commands, options and arguments of the tree. */
  revision = 0;
  private lastTable: Table | undefined = undefined;

  constructor(ownName: string, parent?: Node, isBuiltIn?: boolean) {
    this.ownName = ownName;
    this.parent = parent;
    this.root = parent?.root ?? this;
    this.names = !parent ? [] : ownName ? [...parent.names, ownName] : parent.names;
    this.lineage = parent && !isBuiltIn ? [...parent.lineage, this] : [this];
    this.isBuiltIn = isBuiltIn;
  }

  get name(): string {
    return this.parent ? this.ownName : this.program();
  }

  program(host: Host = processHost()): string {
    return this.root.ownName || programName(host.script);
  }

  /** Made at its first use, and again after any change to the tree. */
  get table(): Table {
    const isFresh = this.lastTable?.revision === this.root.revision;
    return isFresh ? this.lastTable! : this.lastTable = createTable(this);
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

  /** Whether it is a group, which does nothing unless one of its commands is named. */
  needsCommand(scope: Scope): boolean {
    return !this.handler && this.hasCommands(scope);
  }

  /** Whether it is where a shell's line starts, with the shell's own commands beside its children. */
  isShellRoot(scope: Scope): boolean {
    return !this.parent && Boolean(scope.builtins);
  }

  /** The child that a user's word names, which may be one of the shell's own. */
  lookUp(word: string, scope: Scope): Node | undefined {
    if (word === DEFAULT || word === "*") return undefined;
    return this.child(word, scope) ??
      (this.parent ? undefined : scope.builtins?.child(word, scope));
  }

  /** The children that help and completion may show, each with the words that name it. */
  listed(scope: Scope): Map<Node, string[]> {
    const listed = new Map<Node, string[]>();
    for (const name of new Set([...this.named.keys(), ...scope.builtins?.named.keys() ?? []])) {
      const child = this.lookUp(name, scope);
      if (!child || child.config.hidden || (child.isImplied && !child.listed(scope).size)) continue;
      listed.set(child, [...listed.get(child) ?? [], name]);
    }
    return listed;
  }

  /** This command and all below it. */
  get family(): Set<Node> {
    const family = new Set<Node>([this]);
    for (const { named } of family) {
      for (const child of [...named.values()].flat()) family.add(child);
    }
    return family;
  }

  /** `--version` and `--help`, less the flags that the author's own options have taken. */
  get requests(): Field[] {
    const { version, versionFlags = "-V, --version", helpFlags = "-h, --help" } = this.root.config;
    const request = (key: string, spec: string | false | undefined, description: string) => {
      if (!spec) return [];
      const option = parseOption(spec, description, {});
      const flags = option.flags.filter((flag) => !this.table.byFlag.has(flag));
      return flags.length ? [{ ...option, key, flags }] : [];
    };
    return [
      ...request("version", version && versionFlags, "Show the version"),
      ...request("help", helpFlags, "Show this help"),
    ];
  }

  /** The options that help and completion may show. */
  get listedOptions(): Field[] {
    return [...this.table.usable.filter(({ config }) => !config.hidden), ...this.requests];
  }
}
