// Programs as decorated classes. A decorator only notes its arguments; `createCli` does the work.

import { asCommand, type Builder, builderOf, cli } from "../command/cli.ts";
import type { Catcher, Handler } from "../command/tree.ts";
import {
  type CliConfig,
  type Command,
  type CommandConfig,
  type OptionConfig,
  without,
} from "../command/types.ts";
import { messageOf } from "../text.ts";

/** @internal A class, whatever its constructor takes. */
type Class<Instance = object> = new (...values: never[]) => Instance;

/** @internal Names something to inject. */
type Token = (abstract new (...values: never[]) => unknown) | string | symbol;

/** @internal What a constructor or factory asks for. */
interface Injection {
  /** The tokens of its parameters, in order. */
  inject?: readonly Token[] | undefined;
}

/** A class that provides itself, or a token with the way to get its value. */
export type Provider =
  | Class
  | { provide: Token; useValue: unknown }
  | ({ provide: Token; useClass: Class } & Injection)
  | ({ provide: Token; useFactory: (...values: never[]) => unknown } & Injection);

/** @internal Works as a standard decorator, under `experimentalDecorators`, and as a plain call. */
type Decorator = <Target extends Class>(target: Target, context?: unknown) => Target;

/** @internal What a class that can fail may name. */
interface Trapping extends Injection {
  /** Classes with `@Trap`, which handle its errors. */
  traps?: readonly Class[] | undefined;
}

/** @internal The parts of a program or command class. */
interface Members extends Trapping {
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

/** Makes an instance of a class. `chain` leads to it, and `needs` overrules its decorators. */
type Construct = (kind: Class, chain?: Token[], needs?: readonly Token[]) => Promise<Instance>;

function nameOf(token: Token): string {
  return typeof token === "function" ? token.name : String(token);
}

/** Gives constructors what they ask for, and makes each provider's value once. */
function injectorOf(providers: readonly Provider[]): Construct {
  const byToken = new Map(
    providers.map((one) => [typeof one === "function" ? one : one.provide, one]),
  );
  const made = new Map<Token, unknown>();

  const construct: Construct = async (kind, chain = [kind], needs = needsOf(kind)) =>
    new kind(...await valuesOf(needs, chain));

  async function valuesOf(tokens: readonly Token[] = [], askers: Token[]): Promise<never[]> {
    const values = [];
    for (const token of tokens) {
      if (!made.has(token)) await make(token, askers);
      values.push(made.get(token));
    }
    return values as never[];
  }

  /** It does not return the value, since a `useValue` that is a promise would be awaited. */
  async function make(token: Token, askers: Token[]): Promise<void> {
    const chain = [...askers, token];
    const path = () => chain.map(nameOf).join(" -> ");
    const provider = byToken.get(token);
    if (!provider) throw new TypeError(`no provider for ${nameOf(token)}: ${path()}`);
    if (askers.includes(token)) throw new TypeError(`circular injection: ${path()}`);
    if (typeof provider === "function") {
      made.set(token, await construct(provider, chain));
    } else if ("useValue" in provider) {
      made.set(token, provider.useValue);
    } else if ("useClass" in provider) {
      made.set(token, await construct(provider.useClass, chain, provider.inject));
    } else {
      made.set(token, await provider.useFactory(...await valuesOf(provider.inject, chain)));
    }
  }

  return construct;
}

/** The settings that only `createCli` reads. */
const MEMBERS = ["inject", "traps", "commands", "options", "providers"];

async function makeTraps(classes: readonly Class[] = [], construct: Construct): Promise<Catcher[]> {
  const traps = [];
  for (const trapClass of classes) {
    const { kind } = noteOf(trapClass, "Trap");
    const instance = await construct(trapClass);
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

async function addOption(command: Builder, kind: Class, construct: Construct): Promise<void> {
  const { spec, description, config } = noteOf(kind, "CliOption");
  const instance = await construct(kind);
  const traps = await makeTraps(config.traps, construct);
  let parse = instance.parse?.bind(instance) ?? config.parse;
  if (typeof parse === "function" && traps.length) parse = trapped(command, parse, traps);
  command.option(spec, description, { ...without(config, MEMBERS), parse });
}

/** `define` makes the command itself, which for the program is the root. */
async function build(
  kind: Class,
  config: ProgramConfig,
  construct: Construct,
  define: (config: CliConfig) => Builder,
): Promise<Builder> {
  const instance = await construct(kind);
  const command = define({
    ...without(config, MEMBERS),
    formatHelp: instance.formatHelp?.bind(instance) ?? config.formatHelp,
  });
  if (instance.run) command.action(instance.run.bind(instance));
  for (const trap of await makeTraps(config.traps, construct)) {
    command.catch(trap.kind, trap.handler);
  }
  for (const option of config.options ?? []) await addOption(command, option, construct);
  for (const child of config.commands ?? []) {
    const { spec, description, config } = noteOf(child, "CliCommand");
    await build(child, config, construct, (full) => command.command(spec, description, full));
  }
  return command;
}

/** Makes an ordinary program of a class with `@CliProgram`, and each instance that it needs. */
export async function createCli(program: Class): Promise<Command<Record<string, unknown>>> {
  const { spec, config } = noteOf(program, "CliProgram");
  const construct = injectorOf([...config.providers ?? []]);
  const root = await build(program, config, construct, (full) => builderOf(cli(spec, full)));
  return asCommand(root);
}
