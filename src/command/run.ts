// Runs a reading: its hooks and actions, and whatever they throw.

import { CliError, INTERRUPTED, isInterruption, messageOf, usageError } from "../errors.ts";
import { format, hasColor, watchStdout } from "../runtime/host.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { BLUE, escape, GREEN, RED, style, YELLOW } from "../text.ts";
import { formatHelp, type Page, usages } from "./help.ts";
import type { Reading } from "./parser.ts";
import type { Node, Scope, Trap } from "./tree.ts";
import type { Context, Printer, Shell } from "./types.ts";
import { resolve, type Resolved, type Setting } from "./values.ts";

/** The circumstances of one run. */
export interface Run {
  host: Host;
  shell?: Shell;
  /** The options that hold for a shell's whole session. */
  session?: Setting[];
  /** Made by `controllerOf`, when first needed. */
  controller?: AbortController;
  /** Whether a shell is already listening for Ctrl-C. */
  isWatched?: boolean;
  /** Where in a script the line is, for its errors. */
  place?: string;
}

export function controllerOf(run: Run): AbortController {
  return run.controller ??= new AbortController();
}

export interface Outcome {
  code: number;
  result?: unknown;
  error?: unknown;
  /** Whether a message has told of the failure, and of its place. */
  isReported?: boolean;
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

export function pageOf(host: Host, output: Output): Page {
  return { columns: output.columns || 80, color: hasColor(host, output) };
}

/** Throws what stands in the way of a run: a request for help, or a mistake. */
export function check(reading: Reading, host?: Host): void {
  const { command, scope, request, problem } = reading;
  if (request && !(request === "names" && problem)) {
    const code = request === "version" ? request : "help";
    const page = host && pageOf(host, host.stdout);
    const text = code === "help" ? formatHelp(command, scope, page) : command.root.config.version!;
    throw new CliError(text, { code, exitCode: 0 });
  }
  if (problem) throw problem();
  const isBare = !command.handler && !reading.positionals.length && !reading.rest.length;
  if (isBare && command.hasCommands(scope)) throw usageError("missing-command", "missing command");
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
  for (const { traps } of command.lineage.toReversed()) {
    const matches = traps.filter(({ kind }) => error instanceof kind);
    const nearest = matches.find(({ kind }) =>
      !matches.some((other) => other.kind.prototype instanceof kind)
    );
    if (nearest) return nearest;
  }
}

/** A context as argsh's own commands and questions see it. */
export class RunContext {
  readonly run: Run;
  readonly scope: Scope;
  readonly host: Host;
  #isWatched: boolean | undefined;
  #stopWatching: (() => void) | undefined;

  constructor({ command, rest, scope }: Reading, run: Run) {
    const { host, shell } = run;
    this.run = run;
    this.scope = scope;
    this.host = host;
    this.#isWatched = run.isWatched;
    Object.assign(this, createPrinter(() => host), { command, rest, shell });
    // An own property, so that `{ ...ctx }` has it too.
    Object.defineProperty(this, "signal", { get: this.#signal, enumerable: true });
  }

  #signal(): AbortSignal {
    const controller = controllerOf(this.run);
    // Only the first Ctrl-C is taken. The second kills, as usual.
    if (!this.#isWatched) {
      this.#stopWatching ??= this.host.onInterrupt?.(() => {
        this.release();
        controller.abort();
      });
    }
    return controller.signal;
  }

  /** Gives Ctrl-C its usual effect back. */
  release(): void {
    if (!this.#isWatched) this.#stopWatching?.();
    this.#isWatched = true;
  }
}

/** Offers an error to the handlers, or else prints it. `isUsage` if reading the words threw it. */
async function recover(
  error: unknown,
  isUsage: boolean,
  ctx: RunContext & Context,
  command: Node,
): Promise<Outcome> {
  const { run, host, scope } = ctx;
  const { name, code: kind, cause } = Object(error) as CliError;
  if (isInterruption(error) || (run.controller?.signal.aborted && name === "AbortError")) {
    return { code: INTERRUPTED, error, isReported: true };
  }
  // What a value's `parse` threw is offered first, then the error that wraps it.
  for (const thrown of !isUsage ? [error] : kind === "invalid-value" ? [cause, error] : []) {
    const trap = findTrap(command, thrown);
    if (!trap) continue;
    const code = await trap.handler(thrown, ctx) as number;
    return { code: Number.isInteger(code) ? code : host.exitCode || 1, error };
  }
  const showsHelp = isUsage && kind === "missing-command" && !run.place;
  const code = showsHelp ? 2 : report(error, command, run);
  if (showsHelp) host.stderr.write(formatHelp(command, scope, pageOf(host, host.stderr)) + "\n");
  // A shell's own usage would say no more than its prompt does.
  else if (isUsage && code && (command.parent || !scope.builtins)) {
    host.stderr.write(`Usage: ${usages(command, scope)[0]}\n`);
  }
  return { code, error: code ? error : undefined, isReported: true };
}

/** Reads values with `parse`, gives them to `work`, and turns however that ends into an outcome. */
export async function supervise<Values>(
  reading: Reading,
  run: Run,
  parse: () => Values,
  work: (values: Values, ctx: Context) => unknown,
): Promise<Outcome> {
  const { command } = reading;
  const { host } = run;
  const ctx = new RunContext(reading, run) as RunContext & Context;
  let values;
  watchStdout(host);
  host.exitCode = 0;
  try {
    const result = await work(values = parse(), ctx);
    return { code: host.exitCode ?? 0, result };
  } catch (error) {
    return await recover(error, !values, ctx, command).catch((failure) => (
      { code: report(failure, command, run), error: failure, isReported: true }
    ));
  } finally {
    ctx.release();
  }
}

export async function runOptionActions(settings: Setting[], ctx: Context): Promise<void> {
  for (const { option, value, source } of settings) {
    if (source !== "session") await option.config.action?.(value, ctx);
  }
}

/** Runs a reading. `resolved` is its values, if `parse` has converted them already. */
export function execute(reading: Reading, run: Run, resolved?: Resolved): Promise<Outcome> {
  const { lineage, handler } = reading.command;
  const parse = () => {
    check(reading, run.host);
    return resolved ?? resolve(reading, run.session);
  };
  return supervise(reading, run, parse, async ({ args, settings }, ctx) => {
    for (const { befores } of lineage) for (const hook of befores) await hook(args, ctx);
    await runOptionActions(settings, ctx);
    const result = await handler?.(args, ctx);
    if (run.host.exitCode) return result;
    for (const { afters } of lineage.toReversed()) for (const hook of afters) await hook(args, ctx);
    return result;
  });
}
