// A terminal's keys: read while somebody wants them, and kept for the prompt that comes next.

import { isThenable } from "../completion.ts";
import { type Host, interrupt, pushInterruptHandler, type Terminal } from "../runtime/host.ts";
import { createKeyDecoder, type Key, MAX_LINE } from "./decode.ts";
import type { LiveRegion } from "./region.ts";

/** Bracketed paste, in which a terminal marks the start and the end of pasted text. */
export const PASTE_MODE = { on: "\x1b[?2004h", off: "\x1b[?2004l" };

/** Milliseconds until a lone Esc is taken as the Esc key. */
const ESCAPE_WAIT = 100;

/** A prompt, as the keyboard knows it. */
export interface KeyReader {
  readonly host: Host;
  readonly region: LiveRegion;
  /** While it is busy, keys wait. Only Ctrl-C gets through. */
  isBusy: boolean;
  /** `isRepeat` says that the key before, at this prompt or the last, was the same. */
  press(key: Key, isRepeat?: boolean): void;
}

export class Keyboard {
  readonly terminal: Terminal;
  /** The kill ring, which outlasts a line. */
  kills: readonly string[] = [];
  readonly #decoder = createKeyDecoder();
  /** Keys that no prompt has taken yet, from `taken` on. */
  #keys: Key[] = [];
  #taken = 0;
  #lastName = "";
  #isEnded = false;
  #reader: KeyReader | undefined;
  /** A host that has no signals, for which Ctrl-C is looked for between prompts too. */
  #watchedHost: Host | undefined;
  #pauseCount = 0;
  /** How many bytes have been read since the last prompt. */
  #backlog = 0;
  #stopReading: (() => void) | undefined;
  #escapeTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(terminal: Terminal) {
    this.terminal = terminal;
  }

  /** Gives a prompt the keys, and the top of the Ctrl-C stack, until the result is called. */
  listen(reader: KeyReader): () => void {
    this.#reader = reader;
    const releaseInterrupt = pushInterruptHandler(reader.host, () => {
      this.#deliver([{ name: "ctrl-c" }]);
    });
    this.#readIfWanted();
    const stopGuarding = this.terminal.guard?.(() => reader.region.hold());
    // Keys that were typed ahead wait until the caller has finished opening the prompt.
    if (this.#keys.length || this.#isEnded) queueMicrotask(() => this.resume());
    return () => {
      clearTimeout(this.#escapeTimer);
      this.#reader = undefined;
      stopGuarding?.();
      this.#readIfWanted();
      releaseInterrupt();
    };
  }

  /** Reads on between prompts and looks for Ctrl-C, until the returned function is called. */
  watchForInterrupt(host: Host): () => void {
    this.#watchedHost = host;
    this.#readIfWanted();
    return () => {
      this.#watchedHost = undefined;
      this.#readIfWanted();
    };
  }

  /** Gives the keys and the screen to `print`, until it returns or its promise settles. */
  safeOutput<Result>(region: LiveRegion, print: () => Result, text?: "keep text"): Result {
    this.#pauseCount++;
    const release = region.hold(text);
    this.#readIfWanted();
    const resume = () => {
      this.#pauseCount--;
      release();
      this.#readIfWanted();
    };
    let result: Result | undefined;
    try {
      result = print();
      return result;
    } finally {
      if (isThenable(result)) result.then(resume, resume);
      else resume();
    }
  }

  /** Gives the keys that have waited to a prompt that is no longer busy. */
  resume(): void {
    this.#deliver([]);
  }

  /** Takes back the part of the key being pressed that the prompt has not used. */
  putBack(rest: Key): void {
    this.#taken--;
    this.#keys[this.#taken] = rest;
  }

  /** Takes away the keys that have been read so far. */
  takeWaiting(): Key[] {
    return this.#keys.splice(this.#taken);
  }

  putFirst(earlier: Key[]): void {
    this.#keys = earlier.concat(this.#keys.slice(this.#taken));
    this.#taken = 0;
  }

  /** A read takes the input from any child process, so none is pending without need. */
  #readIfWanted(): void {
    const isWatching = this.#watchedHost && !this.#pauseCount && this.#backlog < MAX_LINE;
    if (!this.#isEnded && (this.#reader || isWatching)) {
      this.#stopReading ??= this.terminal.onData((bytes) => this.#receive(bytes));
    } else {
      this.#stopReading?.();
      this.#stopReading = undefined;
    }
  }

  #receive(bytes: Uint8Array | null): void {
    const decoder = this.#decoder;
    clearTimeout(this.#escapeTimer);
    this.#isEnded ||= !bytes;
    this.#backlog = this.#reader ? 0 : this.#backlog + (bytes?.length ?? 0);
    this.#deliver(bytes ? decoder.push(bytes) : []);
    if (this.#reader && decoder.isWaiting()) {
      this.#escapeTimer = setTimeout(() => this.#deliver(decoder.flush()), ESCAPE_WAIT);
    }
    this.#readIfWanted();
  }

  #deliver(fresh: Key[]): void {
    const watchedHost = this.#watchedHost;
    for (const key of fresh) {
      if (key.name === "ctrl-c" && !this.#reader && watchedHost) interrupt(watchedHost);
      else this.#keys.push(key);
    }
    const reader = this.#reader;
    const isReading = () => this.#reader === reader;
    while (reader && isReading() && this.#findKeyFor(reader)) {
      const key = this.#keys[this.#taken++];
      const isRepeat = key.name === this.#lastName;
      this.#lastName = key.name;
      reader.press(key, isRepeat);
    }
    if (this.#taken === this.#keys.length) this.putFirst([]);
    if (this.#isEnded && isReading() && !reader?.isBusy) reader?.press({ name: "end-of-input" });
    this.#reader?.region.repaint();
  }

  /** Whether a key waits that a prompt can take. Ctrl-C drops the keys that wait before it. */
  #findKeyFor({ isBusy }: KeyReader): boolean {
    if (!isBusy) return this.#taken < this.#keys.length;
    const index = this.#keys.findIndex(({ name }, at) => at >= this.#taken && name === "ctrl-c");
    if (index >= 0) this.#taken = index;
    return index >= 0;
  }
}
