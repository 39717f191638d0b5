// One way to read a line, whatever the input is: the editor, a plain terminal or a pipe.

import { edit, type EditOptions, type Entry } from "../editor/editor.ts";
import { takeFoot } from "../editor/foot.ts";
import { createLineDecoder, explain } from "../editor/lines.ts";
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

export interface Input {
  readonly screen: Screen;
  readonly isInteractive: boolean;
  /** How many lines have been read without the editor. */
  readonly lineCount: number;
  /** Whether a question can only come from a command that a shell has given up on. */
  readonly isAbandoned: boolean;
  canEdit(host: Host, output: Output): boolean;
  read(request: Request): Promise<Entry>;
  /** Hides what a person has typed so far from a question. The returned function brings it back. */
  setAside(): () => void;
  /** Notes that a shell no longer waits for a command, until that has ended. */
  abandon(running: Promise<unknown>): void;
  /** Notes that a shell is at its prompt, until its reading has ended. */
  whileAtPrompt<Result>(reading: Promise<Result>): Promise<Result>;
}

/** Somebody who waits for a plain line. */
type Waiter = (entry: Entry | Failure) => void;

/** What keeps a line from being read, in the reader's language. */
type Failure = (say: Say) => string;

function failureOf(error: unknown): Failure {
  if (Object(error).code === "EISDIR") {
    return (say) => say("the input is a folder, not a file or a pipe");
  }
  return (say) => say("cannot read the input: {reason}", { reason: messageOf(error) });
}

export function unreadable(problem: string): CliError {
  return new CliError(problem, { code: "invalid-input", exitCode: 2 });
}

function createInput(terminal: Terminal): Input {
  const screen = createScreen(terminal);
  const isInteractive = Boolean(terminal.isTTY);
  const waiters: Waiter[] = [];
  let lines = createLineDecoder();
  let lineCount = 0;
  let failure: Failure | undefined;
  let stopListening: (() => void) | undefined;
  const abandoned = new Set<unknown>();
  const shellPrompts = new Set<unknown>();

  function canEdit(host: Host, output: Output): boolean {
    return isInteractive && Boolean(output.isTTY) && host.env?.("TERM") !== "dumb";
  }

  function read(request: Request): Promise<Entry> {
    const { host, output, signal, isSecret } = request;
    const editOn = (shown?: Output) =>
      new Promise<Entry>((resolve) => edit(screen, shown, request, resolve));
    if (signal?.aborted) return Promise.resolve({ kind: "stop", text: "" });
    if (canEdit(host, output)) return editOn(output);
    if (!isInteractive) return readPlain(request);
    // The terminal echoes by itself here, so nothing may be drawn under the prompt.
    const giveFootBack = takeFoot(host);
    // Only raw mode keeps a terminal from echoing a secret, so it comes before the prompt.
    const reading = isSecret ? editOn() : readPlain(request);
    host.stderr.write(unstyle(request.prompts()[0]));
    return reading.then((entry) => {
      if (isSecret || entry.kind !== "line") host.stderr.write("\n");
      return entry;
    }).finally(giveFootBack);
  }

  function nextPlain(): Entry | Failure | undefined {
    const line = lines.next();
    if (line === undefined) return lines.isEnded ? { kind: "end", text: "" } : failure;
    lineCount++;
    return typeof line === "string" ? { kind: "line", text: line } : (say) => explain(line, say);
  }

  async function readPlain({ host, signal, say = english }: Request): Promise<Entry> {
    const ready = waiters.length ? undefined : nextPlain();
    const entry = ready ?? await new Promise<Entry | Failure>((resolve) => {
      const waiter: Waiter = (result) => {
        signal?.removeEventListener("abort", stop);
        stopWatching?.();
        waiters.splice(waiters.indexOf(waiter), 1);
        listen();
        resolve(result);
      };
      const stop = () => waiter({ kind: "stop", text: "" });
      const interrupt = () => waiter({ kind: "interrupt", text: "" });
      const stopWatching = isInteractive ? host.onInterrupt?.(interrupt) : undefined;
      signal?.addEventListener("abort", stop);
      // A person answers the last prompt shown; a script answers in order.
      waiters[isInteractive ? "unshift" : "push"](waiter);
      listen();
    });
    if (typeof entry === "function") throw unreadable(entry(say));
    return entry;
  }

  function listen(): void {
    if (!waiters.length) {
      stopListening?.();
      stopListening = undefined;
      return;
    }
    stopListening ??= terminal.onData((bytes) => {
      lines.push(bytes);
      serve();
    }, (error) => {
      failure = failureOf(error);
      serve();
    });
  }

  function serve(): void {
    while (waiters.length) {
      const entry = nextPlain();
      if (!entry) break;
      waiters[0](entry);
    }
  }

  function setAside(): () => void {
    if (!isInteractive) return () => {};
    const earlier = lines;
    const restoreKeys = screen.setAside();
    lines = createLineDecoder();
    return () => {
      lines = earlier;
      restoreKeys();
    };
  }

  function during<Result>(work: Promise<Result>, tally: Set<unknown>): Promise<Result> {
    tally.add(work);
    return work.finally(() => tally.delete(work));
  }

  return {
    screen,
    isInteractive,
    get lineCount() {
      return lineCount;
    },
    get isAbandoned() {
      return abandoned.size > 0 && shellPrompts.size > 0;
    },
    canEdit,
    read,
    setAside,
    abandon: (running) => during(running, abandoned),
    whileAtPrompt: (reading) => during(reading, shellPrompts),
  };
}

const inputs = new WeakMap<Terminal, Input>();

/** Everyone who reads a terminal shares one input, so that nothing read ahead is lost. */
export function inputOf(host: Host): Input {
  const terminal = host.terminal ?? processTerminal();
  if (!inputs.has(terminal)) inputs.set(terminal, createInput(terminal));
  return inputs.get(terminal)!;
}
