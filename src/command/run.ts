// Runs a reading: its hooks and actions, and whatever they throw.

import { CliError, INTERRUPTED, isInterruption, messageOf, usageError } from "../errors.ts";
import { LINK, type Link } from "../link.ts";
import { format, hasColor, watchStdout } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { BLUE, escape, GREEN, RED, style, YELLOW } from "../text.ts";
import { formatHelp, pageOf, usages } from "./help.ts";
import type { Occurrence, Reading } from "./parser.ts";
import type { Catcher, Node, Scope } from "./tree.ts";
import type { Context, Printer, Shell } from "./types.ts";
import { resolve, type Resolved } from "./values.ts";

/** The circumstances of one run. */
export interface Run {
  host: Host;
  shell?: Shell;
  /** Adds the options that hold for a shell's whole session. */
  inherit?(settings: Occurrence[]): void;
  /** Made by `controllerOf`, when first needed. */
  controller?: AbortController;
  /** Whether a shell is already listening for Ctrl-C. */
  isWatched?: boolean;
  /** Where in a script the line is, for its errors. */
  place?: string;
}

/** A context as argsh's own commands and questions see it. */
export interface RunContext extends Context {
  [LINK]: Link;
  ownRun: Run;
  scope: Scope;
  /** Takes Ctrl-C over, for the signal that it returns. */
  watch(): AbortSignal;
}

export interface Outcome {
  code: number;
  result?: unknown;
  error?: unknown;
  /** Whether a message has told of the failure, and of its place. */
  isReported?: boolean;
}

export function controllerOf(run: Run): AbortController {
  return run.controller ??= new AbortController();
}

/** One getter for all contexts: a new one for each line of a script would double its memory. */
function getSignal(this: RunContext): AbortSignal {
  return this.watch();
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

/** Throws what stands in the way of a run: a request for help, or a mistake. */
export function check(reading: Reading, host?: Host): void {
  const { node, scope, request, problem } = reading;
  if (problem && (!request || request === "names")) throw problem();
  if (request) {
    const code = request === "version" ? request : "help";
    const text = code === "help"
      ? formatHelp(node, scope, host && pageOf(host, host.stdout))
      : node.root.config.version!;
    throw new CliError(text, { code, exitCode: 0 });
  }
  const isBare = !reading.positionalCount && !reading.rest.length;
  if (isBare && node.needsCommand(scope)) throw usageError("missing-command", "missing command");
}

/** Prints an error as its kind asks, and gives its exit code. */
export function report(error: unknown, node: Node, { host, place }: Run): number {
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
  const name = style(RED, escape(node.program(host)) + ":", hasColor(host, stderr));
  stderr.write(`${name} ${place ? place + ": " : ""}${escape(text, isClean ? "" : "\n\t")}\n`);
  return isClean ? error.exitCode : 1;
}

/** The handler of the deepest command that has one, and there of the most specific class. */
function findCatcher({ lineage }: Node, error: unknown): Catcher | undefined {
  const fits = ({ kind }: Catcher) => error instanceof kind;
  const matches = lineage.findLast(({ catchers }) => catchers.some(fits))?.catchers.filter(fits);
  return matches?.find(({ kind }) => !matches.some((one) => one.kind.prototype instanceof kind));
}

/** Offers an error to the handlers, or else prints it. `isUsage` if reading the words threw it. */
async function recover(
  error: unknown,
  isUsage: boolean,
  node: Node,
  ctx: RunContext,
): Promise<Outcome> {
  const { ownRun: run, host, scope } = ctx;
  const { name, code: kind, cause } = Object(error) as CliError;
  if (isInterruption(error) || (run.controller?.signal.aborted && name === "AbortError")) {
    return { code: INTERRUPTED, error, isReported: true };
  }
  // What a value's `parse` threw is offered first, then the error that wraps it.
  for (const thrown of !isUsage ? [error] : kind === "invalid-value" ? [cause, error] : []) {
    const catcher = findCatcher(node, thrown);
    if (!catcher) continue;
    const code = await catcher.handler(thrown, ctx) as number;
    return { code: Number.isInteger(code) ? code : host.exitCode || 1, error };
  }
  const showsHelp = isUsage && kind === "missing-command" && !run.place;
  const code = showsHelp ? 2 : report(error, node, run);
  if (showsHelp) host.stderr.write(formatHelp(node, scope, pageOf(host, host.stderr)) + "\n");
  // A shell's own usage would say no more than its prompt does.
  else if (isUsage && code && !node.isShellRoot(scope)) {
    host.stderr.write(`Usage: ${usages(node, scope)[0]}\n`);
  }
  return { code, error: code ? error : undefined, isReported: true };
}

/** Reads values with `parse`, gives them to `work`, and turns however that ends into an outcome. */
export async function supervise<Values>(
  { node, rest, scope }: Reading,
  run: Run,
  parse: () => Values,
  work: (values: Values, ctx: Context) => unknown,
): Promise<Outcome> {
  const { host, shell } = run;
  let mayWatch = !run.isWatched;
  let stopWatching: (() => void) | undefined;
  /** Gives Ctrl-C its usual effect back. */
  const release = () => {
    if (mayWatch) stopWatching?.();
    mayWatch = false;
  };
  const watch = () => {
    const controller = controllerOf(run);
    // Only the first Ctrl-C is taken. The second kills, as usual.
    if (mayWatch) {
      stopWatching ??= host.onInterrupt?.(() => {
        release();
        controller.abort();
      });
    }
    return controller.signal;
  };
  const link: Link = { controller: () => controllerOf(run) };
  const members = {
    [LINK]: link,
    command: node as unknown,
    rest,
    host,
    shell,
    scope,
    ownRun: run,
    watch,
  };
  const ctx = Object.assign(createPrinter(() => host), members) as RunContext;
  Object.defineProperty(ctx, "signal", { get: getSignal, enumerable: true });

  let values;
  watchStdout(host);
  host.exitCode = 0;
  try {
    const result = await work(values = parse(), ctx);
    return { code: host.exitCode ?? 0, result };
  } catch (error) {
    return await recover(error, !values, node, ctx).catch((failure) => (
      { code: report(failure, node, run), error: failure, isReported: true }
    ));
  } finally {
    release();
  }
}

export async function runOptionActions(settings: Occurrence[], ctx: Context): Promise<void> {
  for (const { field: { config }, outcome, isInherited } of settings) {
    if (config.action && !isInherited) await config.action(outcome, ctx);
  }
}

/** Runs a reading. `resolved` is its values, if `parse` has converted them already. */
export function execute(reading: Reading, run: Run, resolved?: Resolved): Promise<Outcome> {
  const { lineage, handler } = reading.node;
  const parse = () => {
    check(reading, run.host);
    return resolved ?? resolve(reading, run.inherit);
  };
  return supervise(reading, run, parse, async ({ args, settings }, ctx) => {
    // The lists are copied, since a hook may take hooks away.
    for (const { befores } of lineage) for (const hook of [...befores]) await hook(args, ctx);
    await runOptionActions(settings, ctx);
    const result = await handler?.(args, ctx);
    if (run.host.exitCode) return result;
    for (const { afters } of lineage.toReversed()) {
      for (const hook of [...afters]) await hook(args, ctx);
    }
    return result;
  });
}
