// Builds a program from parts: other programs, modules that load late, extensions and executables.

import {
  addCommand,
  append,
  asCommand,
  Builder,
  builderFor,
  builderOf,
  checkOption,
  define,
  refuse,
} from "../command/cli.ts";
import type { Field } from "../command/spec.ts";
import { competes, INHERITED_LISTS, type Node, optionsOf } from "../command/tree.ts";
import {
  type Command,
  type CommandConfig,
  type Merged,
  PROGRAM_SETTINGS,
  without,
} from "../command/types.ts";
import { isThenable } from "../completion.ts";
import type { Say } from "../messages.ts";
import { programFile, runChild, scriptCommand } from "../runtime/children.ts";
import { fs, paths, requirePermission, stat, toPath, toUrl } from "../runtime/files.ts";
import { type Host, importModule, isWindows } from "../runtime/host.ts";
import { atCallOf, CliError, messageOf } from "../text.ts";

/** Fields as they must be below `base`: they win every clash, and a shared one is inherited. */
function adapted(fields: Field[], base: Node): Field[] {
  const inherited = optionsOf(base.lineage);
  return fields.filter((field) => !inherited.includes(field)).map((field) => {
    const clashes = inherited.some((above) => competes(field, above));
    return clashes ? { ...field, config: { ...field.config, override: true } } : field;
  });
}

/** Copies a program into the command `top`, which lies below `base`. The program stays as it is. */
function graft(top: Node, program: Node, base: Node): void {
  function fill(target: Node, source: Node): void {
    for (const option of adapted(source.optionFields, base)) {
      checkOption(target, option);
      append(target, target.optionFields, option);
    }
    for (const name of INHERITED_LISTS.filter((list) => list !== "optionFields")) {
      // What both programs took from one set with `use` must not run twice.
      for (const item of source[name]) {
        if (!base.has(name, item)) append(target, target[name], item);
      }
    }
    // An example follows the program's name, which is now a longer path.
    for (const text of source.examples) {
      append(target, target.examples, [...top.path, text].join(" "));
    }
    target.handler = source.handler ?? target.handler;
    copyChildren(target, source, []);
    target.load = source.load;
  }

  /** `groups` are the names of the implied groups between `target` and the children. */
  function copyChildren(target: Node, source: Node, groups: string[]): void {
    for (const child of source.children) {
      const names = [...groups, child.ownName];
      if (child.isImplied) copyChildren(target, child, names);
      // A standalone command, such as `completion`, speaks for a whole program.
      if (child.isImplied || child.isStandalone) continue;
      const fields = adapted(child.argumentFields, base);
      fill(addCommand(target, { names, fields }, child.description, child.config), child);
    }
  }

  fill(top, program);
}

/** Makes `command` a copy of a program. Its own description and config win over the program's. */
function mountAt(command: Node, program: Node): void {
  const base = command.parent ?? command;
  const config = { ...without(program.config, PROGRAM_SETTINGS), ...command.config };
  const fields = adapted(program.argumentFields, base);
  define(command, fields, command.description || program.description, config);
  graft(command, program, base);
}

/** Whether something is the root of another tree than a command's. */
function isOtherProgram(value: unknown, command: Node): value is Builder {
  return value instanceof Builder && !value.node.parent && value.node !== command.root;
}

function mountUnder(base: Node, program: unknown, config: CommandConfig): Node {
  if (!isOtherProgram(program, base)) refuse("mount takes another program, as cli() returns it");
  const { node } = program;
  if (!node.ownName) refuse("a mounted program needs a name");
  const spec = { names: node.ownName.split(" "), fields: [] };
  const settings = { ...without(node.config, PROGRAM_SETTINGS), ...config };
  const command = addCommand(base, spec, "", settings);
  mountAt(command, node);
  return command;
}

/** Adds a copy of another `cli()` as a subcommand, under that program's name. Returns the copy. */
export function mount<
  Inherited,
  Unused,
  InheritedNotes,
  InheritedDerived,
  Options,
  Arguments,
  Notes,
  Derived,
>(
  parent: Command<Inherited, Unused, InheritedNotes, InheritedDerived>,
  program: Command<Options, Arguments, Notes, Derived>,
  config?: CommandConfig,
): Command<
  Merged<Inherited, Options>,
  Arguments,
  InheritedNotes | Notes,
  Merged<InheritedDerived, Derived>
>;
export function mount(parent: Command, program: Command, config: CommandConfig = {}): Command {
  try {
    return asCommand(
      builderOf(parent).change((base) => builderFor(mountUnder(base, program, config))),
    );
  } catch (error) {
    throw atCallOf(mount, error);
  }
}

/** The load of each command that has been asked for. A failed one is forgotten. */
const loads = new WeakMap<Node, Promise<void>>();

/** Whether the commands below this one came with it, from its module. */
function hasLoaded(command: Node): boolean {
  return loads.has(command);
}

async function loadInto(command: Node, load: () => unknown): Promise<void> {
  const { say } = command;
  // CommonJS that was compiled from a module has its default export one level further down.
  const { default: exported } = Object(await load());
  const program = Object(exported).default ?? exported;
  if (!isOtherProgram(program, command)) {
    refuse(say("its module's default export is not a program"));
  }
  // Its names were filed before it loaded, so the program cannot add to them.
  command.config = { alias: undefined, default: undefined, mode: undefined, ...command.config };
  mountAt(command, program.node);
}

/** It is no `CliError`, so that `DEBUG` shows where in the module things went wrong. */
function loadFailure({ say, path }: Node, cause: unknown): Error {
  const [reason] = messageOf(cause).split("\n");
  const message = say("cannot load {command}: {reason}", {
    command: `"${path.join(" ")}"`,
    reason,
  });
  return Object.assign(new Error(message, { cause }), { stack: Object(cause).stack });
}

/** With a label, it stands for a command's arguments in lists and hints, until its own are known. */
const ANY_WORDS: Field = {
  flags: [],
  label: "",
  key: "",
  form: "argument",
  placeholders: [{ name: "", label: "", isRequired: false, isVariadic: true, type: undefined }],
  isRequired: false,
  description: "",
  config: {},
};

/**
 * Adds a command that is the default export of `load()`, a `cli()`. That is called only when the
 * command is run, helped or completed inside. Returns the command.
 */
export function lazy(
  parent: Command,
  spec: string,
  description: string,
  load: () => { default: unknown } | PromiseLike<{ default: unknown }>,
  config?: CommandConfig,
): Command {
  try {
    if (typeof load !== "function") refuse(`"${spec}" needs a function that loads it`);
    const pathEnd = spec.search(/[<[]|$/);
    const command = builderOf(parent).command(spec.slice(0, pathEnd), description, config);
    const label = spec.slice(pathEnd).trim();
    if (label) command.node.argumentFields = [{ ...ANY_WORDS, label, key: label }];
    // `mount` copies this to another command, so it must work on whichever it is called for.
    command.node.load = function (this: Node) {
      const loading = loads.get(this) ?? loadInto(this, load).catch((cause) => {
        loads.delete(this);
        throw loadFailure(this, cause);
      });
      loads.set(this, loading);
      return loading;
    };
    return asCommand(command);
  } catch (error) {
    throw atCallOf(lazy, error);
  }
}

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
  if (!parent?.childrenNamed(ownName).includes(command)) return;
  parent.removeChild(command);
  if (!command.named.size || hasLoaded(command)) return;
  for (const list of listsOf(command)) list.length = 0;
  const bare = { isImplied: true, description: "", config: {}, argumentFields: [] };
  Object.assign(command, bare, { handler: undefined });
  parent.addChild(command, ownName);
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
      if (isThenable(pending)) await pending;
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

/** The settings of an {@link executable}. */
export interface ExecutableConfig extends CommandConfig {
  /** The file to run, absolute or from the script's folder. Default: `program-command`. */
  file?: string | URL | undefined;
}

const SCRIPT = /\.[cm]?[jt]s$/;
const BATCH = /\.(cmd|bat)$/i;

/** Looks beside the real script, and then beside the link that it was run through. */
function locate(name: string, script: string, say: Say): string {
  const link = toPath(script);
  requirePermission("read", link, say);
  const real = stat(link) ? fs().realpathSync(link) : link;
  const scripts = [SCRIPT.exec(real)?.[0] ?? ".js", ".js", ".mjs", ".cjs", ".ts", ".mts"];
  const endings = isWindows() ? [...scripts, ".exe", "", ".cmd", ".bat"] : ["", ...scripts];
  for (const folder of [real, link].map((path) => paths().dirname(path))) {
    const base = paths().resolve(folder, name);
    requirePermission("read", base, say);
    const found = endings.find((ending) => stat(base + ending)?.isFile());
    if (found !== undefined) return base + found;
  }
  const folder = paths().dirname(real);
  const message = say("cannot find the executable {name} in {folder}", { name, folder });
  throw new CliError(message, { code: "missing-executable", exitCode: 127 });
}

/** Runs a file to its end, a script on this program's runtime. Resolves to its exit code. */
async function runFile(path: string, words: string[], host: Host, say: Say): Promise<number> {
  const failure = (reason: string, cause?: unknown) =>
    new CliError(say("cannot run {path}: {reason}", { path, reason }), { exitCode: 126, cause });
  if (BATCH.test(path)) {
    throw failure(say("a batch file needs a shell, which could change the words"));
  }
  const command = SCRIPT.test(path) ? scriptCommand(path) : [path];
  requirePermission("run", command[0], say);
  try {
    return await runChild([...command, ...words], host);
  } catch (cause) {
    throw failure(messageOf(cause), cause);
  }
}

/**
 * Adds a command that runs another program, as git does: `deploy install` runs `deploy-install`.
 * Every word after the command's name goes to it unchanged. Returns the command.
 */
export function executable(
  app: Command,
  spec: string,
  description?: string,
  config: ExecutableConfig = {},
): Command {
  const { file, ...settings } = config;
  let command;
  try {
    command = builderOf(app).command(spec, description, { ...settings, passThrough: "all" });
  } catch (error) {
    throw atCallOf(executable, error);
  }
  // The placeholders are for help alone. The executable judges its own words, `--help` too.
  command.node.argumentFields = command.node.argumentFields.map((field) => {
    const placeholders = [{ ...field.placeholders[0], type: undefined }];
    return { ...field, placeholders, isRequired: false };
  });
  command.action(async (args, ctx) => {
    const { host, rest } = ctx;
    const { node } = builderOf(ctx.command);
    const place = String(file ?? [node.program(host), ...node.path].join("-"));
    const name = place.startsWith("file:") ? toPath(place) : place;
    // A text that is run with `-e` counts as a script in the working folder.
    const path = locate(name, programFile(host) ?? "./script", node.say);
    const words = [...node.argumentFields.flatMap(({ key }) => args[key] ?? []), ...rest];
    host.exitCode = await runFile(path, words.map(String), host, node.say);
  });
  return asCommand(command);
}
