// Reads a line or a command, whatever the input is: the editor, a plain terminal or a pipe.

import {
  type Completer,
  type Completions,
  matchingAnswer,
  type MaybePromise,
  whenReady,
} from "../completion.ts";
import {
  createLineDecoder,
  explain,
  isTooLong,
  type LineDecoder,
  MAX_LINE,
  tooLong,
} from "../editor/decode.ts";
import {
  checkKeys,
  edit,
  type EditorOptions,
  type EditRequest,
  type Entry,
} from "../editor/editor.ts";
import { createHistory, type History } from "../editor/history.ts";
import { Keyboard } from "../editor/keyboard.ts";
import { regionOf } from "../editor/region.ts";
import { english, type Say } from "../messages.ts";
import {
  type Host,
  type Output,
  processHost,
  pushInterruptHandler,
  type Terminal,
} from "../runtime/host.ts";
import { processTerminal } from "../runtime/terminal.ts";
import { CliError, escape, interruption, messageOf, unstyle } from "../text.ts";
import { completeText, leftOpen, offerWord, split, unclosed } from "./words.ts";

export interface Request extends EditRequest {
  /** Where the editor is drawn, if it may be. A plain prompt always goes to stderr. */
  output: Output | undefined;
}

/** A shell that is talking to the person. */
interface OpenShell {
  /** Aborted when it is stopped. */
  readonly signal: AbortSignal;
  /** The line that it runs. At its prompt there is none. */
  readonly foreground: unknown;
}

/** What all who read one terminal share, so that nothing that was read ahead is lost. */
export interface Input {
  readonly terminal: Terminal;
  readonly keyboard: Keyboard;
  readonly isInteractive: boolean;
  /** Reads without the editor. Like `lines`, it is made at its first use. */
  readPlain?: (request: Request) => Promise<Entry>;
  /** What has come for `readPlain`, and is not yet taken. */
  lines?: LineDecoder | undefined;
  /** In a script: the line that was read last, or the first line of the command that was. */
  lineNumber?: number | undefined;
  /** The commands of a paste that have yet to run. */
  pasted?: string | undefined;
  /** How to start the questions that wait. The first is being asked. */
  questions?: (() => void)[] | undefined;
  /** The innermost one. Those around it wait in the commands that began it. */
  shell?: OpenShell | undefined;
  /** How many commands still run that a shell has given up on. */
  abandonedCount: number;
}

const inputs = new WeakMap<Terminal, Input>();

export function inputOf(host: Host): Input {
  const terminal = host.terminal ?? processTerminal();
  const input = inputs.get(terminal) ?? {
    terminal,
    keyboard: new Keyboard(terminal),
    isInteractive: Boolean(terminal.isTTY),
    abandonedCount: 0,
  };
  inputs.set(terminal, input);
  return input;
}

export function canEdit(host: Host, output: Output | undefined): boolean {
  return inputOf(host).isInteractive && Boolean(output?.isTTY) && host.env?.("TERM") !== "dumb";
}

export function unreadable(problem: string): CliError {
  return new CliError(problem, { code: "invalid-input", exitCode: 2 });
}

/** Hears of an abort until the returned function is called. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  signal?.addEventListener("abort", listener);
  return () => signal?.removeEventListener("abort", listener);
}

/** What keeps a line from being read, in the reader's language. */
type Failure = (say: Say) => string;

function failureOf(error: unknown): Failure {
  return (say) =>
    Object(error).code === "EISDIR"
      ? say("the input is a folder, not a file or a pipe")
      : say("cannot read the input: {reason}", { reason: messageOf(error) });
}

function createPlainReader(input: Input): (request: Request) => Promise<Entry> {
  const { terminal, isInteractive } = input;
  const waiters: ((entry: Entry | Failure) => void)[] = [];
  let lineCount = 0;
  let failure: Failure | undefined;
  let stopListening: (() => void) | undefined;

  function next(): Entry | Failure | undefined {
    const line = input.lines?.next();
    if (line === undefined) {
      if (input.lines?.isEnded) return { kind: "end", text: "" };
      if (failure) input.lineNumber = lineCount;
      return failure;
    }
    lineCount++;
    input.lineNumber = lineCount;
    return typeof line === "string" ? { kind: "line", text: line } : (say) => explain(line, say);
  }

  function serve(): void {
    while (waiters.length) {
      const entry = next();
      if (!entry) break;
      waiters[0](entry);
    }
  }

  function receive(bytes: Uint8Array | null): void {
    input.lines ??= createLineDecoder();
    input.lines.push(bytes);
    serve();
  }

  function fail(error: unknown): void {
    failure = failureOf(error);
    serve();
  }

  function wait({ host, signal }: Request): Promise<Entry | Failure> {
    return new Promise((resolve) => {
      const waiter = (entry: Entry | Failure) => {
        stopHearing();
        stopWatching?.();
        waiters.splice(waiters.indexOf(waiter), 1);
        if (!waiters.length) {
          stopListening?.();
          stopListening = undefined;
        }
        resolve(entry);
      };
      const interrupt = () => waiter({ kind: "interrupt", text: "" });
      const stopWatching = isInteractive ? pushInterruptHandler(host, interrupt) : undefined;
      const stopHearing = onAbort(signal, () => waiter({ kind: "stop", text: "" }));
      // A person answers the last prompt shown; a script answers in order.
      waiters[isInteractive ? "unshift" : "push"](waiter);
      stopListening ??= terminal.onData(receive, fail);
    });
  }

  return async (request) => {
    const ready = waiters.length ? undefined : next();
    const entry = ready ?? await wait(request);
    if (typeof entry === "function") throw unreadable(entry(request.say ?? english));
    return entry;
  };
}

function readPlain(input: Input, request: Request): Promise<Entry> {
  input.readPlain ??= createPlainReader(input);
  return input.readPlain(request);
}

function readEdited({ keyboard }: Input, request: Request, output?: Output): Promise<Entry> {
  return new Promise((resolve) => edit(keyboard, output, request, resolve));
}

/** Asks a person whose terminal cannot draw the editor. */
async function promptPlainly(input: Input, request: Request): Promise<Entry> {
  const { host, conceal: isSecret } = request;
  // The terminal echoes by itself here, so nothing may be drawn under the prompt.
  const showBars = (request.region ?? regionOf(host)).hideBars();
  try {
    // Only raw mode keeps a terminal from echoing a secret, so it comes before the prompt.
    const reading = isSecret ? readEdited(input, request) : readPlain(input, request);
    host.stderr.write(unstyle(request.prompts()[0]));
    const entry = await reading;
    if (isSecret || entry.kind !== "line") host.stderr.write("\n");
    return entry;
  } finally {
    showBars();
  }
}

export function readEntry(input: Input, request: Request): Promise<Entry> {
  const { host, output, signal } = request;
  if (signal?.aborted) return Promise.resolve({ kind: "stop", text: "" });
  if (!input.isInteractive) return readPlain(input, request);
  return canEdit(host, output) ? readEdited(input, request, output) : promptPlainly(input, request);
}

/** Says where a command ends. */
export interface Grammar {
  /** What a command leaves open. It has the last word, since a quote in `:text` opens nothing. */
  openIn(text: string): string | undefined;
  /** The same, where `openIn` could not tell because the command has yet to be loaded. */
  openOnceLoaded?(text: string): Promise<string>;
  startsStatement?(line: string): boolean;
  isComplete?(statement: string, lastLine: string): boolean;
  /** Whether a statement takes all the lines that came with it. */
  isWhole?: boolean;
}

/** How many lines of a command are read as a whole. Later ones only have their quotes followed. */
const LINES_READ_WHOLE = 100;
const STATEMENT = "statement";

/** The lines of one command so far. */
interface Joined {
  text: string;
  /** A quote, a backslash or `STATEMENT`. Empty once the command is whole, and nothing if unknown. */
  open: string | undefined;
  lineCount: number;
  /** The lines that follow it in a paste. */
  rest?: string;
}

function isInStatement(earlier: Joined | undefined, line: string, grammar: Grammar) {
  return earlier ? earlier.open === STATEMENT : grammar.startsStatement?.(line);
}

/** Adds a line to an open command, or starts one. `text` is the command with that line. */
function join(earlier: Joined | undefined, line: string, text: string, grammar: Grammar): Joined {
  const lineCount = (earlier?.lineCount ?? 0) + 1;
  if (isInStatement(earlier, line, grammar)) {
    return { text, lineCount, open: grammar.isComplete?.(text, line) ? "" : STATEMENT };
  }
  // The `x` keeps a further line from passing for a comment.
  const open = leftOpen(earlier ? `x ${earlier.open}\n${line}` : line);
  const isReadWhole = open && lineCount <= LINES_READ_WHOLE;
  return { text, lineCount, open: isReadWhole ? grammar.openIn(text) : open };
}

/** The first command of some lines. */
function takeCommand(lines: string, grammar: Grammar, earlier?: Joined): Joined {
  const lead = earlier ? earlier.text + "\n" : "";
  let command = earlier;
  let start = 0;
  while (true) {
    const end = lines.indexOf("\n", start);
    if (end < 0) return join(command, lines.slice(start), lead + lines, grammar);
    // A slice shares the memory of a paste, while text that is added to is copied at each look.
    const line = lines.slice(start, end);
    const staysOpen = grammar.isWhole && isInStatement(command, line, grammar);
    command = staysOpen
      ? { text: "", lineCount: 1, open: STATEMENT }
      : join(command, line, lead + lines.slice(0, end), grammar);
    start = end + 1;
    if (!command.open) return { ...command, rest: lines.slice(start) };
  }
}

/** Cuts text, such as a paste, into its commands. Only the last can be open. */
export function commandsIn(text: string, grammar: Grammar, earlier?: Joined): Joined[] {
  let command = takeCommand(text, grammar, earlier);
  const commands = [command];
  while (command.rest !== undefined) {
    command = takeCommand(command.rest, grammar);
    commands.push(command);
  }
  return commands;
}

/**
 * Tells the editor whether Enter must add a line. Some terminals send a paste as plain keys, so a
 * line that was only typed on is read by itself: even a look at the whole text would copy it.
 */
function openTest(grammar: Grammar, earlier: Joined | undefined): Request["isOpen"] {
  let last: Joined;
  return (text, lastLine) => {
    const commands = lastLine === undefined
      ? commandsIn(text, grammar, earlier)
      : commandsIn(lastLine, grammar, last);
    last = commands[commands.length - 1];
    // What is not known here is found out after Enter, when there is time to load.
    return Boolean(last.open) && commands.every(({ open }) => open !== undefined);
  };
}

/** Takes the next command of a paste, or else reads one, over as many lines as it takes. */
export async function nextCommand(
  input: Input,
  request: Request,
  grammar: Grammar,
): Promise<Entry> {
  const { say = english } = request;
  let command: Joined | undefined;
  let firstLine: number | undefined;
  const prompts = (): [string, string] => {
    const [first, further] = request.prompts();
    return [command ? further : first, further];
  };
  const read = () => {
    if (!input.isInteractive) return readEntry(input, request);
    return readEntry(input, { ...request, prompts, isOpen: openTest(grammar, command) });
  };
  do {
    const { pasted } = input;
    input.pasted = undefined;
    const { kind, text }: Entry = pasted === undefined
      ? await read()
      : { kind: "line", text: pasted };
    if (kind === "end" && command?.open) {
      if (command.open === STATEMENT) throw unreadable(say("the statement is unfinished"));
      throw unclosed(command.open, say);
    }
    if (kind !== "line") return { kind, text: text || (command?.text ?? "") };
    firstLine ??= input.lineNumber;
    input.lineNumber = firstLine;
    command = takeCommand(text, grammar, command);
    input.pasted = command.rest;
    command.open ??= await grammar.openOnceLoaded?.(command.text);
  } while (command.open && command.text.length <= MAX_LINE);
  // A quote that is still open after so much is most likely a stray one.
  if (command.open && /["']/.test(command.open) && command.lineCount > 1) {
    throw unclosed(command.open, say);
  }
  if (isTooLong(command.text)) throw unreadable(tooLong(say));
  return { kind: "line", text: command.text };
}

/** @internal Accepts a value with `true` or nothing, and refuses it with `false` or the reason. */
export type Validate<Value> = (value: Value) => MaybePromise<boolean | string | undefined | void>;

/** How to read a line. */
export interface ReadLineOptions extends EditorOptions {
  /** Default: `"> "`. A function is asked at each repaint. */
  prompt?: string | (() => string) | undefined;
  /** The text to start with, for the person to edit. */
  initial?: string | undefined;
  /** A list, or a function of the word at the cursor and of the line up to the cursor. */
  complete?: Completer<string> | undefined;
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
  complete?: Completions | ((words: string[]) => MaybePromise<Completions>) | undefined;
}

/** A command that was read. */
export interface CommandLine {
  /** Without quotes and escapes. */
  words: string[];
  /** As it was typed. */
  line: string;
}

const histories = new WeakMap<object, History>();

/** The history that an option stands for, always the same one. A script has none. */
export function historyFor(
  { history: source = [] }: EditorOptions,
  host: Host,
  say?: Say,
): History | undefined {
  if (!inputOf(host).isInteractive) return undefined;
  const history = histories.get(source) ?? createHistory(source, host, undefined, say);
  histories.set(source, history);
  return history;
}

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
export function refuseAnswer(
  input: Input,
  host: Host,
  reason: string,
  forScript = reason,
  mark = "✗",
): void {
  if (input.isInteractive) host.stderr.write(`${mark} ${escape(reason)}\n`);
  else throw new CliError(forScript, { code: "invalid-value", exitCode: 2 });
}

async function readValid(
  options: Omit<ReadCommandOptions, "complete">,
  complete: Request["complete"],
  read: (input: Input, request: Request) => Promise<Entry>,
): Promise<string | null> {
  const { prompt = "> ", continuation = "... ", initial, signal } = options;
  const { host = processHost() } = options;
  checkKeys(options.keys);
  const input = inputOf(host);
  const history = historyFor(options, host);
  const request: Request = {
    options,
    host,
    output: host.stdout,
    signal,
    text: initial,
    prompts: () => [typeof prompt === "function" ? String(prompt()) : prompt, continuation],
    history: () => history?.entries ?? [],
    complete,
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
    refuseAnswer(input, host, reason);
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
    shared.initial = undefined;
    if (command.words.length) yield command;
  }
}
