// One running line: its hooks and action, its Ctrl-C, its errors and its exit code.

import type { MaybePromise } from "../completion.ts";
import type { Say } from "../messages.ts";
import {
  format,
  hasColor,
  hearInterrupt,
  type Host,
  processHost,
  watchStdout,
} from "../runtime/host.ts";
import { LINK, type Link } from "../runtime/link.ts";
import {
  BLUE,
  CliError,
  escape,
  GREEN,
  INTERRUPTED,
  isInterruption,
  messageOf,
  RED,
  style,
  usageError,
  YELLOW,
} from "../text.ts";
import { formatHelp, type Page, pageOf, usages } from "./help.ts";
import type { ParseResult } from "./parser.ts";
import type { Field } from "./spec.ts";
import {
  type Catcher,
  isLineStart,
  needsCommand,
  type Node,
  type Scope,
  TreeScope,
} from "./tree.ts";
import type { Context, Printer } from "./types.ts";
import { Resolver } from "./values.ts";

/** Whoever gives one line. */
export interface Caller {
  readonly host: Host;
  readonly scope: Scope;
  /** What `ctx` tells of the caller. */
  readonly members?: Pick<Context, "shell" | "line">;
  /** Where the line came from, for its errors. */
  readonly place?: string | undefined;
  /** Aborts the line's command. */
  controller(): AbortController;
  /** Reports Ctrl-C until the returned function is called, unless the caller handles it itself. */
  onInterrupt(listener: () => void): (() => void) | undefined;
  /** Options that were given earlier, and hold unless the line says otherwise. */
  readonly sessionOptions?: readonly { field: Field; value: unknown }[];
}

/** A program that is run once, with its words. A parse may never need the host or a controller. */
export class ArgvCaller implements Caller {
  readonly scope: Scope = new TreeScope();
  private readonly customHost: Host | undefined;
  private madeController: AbortController | undefined;

  constructor(host?: Host) {
    this.customHost = host;
  }

  get host(): Host {
    return this.customHost ?? processHost();
  }

  controller(): AbortController {
    this.madeController ??= new AbortController();
    return this.madeController;
  }

  onInterrupt(listener: () => void): (() => void) | undefined {
    return hearInterrupt(this.host, listener);
  }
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

/** The text of an error that was not meant for the user, with its stack if `DEBUG` is set. */
function describe(error: unknown, host: Host): string {
  const message = messageOf(error);
  const stack = host.env?.("DEBUG") && Object(error).stack;
  if (!stack) return message;
  return stack.includes(message) ? stack : `${message}\n${stack}`;
}

/** Prints an error as its kind asks, and gives its exit code. */
export function report(
  error: unknown,
  node: Node,
  { host, place }: Pick<Caller, "host" | "place">,
): number {
  if (isInterruption(error)) return INTERRUPTED;
  const isClean = error instanceof CliError;
  if (isClean && error.exitCode === 0) {
    const isOwn = error.code === "help" || error.code === "version";
    host.stdout.write((isOwn ? error.message : escape(error.message)) + "\n");
    return 0;
  }
  const name = style(RED, escape(node.program(host)) + ":", hasColor(host, host.stderr));
  const text = isClean ? escape(messageOf(error)) : escape(describe(error, host), "\n\t");
  host.stderr.write(`${name} ${place ? place + ": " : ""}${text}\n`);
  return isClean ? error.exitCode : 1;
}

export interface Outcome {
  code: number;
  result?: unknown;
  error?: unknown;
  /** Whether a message has told of the failure, and of its place. */
  isReported?: boolean;
}

interface RunContext extends Context {
  [LINK]: Run;
}

/** Throws what stands in the way of a run: a request for help, or a mistake. */
export function check(parsed: ParseResult, makePage: () => Page): void {
  const { node, scope, request, problem } = parsed;
  if (problem && (!request || request === "names")) throw problem();
  if (request === "version") {
    throw new CliError(node.root.config.version ?? "", { code: "version", exitCode: 0 });
  }
  if (request) {
    throw new CliError(formatHelp(node, scope, makePage()), { code: "help", exitCode: 0 });
  }
  const isBare = !parsed.positionalCount && !parsed.rest.length;
  if (isBare && needsCommand(node, scope)) {
    throw usageError("missing-command", node.say("missing command"));
  }
}

/** The handler of the deepest command that has one, and there of the most specific class. */
function findCatcher({ lineage }: Node, error: unknown): Catcher | undefined {
  const fits = ({ kind }: Catcher) => error instanceof kind;
  const matches = lineage.findLast(({ catchers }) => catchers.some(fits))?.catchers.filter(fits);
  return matches?.find(({ kind }) => !matches.some((one) => one.kind.prototype instanceof kind));
}

/** Of the usage errors, handlers see an invalid value: first what its `parse` threw, then itself. */
function offeredFor(error: CliError): unknown[] {
  return error.code === "invalid-value" ? [error.cause, error] : [];
}

/** One getter for all contexts: a new one for each line of a script would double its memory. */
function getSignal(this: RunContext): AbortSignal {
  return this[LINK].takeInterrupt();
}

/** One command, from its values to its exit code. */
export class Run implements Link {
  readonly parsed: ParseResult;
  readonly caller: Caller;
  readonly host: Host;
  readonly say: Say;
  readonly resolver: Resolver;
  readonly ctx: Context;
  private readonly cleanUps: (() => void)[] = [];
  /** A usage error while values are read is the user's mistake. Any other is the command's. */
  private stage: "reading" | "working" = "reading";
  /** Ctrl-C is taken over at most once, so that a second one kills as usual. */
  private interrupt: "usual" | "taken" | "released" = "usual";
  private stopWatching: (() => void) | undefined = undefined;

  /** `settings` is given where `parse` has gathered the values already. */
  constructor(parsed: ParseResult, caller: Caller, resolver = new Resolver(parsed, caller)) {
    const { host, members } = caller;
    this.parsed = parsed;
    this.caller = caller;
    this.resolver = resolver;
    this.host = host;
    this.say = parsed.node.say;
    const { node, rest } = parsed;
    const own = { command: node.command, rest, given: resolver.given, host, shell: undefined };
    const ctx: Omit<RunContext, "signal"> = Object.assign(createPrinter(() => host), own, members, {
      [LINK]: this,
    });
    this.ctx = Object.defineProperty(ctx, "signal", {
      get: getSignal,
      enumerable: true,
    }) as RunContext;
  }

  controller(): AbortController {
    return this.caller.controller();
  }

  onFailure(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  /** Makes Ctrl-C abort the signal that it returns. */
  takeInterrupt(): AbortSignal {
    const controller = this.controller();
    if (this.interrupt === "usual") {
      this.interrupt = "taken";
      this.stopWatching = this.caller.onInterrupt(() => {
        this.#releaseInterrupt();
        controller.abort();
      });
    }
    return controller.signal;
  }

  #releaseInterrupt(): void {
    if (this.interrupt === "taken") this.stopWatching?.();
    this.interrupt = "released";
  }

  /** Reads the command's values, and runs it. */
  execute(): Promise<Outcome> {
    return this.supervise(() => this.#readSettings(), () => this.#work());
  }

  /** Runs the command with values that have been read. */
  resume(): Promise<Outcome> {
    return this.supervise(() => this.resolver, () => this.#work());
  }

  /** Reads values, gives them to `work`, and turns however that ends into an outcome. */
  async supervise(
    read: () => MaybePromise<Resolver>,
    work: (resolver: Resolver) => unknown,
  ): Promise<Outcome> {
    const { host } = this;
    watchStdout(host);
    host.exitCode = 0;
    try {
      const resolver = await read();
      this.stage = "working";
      const result = await work(resolver);
      return { code: host.exitCode ?? 0, result };
    } catch (error) {
      for (const cleanUp of this.cleanUps) cleanUp();
      return await this.#recover(error).catch((failure) => this.#reportFailure(failure));
    } finally {
      this.#releaseInterrupt();
    }
  }

  async #readSettings(): Promise<Resolver> {
    check(this.parsed, () => pageOf(this.host));
    const resolver = this.resolver.gather();
    Object.assign(this.ctx.given, resolver.given);
    for (const source of resolver.table.sources) await source.supply(this.ctx, true);
    resolver.finish();
    return resolver;
  }

  /** A standing option's action has run when the option was given. */
  async runOptionActions({ list }: Resolver): Promise<void> {
    for (const { field: { config }, value, origin } of list) {
      const isGivenNow = origin === "line" || origin === "variable" || origin === "answer";
      if (config.action && isGivenNow) await config.action(value, this.ctx);
    }
  }

  async #work(): Promise<unknown> {
    const { lineage, handler } = this.parsed.node;
    const { ctx, resolver } = this;
    const { args } = resolver;
    // The lists are copied, since a hook may take hooks away.
    for (const { befores } of lineage) for (const hook of [...befores]) await hook(args, ctx);
    await this.runOptionActions(resolver);
    const result = await handler?.(args, ctx);
    if (ctx.host.exitCode) return result;
    for (const { afters } of lineage.toReversed()) {
      for (const hook of [...afters]) await hook(args, ctx);
    }
    return result;
  }

  /** Offers an error to the handlers, or else prints it. */
  async #recover(error: unknown): Promise<Outcome> {
    const isAbort = Object(error).name === "AbortError" && this.controller().signal.aborted;
    if (isAbort || isInterruption(error)) return { code: INTERRUPTED, error, isReported: true };
    const isUsage = this.stage === "reading" && error instanceof CliError &&
      [0, 2].includes(error.exitCode);
    for (const thrown of isUsage ? offeredFor(error) : [error]) {
      const catcher = findCatcher(this.parsed.node, thrown);
      if (!catcher) continue;
      const code = await catcher.handler(thrown, this.ctx);
      return { code: Number.isInteger(code) ? Number(code) : this.host.exitCode || 1, error };
    }
    return isUsage ? this.#reportUsage(error) : this.#reportFailure(error);
  }

  #reportFailure(error: unknown): Outcome {
    const code = report(error, this.parsed.node, this.caller);
    return { code, error: code ? error : undefined, isReported: true };
  }

  #reportUsage(error: CliError): Outcome {
    const { node, scope } = this.parsed;
    const { host, place } = this.caller;
    // A group that is run alone shows its help, unless the message has a place to name.
    if (error.code === "missing-command" && !place) {
      host.stderr.write(formatHelp(node, scope, pageOf(host, host.stderr)) + "\n");
      return { code: error.exitCode, error, isReported: true };
    }
    const outcome = this.#reportFailure(error);
    // Where a line starts, the usage would say no more than that it takes a command.
    if (outcome.code && !isLineStart(node, scope)) {
      host.stderr.write(`${node.say("Usage:")} ${usages(node, scope, host)[0]}\n`);
    }
    return outcome;
  }
}

/** The run behind the `ctx` that a command was given. */
export function runOf(ctx: Context): Run {
  return (ctx as RunContext)[LINK];
}
