// What lasts from one line to the next, and the running of one line.

import type { Caller, Scope } from "../command/caller.ts";
import type { Reading } from "../command/parser.ts";
import { report } from "../command/printing.ts";
import { type Outcome, Run } from "../command/run.ts";
import type { Setting } from "../command/rules.ts";
import type { Node } from "../command/tree.ts";
import type { Shell } from "../command/types.ts";
import type { Signal } from "../editor/editor.ts";
import { createHistory, type History } from "../editor/history.ts";
import { CliError, INTERRUPTED } from "../errors.ts";
import { unreadable } from "../prompt/input.ts";
import { MAX_WORDS, unclosed } from "../prompt/words.ts";
import { processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { createBuiltins } from "./builtins.ts";
import { controllerOf, createCaller, Interrupt, redirectors, type Turn } from "./caller.ts";
import { interpret, interpretLoaded, type Language } from "./interpret.ts";
import type { ShellOptions } from "./options.ts";
import { ShellScope } from "./scope.ts";
import { isStatement, readStatement } from "./statements.ts";

/** Tells of `stop`. It stands in for an `AbortSignal`, whose first use on Node delays the prompt. */
class StopSignal implements Signal {
  aborted = false;
  /** The exit code that `stop` was given, if any. */
  code: number | undefined;
  private readonly listeners = new Set<() => void>();

  addEventListener(_: "abort", listener: () => void): void {
    this.listeners.add(listener);
  }

  removeEventListener(_: "abort", listener: () => void): void {
    this.listeners.delete(listener);
  }

  abort(code: number | undefined): void {
    this.code ??= code;
    this.aborted = true;
    for (const listener of this.listeners) listener();
  }
}

const MAX_DEPTH = 1000;

/** The lines that `exec` is running. */
interface Nesting {
  depth: number;
  /** They went too deep. All fail and no more start, or one that runs two would never end. */
  isRunaway: boolean;
}

export class Session {
  readonly root: Node;
  readonly options: ShellOptions;
  readonly shell: Shell;
  private currentHost: Host;
  private currentMode: string;
  /** The root options that the shell was started with. */
  private standing: readonly Setting[] = [];
  private turn: Turn | undefined;
  private readonly nesting: Nesting = { depth: 0, isRunaway: false };
  private execCount = 0;
  private pause: Promise<void> | undefined;
  private stopSignal = new StopSignal();
  private changeListener: (() => void) | undefined;
  private builtins: Node | undefined;
  private readonly histories = new Map<string | undefined, History>();
  /** The commands whose `init` has begun, and the tree's revision when they were looked for. */
  private readonly initialized = new WeakSet<Node>();
  private revision = -1;

  constructor(root: Node, options: ShellOptions, shell: Shell) {
    this.root = root;
    this.options = options;
    this.shell = shell;
    this.currentHost = options.host ?? processHost();
    this.currentMode = options.mode ?? "main";
  }

  get host(): Host {
    return this.currentHost;
  }

  get mode(): string {
    return this.currentMode;
  }

  /** Aborted by `stop`. */
  get signal(): Signal & { readonly code: number | undefined } {
    return this.stopSignal;
  }

  enterMode(mode: string): void {
    this.currentMode = mode;
    this.changed();
  }

  /** Says that something has changed which the prompt may show. */
  changed(): void {
    this.changeListener?.();
  }

  /** Reports such changes until the returned function is called. */
  onChange(listener: () => void): () => void {
    this.changeListener = listener;
    return () => {
      this.changeListener = undefined;
    };
  }

  /** Forgets an earlier `stop`. */
  begin(): void {
    this.stopSignal = new StopSignal();
  }

  stop(code?: number): void {
    this.stopSignal.abort(code);
    if (this.turn) controllerOf(this.turn).abort();
  }

  /** Reports `stop` until the returned function is called. */
  onStop(listener: () => void): () => void {
    const { stopSignal } = this;
    stopSignal.addEventListener("abort", listener);
    return () => stopSignal.removeEventListener("abort", listener);
  }

  /** Does one `run` on a host. Neither the host nor the options of its argv outlast it. */
  async runOn(host: Host, work: () => Promise<number>): Promise<number> {
    const { currentHost, standing } = this;
    this.currentHost = host;
    try {
      return await work();
    } finally {
      this.currentHost = currentHost;
      this.standing = standing;
    }
  }

  /** Gives the session to one line, so that `stop` aborts it and `exec` shares its Ctrl-C. */
  async takeTurn<Result>(turn: Turn, work: () => Promise<Result>): Promise<Result> {
    const outer = this.turn;
    this.turn = turn;
    try {
      return await work();
    } finally {
      this.turn = outer;
      this.nesting.isRunaway = false;
    }
  }

  /** The commands that argv may name. */
  argvScope(): ShellScope {
    return new ShellScope(this.mode, this.options);
  }

  /** The commands that a line may name. */
  lineScope(): ShellScope {
    this.builtins ??= createBuiltins(this);
    return new ShellScope(this.mode, this.options, this.builtins);
  }

  /** How a line is read now. A custom host may be a stranger's, so it gets no redirection. */
  language(): Language {
    const { root, host, options: { evaluator, redirect } } = this;
    const redirector = redirect && host === processHost() ? redirectors.get(redirect) : undefined;
    return { root, scope: this.lineScope(), evaluator, redirector };
  }

  private currentTurn(): Turn {
    return this.turn ?? { interrupt: new Interrupt("command") };
  }

  /** The shell as the caller of a line: by default, one within the line that is running. */
  caller(scope: Scope, turn = this.currentTurn(), line?: string): Caller {
    const { host, shell, standing } = this;
    return createCaller({ host, scope, shell, standing, turn, line });
  }

  history(): History {
    const { history: options = {} } = this.options;
    const mode = options.perMode ? this.mode : undefined;
    const history = this.histories.get(mode) ??
      createHistory(options, this.host, mode, this.root.say);
    this.histories.set(mode, history);
    return history;
  }

  /** Prints an error that belongs to no command, and gives its exit code. */
  report(error: unknown, place?: string): number {
    return report(error, this.root, { host: this.host, place });
  }

  /** Calls the author's code outside any command. Resolves to an exit code. */
  async guard(call: () => unknown): Promise<number> {
    try {
      await call();
      return 0;
    } catch (error) {
      return this.report(error);
    }
  }

  /** Runs each `init` that has not run, also of commands that another `init` adds. */
  async initialize(): Promise<number> {
    let code = 0;
    while (this.revision !== this.root.revision) {
      this.revision = this.root.revision;
      for (const node of this.root.family) {
        if (!node.config.init || this.initialized.has(node)) continue;
        this.initialized.add(node);
        code = await this.guard(() => node.config.init?.(this.shell)) || code;
      }
    }
    return code;
  }

  /** Makes the options of a reading hold for the session, and runs their actions. */
  keepOptions(reading: Reading, caller: Caller): Promise<Outcome> {
    const run = new Run(reading, caller);
    return run.supervise(() => run.settings.readLine(), (settings) => {
      this.standing = settings.list;
      return run.runOptionActions(settings);
    });
  }

  /** Settles how a line has ended, and tells `onCommand`. */
  async conclude(line: string, own: Outcome): Promise<Outcome> {
    const { onCommand } = this.options;
    const outcome = this.nesting.isRunaway ? { code: 1, isReported: true } : own;
    const { code, result, error } = outcome;
    if (onCommand) await this.guard(() => onCommand({ line, code, result, error }));
    return outcome;
  }

  /** Runs a line. Code may have put it together from anyone's data, so its signs are ordinary. */
  async runLine(line: string, turn: Turn, giver: "person" | "code" = "person"): Promise<Outcome> {
    const failure = await this.initialize();
    if (failure) return { code: failure };
    const language = this.language();
    if (giver === "code") language.redirector = undefined;
    let outcome: Outcome | undefined;
    try {
      outcome = await this.execute(line, language, turn);
    } catch (error) {
      outcome = { code: this.report(error, turn.place), error, isReported: true };
    }
    return outcome ? this.conclude(line, outcome) : { code: 0 };
  }

  /** Gives nothing for an empty line, and rejects if the line does not get as far as a command. */
  private async execute(
    line: string,
    language: Language,
    turn: Turn,
  ): Promise<Outcome | undefined> {
    const { root: { say }, scope, redirector } = language;
    const run = (reading: Reading) => new Run(reading, this.caller(scope, turn, line)).execute();
    if (isStatement(line, language)) return await run(readStatement(["--", line], language));
    let read = interpret(line, language);
    if (!read.words.length && read.rawStart === undefined) return undefined;
    if (read.reading.settle().node.load) {
      read = await interpretLoaded(line, language);
      const failure = await this.initialize();
      if (failure || turn.interrupt.isAborted) {
        return { code: failure || INTERRUPTED, isReported: true };
      }
    }
    const { reading, words, open, tailStart } = read;
    if (words.length > MAX_WORDS) {
      throw unreadable(say("the line has more than {count} words", { count: MAX_WORDS }));
    }
    if (open && open !== "\\") reading.problem = () => unclosed(open, say);
    if (!redirector || !tailStart) return await run(reading);
    return await redirector.run(line.slice(tailStart), turn, say, () => run(reading));
  }

  /** Now and then lets the event loop turn, or lines that start each other would freeze the shell. */
  private pace(): Promise<void> | undefined {
    this.execCount++;
    // Later lines wait for the same pause, so that they stay in order.
    if (this.execCount % MAX_DEPTH === 0) {
      this.pause = new Promise((resolve) => setTimeout(resolve));
    }
    return this.pause;
  }

  /** Runs a line for the author. Inside a command it shares that one's Ctrl-C and output. */
  async exec(line: string): Promise<number> {
    const { host, nesting, root: { say } } = this;
    const { exitCode } = host;
    const turn = this.currentTurn();
    if (nesting.depth >= MAX_DEPTH && !nesting.isRunaway) {
      nesting.isRunaway = true;
      const message = say("commands are nested more than {depth} deep", { depth: MAX_DEPTH });
      this.report(new CliError(message), turn.place);
    }
    if (nesting.isRunaway) return 1;
    // Lines that are started together are not inside each other, so none counts before all are in.
    await this.pace();
    nesting.depth++;
    const { code } = await this.runLine(line, turn, "code").finally(() => nesting.depth--);
    if (!nesting.depth && !this.turn) nesting.isRunaway = false;
    host.exitCode = exitCode;
    return code;
  }
}
