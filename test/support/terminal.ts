// A terminal emulator, on a real pty or on an in-memory host. Tests wait on what it shows.

import xterm from "@xterm/headless";
import { Buffer } from "node:buffer";
import { readSync } from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";
import { expect, onTestFinished } from "vitest";
import { environment } from "./processes.ts";

// The addon misreads its tables when they are decoded into a pooled buffer.
Buffer.poolSize = 0;
const { default: graphemes } = await import("@xterm/addon-unicode-graphemes");

export const keys = {
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  left: "\x1b[D",
  home: "\x1b[H",
  end: "\x1b[F",
  delete: "\x1b[3~",
  backspace: "\x7f",
  escape: "\x1b",
  shiftTab: "\x1b[Z",
  shiftRight: "\x1b[1;2C",
};
export const ctrl = (letter) => String.fromCharCode(letter.toUpperCase().charCodeAt(0) - 64);
export const alt = (key) => "\x1b" + key;
export const paste = (text) => `\x1b[200~${text}\x1b[201~`;

export class Emulator {
  /** Every write, as it came. */
  writes = [];
  #watchers = new Set();
  /** The line that `isAt` last waited for. */
  #awaitedLine;
  /** Why nothing more will be shown, once that is so. */
  #endReason;

  /** Without `reflowCursorLine`, a resize cuts the cursor's line instead of wrapping it anew. */
  constructor({ columns = 80, rows = 24, reflowCursorLine = true } = {}) {
    const options = { cols: columns, rows, scrollback: 30_000, reflowCursorLine };
    this.xterm = new xterm.Terminal({ ...options, allowProposedApi: true, logLevel: "off" });
    this.xterm.loadAddon(new graphemes.UnicodeGraphemesAddon());
  }

  show(text) {
    this.writes.push(text);
    this.xterm.write(text, () => this.#watchers.forEach((check) => check()));
  }

  /** Fails every wait, now or later, that the screen does not already satisfy. */
  end(reason) {
    this.#endReason = reason;
    this.#watchers.forEach((check) => check());
  }

  settled() {
    return new Promise((resolve) => this.xterm.write("", resolve));
  }

  get #buffer() {
    return this.xterm.buffer.active;
  }

  /** The scrollback and the screen, a row to an item, without the empty rows at the end. */
  get rows() {
    const rows = Array.from(
      { length: this.#buffer.length },
      (_, index) =>
        this.#buffer.getLine(index).translateToString(true, 0, this.xterm.cols).trimEnd(),
    );
    return rows.slice(0, rows.findLastIndex(Boolean) + 1);
  }

  get text() {
    return this.rows.join("\n");
  }

  get cursor() {
    return { row: this.#buffer.baseY + this.#buffer.cursorY, column: this.#buffer.cursorX };
  }

  /** The cursor's row, with a bar where the cursor is. */
  get line() {
    const { row, column } = this.cursor;
    const line = this.#buffer.getLine(row);
    const after = line.translateToString(true, column).trimEnd();
    return line.translateToString(false, 0, column) + "|" + after;
  }

  cell(column, row = this.cursor.row) {
    return this.#buffer.getLine(row).getCell(column);
  }

  /** The cells of the buffer that hold text, in order, and the end of each unwrapped line. */
  *#places() {
    for (let row = 0; row < this.#buffer.length; row++) {
      const line = this.#buffer.getLine(row);
      let end = 0;
      for (let column = 0; column < this.xterm.cols; column++) {
        if (!line.getCell(column).getChars()) continue;
        yield { row, column };
        end = column + line.getCell(column).getWidth();
      }
      if (!this.#buffer.getLine(row + 1)?.isWrapped) yield { row, column: end };
    }
  }

  /** xterm.js wraps text anew but loses the cursor's place in it. This keeps it, as tmux does. */
  reflow(columns, rows) {
    const isRewrapped = this.#buffer.type === "normal" && this.xterm.options.reflowCursorLine;
    if (!isRewrapped) return this.xterm.resize(columns, rows);
    const { row, column } = this.cursor;
    const index = [...this.#places()].findIndex((at) =>
      at.row > row || (at.row === row && at.column >= column)
    );
    this.xterm.resize(columns, rows);
    const place = [...this.#places()][index];
    this.xterm.write(`\x1b[${place.row - this.#buffer.baseY + 1};${place.column + 1}H`);
  }

  /**
   * Waits until an assertion about the screen holds. Put every fact about the screen inside it:
   * by the time that the caller goes on, half of the next repaint may have arrived.
   */
  until(assertion) {
    return new Promise((resolve, reject) => {
      let failure;
      const stopWaiting = () => {
        this.#watchers.delete(check);
        clearTimeout(deadline);
      };
      const fail = (reason) => {
        stopWaiting();
        failure.message += `\n${reason} The screen:\n${this.rows.slice(-40).join("\n")}`;
        reject(failure);
      };
      const check = () => {
        try {
          assertion();
          stopWaiting();
          resolve(undefined);
        } catch (error) {
          failure = error;
          if (this.#endReason) fail(this.#endReason);
        }
      };
      const deadline = setTimeout(
        () => fail("The wait timed out."),
        Number(process.env.WAIT ?? 60_000),
      );
      this.#watchers.add(check);
      check();
    });
  }

  shows(text) {
    return this.until(() => expect(this.text).toMatch(text));
  }

  isAt(line) {
    this.#awaitedLine = line;
    return this.until(() => expect(this.line).toBe(line));
  }

  endsWith(...rows) {
    return this.until(() => expect(this.rows.slice(-rows.length)).toEqual(rows));
  }

  /** Enters a line, and waits for a new prompt: by default, the one that was last waited for. */
  async enter(line, prompt = this.#awaitedLine) {
    const { row } = this.cursor;
    await this.type(line + "\r");
    await this.until(() => expect([this.cursor.row > row, this.line]).toEqual([true, prompt]));
  }
}

/** A process on a real pty. */
export class Pty extends Emulator {
  constructor([file, ...words], { env, cwd, ...options } = {}) {
    super(options);
    const { cols, rows } = this.xterm;
    // Loaded late, since the quick tests use this file without installing node-pty.
    const pty = createRequire(import.meta.url)("@lydell/node-pty");
    this.process = pty.spawn(file, words, { cols, rows, cwd, env: environment(env) });
    this.process.onData((text) => this.show(text));
    this.#drainBeforeClosing();
    this.xterm.onData((answer) => this.process.write(answer));
    this.ended = new Promise((resolve) => this.process.onExit(resolve))
      .then(async ({ exitCode, signal }) => {
        const code = signal ? 128 + signal : exitCode;
        await this.settled();
        this.end(`The process has ended with code ${code}.`);
        return code;
      });
    onTestFinished(() => this.process.kill("SIGKILL"));
  }

  /** node-pty closes a pty 200 ms after the exit, although a busy machine may not have read all. */
  #drainBeforeClosing() {
    const { _socket: socket, fd } = this.process;
    const destroy = socket.destroy.bind(socket);
    socket.destroy = (...values) => {
      const bytes = Buffer.alloc(65536);
      try {
        while (!socket.destroyed) {
          const count = readSync(fd, bytes);
          if (!count) break;
          this.show(bytes.toString("utf8", 0, count));
        }
      } catch {
        // A pty says with an error that it has nothing more.
      }
      return destroy(...values);
    };
  }

  /** One large write to a pty can deadlock. */
  async type(text) {
    for (const [piece] of text.matchAll(/[^]{1,300}/gu)) {
      this.process.write(piece);
      await new Promise((resolve) => setImmediate(resolve));
    }
  }

  /** Resolves once the program has drawn something, since a key could overtake the signal. */
  resize(columns, rows) {
    this.reflow(columns, rows);
    this.process.resize(columns, rows);
    const count = this.writes.length;
    return this.until(() => expect(this.writes.length, "writes").toBeGreaterThan(count));
  }
}

/** A custom host, for tests of the editor that need no process. */
export class Console extends Emulator {
  isRaw = false;
  #listener;
  #queue = [];
  #onResize;

  constructor({ env = {}, ...options } = {}) {
    super(options);
    const { xterm } = this;
    const output = () => ({
      isTTY: true,
      write: (text) => this.show(text.replace(/(?<!\r)\n/g, "\r\n")),
      get columns() {
        return xterm.cols;
      },
      get rows() {
        return xterm.rows;
      },
    });
    const terminal = {
      isTTY: true,
      setRaw: (raw) => this.isRaw = raw,
      onData: (listener) => {
        this.#listener = listener;
        queueMicrotask(() => this.#deliver());
        return () => this.#listener = undefined;
      },
      onResize: (listener) => {
        this.#onResize = listener;
        return () => this.#onResize = undefined;
      },
    };
    this.host = { stdout: output(), stderr: output(), terminal, env: (name) => env[name] };
  }

  get isListening() {
    return Boolean(this.#listener);
  }

  #deliver() {
    while (this.#listener && this.#queue.length) this.#listener(this.#queue.shift());
  }

  /** Each argument arrives as one read; `null` ends the input. */
  type(...reads) {
    for (const read of reads) this.#queue.push(read === null ? null : Buffer.from(read));
    this.#deliver();
  }

  resize(columns, rows) {
    this.reflow(columns, rows);
    this.#onResize?.();
  }
}
