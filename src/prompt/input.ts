// One way to read a line, whatever the input is: the editor, a plain terminal or a pipe.

import { edit, type EditOptions, type Entry, type Signal } from "../editor/editor.ts";
import { takeFoot } from "../editor/foot.ts";
import { createLineDecoder, explain, type LineDecoder } from "../editor/lines.ts";
import { createScreen, type Screen } from "../editor/screen.ts";
import { CliError, messageOf } from "../errors.ts";
import { english, type Say } from "../messages.ts";
import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { processTerminal } from "../runtime/terminal.ts";
import { unstyle } from "../width.ts";

export interface Request extends EditOptions {
  /** Where the editor is drawn. A plain prompt always goes to stderr. */
  output: Output;
}

/** What a shell is doing, and so what a Ctrl-C means that no prompt has read. */
interface Phase {
  /** In `warned` the person was told that another Ctrl-C will exit. */
  kind: "prompting" | "warned" | "running";
  onInterrupt?(): void;
}

/** A shell that is talking to the person. */
export interface Conversation {
  /** Aborted when the shell is stopped. */
  readonly signal: Signal;
  phase: Phase;
}

/** What all who read one terminal share, so that nothing that was read ahead is lost. */
export interface Input {
  readonly terminal: Terminal;
  readonly screen: Screen;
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
  conversation?: Conversation | undefined;
  /** How many commands still run that a shell has given up on. */
  abandonedCount: number;
}

const inputs = new WeakMap<Terminal, Input>();

export function inputOf(host: Host): Input {
  const terminal = host.terminal ?? processTerminal();
  const input = inputs.get(terminal) ?? {
    terminal,
    screen: createScreen(terminal),
    isInteractive: Boolean(terminal.isTTY),
    abandonedCount: 0,
  };
  inputs.set(terminal, input);
  return input;
}

export function canEdit(host: Host, output: Output): boolean {
  return inputOf(host).isInteractive && Boolean(output.isTTY) && host.env?.("TERM") !== "dumb";
}

export function unreadable(problem: string): CliError {
  return new CliError(problem, { code: "invalid-input", exitCode: 2 });
}

/** Hears of an abort until the returned function is called. */
export function onAbort(signal: Signal | undefined, listener: () => void): () => void {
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
      const stopWatching = isInteractive ? host.onInterrupt?.(interrupt) : undefined;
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

function readEdited({ screen }: Input, request: Request, output?: Output): Promise<Entry> {
  return new Promise((resolve) => edit(screen, output, request, resolve));
}

/** Asks a person whose terminal cannot draw the editor. */
async function promptPlainly(input: Input, request: Request): Promise<Entry> {
  const { host, isSecret } = request;
  // The terminal echoes by itself here, so nothing may be drawn under the prompt.
  const giveFootBack = takeFoot(host);
  try {
    // Only raw mode keeps a terminal from echoing a secret, so it comes before the prompt.
    const reading = isSecret ? readEdited(input, request) : readPlain(input, request);
    host.stderr.write(unstyle(request.prompts()[0]));
    const entry = await reading;
    if (isSecret || entry.kind !== "line") host.stderr.write("\n");
    return entry;
  } finally {
    giveFootBack();
  }
}

export function readEntry(input: Input, request: Request): Promise<Entry> {
  const { host, output, signal } = request;
  if (signal?.aborted) return Promise.resolve({ kind: "stop", text: "" });
  if (!input.isInteractive) return readPlain(input, request);
  return canEdit(host, output) ? readEdited(input, request, output) : promptPlainly(input, request);
}
