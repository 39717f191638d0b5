// The bottom of a terminal's screen: the unfinished row of output, the bars and the prompt. Only
// this file erases and draws them, and only it sets raw mode.

import { type Host, type Output, stopAll, type Terminal, terminalKey } from "../runtime/host.ts";
import { isStandardStream, wrapMethod, writePastWrappers } from "../runtime/patches.ts";
import { sharedOutputs } from "../runtime/terminal.ts";
import {
  CURSOR,
  CursorTracker,
  draw,
  erase,
  type Frame,
  layout,
  rowsClimbed,
  type Size,
  sizeOf,
} from "./layout.ts";

/** Something that takes keys and shows itself. */
export interface Prompt {
  readonly host: Host;
  readonly terminal: Terminal;
  /** Where it is drawn; nowhere, for a secret on a terminal that cannot draw. */
  readonly output: Output | undefined;
  /** The escape sequences that set the terminal up for it, and that undo that. */
  readonly modes: { on: string; off: string };
  /** The length of its text. The longer, the more keys are gathered for one repaint. */
  textLength(): number;
  /** Its rows, with a cursor. */
  view(size: Size): string;
  /** Its text as it stays in the scrollback, if any does. */
  finalText?(): string;
  /** Takes the keys and Ctrl-C, until the returned function is called. */
  listen(): () => void;
}

/** The rows that stand under all output, and above any prompt. */
export interface Bars {
  readonly host: Host;
  /** Each is narrower than the window. */
  rows(size: Size): string[];
}

const TO_STDERR = "warn error trace assert";
const TO_STDOUT = "log info debug dir dirxml table count group groupCollapsed timeLog timeEnd";

/** The start of an escape sequence or of a character, at the end of a text. */
const UNFINISHED = /(?:\x1b(?:\[[ -?]*|[\]P][^\0-\x1f]*\x1b?|[ -/]*)|[\ud800-\udbff])$/;

const SHOW_CURSOR = "\x1b[?25h";

/** Milliseconds after its last move up until a drawing of several rows is taken to have ended. */
const DRAWING_PAUSE = 500;
/** A long line waits longer for its repaint, which keeps the cost of a huge paste linear. */
const UNITS_PER_MS = 16384;
/** Milliseconds until a process that has outlived a fatal signal gets its prompt back. */
const SURVIVAL_WAIT = 100;

type Timer = ReturnType<typeof setTimeout>;

export class LiveRegion {
  /** The last one is shown. A question asked from a timer covers the shell's prompt. */
  readonly #prompts: Prompt[] = [];
  /** The prompt that has the terminal. */
  #active: Prompt | undefined;
  #stopListening: (() => void) | undefined;
  #bars: Bars | undefined;
  /** How many others have the terminal, such as a pager or the code in `safeOutput`. */
  #holdCount = 0;
  #hideCount = 0;
  #output: Output | undefined;
  /** What is drawn. Any print takes it away. */
  #frame: Frame | undefined;
  /** Goes out with the next frame. */
  #opening = "";
  #cursor = new CursorTracker();
  #paintTimer: Timer | undefined;
  #stopWatching: (() => void) | undefined;
  #watchTimer: Timer | undefined;
  /** When another library's drawing of several rows last went up to its top. */
  #lastClimb = 0;
  #isDrawing = false;
  /** What is being printed. One print may pass several wrappers. */
  #printing: unknown;
  #unfinished = "";
  readonly #decoder = new TextDecoder();

  open(prompt: Prompt): void {
    this.#deactivate();
    this.#prompts.push(prompt);
    this.#update();
  }

  /** Ends a prompt, leaving its text on the screen. */
  close(prompt: Prompt): void {
    if (this.#active === prompt) this.#deactivate("keep text");
    this.#prompts.splice(this.#prompts.indexOf(prompt), 1);
    this.#update();
  }

  setBars(bars: Bars | undefined): void {
    this.#bars = bars;
    this.#update();
    this.paint();
  }

  /** Hides the bars but no prompt, until the returned function is called. */
  hideBars(): () => void {
    this.#hideCount++;
    this.#update();
    return () => {
      this.#hideCount--;
      this.#update();
    };
  }

  /** Gives the terminal up, until the returned function is called. */
  hold(text?: "keep text"): () => void {
    this.#holdCount++;
    this.#deactivate(text);
    this.#update();
    return () => {
      this.#holdCount--;
      this.#update();
    };
  }

  clearScreen(): void {
    this.#write("\x1b[H\x1b[2J");
    this.#forgetScreen();
  }

  /** Paints a prompt soon, and once for all that has happened until then. */
  repaint(): void {
    const active = this.#active;
    if (!active) return;
    this.#paintTimer ??= setTimeout(() => this.paint(), active.textLength() / UNITS_PER_MS);
  }

  paint(): void {
    const active = this.#active;
    const bars = this.#bars;
    if (this.#holdCount || !(active || this.#freeBars())) return;
    const size = sizeOf(this.#output);
    const rows = bars?.rows(size) ?? [];
    // With the cursor at the start of the bars, no erasing can reach other output.
    const text = active ? [...rows, active.view(size)].join("\n") : CURSOR + rows.join("\n");
    // The author's callbacks may have closed the prompt. If they printed, this paint covers that.
    if (this.#active !== active) return;
    this.#cancelRepaint();
    const next = layout(text, size);
    // Another library's spinner may have hidden the cursor.
    const start = this.#frame ? "" : this.#cursor.leave(size.columns) + (active ? SHOW_CURSOR : "");
    this.#write(this.#opening + start + draw(next, this.#frame));
    this.#opening = "";
    this.#frame = next;
  }

  /** The bars, if they may be drawn with no prompt under them. */
  #freeBars(): Bars | undefined {
    return this.#hideCount ? undefined : this.#bars;
  }

  #cancelRepaint(): void {
    clearTimeout(this.#paintTimer);
    this.#paintTimer = undefined;
  }

  #forgetScreen(): void {
    this.#frame = undefined;
    this.#cursor = new CursorTracker();
  }

  /** Writes text that is part of the region, and so is no output to make way for. */
  #write(text: string): void {
    if (!text) return;
    this.#isDrawing = true;
    try {
      this.#output?.write(text);
    } finally {
      this.#isDrawing = false;
    }
  }

  /** The bytes that erase the frame, so that output can go on where it stopped. */
  #makeWay(): string {
    const frame = this.#frame;
    const cursor = this.#cursor;
    const { columns } = sizeOf(this.#output);
    this.#frame = undefined;
    return frame ? erase(frame, columns) + cursor.goBack(columns) : "";
  }

  /** Gives the terminal to the top prompt, or else to the bars, unless somebody holds it. */
  #update(): void {
    if (this.#active) return;
    const prompt = this.#prompts.at(-1);
    const host = (prompt ?? this.#freeBars())?.host;
    this.#write(this.#makeWay());
    if (!host || this.#holdCount) return this.#unwatchWhenQuiet();
    this.#output = prompt ? prompt.output : host.stderr;
    this.#watchPrinting(host, host.terminal ? host.terminal.shared : sharedOutputs());
    if (prompt) this.#activate(prompt);
  }

  #activate(prompt: Prompt): void {
    const { terminal } = prompt;
    this.#active = prompt;
    this.#enterRawMode(prompt);
    this.#stopListening = stopAll([
      prompt.listen(),
      terminal.onResize?.(() => this.repaint()),
      terminal.onLeave?.(() => setTimeout(this.hold("keep text"), SURVIVAL_WAIT)),
      terminal.onContinue?.(() => {
        // The runtime takes the mode to be as it last set it, and would not set it again.
        terminal.setRaw?.(false);
        this.#enterRawMode(prompt);
        this.#forgetScreen();
        this.paint();
      }),
    ]);
    this.paint();
  }

  #enterRawMode({ terminal, modes }: Prompt): void {
    terminal.setRaw?.(true);
    this.#opening = modes.on;
  }

  #deactivate(text?: "keep text"): void {
    // This comes first, since the author's callbacks may open another prompt meanwhile.
    const kept = text && this.#active?.finalText ? this.#active.finalText() + "\n" : "";
    const active = this.#active;
    const frame = this.#frame;
    const cursor = this.#cursor;
    if (!active) return;
    const { columns } = sizeOf(this.#output);
    const start = frame ? erase(frame, columns) : cursor.leave(columns);
    this.#write(start + SHOW_CURSOR + active.modes.off + kept.replaceAll("\n", "\r\n"));
    this.#forgetScreen();
    this.#cancelRepaint();
    this.#active = undefined;
    this.#opening = "";
    this.#stopListening?.();
    active.terminal.setRaw?.(false);
  }

  /** Hears of all that is printed to a host's terminal, before it is. */
  #watchPrinting(host: Host, { console, outputs = [] }: Terminal["shared"] = {}): void {
    this.#unwatch();
    const own = [host.stdout, host.stderr];
    const watchStream = (stream: Output) =>
      wrapMethod(stream, "write", (print, values) => {
        const [data] = values;
        // A spinner's own wrapper would take the frame for output, and draw itself after it.
        if (this.#isDrawing && isStandardStream(stream)) return writePastWrappers(stream, data);
        if (this.#isDrawing || data === this.#printing) return print();
        return this.#print(print, this.#takeWhole(values), own.includes(stream));
      });
    // On Deno and Bun the console writes past the streams.
    const watchConsole = (name: string) =>
      console && wrapMethod(console, name, (print) => this.#print(print, "\n", true));
    const stdout = outputs[0] ?? host.stdout;
    const methods = (stdout.isTTY ? `${TO_STDERR} ${TO_STDOUT}` : TO_STDERR).split(" ");
    const streams = [...new Set([...own, ...outputs])].filter(({ isTTY }) => isTTY);
    this.#stopWatching = stopAll([...streams.map(watchStream), ...methods.map(watchConsole)]);
  }

  #unwatch(): void {
    clearTimeout(this.#watchTimer);
    this.#stopWatching?.();
    this.#stopWatching = undefined;
  }

  /** While another's drawing goes on, it would erase the entered line and what a command prints. */
  #unwatchWhenQuiet(): void {
    clearTimeout(this.#watchTimer);
    if (Date.now() - this.#lastClimb <= DRAWING_PAUSE) {
      this.#watchTimer = setTimeout(() => this.#unwatchWhenQuiet(), DRAWING_PAUSE);
      return;
    }
    this.#unwatch();
    this.#forgetScreen();
    this.#write(this.#unfinished);
    this.#unfinished = "";
  }

  /**
   * The text of a write. A frame must not land inside an escape sequence or a character, so a write
   * that ends in the middle of one is changed: that part waits for the next.
   */
  #takeWhole(values: unknown[]): string {
    const [data, encoding] = values;
    const isBytes = data instanceof Uint8Array;
    const text = this.#unfinished + (isBytes ? this.#decoder.decode(data, { stream: true }) : data);
    this.#unfinished = UNFINISHED.exec(text.slice(-4096))?.[0] ?? "";
    const whole = text.slice(0, text.length - this.#unfinished.length);
    if (whole === data) return whole;
    values[0] = whole;
    if (typeof encoding === "string") values[1] = "utf8";
    return whole;
  }

  /** `mayBeLog` is false for the streams that other libraries' spinners and prompts draw on. */
  #print(print: () => unknown, text: string, mayBeLog: boolean): unknown {
    const printing = this.#printing;
    const cursor = this.#cursor;
    if (!mayBeLog && rowsClimbed(text)) this.#lastClimb = Date.now();
    const room = cursor.roomFor(text);
    this.#write(this.#makeWay() + room);
    cursor.follow(room + text, sizeOf(this.#output).columns);
    this.repaint();
    this.#printing = text;
    try {
      return print();
    } finally {
      this.#printing = printing;
      cursor.settle(text, mayBeLog);
    }
  }
}

const regions = new WeakMap<object, LiveRegion>();

export function regionOf(host: Host): LiveRegion {
  const key = terminalKey(host);
  const region = regions.get(key) ?? new LiveRegion();
  regions.set(key, region);
  return region;
}
