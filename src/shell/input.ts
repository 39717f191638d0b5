// One way to read a line, whatever the input is: the editor, a plain terminal or a pipe.

import { type EditOptions, Editor, type Entry } from "../editor/editor.ts";
import { isTooLong, LineDecoder, MAX_LINE, TOO_LONG } from "../editor/lines.ts";
import { Screen } from "../editor/screen.ts";
import { CliError } from "../errors.ts";
import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { processTerminal } from "../runtime/terminal.ts";
import { unstyle } from "../text.ts";
import { commandsIn, Joiner, unclosed } from "./words.ts";

export interface Request extends EditOptions {
  host: Host;
  /** Where the editor is drawn. A plain prompt always goes to stderr. */
  output: Output;
  signal?: AbortSignal;
}

/** Somebody who waits for a plain line. */
type Waiter = (entry: Entry | CliError) => void;

function unreadable(problem: string): CliError {
  return new CliError(problem, { code: "invalid-input", exitCode: 2 });
}

export class Input {
  readonly screen: Screen;
  /** How many plain lines have been read, and on which of them the last command or fault was. */
  lineCount = 0;
  commandLine = 0;
  /** Commands that a shell has given up on and that still run. They may not ask questions. */
  abandoned = 0;
  /** Whether a shell waits for a command. */
  isAtPrompt = false;
  readonly #terminal: Terminal;
  #lines = new LineDecoder();
  readonly #waiters: Waiter[] = [];
  #stopListening: (() => void) | undefined;
  /** The lines of a paste that have yet to run, last first. */
  #pasted: string[] = [];

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
    this.screen = new Screen(terminal);
  }

  get isInteractive(): boolean {
    return Boolean(this.#terminal.isTTY);
  }

  canEdit(host: Host, output: Output): boolean {
    return this.isInteractive && Boolean(output.isTTY) && host.env?.("TERM") !== "dumb";
  }

  read(request: Request): Promise<Entry> {
    const { host, output, signal, isSecret } = request;
    if (signal?.aborted) return Promise.resolve({ kind: "stop", text: "" });
    if (this.canEdit(host, output)) return this.#edit(request, output);
    if (!this.isInteractive) return this.#readPlain(request);
    // Only raw mode keeps a terminal from echoing a secret, so it comes before the prompt.
    const reading = isSecret ? this.#edit(request, undefined) : this.#readPlain(request);
    host.stderr.write(unstyle(request.prompts()[0]));
    return reading.then((entry) => {
      if (isSecret || entry.kind !== "line") host.stderr.write("\n");
      return entry;
    });
  }

  #edit(request: Request, output: Output | undefined): Promise<Entry> {
    const { host, signal } = request;
    return new Promise((resolve) => {
      const stop = () => editor.end("stop");
      const editor = new Editor(this.screen, host, output, request, (entry) => {
        signal?.removeEventListener("abort", stop);
        resolve(entry);
      });
      signal?.addEventListener("abort", stop);
      this.screen.open(editor);
    });
  }

  #nextPlain(): Entry | CliError | undefined {
    const line = this.#lines.next();
    if (line === undefined) return this.#lines.isEnded ? { kind: "end", text: "" } : undefined;
    this.lineCount++;
    if (typeof line === "string") return { kind: "line", text: line };
    this.commandLine = this.lineCount;
    return unreadable(line.problem);
  }

  async #readPlain({ host, signal }: Request): Promise<Entry> {
    const ready = this.#waiters.length ? undefined : this.#nextPlain();
    const entry = ready ?? await new Promise<Entry | CliError>((resolve) => {
      const waiter: Waiter = (result) => {
        signal?.removeEventListener("abort", stop);
        stopWatching?.();
        this.#waiters.splice(this.#waiters.indexOf(waiter), 1);
        this.#listen();
        resolve(result);
      };
      const stop = () => waiter({ kind: "stop", text: "" });
      const interrupt = () => waiter({ kind: "interrupt", text: "" });
      const stopWatching = this.isInteractive ? host.onInterrupt?.(interrupt) : undefined;
      signal?.addEventListener("abort", stop);
      // A person answers the last prompt shown; a script answers in order.
      this.#waiters[this.isInteractive ? "unshift" : "push"](waiter);
      this.#listen();
    });
    if (entry instanceof CliError) throw entry;
    return entry;
  }

  #listen(): void {
    if (!this.#waiters.length) {
      this.#stopListening?.();
      this.#stopListening = undefined;
      return;
    }
    this.#stopListening ??= this.#terminal.onData((bytes) => {
      this.#lines.push(bytes);
      for (let entry; this.#waiters.length && (entry = this.#nextPlain());) this.#waiters[0](entry);
    });
  }

  /** Hides what a person has typed so far from a question. The returned function brings it back. */
  setAside(): () => void {
    if (!this.isInteractive) return () => {};
    const lines = this.#lines;
    const restoreKeys = this.screen.setAside();
    this.#lines = new LineDecoder();
    return () => {
      this.#lines = lines;
      restoreKeys();
    };
  }

  dropPasted(): void {
    this.#pasted = [];
  }

  /** Reads one command, over as many lines as it takes. `openIn` says what a text leaves open. */
  async readCommand(request: Request, openIn: (text: string) => string): Promise<Entry> {
    const joiner = new Joiner(openIn);
    const isOpen = (text: string) => Boolean(commandsIn(text, openIn).at(-1)?.open);
    const prompts = (): [string, string] => {
      const [first, further] = request.prompts();
      return [joiner.open ? further : first, further];
    };
    do {
      if (!this.#pasted.length) {
        const entry = await this.read({ ...request, prompts, isOpen });
        if (entry.kind === "end" && joiner.open) throw unclosed(joiner.open);
        if (entry.kind !== "line") {
          return { ...entry, text: entry.text || (joiner.open && joiner.text) };
        }
        this.#pasted = entry.text.split("\n").reverse();
      }
      if (!joiner.open) this.commandLine = this.lineCount;
      joiner.add(this.#pasted.pop()!);
    } while (joiner.open && joiner.text.length <= MAX_LINE);
    if (isTooLong(joiner.text)) throw unreadable(TOO_LONG);
    return { kind: "line", text: joiner.text };
  }
}

const inputs = new WeakMap<Terminal, Input>();

/** Everyone who reads a terminal shares one input, so that nothing read ahead is lost. */
export function inputOf(host: Host): Input {
  const terminal = host.terminal ?? processTerminal();
  if (!inputs.has(terminal)) inputs.set(terminal, new Input(terminal));
  return inputs.get(terminal)!;
}
