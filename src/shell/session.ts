// What lasts from one line to the next.

import type { Caller, Scope } from "../command/caller.ts";
import { completeWord } from "../command/complete.ts";
import type { Reading } from "../command/parser.ts";
import { report } from "../command/printing.ts";
import type { Outcome, Run } from "../command/run.ts";
import type { Setting } from "../command/rules.ts";
import type { Node } from "../command/tree.ts";
import type { Shell } from "../command/types.ts";
import type { Completions, Soon } from "../completion.ts";
import type { Signal } from "../editor/editor.ts";
import { createHistory, type History } from "../editor/history.ts";
import { processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { hearInterrupt } from "../runtime/interrupts.ts";
import { createBuiltins } from "./builtins.ts";
import type { Language } from "./language.ts";
import type { ShellOptions } from "./options.ts";
import { createScope } from "./scope.ts";
import { controllerOf, redirectors, type Turn } from "./turn.ts";

/** Tells of `stop`. It stands in for an `AbortSignal`, whose first use on Node delays the prompt. */
interface StopSignal extends Signal {
  aborted: boolean;
  /** The exit code that `stop` was given, if any. */
  code?: number | undefined;
  abort(code: number | undefined): void;
}

function createStopSignal(): StopSignal {
  const listeners = new Set<() => void>();
  return {
    aborted: false,
    addEventListener: (_, listener) => listeners.add(listener),
    removeEventListener: (_, listener) => listeners.delete(listener),
    abort(code) {
      this.code ??= code;
      this.aborted = true;
      for (const listener of listeners) listener();
    },
  };
}

export class Session {
  readonly root: Node;
  readonly options: ShellOptions;
  readonly shell: Shell;
  host: Host;
  signal: StopSignal = createStopSignal();
  /** The line that has the session. */
  turn: Turn | undefined;
  /** The lines that `exec` runs went too deep. All fail, or one that runs two would never end. */
  isRunaway = false;
  /** Hears that something has changed which the prompt may show. */
  onChange: (() => void) | undefined;
  /** The root options that the shell was started with. */
  private standing: readonly Setting[] = [];
  private builtins: Node | undefined;
  private readonly histories = new Map<string | undefined, History>();
  /** The commands whose `init` has begun, and the tree's revision when they were looked for. */
  private readonly initialized = new WeakSet<Node>();
  private revision = -1;

  constructor(root: Node, options: ShellOptions, shell: Shell) {
    this.root = root;
    this.options = options;
    this.shell = shell;
    this.host = options.host ?? processHost();
  }

  /** Forgets an earlier `stop`. Until there is one, all that runs shares a signal, and so hears it. */
  begin(): void {
    if (this.signal.aborted) this.signal = createStopSignal();
  }

  stop(code?: number): void {
    this.signal.abort(code);
    if (this.turn) controllerOf(this.turn).abort();
  }

  /** Does one `run` on a host. Neither the host nor the options of its argv outlast it. */
  async runOn(host: Host, work: () => Promise<number>): Promise<number> {
    const { host: usual, standing } = this;
    this.host = host;
    try {
      return await work();
    } finally {
      this.host = usual;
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
      this.isRunaway = false;
    }
  }

  /** The commands that a line may name. */
  lineScope(mode: string = this.shell.mode): Scope {
    this.builtins ??= createBuiltins(this);
    return createScope(mode, this.options, this.builtins);
  }

  /** How a line is read now. A custom host may be a stranger's, so it gets no redirection. */
  language(): Language {
    const { root, host, options: { evaluator, redirect } } = this;
    const redirector = redirect && host === processHost() ? redirectors.get(redirect) : undefined;
    return { root, scope: this.lineScope(), evaluator, redirector };
  }

  /** The shell as the caller of a reading. A redirection changes a turn only for a while. */
  caller({ scope }: Reading, turn: Turn = {}, line?: string): Caller {
    const { shell, standing } = this;
    const { controller, isWatched, place, host = this.host } = turn;
    return {
      host,
      scope,
      standing,
      place,
      members: { shell, line },
      controller: () => controller ?? controllerOf(turn),
      onInterrupt: (listener) => isWatched ? undefined : hearInterrupt(host, listener),
    };
  }

  complete(reading: Reading, word: string): Soon<Completions> {
    return completeWord(reading, this.caller(reading), { ...this.options.completion, word });
  }

  history(): History {
    const { histories, options: { history: options = {} } } = this;
    const mode = options.perMode ? this.shell.mode : undefined;
    const history = histories.get(mode) ?? createHistory(options, this.host, mode, this.root.say);
    histories.set(mode, history);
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
    const { root, initialized } = this;
    let code = 0;
    while (this.revision !== root.revision) {
      this.revision = root.revision;
      for (const node of root.family) {
        if (!node.config.init || initialized.has(node)) continue;
        initialized.add(node);
        code = await this.guard(() => node.config.init?.(this.shell)) || code;
      }
    }
    return code;
  }

  /** Makes the options of a reading hold for the session, and runs their actions. */
  keepOptions(run: Run): Promise<Outcome> {
    return run.supervise(() => run.settings.readLine(), (settings) => {
      this.standing = settings.list;
      return run.runOptionActions(settings);
    });
  }
}
