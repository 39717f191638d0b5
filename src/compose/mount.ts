// Makes a separately built program a command of another: now, or when a line first reaches it.

import { checkOption, refuse } from "../command/checks.ts";
import { asCommand, Builder, builderFor, builderOf } from "../command/cli.ts";
import { PROGRAM_SETTINGS, without } from "../command/config.ts";
import { addCommand, append, define } from "../command/define.ts";
import type { Merged } from "../command/inference.ts";
import type { Field } from "../command/spec.ts";
import { competes, optionsOf } from "../command/table.ts";
import { INHERITED_LISTS, type Node } from "../command/tree.ts";
import type { Command, CommandConfig } from "../command/types.ts";
import { atCallOf, messageOf } from "../errors.ts";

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
export function hasLoaded(command: Node): boolean {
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
