// Runs a reading: its hooks and actions, and whatever they throw.

import type { Soon } from "../completion.ts";
import { CliError, INTERRUPTED, isInterruption, usageError } from "../errors.ts";
import { LINK, type Link } from "../link.ts";
import type { Say } from "../messages.ts";
import { watchStdout } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { type Caller, isLineStart, needsCommand } from "./caller.ts";
import { formatHelp, type Page, pageOf, usages } from "./help.ts";
import type { Reading } from "./parser.ts";
import { createPrinter, report } from "./printing.ts";
import { Settings } from "./settings.ts";
import type { Catcher, Node } from "./tree.ts";
import type { Context } from "./types.ts";

export interface Outcome {
  code: number;
  result?: unknown;
  error?: unknown;
  /** Whether a message has told of the failure, and of its place. */
  isReported?: boolean;
}

export interface RunContext extends Context {
  [LINK]: Run;
}

/** Throws what stands in the way of a run: a request for help, or a mistake. */
export function check(reading: Reading, makePage: () => Page): void {
  const { node, scope, request, problem } = reading;
  if (problem && (!request || request === "names")) throw problem();
  if (request === "version") {
    throw new CliError(node.root.config.version ?? "", { code: "version", exitCode: 0 });
  }
  if (request) {
    throw new CliError(formatHelp(node, scope, makePage()), { code: "help", exitCode: 0 });
  }
  const isBare = !reading.positionalCount && !reading.rest.length;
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
  readonly reading: Reading;
  readonly caller: Caller;
  readonly host: Host;
  readonly say: Say;
  readonly settings: Settings;
  readonly ctx: Context;
  private readonly cleanUps: (() => void)[] = [];
  /** A usage error while values are read is the user's mistake. Any other is the command's. */
  private stage: "reading" | "working" = "reading";
  /** Ctrl-C is taken over at most once, so that a second one kills as usual. */
  private interrupt: "usual" | "taken" | "released" = "usual";
  private stopWatching: (() => void) | undefined = undefined;

  /** `settings` is given where `parse` has gathered the values already. */
  constructor(reading: Reading, caller: Caller, settings = new Settings(reading, caller)) {
    const { host, members } = caller;
    this.reading = reading;
    this.caller = caller;
    this.settings = settings;
    this.host = host;
    this.say = reading.node.say;
    const { node, rest } = reading;
    const own = { command: node.command, rest, given: settings.given, host, shell: undefined };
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
    return this.supervise(() => this.settings, () => this.#work());
  }

  /** Reads values, gives them to `work`, and turns however that ends into an outcome. */
  async supervise(
    read: () => Soon<Settings>,
    work: (settings: Settings) => unknown,
  ): Promise<Outcome> {
    const { host } = this;
    watchStdout(host);
    host.exitCode = 0;
    try {
      const settings = await read();
      this.stage = "working";
      const result = await work(settings);
      return { code: host.exitCode ?? 0, result };
    } catch (error) {
      for (const cleanUp of this.cleanUps) cleanUp();
      return await this.#recover(error).catch((failure) => this.#reportFailure(failure));
    } finally {
      this.#releaseInterrupt();
    }
  }

  async #readSettings(): Promise<Settings> {
    check(this.reading, () => pageOf(this.host));
    const settings = this.settings.gather();
    Object.assign(this.ctx.given, settings.given);
    for (const source of settings.table.sources) await source.supply(this.ctx, true);
    settings.finish();
    return settings;
  }

  /** A standing option's action has run when the option was given. */
  async runOptionActions({ list }: Settings): Promise<void> {
    for (const { field: { config }, value, origin } of list) {
      const isGivenNow = origin === "line" || origin === "variable" || origin === "answer";
      if (config.action && isGivenNow) await config.action(value, this.ctx);
    }
  }

  async #work(): Promise<unknown> {
    const { lineage, handler } = this.reading.node;
    const { ctx, settings } = this;
    const { args } = settings;
    // The lists are copied, since a hook may take hooks away.
    for (const { befores } of lineage) for (const hook of [...befores]) await hook(args, ctx);
    await this.runOptionActions(settings);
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
      const catcher = findCatcher(this.reading.node, thrown);
      if (!catcher) continue;
      const code = await catcher.handler(thrown, this.ctx);
      return { code: Number.isInteger(code) ? Number(code) : this.host.exitCode || 1, error };
    }
    return isUsage ? this.#reportUsage(error) : this.#reportFailure(error);
  }

  #reportFailure(error: unknown): Outcome {
    const code = report(error, this.reading.node, this.caller);
    return { code, error: code ? error : undefined, isReported: true };
  }

  #reportUsage(error: CliError): Outcome {
    const { node, scope } = this.reading;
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
