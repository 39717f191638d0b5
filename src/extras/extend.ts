// Extensions: code that adds to a running program, and can be taken away again.

import { builderOf } from "../command/cli.ts";
import { Node } from "../command/tree.ts";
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

type Journal = (() => void)[];

/** Notes in `journal` how to undo what `call` adds. An outer extension's journal hears too. */
function record<Result>(root: Node, journal: Journal, call: () => Result): Result {
  const outer = root.journal;
  const added: Journal = root.journal = [];
  try {
    return call();
  } finally {
    root.journal = outer;
    for (const undo of added) {
      journal.push(undo);
      if (outer) outer.push(undo);
    }
  }
}

/** A command whose additions are recorded whenever they happen, even among those of others. */
function recording(command: Node, journal: Journal): Node {
  const proxy: Node = new Proxy(command, {
    get(target, name) {
      const member = Reflect.get(target, name);
      if (typeof member !== "function") return member;
      return (...values: unknown[]) => {
        const result = record(target.root, journal, () => member.apply(target, values));
        return result === target
          ? proxy
          : result instanceof Node
          ? recording(result, journal)
          : result;
      };
    },
  });
  return proxy;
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
  const undo = () => journal.splice(0).reverse().forEach((step) => step());
  try {
    const recorded = recording(command, journal) as unknown as App;
    await record(command.root, journal, () => module.register(recorded));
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
