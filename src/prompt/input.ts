// One way to read a line, whatever the input is: the editor, a plain terminal or a pipe.

import { edit, type EditOptions, type Entry } from "../editor/editor.ts";
import { createLineDecoder, isTooLong, MAX_LINE, TOO_LONG } from "../editor/lines.ts";
import { createScreen, type Screen } from "../editor/screen.ts";
import { CliError } from "../errors.ts";
import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { processTerminal } from "../runtime/terminal.ts";
import { unstyle } from "../width.ts";
import { commandsIn, join, type Joined, unclosed } from "./words.ts";

export interface Request extends EditOptions {
  /** Where the editor is drawn. A plain prompt always goes to stderr. */
  output: Output;
}

export interface Input {
  readonly screen: Screen;
  readonly isInteractive: boolean;
  /** The number of the plain line that the last command or fault was on. */
  commandLine: number;
  /** Commands that a shell has given up on and that still run. They may not ask questions. */
  abandoned: number;
  /** Whether a shell waits for a command. */
  isAtPrompt: boolean;
  canEdit(host: Host, output: Output): boolean;
  read(request: Request): Promise<Entry>;
  /** Reads one command, over as many lines as it takes. `openIn` says what a text leaves open. */
  readCommand(request: Request, openIn: (text: string) => string): Promise<Entry>;
  /** Hides what a person has typed so far from a question. The returned function brings it back. */
  setAside(): () => void;
  dropPasted(): void;
}

/** Somebody who waits for a plain line. */
type Waiter = (entry: Entry | CliError) => void;

function unreadable(problem: string): CliError {
  return new CliError(problem, { code: "invalid-input", exitCode: 2 });
}

function createInput(terminal: Terminal): Input {
  const screen = createScreen(terminal);
  const isInteractive = Boolean(terminal.isTTY);
  const waiters: Waiter[] = [];
  let lines = createLineDecoder();
  let lineCount = 0;
  let stopListening: (() => void) | undefined;
  /** The lines of a paste that have yet to run, last first. */
  let pasted: string[] = [];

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
    // Only raw mode keeps a terminal from echoing a secret, so it comes before the prompt.
    const reading = isSecret ? editOn() : readPlain(request);
    host.stderr.write(unstyle(request.prompts()[0]));
    return reading.then((entry) => {
      if (isSecret || entry.kind !== "line") host.stderr.write("\n");
      return entry;
    });
  }

  function nextPlain(): Entry | CliError | undefined {
    const line = lines.next();
    if (line === undefined) return lines.isEnded ? { kind: "end", text: "" } : undefined;
    lineCount++;
    if (typeof line === "string") return { kind: "line", text: line };
    input.commandLine = lineCount;
    return unreadable(line.problem);
  }

  async function readPlain({ host, signal }: Request): Promise<Entry> {
    const ready = waiters.length ? undefined : nextPlain();
    const entry = ready ?? await new Promise<Entry | CliError>((resolve) => {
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
    if (entry instanceof CliError) throw entry;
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
      for (let entry; waiters.length && (entry = nextPlain());) waiters[0](entry);
    });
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

  async function readCommand(request: Request, openIn: (text: string) => string): Promise<Entry> {
    let command: Joined | undefined;
    const isOpen = (text: string) => Boolean(commandsIn(text, openIn).at(-1)?.open);
    const prompts = (): [string, string] => {
      const [first, further] = request.prompts();
      return [command ? further : first, further];
    };
    do {
      if (!pasted.length) {
        const { kind, text } = await read({ ...request, prompts, isOpen });
        if (kind === "end" && command) throw unclosed(command.open);
        if (kind !== "line") return { kind, text: text || (command?.text ?? "") };
        pasted = text.split("\n").reverse();
      }
      if (!command) input.commandLine = lineCount;
      command = join(command, pasted.pop()!, openIn);
    } while (command.open && command.text.length <= MAX_LINE);
    if (isTooLong(command.text)) throw unreadable(TOO_LONG);
    return { kind: "line", text: command.text };
  }

  const input: Input = {
    screen,
    isInteractive,
    commandLine: 0,
    abandoned: 0,
    isAtPrompt: false,
    canEdit,
    read,
    readCommand,
    setAside,
    dropPasted: () => pasted = [],
  };
  return input;
}

const inputs = new WeakMap<Terminal, Input>();

/** Everyone who reads a terminal shares one input, so that nothing read ahead is lost. */
export function inputOf(host: Host): Input {
  const terminal = host.terminal ?? processTerminal();
  if (!inputs.has(terminal)) inputs.set(terminal, createInput(terminal));
  return inputs.get(terminal)!;
}
