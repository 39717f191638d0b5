// Commands whose module is loaded when a line first reaches them.

import { asCommand, builderOf } from "../command/cli.ts";
import type { Field } from "../command/spec.ts";
import type { Node } from "../command/tree.ts";
import type { Command, CommandConfig } from "../command/types.ts";
import { atCallOf, messageOf } from "../errors.ts";
import { isOtherProgram, mountAt } from "./mount.ts";

/** The load of each command that has been asked for. A failed one is forgotten. */
const loads = new WeakMap<Node, Promise<void>>();

/** Whether the commands below this one came with it, from its module. */
export function hasLoaded(command: Node): boolean {
  return loads.has(command);
}

async function complete(command: Node, load: () => unknown): Promise<void> {
  const { say } = command;
  // CommonJS that was compiled from a module has its default export one level further down.
  const { default: exported } = Object(await load());
  const program = Object(exported).default ?? exported;
  if (!isOtherProgram(program, command)) {
    throw new TypeError(say("its module's default export is not a program"));
  }
  // Its names were filed before it loaded, so the program cannot add to them.
  command.config = { alias: undefined, default: undefined, mode: undefined, ...command.config };
  mountAt(command, program.node);
}

/** It is no `CliError`, so that `DEBUG` shows where in the module things went wrong. */
function failure({ say, path }: Node, cause: unknown): Error {
  const [reason] = messageOf(cause).split("\n");
  const message = say("cannot load {command}: {reason}", {
    command: `"${path.join(" ")}"`,
    reason,
  });
  return Object.assign(new Error(message, { cause }), { stack: Object(cause).stack });
}

/** Stands for a command's arguments in lists and hints, until its own are known. */
function shownOnly(label: string): Field {
  const placeholder = { name: label, label, isRequired: false, isVariadic: true, type: undefined };
  const form = "argument";
  return {
    flags: [],
    label,
    key: label,
    form,
    placeholders: [placeholder],
    isRequired: false,
    description: "",
    config: {},
  };
}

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
    if (typeof load !== "function") throw new TypeError(`"${spec}" needs a function that loads it`);
    const [path] = spec.split(/[<[]/, 1);
    const command = builderOf(parent).command(path, description, config);
    const syntax = spec.slice(path.length).trim();
    if (syntax) command.node.argumentFields = [shownOnly(syntax)];
    // `mount` copies this to another command, so it must work on whichever it is called for.
    command.node.load = function (this: Node) {
      const loading = loads.get(this) ?? complete(this, load).catch((cause) => {
        loads.delete(this);
        throw failure(this, cause);
      });
      loads.set(this, loading);
      return loading;
    };
    return asCommand(command);
  } catch (error) {
    throw atCallOf(lazy, error);
  }
}
