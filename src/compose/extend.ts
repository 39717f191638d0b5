// Extensions: code that adds to a running program, and can be taken away again.

import { asCommand, Builder, builderOf } from "../command/cli.ts";
import { INHERITED_LISTS, type Node } from "../command/tree.ts";
import type { Command } from "../command/types.ts";
import { CliError, messageOf } from "../errors.ts";
import { fs, paths, requirePermission, stat, toPath, toUrl } from "../runtime/files.ts";
import { importModule } from "../runtime/globals.ts";
import { hasLoaded } from "./mount.ts";

/** An extension with code for its own removal. */
export interface ExtensionModule<App = Command> {
  /** Adds to the program. It may be async. */
  register(app: App): unknown;
  /** Frees what `register` took, such as timers. Its commands and options go by themselves. */
  unregister?: ExtensionModule<App>["register"] | undefined;
}

/** A function of the program, a module, or the path or URL of either. */
export type Extension<App = Command> =
  | ((app: App) => unknown)
  | ExtensionModule<App>
  | string
  | URL;

function listsOf(node: Node): unknown[][] {
  return [node.examples, ...INHERITED_LISTS.map((name) => node[name])];
}

/** Takes a command away. If others' commands are still in it, a bare group stays for them. */
function withdraw(command: Node): void {
  const { parent, ownName } = command;
  if (!parent?.filed(ownName).includes(command)) return;
  parent.disown(command);
  if (!command.named.size || hasLoaded(command)) return;
  for (const list of listsOf(command)) list.length = 0;
  const bare = { isImplied: true, description: "", config: {}, argumentFields: [] };
  Object.assign(command, bare, { handler: undefined });
  parent.adopt(command, ownName);
}

function snapshotOf(node: Node) {
  return { ...node, lists: listsOf(node).map((list) => [...list]) };
}

type Snapshot = ReturnType<typeof snapshotOf>;

/** Undoes what happened to a command between two moments. What somebody else did later stays. */
function revert(node: Node, before: Snapshot, after: Snapshot): void {
  if (before.isImplied) {
    if (!after.isImplied) withdraw(node);
    return;
  }
  if (node.handler === after.handler) node.handler = before.handler;
  if (node.argumentFields === after.argumentFields) node.argumentFields = before.argumentFields;
  listsOf(node).forEach((list, index) => {
    const old = before.lists[index];
    after.lists[index].forEach((item, at) => {
      const isNew = at >= old.length || (old[at] !== item && !old.includes(item));
      if (isNew && list.includes(item)) list.splice(list.lastIndexOf(item), 1);
    });
  });
}

/** Notes what an extension adds to a tree, so that it can be taken away again. */
interface Journal {
  /** Notes every change to the tree until `change` returns, or first awaits. */
  record<Result>(change: () => Result): Result;
  /** A stand-in for a command, whose methods are recorded whenever they are called. */
  standIn(command: Builder): Builder;
  undo(): void;
}

function createJournal(root: Node): Journal {
  const changes: Parameters<typeof revert>[] = [];
  let isRecording = false;

  function record<Result>(change: () => Result): Result {
    if (isRecording) return change();
    const outer = root.onChange;
    const changed = new Map<Node, Snapshot>();
    isRecording = true;
    root.onChange = (node) => {
      outer?.(node);
      if (!changed.has(node)) changed.set(node, snapshotOf(node));
    };
    try {
      return change();
    } finally {
      isRecording = false;
      root.onChange = outer;
      for (const [node, before] of changed) changes.push([node, before, snapshotOf(node)]);
    }
  }

  function standIn(command: Builder): Builder {
    return new Proxy(command, {
      get(target, name, proxy) {
        const member = Reflect.get(target, name);
        if (typeof member !== "function") return member;
        return (...values: unknown[]) => {
          const result = record(() => member.apply(target, values));
          if (result === target) return proxy;
          return result instanceof Builder ? standIn(result) : result;
        };
      },
    });
  }

  function undo(): void {
    root.revision++;
    for (const change of changes.splice(0).reverse()) revert(...change);
  }

  return { record, standIn, undo };
}

/** The extension that a module holds: in itself, or in its default export. */
function moduleIn<App>(exported: unknown, depth = 0): ExtensionModule<App> {
  const { register, unregister, default: inner } = Object(exported);
  if (typeof register === "function") return Object(exported);
  if (typeof exported === "function") return { register: (app) => exported(app) };
  if (typeof inner === "function") return { register: inner, unregister };
  // CommonJS that was compiled from a module has its default export one level further down.
  if (inner && depth < 2) return moduleIn(inner, depth + 1);
  throw new TypeError("an extension is a function, or has a `register` function");
}

/** Applies an extension. Resolves to a function that takes away all that it added. */
export async function extend<App extends Command>(
  app: App,
  extension: Extension<App>,
): Promise<() => Promise<void>> {
  const isPlace = typeof extension === "string" || extension instanceof URL;
  const module = moduleIn<App>(await (isPlace ? importModule(toUrl(extension)) : extension));
  const command = builderOf(app);
  const journal = createJournal(command.node.root);
  try {
    // Once `register` has awaited, others may act too. Then only its use of the stand-in counts.
    await journal.record(() => module.register(asCommand<App>(journal.standIn(command))));
  } catch (error) {
    journal.undo();
    throw error;
  }
  let isRemoved = false;
  return async () => {
    if (isRemoved) return;
    isRemoved = true;
    try {
      const pending = module.unregister?.(app);
      if (pending instanceof Promise) await pending;
    } finally {
      journal.undo();
    }
  };
}

/**
 * Applies each module in a folder, in the order of their names, but not those that start with
 * `_` or a dot. If one fails, none stays. Resolves to a function that takes them all away.
 */
export async function loadCommands(
  app: Command,
  directory: string | URL,
): Promise<() => Promise<void>> {
  const { say } = builderOf(app).node;
  const folder = toPath(directory);
  requirePermission("read", folder, say);
  if (!stat(folder)?.isDirectory()) {
    throw new CliError(say("cannot load commands: {folder} is not a folder", { folder }));
  }
  const names = fs().readdirSync(folder, { withFileTypes: true }).map(({ name }) => name);
  const removers: (() => Promise<void>)[] = [];
  const removeAll = async () => {
    await Promise.all(removers.splice(0).reverse().map((remove) => remove()));
  };
  for (const name of names.filter((one) => /^[^._].*(?<!\.d)\.[cm]?[jt]s$/.test(one)).sort()) {
    const path = paths().resolve(folder, name);
    try {
      removers.push(await extend(app, path));
    } catch (cause) {
      await removeAll();
      throw new CliError(
        say("cannot load {command}: {reason}", { command: path, reason: messageOf(cause) }),
        { cause },
      );
    }
  }
  return removeAll;
}
