// The public types of a shell's settings.

import type { Context, Shell } from "../command/types.ts";
import type { Completer } from "../completion.ts";
import type { Keys } from "../editor/bindings.ts";
import type { HistoryOptions } from "../editor/history.ts";
import type { CompletionOptions } from "../editor/menu.ts";
import type { Host } from "../runtime/interfaces.ts";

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

/** @internal As a method, it may declare a narrower event. */
export interface Listener {
  /** Hears of a command. */
  onCommand(event: CommandEvent): unknown;
}

/** Runs the statements of another language, such as SQL. */
export interface Evaluator {
  /** Gets a statement exactly as it was typed. */
  run(text: string, ctx: Context): unknown;
  /** Asked after each line, which it also gets alone. Default: every line is complete. */
  isComplete?: ((text: string, lastLine: string) => boolean) | undefined;
  /** Whether a first line is a command. With `undefined`, its first word decides. */
  isCommand?: ((line: string) => boolean | undefined) | undefined;
  /** A list, or a function of the name at the cursor and of the statement up to the cursor. */
  complete?: Completer<string> | undefined;
  /** The statement with colours added. */
  highlight?: ((text: string) => string) | undefined;
}

/** What `redirection()` returns. */
export interface Redirection {
  /** Always `"redirection"`. */
  readonly kind: "redirection";
}

/** A shell's settings. */
export interface ShellOptions<State = Record<string, unknown>> {
  /** Default: `deploy> `, and `deploy:admin> ` in another mode. */
  prompt?: string | ((shell: Shell<State>) => string) | undefined;
  /** The prompt of a command's further lines. Default: `... `. */
  continuation?: string | ((shell: Shell<State>) => string) | undefined;
  /** The session's variables. */
  state?: State | undefined;
  /** The first mode. Default: `"main"`. */
  mode?: string | undefined;
  /** The modes that users may enter, with `mode <name>` or `name@command`. */
  openModes?: readonly string[] | undefined;
  /** The names of commands, built-in or not, that this shell does not offer. */
  disabled?: readonly string[] | undefined;
  /** How lines are remembered. */
  history?: HistoryOptions | undefined;
  /** How completions are shown. */
  completion?: CompletionOptions | undefined;
  /** Dim text after the line. Default: the arguments still missing. */
  hint?: ((line: string) => string | undefined) | false | undefined;
  /** The line with colours added. Default: by the definitions. */
  highlight?: ((line: string) => string) | false | undefined;
  /** The program's own keys. */
  keys?: Keys | undefined;
  /** Takes the input that is no command. */
  evaluator?: Evaluator | undefined;
  /** With `redirection()`, a line may end in `> file` or `| pipeline`. */
  redirect?: Redirection | undefined;
  /** Awaited after each command. */
  onCommand?: Listener["onCommand"] | undefined;
  /** A piped script goes on after a failure. */
  keepGoing?: boolean | undefined;
  /** Default: this process. */
  host?: Host | undefined;
}
