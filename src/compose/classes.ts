// Programs as decorated classes. A decorator only notes its arguments; `createCli` does the work.

import { asCommand, type Builder, builderOf, cli } from "../command/cli.ts";
import type { Catcher, Handler } from "../command/tree.ts";
import type { CliConfig, Command, CommandConfig, OptionConfig } from "../command/types.ts";
import { messageOf } from "../errors.ts";
import { type Class, type Injection, Injector, type Provider } from "./injector.ts";

/** @internal Works as a standard decorator, under `experimentalDecorators`, and as a plain call. */
export type Decorator = <Target extends Class>(target: Target, context?: unknown) => Target;

/** @internal What a class that can fail may name. */
export interface Trapping extends Injection {
  /** Classes with `@Trap`, which handle its errors. */
  traps?: readonly Class[] | undefined;
}

/** @internal The parts of a program or command class. */
export interface Members extends Trapping {
  /** Classes with `@CliCommand`. */
  commands?: readonly Class[] | undefined;
  /** Classes with `@CliOption`. */
  options?: readonly Class[] | undefined;
}

/** The settings of a program class. */
export interface ProgramConfig extends CliConfig, Members {
  /** All that can be injected. */
  providers?: readonly Provider[] | undefined;
}

/** What each decorator notes of its class. */
interface Notes {
  CliProgram?: { spec: string | undefined; config: ProgramConfig };
  CliCommand?: { spec: string; description: string | undefined; config: CommandConfig & Members };
  CliOption?: { spec: string; description: string | undefined; config: OptionConfig & Trapping };
  Injectable?: { config: Injection };
  Trap?: { kind: Catcher["kind"]; config: Injection };
}

interface Instance {
  run?: Handler;
  parse?(text: string): unknown;
  trap?: Catcher["handler"];
  formatHelp?: CommandConfig["formatHelp"];
}

const notes = new WeakMap<object, Notes>();

function decorator(note: Notes): Decorator {
  return (target) => {
    notes.set(target, { ...notes.get(target), ...note });
    return target;
  };
}

/** Marks the program. Its `run(args, ctx)` is the root's action. */
export function CliProgram(spec?: string, config: ProgramConfig = {}): Decorator {
  return decorator({ CliProgram: { spec, config } });
}

/** Marks a command. Its `run(args, ctx)` is the action; `formatHelp(sections)` changes its help. */
export function CliCommand(
  spec: string,
  description?: string,
  config: CommandConfig & Members = {},
): Decorator {
  return decorator({ CliCommand: { spec, description, config } });
}

/** Marks an option. Its `parse(text)` converts the value. */
export function CliOption(
  flags: string,
  description?: string,
  config: OptionConfig & Trapping = {},
): Decorator {
  return decorator({ CliOption: { spec: flags, description, config } });
}

/** Says what a provider's constructor takes. */
export function Injectable(config: Injection = {}): Decorator {
  return decorator({ Injectable: { config } });
}

/** Marks a handler for errors of a class. Its `trap(error, ctx)` may return the exit code. */
export function Trap(
  kind: abstract new (...values: never[]) => unknown = Error,
  config: Injection = {},
): Decorator {
  return decorator({ Trap: { kind, config } });
}

function noteOf<Role extends keyof Notes>(kind: Class, role: Role): NonNullable<Notes[Role]> {
  const note = notes.get(kind)?.[role];
  if (!note) throw new TypeError(`${kind?.name} is not decorated with @${role}`);
  return note;
}

/** The tokens of a class's constructor, from whichever of its decorators names them. */
function needsOf(kind: Class): Injection["inject"] {
  const all: { config: Injection }[] = Object.values(notes.get(kind) ?? {});
  return all.find(({ config }) => config.inject)?.config.inject;
}

/** A decorator's config, less what only `createCli` reads. */
function withoutMembers(config: object): object {
  const members = ["inject", "traps", "commands", "options", "providers"];
  return Object.fromEntries(Object.entries(config).filter(([key]) => !members.includes(key)));
}

async function makeTraps(classes: readonly Class[] = [], injector: Injector): Promise<Catcher[]> {
  const traps = [];
  for (const trapClass of classes) {
    const { kind } = noteOf(trapClass, "Trap");
    const instance: Instance = await injector.construct(trapClass, [trapClass]);
    if (!instance.trap) throw new TypeError(`${trapClass.name} has no trap method`);
    traps.push({ kind, handler: instance.trap.bind(instance) });
  }
  return traps;
}

/** Sends what an option's conversion throws to that option's traps, and to no other's. */
function trapped(command: Builder, convert: (text: string) => unknown, traps: Catcher[]) {
  // Each option has a class of its own to carry its errors.
  class Trapped extends Error {}
  const trapFor = (error: unknown) => traps.find((trap) => error instanceof trap.kind);
  command.catch(Trapped, ({ cause }: Trapped, ctx) => trapFor(cause)?.handler(cause, ctx));
  return (text: string) => {
    try {
      return convert(text);
    } catch (cause) {
      throw trapFor(cause) ? new Trapped(messageOf(cause), { cause }) : cause;
    }
  };
}

async function addOption(command: Builder, kind: Class, injector: Injector): Promise<void> {
  const { spec, description, config } = noteOf(kind, "CliOption");
  const instance: Instance = await injector.construct(kind, [kind]);
  const traps = await makeTraps(config.traps, injector);
  let parse = instance.parse?.bind(instance) ?? config.parse;
  if (typeof parse === "function" && traps.length) parse = trapped(command, parse, traps);
  command.option(spec, description, { ...withoutMembers(config), parse });
}

/** `define` makes the command itself, which for the program is the root. */
async function build(
  kind: Class,
  config: ProgramConfig,
  injector: Injector,
  define: (config: CliConfig) => Builder,
): Promise<Builder> {
  const instance: Instance = await injector.construct(kind, [kind]);
  const command = define({
    ...withoutMembers(config),
    formatHelp: instance.formatHelp?.bind(instance) ?? config.formatHelp,
  });
  if (instance.run) command.action(instance.run.bind(instance));
  for (const trap of await makeTraps(config.traps, injector)) {
    command.catch(trap.kind, trap.handler);
  }
  for (const option of config.options ?? []) await addOption(command, option, injector);
  for (const child of config.commands ?? []) {
    const { spec, description, config } = noteOf(child, "CliCommand");
    await build(child, config, injector, (full) => command.command(spec, description, full));
  }
  return command;
}

/** Makes an ordinary program of a class with `@CliProgram`, and each instance that it needs. */
export async function createCli(program: Class): Promise<Command<Record<string, unknown>>> {
  const { spec, config } = noteOf(program, "CliProgram");
  const injector = new Injector(config.providers ?? [], needsOf);
  const root = await build(program, config, injector, (full) => builderOf(cli(spec, full)));
  return asCommand(root);
}
