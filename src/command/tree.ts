// The command tree as data.

import { english, type Say } from "../messages.ts";
import { processHost } from "../runtime/host.ts";
import { installedName } from "../runtime/installed.ts";
import type { Host } from "../runtime/interfaces.ts";
import { type Field, parseOption } from "./spec.ts";
import { createTable, type Source, type Table, type Values } from "./table.ts";
import type { CliConfig, Command, Context } from "./types.ts";

export type Handler = (args: Values, ctx: Context) => unknown;

export interface Catcher {
  kind: abstract new (...values: never[]) => unknown;
  handler(error: unknown, ctx: Context): unknown;
}

/** The name under which a default command is filed among its parent's children. */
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
  /** Like the others, it is set from the start, so that the engine sees one shape of command. */
  handler: Handler | undefined = undefined;
  argumentFields: Field[] = [];
  optionFields: Field[] = [];
  examples: string[] = [];
  befores: Handler[] = [];
  afters: Handler[] = [];
  catchers: Catcher[] = [];
  sources: Source[] = [];
  /** Its children by name and alias. A name has several when they differ in mode. */
  readonly named = new Map<string, Node[]>();
  /** On the root: counts the changes to the tree. */
  revision = 0;
  /** On the root: hears of each command that is about to change. */
  onChange: ((node: Node) => void) | undefined = undefined;
  /** Set while its definition has yet to come. It completes the command in place, or rejects. */
  load: (() => Promise<void>) | undefined = undefined;
  private cached: { revision: number; table: Table } | undefined = undefined;
  private readonly wrap: Wrap;
  private wrapped: Command | undefined = undefined;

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
    return this.lineage.some((node) => node[name].some((own) => own === item));
  }

  /** The children under a name, whatever their mode. */
  filed(name: string): Node[] {
    return this.named.get(name) ?? [];
  }

  /** Files a child under a name, in place of any earlier filing of it there. */
  adopt(child: Node, name: string): void {
    this.named.set(name, [...this.filed(name).filter((other) => other !== child), child]);
  }

  /** Takes a child out from under all its names. */
  disown(child: Node): void {
    for (const name of [DEFAULT, child.ownName, ...listOf(child.config.alias)]) {
      const others = this.filed(name).filter((other) => other !== child);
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
