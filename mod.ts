/**
 * Define commands once. They run as a command line, as an interactive shell, and as completions
 * for bash, zsh and fish.
 *
 * @module
 */

export { cli } from "./src/command/cli.ts";
export { complete } from "./src/command/complete.ts";
export { ask } from "./src/features/ask.ts";
export { completePaths } from "./src/features/redirection.ts";
export { progress } from "./src/features/progress.ts";
export { readCommand, readCommands, readLine } from "./src/shell/read.ts";
export { quote, split } from "./src/shell/words.ts";
export { askMissing } from "./src/features/sources.ts";
export { redirection } from "./src/features/redirection.ts";
export { shell } from "./src/shell/shell.ts";
export {
  CliCommand,
  CliOption,
  CliProgram,
  createCli,
  Injectable,
  Trap,
} from "./src/features/classes.ts";
export { defaultsFrom } from "./src/features/sources.ts";
export { executable } from "./src/features/compose.ts";
export { extend, loadCommands } from "./src/features/compose.ts";
export { lazy, mount } from "./src/features/compose.ts";
export { capture } from "./src/features/capture.ts";
export { completions } from "./src/features/completions.ts";
export { lint } from "./src/features/lint.ts";
export { manual } from "./src/features/manual.ts";
export { outline } from "./src/features/manual.ts";
export { CliError } from "./src/text.ts";
export { getopt } from "./src/getopt.ts";

export type { Nested } from "./src/command/types.ts";
export type {
  AnyCommand,
  Args,
  CliConfig,
  Command,
  CommandConfig,
  Context,
  HelpSection,
  OptionConfig,
  Parsed,
  RunOptions,
  Shell,
  ShellState,
  ValueConfig,
} from "./src/command/types.ts";
export type { EditorOptions, KeyLine, Keys } from "./src/editor/editor.ts";
export type { HistoryOptions } from "./src/editor/history.ts";
export type { CompletionOptions } from "./src/editor/editor.ts";
export type { QuestionOptions, Questions, Theme } from "./src/features/ask.ts";
export type { Choice } from "./src/features/ask.ts";
export type { Progress, ProgressOptions } from "./src/features/progress.ts";
export type { CommandLine, ReadCommandOptions, ReadLineOptions } from "./src/shell/read.ts";
export type { CommandEvent, Evaluator, Redirection, ShellOptions } from "./src/shell/session.ts";
export type { ProgramConfig, Provider } from "./src/features/classes.ts";
export type { ExecutableConfig } from "./src/features/compose.ts";
export type { Extension, ExtensionModule } from "./src/features/compose.ts";
export type { Captured, CaptureOptions } from "./src/features/capture.ts";
export type { Finding } from "./src/features/lint.ts";
export type { Json, Outline, OutlineField } from "./src/features/manual.ts";
export type { Host, Output, Terminal } from "./src/runtime/host.ts";
export type { Completer, Completion } from "./src/completion.ts";
export type { CliErrorOptions } from "./src/text.ts";
export type { GetoptMeta, GetoptOption, GetoptOptions } from "./src/getopt.ts";
export type { Messages } from "./src/messages.ts";
