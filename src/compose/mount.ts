// Makes a separately built program a command of another.

import { checkOption, refuse } from "../command/checks.ts";
import { asCommand, Builder, builderFor, builderOf } from "../command/cli.ts";
import { PROGRAM_SETTINGS, without } from "../command/config.ts";
import { addCommand, append, define } from "../command/define.ts";
import type { Merged } from "../command/inference.ts";
import type { Field } from "../command/spec.ts";
import { competes, optionsOf } from "../command/table.ts";
import { INHERITED_LISTS, type Node } from "../command/tree.ts";
import type { Command, CommandConfig } from "../command/types.ts";
import { atCallOf } from "../errors.ts";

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
export function mountAt(command: Node, program: Node): void {
  const base = command.parent ?? command;
  const config = { ...without(program.config, PROGRAM_SETTINGS), ...command.config };
  const fields = adapted(program.argumentFields, base);
  define(command, fields, command.description || program.description, config);
  graft(command, program, base);
}

/** Whether something is the root of another tree than a command's. */
export function isOtherProgram(value: unknown, command: Node): value is Builder {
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
