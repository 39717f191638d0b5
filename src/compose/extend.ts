// Extensions: code that adds to a running program, and can be taken away again.

import { Builder, builderOf } from "../command/cli.ts";
import type { Node } from "../command/tree.ts";
import type { Command } from "../command/types.ts";
import { CliError, messageOf } from "../errors.ts";
import { fs, paths, requirePermission, stat, toPath, toUrl } from "../runtime/files.ts";

/** An extension with code for its own removal. */
export interface ExtensionModule<App = Command> {
  /** Adds to the program. It may be async. */
  register(app: App): unknown;
  /** Frees what `register` took, such as timers. Its commands and options go by themselves. */
  unregister?(app: App): unknown;
}

/** A function of the program, a module, or the path or URL of either. */
export type Extension<App = Command> =
  | ((app: App) => unknown)
  | ExtensionModule<App>
  | string
  | URL;

/** The steps that take an extension's additions away again. */
type Journal = (() => void)[];

function listsOf(node: Node): unknown[][] {
  return [node.optionFields, node.examples, node.befores, node.afters, node.catchers];
}

/** The command itself, where an outer extension's proxy may stand for it. */
function unwrap({ lineage }: Node): Builder {
  return lineage.at(-1) as Builder;
}

/** Looks at a command. The returned function notes in `journal` how to undo what it has gained. */
function observe(node: Node, journal: Journal): () => void {
  const was = { ...node };
  const lists = listsOf(node).map((list) => [...list]);
  return () => {
    const { handler, argumentFields } = node;
    if (handler !== was.handler || argumentFields !== was.argumentFields) {
      // What somebody else sets later stays.
      journal.push(() => {
        if (node.handler === handler) node.handler = was.handler;
        if (node.argumentFields === argumentFields) node.argumentFields = was.argumentFields;
      });
    }
    lists.forEach((old, index) => {
      const isNew = (item: unknown, at: number) => at >= old.length || !old.includes(item);
      for (const item of listsOf(node)[index].filter(isNew)) {
        journal.push(() => {
          const list = listsOf(node)[index];
          if (list.includes(item)) list.splice(list.lastIndexOf(item), 1);
        });
      }
    });
  };
}

/** Takes a command away. If others' commands are still in it, a bare group stays for them. */
function withdraw(node: Node): void {
  const command = unwrap(node);
  const parent = command.parent as Builder;
  if (!parent.filed(command.ownName).includes(command)) return;
  parent.disown(command);
  if (!command.named.size) return;
  for (const list of listsOf(command)) list.length = 0;
  command.define([], "", {});
  command.handler = undefined;
  command.isImplied = true;
  parent.adopt(command, command.ownName);
}

/**
 * Calls `register`. Until it first awaits, every change to the tree is its own. After that others
 * may act too, so only what it does through the `app` that it was given counts.
 */
function record(app: Builder, journal: Journal, register: (app: Builder) => unknown): unknown {
  let isAlone = true;
  const recording = (command: Builder): Builder => {
    const proxy: Builder = new Proxy(command, {
      get(target, name) {
        const member = Reflect.get(target, name);
        if (typeof member !== "function") return member;
        return (...values: unknown[]) => {
          const note = observe(unwrap(target), isAlone ? [] : journal);
          const result = member.apply(target, values);
          note();
          if (result === target) return proxy;
          if (!(result instanceof Builder)) return result;
          if (!isAlone) journal.push(() => withdraw(result));
          return recording(result);
        };
      },
    });
    return proxy;
  };

  const known = new Set([...app.root.family].filter((node) => !node.isImplied));
  const notes = [...known].map((node) => observe(node, journal));
  try {
    return register(recording(app));
  } finally {
    isAlone = false;
    for (const note of notes) note();
    for (const node of app.root.family) {
      if (!known.has(node) && !node.isImplied) {
        journal.push(() => withdraw(node));
      }
    }
  }
}

async function load<App>(extension: Extension<App>): Promise<ExtensionModule<App>> {
  let found: unknown = extension;
  if (typeof extension === "string" || extension instanceof URL) {
    found = await import(/* @vite-ignore */ toUrl(extension));
  }
  // CommonJS that was compiled from a module has its default export one level further down.
  for (let depth = 0; found && depth < 3; depth++) {
    const module = found as Partial<ExtensionModule<App>> & { default?: unknown };
    if (typeof module.register === "function") return module as ExtensionModule<App>;
    if (typeof module === "function") return { register: module };
    if (typeof module.default === "function") {
      return { register: module.default as () => unknown, unregister: module.unregister };
    }
    found = module.default;
  }
  throw new TypeError("an extension is a function, or has a `register` function");
}

/** Applies an extension. Resolves to a function that takes away all that it added. */
export async function extend<App extends Command>(
  app: App,
  extension: Extension<App>,
): Promise<() => Promise<void>> {
  const module = await load(extension);
  const command = builderOf(app);
  const journal: Journal = [];
  const undo = () => {
    for (const step of journal.splice(0).reverse()) step();
    command.changed();
  };
  try {
    await record(command, journal, (recorded) => module.register(recorded as unknown as App));
  } catch (error) {
    undo();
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
      undo();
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
  const folder = toPath(directory);
  requirePermission("read", folder);
  if (!stat(folder)?.isDirectory()) {
    throw new CliError(`cannot load commands: ${folder} is not a folder`);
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
      throw new CliError(`cannot load ${path}: ${messageOf(cause)}`, { cause });
    }
  }
  return removeAll;
}
