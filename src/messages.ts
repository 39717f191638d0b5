// Translation. Each message is known by its English text, so a bundle holds only those it can show.

/** @internal The texts that a whole translation has. Only `lint` carries these lists. */
export const TEXTS = {
  help: [
    "Usage:",
    "[options]",
    "<command>",
    "[command]",
    "Aliases: {names}",
    "Arguments",
    "Commands",
    "Options",
    "Global options",
    "Examples",
    "default",
    "required",
    "required without {other}",
    "repeatable",
    "choices: {choices}",
    "default: {value}",
    "env: {variable}",
    "Show the version",
    "Show this help",
    "Show help for a command",
  ],
  words: [
    "{others} or {last}",
    "did you mean {name}?",
    "unknown command {word}",
    "unknown option {flag}",
    "{flag} must come after {command}",
    "missing command",
    "missing argument {name}",
    "missing option {name}",
    "or set {variable}",
    "missing value for {option}",
    "to use that word, write {word}",
    "unexpected argument {word}",
    "unexpected arguments {words}",
    "to give {name} several words, write {text}",
    "{option} cannot be used with {other}",
    "{option} needs {other}",
  ],
  values: [
    "invalid value {value} for {name}",
    "invalid value in {source} for {name}",
    "choose {choices}",
    "expected {form}",
    "expected a number",
    "expected a whole number",
    "expected true or false",
    "expected 1 to {most} keys, none empty",
    "the dot may separate thousands",
    "write {small} or {large}",
  ],
  modules: [
    "the setting {key}",
    "the settings must be an object of keys and values",
    "cannot load {command}: {reason}",
    "its module's default export is not a program",
    "cannot load commands: {folder} is not a folder",
    "cannot find the executable {name} in {folder}",
    "cannot run {path}: {reason}",
    "a batch file needs a shell, which could change the words",
    "Deno needs {flag} for {target}",
  ],
  manuals: [
    "<shell>",
    "Print a completion script",
    "In bash or zsh, eval its output. In fish, pipe it to source.",
    "Name",
    "Synopsis",
    "Description",
    "Command reference",
    "Modes: {names}",
  ],
  shellCommands: [
    "Shell commands",
    "[command...]",
    "[name]",
    "[code]",
    "<statement>",
    'Type a command, or "help <command>" to learn about it.',
    "Also list the commands of the other modes",
    "In {mode} mode",
    "Commands of the {mode} mode",
    "Show or change the mode",
    "List the lines entered so far",
    "Clear the screen",
    "Leave the shell",
    "an exit code is from 0 to 255",
  ],
  shellLines: [
    "Press Ctrl-C again, or Ctrl-D, to exit.",
    "line {number}",
    "failed with exit code {code}",
    "unclosed {quote} quote",
    "a line must follow the last backslash",
    "the statement is unfinished",
    "the line has more than {count} words",
    "commands are nested more than {depth} deep",
    "the name of one file must follow >",
    "a command must follow |",
    "only the standard output can be redirected",
    "cannot write to {target}: {reason}",
  ],
  editor: [
    "(reverse-i-search)`{query}': ",
    "(failed reverse-i-search)`{query}': ",
    "{first}-{last} of {total}",
    "and {count} more",
    "the line is longer than 16 MiB",
    "the paste would make the line longer than 16 MiB",
  ],
  files: [
    "the text is not valid {encoding}; save it as UTF-8",
    "the text has NUL bytes; if it is UTF-16, save it as UTF-8",
    "the input is a folder, not a file or a pipe",
    "cannot read the input: {reason}",
    "cannot use the history file: {reason}",
    "cannot write the history file: {reason}",
    "skipped {count} of the entries in {file}: {reason}",
    "HOME is not set, or may not be read (--allow-env)",
  ],
  questions: [
    "yes",
    "no",
    "y",
    "n",
    "answer {yes} or {no}",
    "no match",
    "Space marks, Enter accepts",
    "Which one?",
    "that is not valid",
    "invalid answer to {question}: {reason}",
    "the input ended with no answer to {question}",
    "there is no terminal to ask on",
    "{time} left",
    "{job}: ended",
  ],
} as const;

/** @internal A translation may leave these out, so one that was written without them compiles. */
export const OPTIONAL_TEXTS = {
  commands: [
    "the command awaits something that can never happen",
    "{count} more",
    'no word after "--" is a command or an option',
    "Run {program} with no command to open its shell.",
    "type {plain} in place of {typed}",
    "type a plain space in place of {typed}",
    "In PowerShell, pipe it to Out-String and iex. In nushell, save it and source the file.",
  ],
  questions: [
    "{arrows} move",
    "Space marks",
    "Ctrl-A all",
    "Enter accepts",
    "not available",
    "{choice} cannot be chosen: {reason}",
    "what was typed or pasted before this question is dropped",
    "{job}: done",
  ],
} as const;

/** @internal */
type Text = (typeof TEXTS)[keyof typeof TEXTS][number];
/** @internal */
type OptionalText = (typeof OPTIONAL_TEXTS)[keyof typeof OPTIONAL_TEXTS][number];

/** @internal */
type NamesIn<Message> = Message extends `${string}{${infer Name}}${infer Rest}`
  ? Name | NamesIn<Rest>
  : never;

/** @internal */
type Translation<Message> =
  | string
  | ((values: Record<NamesIn<Message>, string | number>) => string);

/** A whole translation: for each English text, another text or a function of its `{names}`. */
export type Messages =
  & { [Message in Text]: Translation<Message> }
  & { [Message in OptionalText]?: Translation<Message> };

type Values = Record<string, string | number>;

/** Gives a message in the program's language, with its `{names}` filled in. */
export type Say = (text: Text | OptionalText, values?: Values) => string;

export function english(text: string, values: Values = {}): string {
  return text.replace(/\{(\w+)\}/g, (whole, name) => String(values[name] ?? whole));
}

export function translator(messages: Partial<Messages>): Say {
  return (text, values = {}) => {
    // Which names a text has is known only to the compiler, where the text is written.
    const message = (messages[text] ?? text) as string | ((values: Values) => string);
    return typeof message === "function" ? message(values) : english(message, values);
  };
}
