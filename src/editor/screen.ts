// Owns a terminal while a prompt is up: raw mode, the keys, repainting, and everyone else's output.

import { type Host, type Output, stopAll, type Terminal } from "../runtime/host.ts";
import { isStandardStream, wrapMethod, writePastWrappers } from "../runtime/patches.ts";
import { createKeyDecoder, type Key, MAX_LINE } from "./decode.ts";
import {
  createTrail,
  draw,
  erase,
  follow,
  type Frame,
  goBack,
  layout,
  leave,
  roomFor,
  rowsClimbed,
  settle,
  type Size,
  sizeOf,
  type Trail,
} from "./layout.ts";

interface Foot {
  /** The rows that stand above any prompt. Each is narrower than the window. */
  rows?(size: Size): string[];
  /** Hears that the terminal has been taken, or given back. */
  onHandOver?(): void;
  /** Those who have taken the terminal. The last paints the rows with its own text, or none. */
  painters: (() => void)[];
  /** Whether what is being written is a part of the foot, and no output. */
  isDrawing?: boolean;
  /** Ends a watch that has outlasted its prompt. The next watch takes its place. */
  stopLingering?(): void;
}

const feet = new WeakMap<Output, Foot>();

/** A command's host may have another stdout than its shell's, so the foot goes by stderr. */
export function footOf({ stderr }: Host): Foot {
  const foot = feet.get(stderr) ?? { painters: [] };
  feet.set(stderr, foot);
  return foot;
}

/** Stops the rows from drawing themselves, until the returned function is called. */
export function takeFoot(host: Host, paint = () => {}): () => void {
  const foot = footOf(host);
  foot.painters.push(paint);
  foot.onHandOver?.();
  return () => {
    foot.painters = foot.painters.filter((other) => other !== paint);
    foot.onHandOver?.();
  };
}

/** Writes text that `watchPrinting` does not report. */
export function drawOn(foot: Foot, output: Output | undefined, text: string): void {
  if (!text) return;
  foot.isDrawing = true;
  try {
    output?.write(text);
  } finally {
    foot.isDrawing = false;
  }
}

const TO_STDERR = "warn error trace assert";
const TO_STDOUT = "log info debug dir dirxml table count group groupCollapsed timeLog timeEnd";

export interface Watch {
  /** Where the printing has left the cursor. */
  trail: Trail;
  stop(): void;
}

/**
 * Follows all printing to a host's terminal. Before each print, `makeWay` gives the bytes that take
 * a drawing on `output` away. `mayBeLog` is false for the streams that spinners and prompts draw on.
 */
export function watchPrinting(
  host: Host,
  output: Output | undefined,
  { console, outputs = [] }: Terminal["shared"] = {},
  makeWay: (text: string, mayBeLog: boolean) => string,
): Watch {
  const foot = footOf(host);
  foot.stopLingering?.();
  const own = [host.stdout, host.stderr];
  /** What is being printed. One print may pass several wrappers. */
  let printing: unknown;

  function report(print: () => unknown, data: unknown, mayBeLog: boolean): unknown {
    if (foot.isDrawing || data === printing) return print();
    const text = data instanceof Uint8Array ? new TextDecoder().decode(data) : String(data);
    const outer = printing;
    printing = data;
    try {
      const room = roomFor(watch.trail, text);
      drawOn(foot, output, makeWay(text, mayBeLog) + room);
      watch.trail = follow(watch.trail, room + text);
      const result = print();
      watch.trail = settle(watch.trail, text, mayBeLog);
      return result;
    } finally {
      printing = outer;
    }
  }

  const watchStream = (stream: Output) =>
    wrapMethod(stream, "write", (print, [data]) => {
      // A spinner's own wrapper would take the drawing for output, and draw itself after it.
      if (foot.isDrawing && isStandardStream(stream)) return writePastWrappers(stream, data);
      return report(print, data, own.includes(stream));
    });
  // On Deno and Bun the console writes past the streams.
  const watchConsole = (name: string) =>
    console && wrapMethod(console, name, (print) => report(print, "\n", true));
  const stdout = outputs[0] ?? host.stdout;
  const methods = (stdout.isTTY ? `${TO_STDERR} ${TO_STDOUT}` : TO_STDERR).split(" ");
  const streams = [...new Set([...own, ...outputs])].filter(({ isTTY }) => isTTY);
  const stop = stopAll([...streams.map(watchStream), ...methods.map(watchConsole)]);
  const watch = { trail: createTrail(), stop };
  return watch;
}

const PASTE_ON = "\x1b[?2004h";
const PASTE_OFF = "\x1b[?2004l";
const SHOW_CURSOR = "\x1b[?25h";

/** Milliseconds after its last move up until a drawing of several rows is taken to have ended. */
const DRAWING_PAUSE = 500;

/** When somebody else's drawing of several rows last went up to its top. */
let lastClimb = 0;

interface Margin {
  show(frame: Frame): void;
  clearScreen(): void;
  /** Takes the frame away, and leaves `text` in its place. */
  close(text: string): void;
}

/** Shows frames on `output`. Any print takes the frame away, and calls `repaint` to get another. */
function openMargin(
  host: Host,
  output: Output | undefined,
  shared: Terminal["shared"],
  repaint: () => void,
): Margin {
  const foot = footOf(host);
  let frame: Frame | undefined;
  /** It goes out with the first frame. */
  let opening = PASTE_ON;
  const watch = watchPrinting(host, output, shared, makeWay);

  function makeWay(text: string, mayBeLog: boolean): string {
    const { columns } = sizeOf(output);
    if (!mayBeLog && rowsClimbed(text)) lastClimb = Date.now();
    const way = frame ? erase(frame, columns) + goBack(watch.trail, columns, text) : "";
    frame = undefined;
    repaint();
    return way;
  }

  /** While another's drawing goes on, it would erase the entered line and what a command prints. */
  function unwatchWhenQuiet(): void {
    if (Date.now() - lastClimb > DRAWING_PAUSE) return watch.stop();
    const timer = setTimeout(unwatchWhenQuiet, DRAWING_PAUSE);
    foot.stopLingering = () => {
      clearTimeout(timer);
      watch.stop();
    };
  }

  return {
    show(next) {
      // A spinner hides the cursor.
      const start = frame ? "" : opening + leave(watch.trail, next.columns) + SHOW_CURSOR;
      drawOn(foot, output, start + draw(next, frame));
      opening = "";
      frame = next;
    },
    clearScreen() {
      drawOn(foot, output, "\x1b[H\x1b[2J");
      frame = undefined;
      watch.trail = createTrail();
    },
    close(text) {
      const { columns } = sizeOf(output);
      const start = frame ? erase(frame, columns) : leave(watch.trail, columns);
      drawOn(foot, output, start + SHOW_CURSOR + PASTE_OFF + text.replaceAll("\n", "\r\n"));
      frame = undefined;
      watch.trail = createTrail();
      unwatchWhenQuiet();
    },
  };
}

/** Something that takes keys and shows itself. */
export interface Prompt {
  readonly host: Host;
  /** Where it is drawn; nowhere, for a secret on a terminal that cannot draw. */
  readonly output: Output | undefined;
  /** The length of its text. The longer, the more keys are gathered for one repaint. */
  textLength(): number;
  /** While it is busy, keys wait in the screen. Only Ctrl-C gets through. */
  isBusy: boolean;
  press(key: Key): void;
  /** Its text, with a cursor. */
  view(size: Size): string;
  /** Its text as it stays in the scrollback. */
  finalText(): string;
}

export interface Screen {
  /** The kill ring, which outlasts a line. */
  kills: readonly string[];
  open(prompt: Prompt): void;
  /** Ends a prompt, leaving its text on the screen. */
  close(prompt: Prompt): void;
  /** Stops the process as Ctrl-Z does, if the terminal can. */
  suspend(): void;
  /** Gives the terminal to `print`, until it returns or its promise settles. */
  safeOutput<Result>(host: Host, print: () => Result): Result;
  /** Takes back the part of the key being pressed that the prompt has not used. */
  putBack(rest: Key): void;
  /** Gives the keys that have waited to a prompt that is no longer busy. */
  resume(): void;
  /** Takes away the keys that have been read so far. The returned function puts them back. */
  setAside(): () => void;
  /** For a terminal that sends no signals: reads on between prompts, looking for Ctrl-C. */
  watchForInterrupt(listener: () => void): () => void;
  /** Paints soon, and once for all that has happened until then. */
  repaint(): void;
  clearScreen(): void;
}

/** A long line waits longer for its repaint, which keeps the cost of a huge paste linear. */
const UNITS_PER_MS = 16384;
/** Milliseconds until a lone Esc is taken as the Esc key. */
const ESCAPE_WAIT = 100;
/** Milliseconds until a process that has outlived a fatal signal gets its prompt back. */
const SURVIVAL_WAIT = 100;

type Timer = ReturnType<typeof setTimeout>;

export function createScreen(terminal: Terminal): Screen {
  const decoder = createKeyDecoder();
  /** Keys that no prompt has taken yet, from `taken` on. */
  let keys: Key[] = [];
  let taken = 0;
  let isEnded = false;
  let onInterrupt: (() => void) | undefined;
  let stopListening: (() => void) | undefined;
  /** How many bytes have been read since the last prompt. */
  let backlog = 0;
  let escapeTimer: Timer | undefined;

  /** The last one is shown. A question asked from a timer covers the shell's prompt. */
  const prompts: Prompt[] = [];
  let holds = 0;
  /** The host that used the terminal last. */
  let host: Host | undefined;
  /** The prompt that has the terminal, and how to stop watching the terminal for it. */
  let active: Prompt | undefined;
  let stopWatching: () => void;
  let stopGuarding: (() => void) | undefined;
  let margin: Margin;
  let paintTimer: Timer | undefined;

  /** Reads only while somebody wants the input, since a read takes it from any child process. */
  function listen(): void {
    const isWatching = onInterrupt && !holds && backlog < MAX_LINE;
    if (!isEnded && (active || isWatching)) {
      stopListening ??= terminal.onData(receive);
    } else {
      stopListening?.();
      stopListening = undefined;
    }
  }

  function receive(bytes: Uint8Array | null): void {
    clearTimeout(escapeTimer);
    isEnded ||= !bytes;
    backlog = active ? 0 : backlog + (bytes?.length ?? 0);
    deliver(bytes ? decoder.push(bytes) : []);
    if (active && decoder.isWaiting()) {
      escapeTimer = setTimeout(() => deliver(decoder.flush()), ESCAPE_WAIT);
    }
    listen();
  }

  /** Puts keys at the front of those that wait. */
  function putFirst(earlier: Key[]): void {
    keys = earlier.concat(keys.slice(taken));
    taken = 0;
  }

  function deliver(fresh: Key[]): void {
    for (const key of fresh) {
      if (!active && key.name === "ctrl-c") onInterrupt?.();
      else keys.push(key);
    }
    const prompt = active;
    while (prompt && active === prompt && findKeyFor(prompt)) prompt.press(keys[taken++]);
    if (taken === keys.length) putFirst([]);
    if (isEnded && active === prompt && !prompt?.isBusy) prompt?.press({ name: "end-of-input" });
    repaint();
  }

  /** Whether a key waits that a prompt can take. Ctrl-C drops the keys that wait before it. */
  function findKeyFor(prompt: Prompt): boolean {
    if (!prompt.isBusy) return taken < keys.length;
    const index = keys.findIndex(({ name }, at) => at >= taken && name === "ctrl-c");
    if (index >= 0) taken = index;
    return index >= 0;
  }

  function prepareToLeave(): void {
    const resume = hold(true);
    setTimeout(resume, SURVIVAL_WAIT);
  }

  function activate(): void {
    const prompt = prompts.at(-1);
    if (!prompt || active || holds) return;
    host = prompt.host;
    const giveFootBack = takeFoot(host, paint);
    margin = openMargin(host, prompt.output, terminal.shared, repaint);
    stopWatching = stopAll([
      terminal.onLeave?.(prepareToLeave),
      terminal.onResize?.(repaint),
      giveFootBack,
    ]);
    active = prompt;
    terminal.setRaw?.(true);
    paint();
    // The prompt need not wait for the rest. Its callbacks may have closed it, or opened another.
    listen();
    if (active) stopGuarding ??= terminal.guard?.(hold);
    // Keys that were typed ahead wait until the caller has finished opening the prompt.
    if (keys.length || isEnded) queueMicrotask(() => deliver([]));
  }

  function release(leavesText: boolean): void {
    // This comes first, since the author's callbacks may open another prompt meanwhile.
    const text = leavesText && active ? active.finalText() + "\n" : "";
    if (!active) return;
    margin.close(text);
    clearTimeout(paintTimer);
    clearTimeout(escapeTimer);
    paintTimer = undefined;
    active = undefined;
    stopGuarding?.();
    stopGuarding = undefined;
    listen();
    terminal.setRaw?.(false);
    stopWatching();
  }

  /** Gives the terminal back until the returned function is called. */
  function hold(leavesText = false): () => void {
    holds++;
    const giveFootBack = host && takeFoot(host);
    release(leavesText);
    return () => {
      holds--;
      activate();
      giveFootBack?.();
    };
  }

  function safeOutput<Result>(user: Host, print: () => Result, leavesText = false): Result {
    host = user;
    const resume = hold(leavesText);
    let result: Result | undefined;
    try {
      result = print();
      return result;
    } finally {
      if (result instanceof Promise) result.then(resume, resume);
      else resume();
    }
  }

  function paint(): void {
    const prompt = active;
    if (!prompt) return;
    const size = sizeOf(prompt.output);
    const rows = footOf(prompt.host).rows?.(size) ?? [];
    const next = layout([...rows, prompt.view(size)].join("\n"), size);
    if (active !== prompt) return;
    // This paint also covers whatever the author's callbacks have just printed.
    clearTimeout(paintTimer);
    paintTimer = undefined;
    margin.show(next);
  }

  function repaint(): void {
    if (active) paintTimer ??= setTimeout(paint, active.textLength() / UNITS_PER_MS);
  }

  return {
    kills: [],
    safeOutput,
    repaint,
    suspend() {
      if (terminal.suspend) safeOutput(host!, () => void terminal.suspend?.(), true);
    },
    resume: () => deliver([]),
    putBack(rest) {
      taken--;
      keys[taken] = rest;
    },
    open(prompt) {
      release(false);
      prompts.push(prompt);
      activate();
    },
    close(prompt) {
      if (active === prompt) release(true);
      prompts.splice(prompts.indexOf(prompt), 1);
      activate();
    },
    setAside() {
      const earlier = keys.splice(taken);
      return () => putFirst(earlier);
    },
    watchForInterrupt(listener) {
      onInterrupt = listener;
      listen();
      return () => {
        onInterrupt = undefined;
        listen();
      };
    },
    clearScreen: () => margin.clearScreen(),
  };
}
