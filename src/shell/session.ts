// What lasts from one line to the next, and the running of one line.

import type { Occurrence, Reading } from "../command/parser.ts";
import { controllerOf, execute, type Outcome, report, type Run } from "../command/run.ts";
import type { Node, Scope } from "../command/tree.ts";
import type { Shell } from "../command/types.ts";
import { copy, placeOf, rivalOf } from "../command/values.ts";
import type { Signal } from "../editor/editor.ts";
import { createHistory, type History, type HistoryOptions } from "../editor/history.ts";
import type { CompletionOptions } from "../editor/menu.ts";
import { processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { interpret } from "./assist.ts";
import { createBuiltins } from "./builtins.ts";
import { unclosed } from "../prompt/words.ts";

/** How a command ended. */
export interface CommandEvent {
  /** As it was typed. For a command from argv, its words, quoted. */
  line: string;
  /** Its exit code. */
  code: number;
  /** What its action returned. */
  result?: unknown;
  /** What it threw. */
  error?: unknown;
}

/** A shell's settings. */
export interface ShellOptions<State = Record<string, unknown>> {
  /** Default: `deploy> `, and `deploy:admin> ` in another mode. */
  prompt?: string | ((shell: Shell<State>) => string);
  /** The prompt of a command's further lines. Default: `... `. */
  continuation?: string | ((shell: Shell<State>) => string);
  /** The session's variables. */
  state?: State;
  /** The first mode. Default: `"main"`. */
  mode?: string;
  /** The modes that users may enter, with `mode <name>` or `name@command`. */
  openModes?: readonly string[];
  /** The names of commands, built-in or not, that this shell does not offer. */
  disabled?: readonly string[];
  /** How lines are remembered. */
  history?: HistoryOptions;
  /** How completions are shown. */
  completion?: CompletionOptions;
  /** Dim text after the line. Default: the arguments still missing. */
  hint?: ((line: string) => string | undefined) | false;
  /** The line with colours added. Default: by the definitions. */
  highlight?: ((line: string) => string) | false;
  /** Awaited after each command. */
  onCommand?(event: CommandEvent): unknown;
  /** A piped script goes on after a failure. */
  keepGoing?: boolean;
  /** Default: this process. */
  host?: Host;
}

/** Adds a session's options to a line's own, but for those that the line overrides or excludes. */
function inherit(settings: Occurrence[], own: Occurrence[]): void {
  for (const setting of settings) {
    if (own[placeOf(setting.field, own)] || rivalOf(setting.field, own)) continue;
    own.push({ ...setting, outcome: copy(setting.outcome), isInherited: true });
  }
}

/** The command that a word such as `admin@ban` names, if users may enter that mode. */
function visit(this: Scope, parent: Node, word: string): [Node, Scope] | undefined {
  const mode = !parent.parent && this.openModes?.find((name) => word.startsWith(name + "@"));
  if (!mode) return undefined;
  const scope = { ...this, mode };
  const command = parent.lookUp(word.slice(mode.length + 1), scope);
  return command && [command, scope];
}

/** Stands in for an `AbortController`, whose first use on Node would delay the first prompt. */
function createStopper(): Signal & { abort(): void } {
  const listeners = new Set<() => void>();
  const stopper = {
    aborted: false,
    addEventListener: (_: string, listener: () => void) => listeners.add(listener),
    removeEventListener: (_: string, listener: () => void) => listeners.delete(listener),
    abort() {
      stopper.aborted = true;
      for (const listener of listeners) listener();
    },
  };
  return stopper;
}

export class Session {
  readonly root: Node;
  readonly options: ShellOptions;
  readonly shell: Shell;
  host: Host;
  mode: string;
  /** The root options that the shell was started with. */
  settings: Occurrence[] = [];
  /** The command that is running. */
  run: Run | undefined;
  /** Aborted by `stop`, which may give an exit code. */
  stopper = createStopper();
  stopCode: number | undefined;
  /** Set while a person is at the prompt. */
  onChange: (() => void) | undefined;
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
    this.mode = options.mode ?? "main";
  }

  /** Forgets an earlier `stop`. */
  begin(): void {
    this.stopper = createStopper();
    this.stopCode = undefined;
  }

  stop(code?: number): void {
    this.stopCode ??= code;
    this.stopper.abort();
    if (this.run) controllerOf(this.run).abort();
  }

  /** The commands that argv may name. */
  argvScope(): Scope {
    const { openModes, disabled } = this.options;
    const withholds = ({ names }: Node, name: string) =>
      [names, [...names.slice(0, -1), name]].some((words) => disabled?.includes(words.join(" ")));
    return { mode: this.mode, host: this.host, openModes, visit, withholds: disabled && withholds };
  }

  /** The commands that a line may name. */
  readonly scope = (): Scope => {
    const scope = this.argvScope();
    scope.builtins = this.builtins ??= createBuiltins({
      root: this.root,
      openModes: scope.openModes,
      scope: this.scope,
      history: () => this.history().entries,
    });
    return scope;
  };

  history(): History {
    const { history = {} } = this.options;
    const mode = history.perMode ? this.mode : undefined;
    if (!this.histories.has(mode)) {
      this.histories.set(mode, createHistory(history, this.host, mode));
    }
    return this.histories.get(mode)!;
  }

  newRun(place?: string): Run {
    const { host, shell, settings } = this;
    return { host, shell, place, inherit: (own) => inherit(settings, own) };
  }

  /** Prints an error that belongs to no command, and gives its exit code. */
  report(error: unknown, place?: string): number {
    return report(error, this.root, this.newRun(place));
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

  /** Runs a command, and then `onCommand`. */
  async execute(line: string, reading: Reading, run: Run): Promise<Outcome> {
    const { onCommand } = this.options;
    const outcome = await execute(reading.settle(), run);
    const { code, result, error } = outcome;
    if (onCommand) await this.guard(() => onCommand({ line, code, result, error }));
    return outcome;
  }

  async runLine(line: string, run: Run): Promise<Outcome> {
    const failure = await this.initialize();
    if (failure) return { code: failure };
    const { reading, words, open, rawStart } = interpret(this.root, line, this.scope());
    if (!words.length && rawStart === undefined) return { code: 0 };
    if (open && open !== "\\") reading.problem = () => unclosed(open);
    return await this.execute(line, reading, run);
  }
}
