// One running line: its hooks and action, its Ctrl-C, its errors and its exit code.

import {
  dieOfInterrupt,
  format,
  hasColor,
  type Host,
  isProcessHost,
  onExit,
  onIdle,
  type Output,
  processHost,
  pushInterruptHandler,
  watchStdout,
} from "../runtime/host.ts";
import {
  BLUE,
  CliError,
  escape,
  GREEN,
  INTERRUPTED,
  isInterruption,
  messageOf,
  RED,
  shorten,
  style,
  usageError,
  YELLOW,
} from "../text.ts";
import { formatHelp, type Page, pageOf, usages } from "./help.ts";
import type { ParseResult } from "./parser.ts";
import type { Field } from "./spec.ts";
import { type Catcher, type Handler, isLineStart, needsCommand, type Node } from "./tree.ts";
import type { Context, Printer } from "./types.ts";
import { type ResolvedValue, Resolver } from "./values.ts";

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

const MOST_CAUSES = 8;
const LONGEST_CAUSE = 300;
const LONGEST_REPORT = 4000;

/** An error, and then its causes. A set visits what is added to it, and each item only once. */
function chainOf(error: unknown): unknown[] {
  const chain = new Set([error]);
  try {
    for (const one of chain) {
      const { cause, errors } = Object(one);
      for (const next of [cause, ...one instanceof AggregateError ? errors : []]) {
        if (next !== undefined && chain.size <= MOST_CAUSES) chain.add(next);
      }
    }
  } catch {
    // A getter has thrown. What was found so far will do.
  }
  return [...chain];
}

function stackOf(error: unknown): string {
  const message = messageOf(error);
  const stack = error instanceof Error && error.stack || "";
  return stack.includes(message) ? stack : `${message}\n${stack}`.trim();
}

/** A `CliError` has said all that its user needs. Any other error is followed by its causes. */
function describe(error: unknown, host: Host): string {
  const [, ...causes] = chainOf(error);
  const isClean = error instanceof CliError;
  let text = escape(messageOf(error), isClean ? "" : "\n\t");
  if (host.env?.("DEBUG")) {
    return escape(
      [isClean ? text : stackOf(error), ...causes.map(stackOf)].join("\nCaused by: "),
      "\n\t",
    );
  }
  if (isClean) return text;
  for (const cause of causes) {
    const reason = escape(shorten(messageOf(cause).split("\n")[0], LONGEST_CAUSE));
    if (!text.includes(reason)) text += ": " + reason;
  }
  return shorten(text, LONGEST_REPORT);
}

/** The code of a usage error is the program's to choose. */
export function exitCodeOf({ code, exitCode }: CliError, { config }: Node): number {
  const isUsage = exitCode === 2 &&
    /^(unknown|missing|extra|invalid|unclosed)-|^conflict$/.test(code);
  return isUsage ? config.usageExitCode ?? 2 : exitCode;
}

/** Prints an error as its kind asks, and gives its exit code. `place` is where in a script it was. */
export function report(error: unknown, root: Node, host: Host, place?: string): number {
  if (isInterruption(error)) return INTERRUPTED;
  const isClean = error instanceof CliError;
  if (isClean && error.exitCode === 0) {
    const isOwn = error.code === "help" || error.code === "version";
    host.stdout.write((isOwn ? error.message : escape(error.message)) + "\n");
    return 0;
  }
  const name = style(RED, escape(root.program(host)) + ":", hasColor(host, host.stderr));
  host.stderr.write(`${name} ${place ? place + ": " : ""}${describe(error, host)}\n`);
  return isClean ? exitCodeOf(error, root) : 1;
}

/** The same for what stands in the way of a run, with the command's usage. */
export function reportUsage(
  error: CliError,
  { node, scope }: ParseResult,
  host: Host,
  place?: string,
): number {
  // A group that is run alone shows its help, unless the message has a place to name.
  if (error.code === "missing-command" && !place) {
    host.stderr.write(formatHelp(node, scope, pageOf(host, host.stderr)) + "\n");
    return exitCodeOf(error, node.root);
  }
  const code = report(error, node.root, host, place);
  // Where a line starts, the usage would say no more than that it takes a command.
  if (error.exitCode && !isLineStart(node, scope)) {
    host.stderr.write(`${node.say("Usage:")} ${usages(node, scope, host)[0]}\n`);
  }
  return code;
}

/** A host to print on, with no colour if the program has `--no-color` and that was given. */
export function printingHost(
  host: Host,
  ...layers: (Iterable<{ field: Field; value?: unknown; isNegated?: boolean }> | undefined)[]
): Host {
  let isOff;
  for (const layer of layers) {
    for (const { field: { key }, value, isNegated } of layer ?? []) {
      if (key === "color" || key === "colors") isOff = isNegated ?? value === false;
    }
  }
  if (!isOff) return host;
  const { stdout, stderr, script } = host;
  return { stdout, stderr, script, env: (name) => name === "FORCE_COLOR" ? "0" : host.env?.(name) };
}

export interface Outcome {
  code: number;
  result?: unknown;
  error?: unknown;
  /** Whether a message has told of the failure, and of its place. */
  isReported?: boolean;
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

/** A host has one `exitCode`. This keeps it apart for the lines that run there at the same time. */
class ExitCodes {
  readonly host: Host;
  readonly running: Invocation[] = [];
  /** How many of them are whole programs, whose code the host keeps. */
  programCount = 0;
  /** The code that the host is left with. */
  final = 0;
  /** The line whose `ctx.host` is the host itself, so that the host's code is that line's alone. */
  owner: Invocation | undefined;
  stopWatching: (() => void) | undefined;
  /** What the last command that failed threw. */
  error: unknown;
  /** What was last written to the host. Any other value there was set by an action. */
  private written = 0;

  constructor(host: Host) {
    this.host = host;
  }

  /** Gives a line the code that was set on the host itself, as `process.exitCode = 1` does. */
  collect(line: Invocation): void {
    const code = this.host.exitCode ?? 0;
    if (code === this.written) return;
    this.written = code;
    (this.owner ?? line).code = code;
    if (!code) this.final = 0;
  }

  write(code: number, line?: Invocation): void {
    if (this.owner && this.owner !== line) return;
    this.written = code;
    if (this.host.exitCode !== code) this.host.exitCode = code;
  }

  add(line: Invocation): void {
    const newest = this.running.at(-1);
    if (newest) this.collect(newest);
    else this.final = this.host.exitCode ?? 0;
    this.running.push(line);
    this.write(0);
  }

  remove(line: Invocation): void {
    this.running.splice(this.running.lastIndexOf(line), 1);
    if (this.owner === line) this.owner = undefined;
    this.write(this.running.at(-1)?.code || this.final);
  }
}

const exitCodes = new WeakMap<Host, ExitCodes>();

export function lastErrorOn(host: Host): unknown {
  return exitCodes.get(host)?.error;
}

/** What a shell knows of a line. One from argv needs none of it. */
export interface LineOrigin {
  readonly shell?: Context["shell"];
  /** As it was typed. */
  readonly line?: string;
  /** Where in a script it is, for its errors. */
  readonly place?: () => string;
  /** The line that runs this one. They share Ctrl-C and stdout, but not their exit code. */
  readonly parent?: Invocation;
  /** Whether the shell decides what Ctrl-C does. If not, a command may take it. */
  readonly isInteractive?: boolean;
  readonly sessionOptions?: readonly ResolvedValue[];
}

/** Where a line's stdout goes, if not to its host's. */
export interface Redirect {
  readonly stdout: Output;
  /** Whether the code that asks was set off by the line, and not by another's timer. */
  isInside(): boolean;
  /** Resolves once its reader, which may have the terminal, has ended. */
  close(): Promise<unknown>;
}

/** The key of the invocation in a `ctx` or a shell. It is enumerable, so that a copy works too. */
export const INVOCATION: unique symbol = Symbol();

/** The invocation behind a `ctx`. Any other object may have none. */
export function invocationOf(ctx: Context): Invocation;
export function invocationOf(owner: object | undefined): Invocation | undefined;
export function invocationOf(owner: object | undefined): Invocation | undefined {
  return Object(owner)[INVOCATION];
}

/** One getter for all contexts: a new one for each line of a script would double its memory. */
function getSignal(this: Context): AbortSignal {
  const invocation = invocationOf(this);
  invocation.catchInterrupt();
  invocation.top.isSignalRead = true;
  return invocation.signal;
}

/** One running line. It owns the line's exit code, signal and stdout; `ctx` is its public face. */
export class Invocation {
  readonly root: Node;
  readonly host: Host;
  readonly origin: LineOrigin;
  /** What its action has set as the exit code. */
  code = 0;
  isRunning = false;
  /** Whether its action is on the call stack, so that what starts now is surely inside it. */
  isCalling = false;
  /** Whether Ctrl-C was pressed. The signal can be aborted for other reasons too. */
  isInterrupted = false;
  redirect: Redirect | undefined;
  /** Called if the command throws, before the error is handled. */
  readonly failureListeners: (() => void)[] = [];
  /** These three are there once the line's command is known. */
  parsed!: ParseResult;
  resolver!: Resolver;
  ctx!: Context;
  /** The outermost line, which has the signal. */
  readonly top: Invocation;
  /** Whether a command has read `ctx.signal`, and so can be expected to end after Ctrl-C. */
  isSignalRead = false;
  /** Its `finally` hooks that have yet to run. */
  private readonly cleanUps: Handler[] = [];
  private readonly codes: ExitCodes;
  /** Made at its first use, since most lines never need one. */
  private controller: AbortController | undefined;
  private releaseInterrupt: (() => void) | undefined;

  constructor(root: Node, host: Host, origin: LineOrigin = {}) {
    this.root = root;
    this.host = host;
    this.origin = origin;
    this.top = origin.parent?.top ?? this;
    this.redirect = origin.parent?.redirect;
    this.codes = exitCodes.get(host) ?? new ExitCodes(host);
    exitCodes.set(host, this.codes);
  }

  /** Unlike reading `ctx.signal`, this leaves Ctrl-C as it is. */
  get signal(): AbortSignal {
    return this.#controller().signal;
  }

  #controller(): AbortController {
    this.top.controller ??= new AbortController();
    return this.top.controller;
  }

  abort(): void {
    this.#controller().abort();
  }

  interrupt(): void {
    this.top.isInterrupted = true;
    this.abort();
  }

  /** Makes Ctrl-C abort the signal. That is done once, so a second Ctrl-C kills as usual. */
  catchInterrupt(): void {
    if (!this.isRunning || this.origin.isInteractive) return;
    this.releaseInterrupt ??= pushInterruptHandler(this.host, () => {
      this.releaseInterrupt?.();
      this.interrupt();
      if (!this.top.isSignalRead) this.cleanUp().then(dieOfInterrupt);
      return true;
    });
  }

  /** A Ctrl-C that would kill the process now waits for the hook. */
  addCleanUp(hook: Handler): void {
    this.cleanUps.push(hook);
    if (isProcessHost(this.host)) this.catchInterrupt();
  }

  /** Runs the `finally` hooks, the last first. Gives the outcome of the first that throws. */
  async cleanUp(): Promise<Outcome | undefined> {
    let failure;
    for (const hook of this.cleanUps.splice(0).reverse()) {
      try {
        await this.#call(hook);
      } catch (error) {
        const outcome = this.fail(error);
        failure ??= outcome;
      }
    }
    return failure;
  }

  get exitCode(): number {
    if (this.isRunning) this.codes.collect(this);
    return this.code;
  }

  set exitCode(code: number) {
    this.code = code;
    this.codes.write(code, this);
    if (!this.isRunning) this.codes.final = code;
  }

  start(): void {
    this.isRunning = true;
    this.codes.add(this);
  }

  end(): void {
    if (!this.isRunning) return;
    this.isRunning = false;
    this.releaseInterrupt?.();
    this.codes.remove(this);
  }

  /**
   * Runs a whole program. Its exit code goes to the command that it runs in, or else stays on the
   * host, where a failure wins over the success of a program that ran at the same time.
   */
  async runProgram(work: () => Promise<number>, kind?: "shell"): Promise<number> {
    const { codes, host } = this;
    const isShell = kind === "shell";
    // A shell takes the terminal, so it is inside whatever runs, even after an `await`.
    const outer = codes.running.findLast((line) =>
      line.isCalling || (isShell && codes.programCount)
    );
    this.start();
    if (!codes.programCount++) {
      codes.final = 0;
      if (host === processHost()) codes.stopWatching = onIdle(() => this.#reportStuck());
    }
    try {
      const code = await work();
      if (isShell) codes.final = 0;
      if (outer?.isRunning) outer.exitCode = code;
      else codes.final ||= code;
      if (code === INTERRUPTED && host === processHost()) {
        onExit(() => host.exitCode === INTERRUPTED && dieOfInterrupt());
      }
      return code;
    } finally {
      if (!--codes.programCount) codes.stopWatching?.();
      this.end();
    }
  }

  #reportStuck(): void {
    this.codes.stopWatching?.();
    const error = new CliError(this.root.say("the command awaits something that can never happen"));
    this.codes.write(this.fail(error).code);
  }

  /** The host as the line's commands see it: with the line's own exit code and stdout. */
  #hostView(): Host {
    const { host, codes } = this;
    // A program may know its own host by identity, so one line at a time gets that host itself.
    if (isProcessHost(host)) watchStdout();
    else if (this.isRunning && codes.running.every((line) => !line.ctx)) codes.owner = this;
    if (codes.owner === this) return host;
    return new Proxy(host, {
      get: (_, key) => {
        if (key === "exitCode") return this.exitCode;
        const value = (key === "stdout" && this.redirect?.stdout) || Reflect.get(host, key);
        return typeof value === "function" ? value.bind(host) : value;
      },
      set: (_, key, value) => Reflect.set(key === "exitCode" ? this : host, key, value),
    });
  }

  /** Makes the `ctx` for a command. `resolver` is given where `parse` has read the values. */
  prepare(parsed: ParseResult, resolver?: Resolver): this {
    const { shell, line, sessionOptions } = this.origin;
    const host = this.#hostView();
    this.parsed = parsed;
    this.resolver = resolver ?? new Resolver(parsed, { host: this.host, sessionOptions });
    const { node: { command }, rest } = parsed;
    const { given } = this.resolver;
    const { log, ok, info, warn, error } = createPrinter(() => this.printer);
    const ctx = {
      log,
      ok,
      info,
      warn,
      error,
      command,
      rest,
      given,
      host,
      shell,
      line,
      [INVOCATION]: this,
    };
    Object.defineProperty(ctx, "signal", { get: getSignal, enumerable: true });
    this.ctx = ctx as typeof ctx & Context;
    return this;
  }

  /** Reads the values of a command, and runs it. */
  execute(parsed: ParseResult): Promise<Outcome> {
    return this.prepare(parsed).attempt(() => this.#readValues(), () => this.runCommand());
  }

  /** Turns however two stages end into an outcome. A usage error in the first is the user's. */
  async attempt(read: () => unknown, work: () => unknown): Promise<Outcome> {
    let isReading = true;
    let outcome: Outcome;
    try {
      await read();
      isReading = false;
      const result = await work();
      outcome = { code: this.exitCode ?? 0, result };
    } catch (error) {
      for (const listener of this.failureListeners) listener();
      outcome = await this.#recover(error, isReading).catch((failure) => this.fail(failure));
    }
    if (this.cleanUps.length) {
      const failure = await this.cleanUp();
      if (!outcome.code && failure) outcome = failure;
    }
    if (outcome.code) this.codes.error = outcome.error;
    return outcome;
  }

  async #readValues(): Promise<void> {
    const { parsed, resolver, ctx } = this;
    check(parsed, () => pageOf(this.printer));
    Object.assign(ctx.given, resolver.gather().given);
    for (const source of resolver.table.sources) await source.supply(ctx, true);
    resolver.finish();
  }

  /** The action of an option that a shell was started with has run at that start. */
  async runOptionActions(): Promise<void> {
    for (const { field: { config }, value, origin } of this.resolver.values.values()) {
      const isGivenNow = origin === "line" || origin === "variable" || origin === "answer";
      if (config.action && isGivenNow) await config.action(value, this.ctx);
    }
  }

  #call(handler: Handler | undefined): unknown {
    this.isCalling = true;
    try {
      return handler?.(this.resolver.args, this.ctx);
    } finally {
      this.isCalling = false;
      if (this.isRunning) this.codes.collect(this);
    }
  }

  /** Runs the hooks and the action, with values that have been read. */
  async runCommand(): Promise<unknown> {
    const { lineage, handler } = this.parsed.node;
    // The lists are copied, since a hook may take hooks away.
    for (const { befores } of lineage) for (const hook of [...befores]) await this.#call(hook);
    await this.runOptionActions();
    const result = await this.#call(handler);
    if (this.exitCode) return result;
    for (const { afters } of lineage.toReversed()) {
      for (const hook of [...afters]) await this.#call(hook);
    }
    return result;
  }

  /** Offers an error to the handlers, or else prints it. */
  async #recover(error: unknown, isReading: boolean): Promise<Outcome> {
    const isAbort = Object(error).name === "AbortError" && this.signal.aborted;
    if (isAbort || isInterruption(error)) return { code: INTERRUPTED, error, isReported: true };
    const isUsage = isReading && error instanceof CliError && [0, 2].includes(error.exitCode);
    for (const thrown of isUsage ? offeredFor(error) : [error]) {
      const catcher = findCatcher(this.parsed.node, thrown);
      if (!catcher) continue;
      const code = await catcher.handler(thrown, this.ctx);
      return { code: Number.isInteger(code) ? Number(code) : this.exitCode || 1, error };
    }
    return this.fail(error, isUsage);
  }

  /** Prints an error, with the place of the line. */
  fail(error: unknown, isUsage?: boolean): Outcome {
    const place = this.origin.place?.();
    const code = isUsage
      ? reportUsage(error as CliError, this.parsed, this.printer, place)
      : report(error, this.root, this.printer, place);
    return { code, error: code ? error : undefined, isReported: true };
  }

  /** Where argsh's own output for the line goes. Help is printed before any value is read. */
  get printer(): Host {
    const { ctx, origin, parsed, resolver } = this;
    return printingHost(
      ctx?.host ?? this.host,
      origin.sessionOptions,
      parsed?.occurrences,
      resolver?.values.values(),
    );
  }
}
