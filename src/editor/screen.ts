// Owns a terminal while a prompt is up: raw mode, the keys, repainting, and everyone else's output.

import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { stopAll } from "../runtime/terminal.ts";
import { footOf, takeFoot } from "./foot.ts";
import { createKeyDecoder, type Key } from "./keys.ts";
import { MAX_LINE } from "./lines.ts";
import { type Margin, openMargin } from "./margin.ts";
import { layout, type Size, sizeOf } from "./painter.ts";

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
  parting(): string;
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
    const text = leavesText && active ? active.parting() + "\n" : "";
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
