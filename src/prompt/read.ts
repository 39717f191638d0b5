// The editor by itself, for programs that define no commands.

import {
  type Completer,
  type Completions,
  matchingAnswer,
  type Soon,
  whenReady,
} from "../completion.ts";
import { checkKeys, type Keys } from "../editor/bindings.ts";
import type { Entry } from "../editor/editor.ts";
import { createHistory, type History, type HistoryOptions } from "../editor/history.ts";
import type { CompletionOptions } from "../editor/menu.ts";
import { CliError, interruption } from "../errors.ts";
import { english, type Say } from "../messages.ts";
import { processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { escape } from "../text.ts";
import { nextCommand } from "./commands.ts";
import { type Input, inputOf, readEntry, type Request } from "./input.ts";
import { completeText, offerWord } from "./offers.ts";
import { leftOpen, split } from "./words.ts";

/** @internal Accepts a value with `true` or nothing, and refuses it with `false` or the reason. */
export type Validate<Value> = (value: Value) => Soon<boolean | string | undefined | void>;

/** How to read a line. */
export interface ReadLineOptions {
  /** Default: `"> "`. */
  prompt?: string | undefined;
  /** An array of lines, which is added to, or a shell's `history` object. */
  history?: string[] | HistoryOptions | undefined;
  /** A list, or a function of the word at the cursor and of the line up to the cursor. */
  complete?: Completer<string> | undefined;
  /** How completions are shown. */
  completion?: CompletionOptions | undefined;
  /** Dim text after the line. */
  hint?: ((line: string) => string | undefined) | false | undefined;
  /** The line with colours added. */
  highlight?: ((line: string) => string) | false | undefined;
  /** The program's own keys. */
  keys?: Keys | undefined;
  /** A refused line is offered again. From a pipe, it is an error. */
  validate?: Validate<string> | undefined;
  /** Ends the reading, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Default: this process. */
  host?: Host | undefined;
}

/** How to read a command. */
export interface ReadCommandOptions extends Omit<ReadLineOptions, "complete"> {
  /** The prompt of further lines. Default: `"... "`. */
  continuation?: string | undefined;
  /** A list, or a function of the words up to the cursor. The last is the one to complete. */
  complete?: Completions | ((words: string[]) => Soon<Completions>) | undefined;
}

/** A command that was read. */
export interface CommandLine {
  /** Without quotes and escapes. */
  words: string[];
  /** As it was typed. */
  line: string;
}

const histories = new WeakMap<object, History>();

/** Why `validate` refuses a value, if it does. */
export async function objection<Value>(
  validate: Validate<Value> | undefined,
  value: Value,
  say: Say,
) {
  const verdict = await validate?.(value);
  if (verdict === false) return say("that is not valid");
  return typeof verdict === "string" ? verdict : "";
}

/** Tells a person to try again. A script cannot, and its next line is not meant as an answer. */
export function refuse(input: Input, host: Host, reason: string, forScript = reason): void {
  if (input.isInteractive) host.stderr.write(`✗ ${escape(reason)}\n`);
  else throw new CliError(forScript, { code: "invalid-value", exitCode: 2 });
}

async function readValid(
  options: Omit<ReadCommandOptions, "complete">,
  complete: Request["complete"],
  read: (input: Input, request: Request) => Promise<Entry>,
): Promise<string | null> {
  const { prompt = "> ", continuation = "... ", history: source = [], signal } = options;
  const { host = processHost() } = options;
  checkKeys(options.keys);
  const input = inputOf(host);
  // A script neither reads nor writes history.
  const history = input.isInteractive
    ? histories.get(source) ?? createHistory(source, host)
    : undefined;
  if (history) histories.set(source, history);
  const request: Request = {
    host,
    output: host.stdout,
    signal,
    prompts: () => [prompt, continuation],
    history: () => history?.entries ?? [],
    complete,
    completion: options.completion,
    hint: options.hint,
    highlight: options.highlight,
    keys: options.keys,
  };
  while (true) {
    const { kind, text } = await read(input, request);
    if (kind === "end") return null;
    if (kind !== "line") throw kind === "stop" ? signal?.reason : interruption();
    const reason = await objection(options.validate, text, english);
    if (!reason) {
      history?.add(text);
      return text;
    }
    refuse(input, host, reason);
    request.text = text;
  }
}

/** Reads a line, or `null` at the end of input. Ctrl-C rejects with the code `interrupted`. */
export function readLine(options: ReadLineOptions = {}): Promise<string | null> {
  return readValid(
    options,
    (before) => completeText(options.complete, before, options.completion),
    readEntry,
  );
}

/** Reads a command, over several lines if a quote or a backslash leaves it open. */
export async function readCommand(options: ReadCommandOptions = {}): Promise<CommandLine | null> {
  const { complete = [], completion } = options;
  const find = (word: string, earlier: string[]) =>
    whenReady(
      typeof complete === "function" ? complete([...earlier, word]) : complete,
      (items) => matchingAnswer(complete, items ?? [], word, completion),
    );
  const line = await readValid(
    options,
    (before) => offerWord(before, find),
    (input, request) => nextCommand(input, request, { openIn: leftOpen }),
  );
  return line === null ? null : { words: split(line), line };
}

/** Reads commands until the input ends, passing over empty ones. History is kept between them. */
export async function* readCommands(
  options: ReadCommandOptions = {},
): AsyncGenerator<CommandLine, void> {
  const shared = { ...options, history: options.history ?? [] };
  while (true) {
    const command = await readCommand(shared);
    if (!command) return;
    if (command.words.length) yield command;
  }
}
