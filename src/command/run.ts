// Runs a reading: its hooks and actions, and whatever they throw.

import { CliError, INTERRUPTED, isInterruption, messageOf, usageError } from "../errors.ts";
import { format, hasColor, watchStdout } from "../runtime/host.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { BLUE, either, escape, GREEN, RED, style, YELLOW } from "../text.ts";
import { formatHelp, usageLine } from "./help.ts";
import type { Reading } from "./parser.ts";
import type { Node, Scope, Trap } from "./tree.ts";
import type { Command, Context, Printer, Shell } from "./types.ts";
import { resolve, type Resolved, type Settings } from "./values.ts";

/** The circumstances of one run. */
export interface Run {
  host: Host;
  shell?: Shell;
  /** The options that hold for a shell's whole session. */
  session?: Settings;
  /** Made when first needed. */
  controller?: AbortController;
  /** Whether a shell is already listening for Ctrl-C. */
  isWatched?: boolean;
  /** Where in a script the line is, for its errors. */
  place?: string;
}

export interface Outcome {
  code: number;
  result?: unknown;
  error?: unknown;
  /** Whether a message has told of the failure, and of its place. */
  isReported?: boolean;
}

/** A context as argsh's own commands and questions see it. */
export interface RunContext extends Context {
  run: Run;
  scope: Scope;
}

export function createPrinter(hostOf: () => Host): Printer {
  const method = (name: "stdout" | "stderr", mark = "", color = 0) => (...values: unknown[]) => {
    const host = hostOf();
    const output = host[name];
    const prefix = mark && style(color, mark, hasColor(host, output)) + " ";
    output.write(prefix + format(values, host, output) + "\n");
  };
  return {
    log: method("stdout"),
    ok: method("stdout", "✓", GREEN),
    info: method("stdout", "•", BLUE),
    warn: method("stderr", "!", YELLOW),
    error: method("stderr", "✗", RED),
  };
}

export function helpFor({ command, scope }: Reading, host: Host, output: Output): string {
  return formatHelp(command, scope, output.columns || 80, hasColor(host, output));
}

/** Throws what stands in the way of a run: a request for help, or a mistake. */
export function check(reading: Reading, help: (reading: Reading) => string): void {
  const { command, scope, request, problem } = reading;
  if (request && !(request === "names" && problem)) {
    const code = request === "version" ? request : "help";
    const text = code === "help" ? help(reading) : command.root.config.version;
    throw new CliError(text ?? "", { code, exitCode: 0 });
  }
  if (problem) throw problem();
  const isBare = !command.handler && !reading.positionals.length && !reading.rest.length;
  if (isBare && command.hasCommands(scope)) {
    const names = command.listed(scope).flatMap((child) => child.spellings.slice(0, 1));
    const advice = names.length && names.length < 9 ? `choose ${either(names)}` : "";
    throw usageError("missing-command", "missing command", advice);
  }
}

/** Prints an error as its kind asks, and gives its exit code. */
export function report(error: unknown, command: Node, { host, place }: Run): number {
  if (isInterruption(error)) return INTERRUPTED;
  const { stdout, stderr } = host;
  const isClean = error instanceof CliError;
  if (isClean && error.exitCode === 0) {
    const isHelp = error.code === "help" || error.code === "version";
    stdout.write((isHelp ? error.message : escape(error.message)) + "\n");
    return 0;
  }
  const stack = !isClean && host.env?.("DEBUG") && (error as Error | undefined)?.stack;
  const message = messageOf(error);
  const text = !stack ? message : stack.includes(message) ? stack : `${message}\n${stack}`;
  const name = style(RED, escape(command.program(host)) + ":", hasColor(host, stderr));
  stderr.write(`${name} ${place ? place + ": " : ""}${escape(text, isClean ? "" : "\n\t")}\n`);
  return isClean ? error.exitCode : 1;
}

/** The handler of the deepest command that has one, and there of the most specific class. */
function findTrap(command: Node, error: unknown): Trap | undefined {
  for (const { traps } of command.lineage.reverse()) {
    const matches = traps.filter(({ kind }) => error instanceof kind);
    const nearest = matches.find(({ kind }) =>
      !matches.some((other) => other.kind.prototype instanceof kind)
    );
    if (nearest) return nearest;
  }
}

/** Gives `work` a context, and turns however it ends into an outcome. */
export async function supervise(
  reading: Reading,
  run: Run,
  work: (ctx: Context) => unknown,
): Promise<Outcome> {
  const { command, rest, scope } = reading;
  const { host } = run;
  let isWatched = run.isWatched;
  let stopWatching: (() => void) | undefined;
  const release = () => {
    stopWatching?.();
    stopWatching = undefined;
    isWatched = true;
  };
  const ctx: RunContext = {
    ...createPrinter(() => host),
    get signal() {
      const controller = run.controller ??= new AbortController();
      if (!isWatched) {
        isWatched = true;
        // Only the first Ctrl-C is taken. The second kills, as usual.
        stopWatching = host.onInterrupt?.(() => {
          release();
          controller.abort();
        });
      }
      return controller.signal;
    },
    rest,
    command: command as unknown as Command,
    host,
    shell: run.shell,
    run,
    scope,
  };

  const recover = async (error: unknown): Promise<Outcome> => {
    const isAborted = run.controller?.signal.aborted && (error as Error)?.name === "AbortError";
    if (isAborted || isInterruption(error)) return { code: INTERRUPTED, error, isReported: true };
    const isUsage = error instanceof CliError && usageErrors.has(error);
    // What a value's `parse` threw is offered first, then the error that wraps it.
    const catchable = !isUsage
      ? [error]
      : error.code === "invalid-value"
      ? [error.cause, error]
      : [];
    for (const thrown of catchable) {
      const trap = findTrap(command, thrown);
      if (!trap) continue;
      const code = await trap.handler(thrown, ctx);
      return { code: Number.isInteger(code) ? code as number : host.exitCode || 1, error };
    }
    if (isUsage && error.code === "missing-command" && !run.place) {
      host.stderr.write(helpFor(reading, host, host.stderr) + "\n");
      return { code: error.exitCode, error, isReported: true };
    }
    const code = report(error, command, run);
    if (isUsage && code) host.stderr.write(usageLine(command, scope) + "\n");
    return { code, error: code ? error : undefined, isReported: true };
  };

  watchStdout(host);
  host.exitCode = 0;
  try {
    const result = await work(ctx);
    return { code: host.exitCode ?? 0, result };
  } catch (error) {
    return await recover(error).catch((failure) => (
      { code: report(failure, command, run), error: failure, isReported: true }
    ));
  } finally {
    release();
  }
}

/** The errors that reading the words threw, as opposed to an action. Only they show the usage. */
const usageErrors = new WeakSet<object>();

export function parsing<Result>(parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    if (error instanceof CliError) usageErrors.add(error);
    throw error;
  }
}

export async function runOptionActions(settings: Settings, ctx: Context): Promise<void> {
  for (const { option, value, source } of settings.values()) {
    if (source !== "session") await option.config.action?.(value, ctx);
  }
}

/** Runs a reading. `resolved` is its values, if `parse` has converted them already. */
export function execute(reading: Reading, run: Run, resolved?: Resolved): Promise<Outcome> {
  const { command } = reading;
  return supervise(reading, run, async (ctx) => {
    const { args, settings } = resolved ?? parsing(() => {
      check(reading, () => helpFor(reading, run.host, run.host.stdout));
      return resolve(reading, run.session);
    });
    const { lineage } = command;
    for (const hook of lineage.flatMap((node) => node.befores)) await hook(args, ctx);
    await runOptionActions(settings, ctx);
    const result = await command.handler?.(args, ctx);
    for (const hook of lineage.reverse().flatMap((node) => node.afters)) await hook(args, ctx);
    return result;
  });
}
