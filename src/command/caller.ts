// The seam between commands and whoever gives them a line. Here that is argv; a shell has its own.

import type { Completion } from "../completion.ts";
import { processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { hearInterrupt } from "../runtime/interrupts.ts";
import type { Field } from "./spec.ts";
import { DEFAULT, listOf, type Node } from "./tree.ts";
import type { Context } from "./types.ts";

/** Whoever gives one line. */
export interface Caller {
  readonly host: Host;
  readonly scope: Scope;
  /** What `ctx` tells of the caller. */
  readonly members?: Pick<Context, "shell" | "line">;
  /** Where the line came from, for its errors. */
  readonly place?: string | undefined;
  /** Aborts the line's command. */
  controller(): AbortController;
  /** Reports Ctrl-C until the returned function is called, unless the caller handles it itself. */
  onInterrupt(listener: () => void): (() => void) | undefined;
  /** Options that were given earlier, and hold unless the line says otherwise. */
  readonly standing?: readonly { field: Field; value: unknown }[];
}

/** Which commands a word can name. */
export interface Scope {
  /** Whether a line starts with the program's name. */
  readonly namesProgram: boolean;
  /** Whether `help` may stand before a command's name. */
  readonly offersHelp: boolean;
  /** The names to ask `child` about. */
  names(parent: Node): Iterable<string>;
  /** The command that is filed under a name: its own, an alias, `DEFAULT` or `*`. */
  child(parent: Node, name: string): Node | undefined;
  /** Where a word leads that names a command in another scope, and the completions of such words. */
  follow?(parent: Node, word: string): Destination | undefined;
  completeFollowed?(parent: Node, word: string): Completion[];
}

export interface Destination {
  node: Node;
  scope: Scope;
}

/** The child filed under a name in a mode. The mode's own wins, and an empty group is none. */
export function childIn(mode: string, parent: Node, name: string, scope: Scope): Node | undefined {
  let found;
  for (const child of parent.filed(name)) {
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

/** A program that is run once, with its words. A parse may never need the host or a controller. */
export class ArgvCaller implements Caller {
  readonly scope: Scope = new TreeScope();
  private readonly customHost: Host | undefined;
  private madeController: AbortController | undefined;

  constructor(host?: Host) {
    this.customHost = host;
  }

  get host(): Host {
    return this.customHost ?? processHost();
  }

  controller(): AbortController {
    this.madeController ??= new AbortController();
    return this.madeController;
  }

  onInterrupt(listener: () => void): (() => void) | undefined {
    return hearInterrupt(this.host, listener);
  }
}

/** The child that a user's word names. */
export function lookUp(parent: Node, word: string, scope: Scope): Node | undefined {
  // Only where a line starts can a scope add commands of its own.
  const isLeaf = !parent.named.size && !isLineStart(parent, scope);
  if (isLeaf || word === DEFAULT || word === "*") return undefined;
  // An accent may be part of its letter or follow it, and the two look the same.
  return scope.child(parent, word) ??
    scope.child(parent, word.normalize()) ?? scope.child(parent, word.normalize("NFD"));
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
    const child = lookUp(parent, name, scope);
    if (!child || child.config.hidden) continue;
    if (child.isImplied && !listedChildren(child, scope).size) continue;
    listed.set(child, [...listed.get(child) ?? [], name]);
  }
  return listed;
}
