// Bars and spinners: what they look like, on a terminal and without one.

import { type Link, linkOf } from "../link.ts";
import { english, type Say } from "../messages.ts";
import { processHost } from "../runtime/host.ts";
import { clip, keepColors, unstyle, width } from "../width.ts";
import { boardOf, type Job } from "./board.ts";

/** The settings of a bar. */
export interface ProgressOptions {
  /** The count at which the job is done. Without one, a spinner is shown. */
  total?: number | undefined;
}

/** A bar or a spinner that is being shown. */
export interface Progress {
  /** Says how much is done, and may change the text. It is cheap enough for any loop. */
  update(done: number, text?: string): void;
  /** Takes it away, and leaves `text` as a line. */
  stop(text?: string): void;
}

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
/** Milliseconds for each of its shapes. */
const SPIN = 100;
/** Milliseconds until the time left is worth guessing. */
const WARM_UP = 1000;

function clockOf(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  const padded = (count: number) => String(Math.floor(count) % 60).padStart(2, "0");
  const hours = Math.floor(seconds / 3600);
  const minutes = hours ? `${hours}:${padded(seconds / 60)}` : Math.floor(seconds / 60);
  return `${minutes}:${padded(seconds)}`;
}

function spinnerRow(label: string, elapsed: number): string {
  return ` ${SPINNER[Math.floor(elapsed / SPIN) % SPINNER.length]} ${label}`;
}

/** `part` is how much is done, from 0 to 1. */
function barRow(label: string, elapsed: number, part: number, columns: number, say: Say): string {
  const length = Math.min(20, Math.floor(columns / 4));
  const bar = "█".repeat(part * length).padEnd(length, "░");
  // Rounding down keeps 100% for the end. The small step makes up for 0.29 * 100 being under 29.
  const percent = String(Math.floor(part * 100 + 1e-9)).padStart(3);
  const head = ` ${bar} ${percent}% `;
  const isGuessed = elapsed >= WARM_UP && part > 0 && part < 1;
  const tail = isGuessed
    ? "  " + say("{time} left", { time: clockOf(elapsed / part - elapsed) })
    : "";
  return head + clip(label, columns - 1 - width(head + tail)) + tail;
}

/** Shows a bar or a spinner on stderr, under all output. `owner` is a `ctx` or a shell. */
export function progress(owner: object, text: string, options: ProgressOptions = {}): Progress {
  if (typeof owner !== "object") throw new TypeError("progress takes a ctx or a shell first");
  const link = linkOf(owner);
  const { host = processHost(), say = english }: Partial<Link> = link ?? owner;
  const { total = NaN } = options;
  const started = performance.now();
  const board = host.stderr.isTTY && host.env?.("TERM") !== "dumb" ? boardOf(host) : undefined;
  const job: Job = { row, say, link };
  let done = 0;
  let isStopped = false;

  function row(columns: number): string {
    const label = keepColors(String(text));
    const elapsed = performance.now() - started;
    // A size that could not be found out often comes as NaN.
    if (!Number.isFinite(total)) return spinnerRow(label, elapsed);
    const part = done >= total ? 1 : Math.max(0, done / total) || 0;
    return barRow(label, elapsed, part, columns, say);
  }

  function printLine(line: string): void {
    const safe = keepColors(String(line), "\n\t");
    host.stderr.write((board ? safe : unstyle(safe)) + "\n");
  }

  if (board) board.add(job);
  else printLine(text);

  return {
    update(count, newText) {
      done = count;
      text = newText ?? text;
      board?.refresh();
    },
    stop(line) {
      if (isStopped) return;
      isStopped = true;
      board?.remove(job);
      if (line) printLine(line);
      else if (!board) printLine(say("{job}: ended", { job: String(text) }));
    },
  };
}
