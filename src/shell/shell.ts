// The session: a loop over lines, and what lasts from one line to the next.

import { type Builder, builderOf } from "../command/cli.ts";
import { Reading } from "../command/parser.ts";
import {
  createPrinter,
  execute,
  type Outcome,
  report,
  type Run,
  runOptionActions,
  supervise,
} from "../command/run.ts";
import type { Node, Scope } from "../command/tree.ts";
import type { Command, RunOptions, Shell } from "../command/types.ts";
import { readSettings, type Setting } from "../command/values.ts";
import { History, type HistoryOptions } from "../editor/history.ts";
import type { CompletionOptions } from "../editor/menu.ts";
import { CliError, INTERRUPTED } from "../errors.ts";
import { hasColor, processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { wordsOf } from "../runtime/process.ts";
import { escape } from "../text.ts";
import { completeLine, highlightLine, hintFor, interpret } from "./assist.ts";
import { createBuiltins } from "./builtins.ts";
import { type Input, inputOf, type Request } from "./input.ts";
import { quote, unclosed } from "./words.ts";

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

/** A running loop, or a command from argv: what `stop` ends. */
interface Life {
  controller: AbortController;
  code?: number;
}

class Session<State> {
  readonly shell: Shell<State>;
  readonly #root: Builder;
  readonly #options: ShellOptions<State>;
  #host: Host;
  #mode: string;
  #builtins: Node | undefined;
  #settings: Setting[] | undefined;
  readonly #histories = new Map<string | undefined, History>();
  /** The commands whose `init` has begun, and the tree's revision when they were last looked for. */
  readonly #initialized = new WeakSet<Node>();
  #revision = -1;
  #life: Life | undefined;
  #loop: Promise<number> | undefined;
  /** The command that runs, and what a Ctrl-C does to it. */
  #run: Run | undefined;
  #interrupt: (() => void) | undefined;
  /** Worked out once for each line, since a prompt function may be slow. */
  #prompts: [string, string] | undefined;

  constructor(root: Builder, options: ShellOptions<State>) {
    this.#root = root;
    this.#options = options;
    this.#host = options.host ?? processHost();
    this.#mode = options.mode ?? "main";
    let state = options.state ?? {} as State;
    const mode = { get: () => this.#mode, set: (name: string) => this.#redraw(this.#mode = name) };
    const methods: Omit<Shell, "mode" | "state"> = {
      ...createPrinter(() => this.#host),
      run: (argv, how) => this.#runArgv(argv, how),
      start: () => this.#start(),
      stop: (code) => this.#stop(code),
      exec: (line) => this.#exec(line),
      safeOutput: (print) => this.#safeOutput(print),
    };
    this.shell = Object.defineProperties(methods, {
      mode,
      state: { get: () => state, set: (value) => this.#redraw(state = value) },
    }) as Shell<State>;
  }

  #redraw(_changed: unknown): void {
    this.#prompts = undefined;
    if (this.#loop) inputOf(this.#host).screen.repaint();
  }

  #safeOutput<Result>(print: () => Result): Result {
    const resume = inputOf(this.#host).screen.hold();
    let result;
    try {
      return result = print();
    } finally {
      if (result instanceof Promise) result.then(resume, resume);
      else resume();
    }
  }

  #stop(code?: number): void {
    if (!this.#life) return;
    this.#life.code ??= code;
    this.#life.controller.abort();
    if (this.#run) (this.#run.controller ??= new AbortController()).abort();
  }

  #argvScope(): Scope {
    const { openModes, disabled } = this.#options;
    const withholds = disabled &&
      (({ path }: Node, name: string) =>
        [path, [...path.slice(0, -1), name]].some((words) => disabled.includes(words.join(" "))));
    return { mode: this.#mode, host: this.#host, openModes, withholds };
  }

  #scope(): Scope {
    const scope = this.#argvScope();
    scope.builtins = this.#builtins ??= createBuiltins({
      root: this.#root,
      openModes: scope.openModes,
      scope: () => this.#scope(),
      history: () => this.#history().entries,
    });
    return scope;
  }

  #history(): History {
    const { history = {} } = this.#options;
    const mode = history.perMode ? this.#mode : undefined;
    if (!this.#histories.has(mode)) {
      this.#histories.set(mode, new History(history, this.#host, mode));
    }
    return this.#histories.get(mode)!;
  }

  #newRun(more?: Partial<Run>): Run {
    return { host: this.#host, shell: this.shell as Shell, session: this.#settings, ...more };
  }

  /** Calls the author's code outside any command. An error is printed, and gives an exit code. */
  async #guard(call: () => unknown): Promise<number> {
    try {
      await call();
      return 0;
    } catch (error) {
      return report(error, this.#root, this.#newRun());
    }
  }

  /** Runs each `init` that has not run, also of commands that another `init` adds. */
  async #initialize(): Promise<number> {
    let code = 0;
    while (this.#revision !== this.#root.revision) {
      this.#revision = this.#root.revision;
      for (const node of this.#root.family) {
        if (!node.config.init || this.#initialized.has(node)) continue;
        this.#initialized.add(node);
        code = await this.#guard(() => node.config.init?.(this.shell as Shell)) || code;
      }
    }
    return code;
  }

  /** Runs a command, and then `onCommand`. */
  async #execute(line: string, reading: Reading, run: Run): Promise<Outcome> {
    const { onCommand } = this.#options;
    const outcome = await execute(reading.settle(), run);
    const { code, result, error } = outcome;
    if (onCommand) await this.#guard(() => onCommand({ line, code, result, error }));
    return outcome;
  }

  async #runLine(line: string, run: Run): Promise<Outcome> {
    const failure = this.#revision === this.#root.revision ? 0 : await this.#initialize();
    if (failure) return { code: failure };
    const { reading, words, open, rawStart } = interpret(this.#root, line, this.#scope());
    if (!words.length && rawStart === undefined) return { code: 0 };
    if (open && open !== "\\") reading.problem = () => unclosed(open);
    return await this.#execute(line, reading, run);
  }

  /** A line from inside a command shares that command's Ctrl-C, but not its exit code. */
  async #exec(line: string): Promise<number> {
    const [host, outer] = [this.#host, this.#run];
    const { exitCode } = host;
    if (outer) outer.controller ??= new AbortController();
    const { code } = await this.#runLine(line, outer ?? this.#newRun());
    host.exitCode = exitCode;
    return code;
  }

  async #runArgv(
    argv?: readonly string[],
    { host = this.#host }: RunOptions = {},
  ): Promise<number> {
    const usualHost = this.#host;
    this.#host = host;
    const code = host.exitCode = await this.#dispatch(wordsOf(argv ?? host.argv ?? []));
    this.#host = usualHost;
    this.#settings = undefined;
    return code;
  }

  async #dispatch(words: readonly string[]): Promise<number> {
    const read = () => new Reading(this.#root, words, this.#argvScope());
    const opensShell = ({ command, positionals, rest, request, problem }: Reading) =>
      !command.parent && !positionals.length && !rest.length && !request && !problem;
    let reading = read();
    // Help and completion run none of the author's code.
    if (reading.request || reading.command.isBuiltIn) {
      return (await execute(reading, this.#newRun())).code;
    }

    const life: Life = this.#life = { controller: new AbortController() };
    const failure = opensShell(reading) ? 0 : await this.#initialize();
    if (failure) return failure;
    reading = read();
    const run = this.#run = this.#newRun();
    const { code } =
      await (opensShell(reading)
        ? supervise(reading, run, () => this.#settings = readSettings(reading), runOptionActions)
        : this.#execute(words.map(quote).join(" "), reading, run));
    this.#run = this.#life = undefined;
    const isOver = code || life.controller.signal.aborted || !opensShell(reading);
    return isOver ? life.code ?? code : this.#start();
  }

  #start(): Promise<number> {
    return this.#loop ??= (async () => {
      const life: Life = this.#life = { controller: new AbortController() };
      const input = inputOf(this.#host);
      const failure = await this.#initialize();
      const { signal } = life.controller;
      const code = input.isInteractive
        ? await this.#converse(input, signal)
        : failure || await this.#runScript(input, signal);
      this.#life = this.#loop = undefined;
      return this.#host.exitCode = life.code ?? code;
    })();
  }

  #openIn = (text: string): string => interpret(this.#root, text, this.#scope()).open;

  async #runScript(input: Input, signal: AbortSignal): Promise<number> {
    const host = this.#host;
    const request: Request = { host, output: host.stdout, signal, prompts: () => ["", ""] };
    const place = () => `line ${input.commandLine}`;
    let status = 0;
    while (!signal.aborted) {
      let entry;
      try {
        entry = await input.readCommand(request, this.#openIn);
      } catch (error) {
        return report(error, this.#root, this.#newRun({ place: place() }));
      }
      if (entry.kind !== "line") break;
      const run = this.#run = this.#newRun({ place: place() });
      const { code, isReported } = await this.#runLine(entry.text, run);
      this.#run = undefined;
      if (code && !isReported) {
        report(new CliError(`failed with exit code ${code}`), this.#root, run);
      }
      status = code || status;
      if (run.controller?.signal.aborted && !signal.aborted) return INTERRUPTED;
      if (code && !this.#options.keepGoing) break;
    }
    return status;
  }

  #currentPrompts(): [string, string] {
    const text = (prompt: ShellOptions<State>["prompt"], usual: string) => {
      let result = usual;
      void this.#guard(() =>
        result = String((typeof prompt === "function" ? prompt(this.shell) : prompt) ?? usual)
      );
      return result;
    };
    const name = this.#root.program(this.#host) + (this.#mode === "main" ? "" : ":" + this.#mode);
    const { prompt, continuation } = this.#options;
    return this.#prompts ??= [text(prompt, escape(name) + "> "), text(continuation, "... ")];
  }

  #request(signal: AbortSignal): Request {
    const [root, host] = [this.#root, this.#host];
    const {
      completion,
      hint = (line: string) => hintFor(root, line, this.#scope()),
      highlight = hasColor(host, host.stdout) &&
        ((line: string) => highlightLine(root, line, this.#scope())),
    } = this.#options;
    return {
      host,
      output: host.stdout,
      signal,
      prompts: () => this.#currentPrompts(),
      history: () => this.#history().entries,
      complete: (before) => completeLine(root, before, this.#scope(), completion?.ignoreCase),
      completion,
      hint: hint || undefined,
      highlight: highlight || undefined,
    };
  }

  async #converse(input: Input, signal: AbortSignal): Promise<number> {
    // One listener for the whole session leaves no moment in which Ctrl-C would kill it.
    const interrupt = () => this.#interrupt?.();
    const stopWatching = this.#host.onInterrupt?.(interrupt) ??
      input.screen.watchForInterrupt(interrupt);
    let isWarned = false;
    try {
      while (!signal.aborted) {
        this.#prompts = undefined;
        this.#history();
        input.isAtPrompt = true;
        const entry = await input.readCommand(this.#request(signal), this.#openIn)
          .catch((error) => void report(error, this.#root, this.#newRun()));
        input.isAtPrompt = false;
        if (entry?.kind === "end") break;
        const isLeaving = entry?.kind === "interrupt" && !entry.text;
        if (isLeaving && isWarned) return INTERRUPTED;
        if ((isWarned = isLeaving)) {
          this.#host.stderr.write("Press Ctrl-C again, or Ctrl-D, to exit.\n");
        }
        if (entry?.kind === "line") await this.#runTyped(entry.text, input);
      }
      return 0;
    } finally {
      input.dropPasted();
      stopWatching();
    }
  }

  /** The first Ctrl-C aborts the command's signal. The second stops waiting for the command. */
  async #runTyped(line: string, input: Input): Promise<void> {
    const controller = new AbortController();
    const run = this.#run = this.#newRun({ controller, isWatched: true });
    await this.#guard(() => this.#history().add(line));
    const running = this.#runLine(line, run).then(() => this.#initialize());
    await new Promise((resolve) => {
      void running.then(resolve);
      this.#interrupt = () => {
        if (!controller.signal.aborted) return controller.abort();
        input.abandoned++;
        void running.then(() => input.abandoned--);
        resolve(undefined);
      };
    });
    if (controller.signal.aborted) input.dropPasted();
    this.#run = this.#interrupt = undefined;
  }
}

/** Makes a shell over a program's commands. It adds `help`, `history`, `clear` and `exit`. */
export function shell<State = Record<string, unknown>>(
  app: Command,
  options: ShellOptions<State> = {},
): Shell<State> {
  return new Session(builderOf(app).root as Builder, options).shell;
}
