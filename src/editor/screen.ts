// Owns a terminal while a prompt is up: raw mode, the keys, repainting, and everyone else's output.

import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { stopAll } from "../runtime/terminal.ts";
import { width } from "../text.ts";
import { type Key, KeyDecoder } from "./keys.ts";
import { MAX_LINE } from "./lines.ts";
import { draw, erase, type Frame, freshRow, layout, move, type Size } from "./painter.ts";

/** Something that takes keys and shows itself. */
export interface Prompt {
  readonly host: Host;
  /** Where it is drawn; nowhere, for a secret on a terminal that cannot draw. */
  readonly output: Output | undefined;
  /** The length of its text. The longer, the more keys are gathered for one repaint. */
  readonly length: number;
  press(key: Key): void;
  /** Its text, with a cursor. */
  view(size: Size): string;
  /** Its text as it stays in the scrollback. */
  parting(): string;
}

const PASTE_ON = "\x1b[?2004h";
const PASTE_OFF = "\x1b[?2004l";
/** A long line waits longer for its repaint, which keeps the cost of a huge paste linear. */
const UNITS_PER_MS = 16384;
/** Milliseconds until a lone Esc is taken as the Esc key. */
const ESCAPE_WAIT = 100;
/** Milliseconds until a process that has outlived a fatal signal gets its prompt back. */
const SURVIVAL_WAIT = 100;

const CONSOLE_METHODS = "log info debug warn error trace dir dirxml table assert count " +
  "group groupCollapsed timeLog timeEnd";

type Method = (...values: unknown[]) => unknown;
type Timer = ReturnType<typeof setTimeout>;

/** Puts `around` in the way of a method, until the returned function is called. */
function intercept(
  target: object,
  name: string,
  around: (call: () => unknown, first: unknown) => unknown,
) {
  const methods = target as Record<string, Method>;
  const original = methods[name];
  const wasOwn = Object.hasOwn(target, name);
  const wrapper: Method = (...values) => around(() => original.apply(target, values), values[0]);
  methods[name] = wrapper;
  return () => {
    // If someone has wrapped the wrapper, it stays. With no prompt up it only passes calls on.
    if (methods[name] !== wrapper) return;
    if (wasOwn) methods[name] = original;
    else delete methods[name];
  };
}

export function sizeOf(output: Output | undefined): Size {
  return { columns: Math.max(2, output?.columns || 80), rows: output?.rows || 24 };
}

export class Screen {
  /** The kill ring, which outlasts a line. */
  kills: readonly string[] = [];
  readonly terminal: Terminal;
  readonly #decoder = new KeyDecoder();
  /** Keys that no prompt has taken yet, from `#taken` on. */
  #keys: Key[] = [];
  #taken = 0;
  #isEnded = false;
  #onInterrupt: (() => void) | undefined;
  #stopListening: (() => void) | undefined;
  /** How many bytes have been read since the last prompt. */
  #backlog = 0;
  /** The last one is shown. A question asked from a timer covers the shell's prompt. */
  readonly #prompts: Prompt[] = [];
  #holds = 0;
  /** The prompt that has the terminal, and how to give the terminal back. */
  #active: { prompt: Prompt; release(): void } | undefined;
  #frame: Frame | undefined;
  /** Output above the prompt that has no newline yet. Later output continues it. */
  #unfinished = "";
  #isWriting = false;
  #paintTimer: Timer | undefined;
  #escapeTimer: Timer | undefined;

  constructor(terminal: Terminal) {
    this.terminal = terminal;
  }

  open(prompt: Prompt): void {
    this.#release(false);
    this.#prompts.push(prompt);
    this.#activate();
  }

  /** Ends a prompt, leaving its text on the screen. */
  close(prompt: Prompt): void {
    if (this.#active?.prompt === prompt) this.#release(true);
    this.#prompts.splice(this.#prompts.indexOf(prompt), 1);
    this.#activate();
  }

  /** Gives the terminal back until the returned function is called. */
  hold(leavesText = false): () => void {
    this.#holds++;
    this.#release(leavesText);
    return () => {
      this.#holds--;
      this.#activate();
    };
  }

  /** Takes away the keys that have been read so far. The returned function puts them back. */
  setAside(): () => void {
    const keys = this.#keys.splice(this.#taken);
    return () => {
      this.#keys = keys.concat(this.#keys.slice(this.#taken));
      this.#taken = 0;
    };
  }

  /** For a terminal that sends no signals: reads on between prompts, looking for Ctrl-C. */
  watchForInterrupt(listener: () => void): () => void {
    this.#onInterrupt = listener;
    this.#listen();
    return () => {
      this.#onInterrupt = undefined;
      this.#listen();
    };
  }

  /** Reads only while somebody wants the input, since a read takes it from any child process. */
  #listen(): void {
    const isWatching = this.#onInterrupt && !this.#holds && this.#backlog < MAX_LINE;
    if (!this.#isEnded && (this.#active || isWatching)) {
      this.#stopListening ??= this.terminal.onData((bytes) => this.#receive(bytes));
    } else {
      this.#stopListening?.();
      this.#stopListening = undefined;
    }
  }

  #receive(bytes: Uint8Array | null): void {
    clearTimeout(this.#escapeTimer);
    this.#isEnded ||= !bytes;
    this.#backlog = this.#active ? 0 : this.#backlog + (bytes?.length ?? 0);
    this.#deliver(bytes ? this.#decoder.push(bytes) : []);
    if (this.#decoder.isWaiting && this.#active) {
      this.#escapeTimer = setTimeout(() => this.#deliver(this.#decoder.flush()), ESCAPE_WAIT);
    }
    this.#listen();
  }

  #deliver(keys: Key[]): void {
    for (const key of keys) {
      if (!this.#active && key.name === "ctrl-c") this.#onInterrupt?.();
      else this.#keys.push(key);
    }
    const prompt = this.#active?.prompt;
    while (prompt && this.#active?.prompt === prompt && this.#taken < this.#keys.length) {
      prompt.press(this.#keys[this.#taken++]);
    }
    if (this.#taken === this.#keys.length) [this.#keys, this.#taken] = [[], 0];
    if (this.#isEnded && this.#active?.prompt === prompt) prompt?.press({ name: "end-of-input" });
    this.repaint();
  }

  #activate(): void {
    const prompt = this.#prompts.at(-1);
    if (!prompt || this.#active || this.#holds) return;
    const { terminal } = this;
    const { stdout, stderr } = prompt.host;
    const { console, outputs = [] } = terminal.shared ?? {};
    const shown = [...new Set([stdout, stderr, ...outputs])].filter(({ isTTY }) => isTTY);
    const stops = [
      terminal.onLeave?.(() => setTimeout(this.hold(true), SURVIVAL_WAIT)),
      terminal.onResize?.(() => this.repaint()),
      ...shown.map((output) => intercept(output, "write", (call, text) => this.#above(call, text))),
      ...CONSOLE_METHODS.split(" ").map((name) =>
        console && intercept(console, name, (call) => this.#above(call, "\n"))
      ),
    ];
    this.#active = { prompt, release: stopAll(stops) };
    terminal.setRaw?.(true);
    this.#listen();
    this.#paint(PASTE_ON);
    // Keys that were typed ahead wait until the caller has finished opening the prompt.
    if (this.#keys.length || this.#isEnded) queueMicrotask(() => this.#deliver([]));
  }

  #release(leavesText: boolean): void {
    if (!this.#active) return;
    const { prompt, release } = this.#active;
    const text = leavesText ? prompt.parting().replaceAll("\n", "\r\n") + "\r\n" : "";
    this.#write(this.#clear() + PASTE_OFF + text);
    clearTimeout(this.#paintTimer);
    clearTimeout(this.#escapeTimer);
    this.#active = this.#paintTimer = undefined;
    this.#unfinished = "";
    this.#listen();
    this.terminal.setRaw?.(false);
    release();
  }

  get #size(): Size {
    return sizeOf(this.#active?.prompt.output);
  }

  #write(text: string): void {
    const wasWriting = this.#isWriting;
    this.#isWriting = true;
    try {
      if (text) this.#active?.prompt.output?.write(text);
    } finally {
      this.#isWriting = wasWriting;
    }
  }

  /** The bytes that lead to an empty row where the prompt is, or would be. */
  #clear(): string {
    const { columns } = this.#size;
    const frame = this.#frame;
    this.#frame = undefined;
    return frame ? erase(frame, columns) : freshRow(columns);
  }

  #paint(first = ""): void {
    const prompt = this.#active?.prompt;
    if (!prompt) return;
    const size = this.#size;
    const frame = layout(prompt.view(size), size);
    if (this.#active?.prompt !== prompt) return;
    // This paint also covers whatever the author's callbacks have just printed.
    clearTimeout(this.#paintTimer);
    this.#paintTimer = undefined;
    this.#write(first + (this.#frame ? "" : this.#clear()) + draw(frame, this.#frame));
    this.#frame = frame;
  }

  /** Paints soon, and once for all that has happened until then. */
  repaint(): void {
    if (!this.#active) return;
    this.#paintTimer ??= setTimeout(() => this.#paint(), this.#active.prompt.length / UNITS_PER_MS);
  }

  clearScreen(): void {
    this.#write("\x1b[H\x1b[2J");
    this.#frame = undefined;
    this.#unfinished = "";
  }

  /** Takes the prompt away for some output. Node's `console` calls `write`, hence the guard. */
  #above(print: () => unknown, data: unknown): unknown {
    if (this.#isWriting || !this.#active) return print();
    if (this.#frame) {
      const column = width(this.#unfinished) % this.#size.columns;
      this.#write(this.#clear() + (column ? move(1, "A") + move(column, "C") : ""));
    }
    const text = data instanceof Uint8Array ? new TextDecoder().decode(data) : String(data);
    const lastBreak = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r"));
    this.#unfinished = lastBreak < 0 ? this.#unfinished + text : text.slice(lastBreak + 1);
    this.#isWriting = true;
    try {
      return print();
    } finally {
      this.#isWriting = false;
      this.repaint();
    }
  }
}
