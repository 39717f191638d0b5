// The public types of a shell's settings.

import type { Shell } from "../command/types.ts";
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
