/**
 * Define commands once. They run as a command line, as an interactive shell, and as completions
 * for bash, zsh and fish.
 *
 * @module
 */

export { cli } from "./src/command/cli.ts";
export { complete } from "./src/command/complete.ts";
export { ask } from "./src/prompt/ask.ts";
export { completePaths } from "./src/prompt/paths.ts";
export { progress } from "./src/prompt/progress.ts";
export { readCommand, readCommands, readLine } from "./src/prompt/read.ts";
export { quote, split } from "./src/prompt/words.ts";
export { askMissing } from "./src/shell/missing.ts";
export { redirection } from "./src/shell/redirection.ts";
export { shell } from "./src/shell/shell.ts";
export {
  CliCommand,
  CliOption,
  CliProgram,
  createCli,
  Injectable,
  Trap,
} from "./src/compose/classes.ts";
export { defaultsFrom } from "./src/compose/defaults.ts";
export { executable } from "./src/compose/executable.ts";
export { extend, loadCommands } from "./src/compose/extend.ts";
export { lazy, mount } from "./src/compose/mount.ts";
export { capture } from "./src/export/capture.ts";
export { completions } from "./src/export/completions.ts";
export { lint } from "./src/export/lint.ts";
export { manual } from "./src/export/manual.ts";
export { outline } from "./src/export/outline.ts";
export { CliError } from "./src/errors.ts";
export { getopt } from "./src/getopt.ts";

export type { Nested } from "./src/command/inference.ts";
export type {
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
export type { KeyLine, Keys } from "./src/editor/bindings.ts";
export type { HistoryOptions } from "./src/editor/history.ts";
export type { CompletionOptions } from "./src/editor/menu.ts";
export type { QuestionOptions, Questions } from "./src/prompt/ask.ts";
export type { Choice } from "./src/prompt/forms.ts";
export type { Progress, ProgressOptions } from "./src/prompt/progress.ts";
export type { CommandLine, ReadCommandOptions, ReadLineOptions } from "./src/prompt/read.ts";
export type { CommandEvent, Evaluator, Redirection, ShellOptions } from "./src/shell/options.ts";
export type { ProgramConfig, Provider } from "./src/compose/classes.ts";
export type { ExecutableConfig } from "./src/compose/executable.ts";
export type { Extension, ExtensionModule } from "./src/compose/extend.ts";
export type { Captured, CaptureOptions } from "./src/export/capture.ts";
export type { Finding } from "./src/export/lint.ts";
export type { Json, Outline, OutlineField } from "./src/export/outline.ts";
export type { Host, Output, Terminal } from "./src/runtime/interfaces.ts";
export type { Completer, Completion } from "./src/completion.ts";
export type { CliErrorOptions } from "./src/errors.ts";
export type { GetoptMeta, GetoptOption, GetoptOptions } from "./src/getopt.ts";
export type { Messages } from "./src/messages.ts";
