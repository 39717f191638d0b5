// Bars and spinners: what they look like, and how long they live.

import type { Size } from "../editor/painter.ts";
import { type Link, linkOf } from "../link.ts";
import { english, type Say } from "../messages.ts";
import { processHost } from "../runtime/host.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { clip, keepColors, unstyle, width } from "../width.ts";
import { type Board, createBoard } from "./board.ts";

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

interface Job {
  text: string;
  done: number;
  total: number | undefined;
  started: number;
  say: Say;
  link: Link | undefined;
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

/** A row starts with a space, for the cursor to rest on. */
function rowOf({ text, done, total, started, say }: Job, columns: number): string {
  const elapsed = performance.now() - started;
  const label = keepColors(text);
  if (total === undefined) {
    return ` ${SPINNER[Math.floor(elapsed / SPIN) % SPINNER.length]} ${label}`;
  }
  const part = done >= total ? 1 : Math.max(0, done / total) || 0;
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

/** Half the window is always left to the output and the prompt. */
function rowsOf(jobs: Set<Job>, { columns, rows: height }: Size): string[] {
  const room = Math.max(2, Math.floor(height / 2));
  const all = [...jobs];
  const shown = all.length > room ? all.slice(0, room - 1) : all;
  const rows = shown.map((job) => rowOf(job, columns));
  const count = all.length - shown.length;
  if (count) rows.push(" " + all[0].say("and {count} more", { count }));
  return rows.map((row) => clip(row, columns - 1));
}

interface Showing {
  jobs: Set<Job>;
  board: Board;
}

const showings = new WeakMap<Output, Showing>();
const watchedLinks = new WeakSet<Link>();

function showingOf(host: Host): Showing {
  const known = showings.get(host.stderr);
  if (known) return known;
  const jobs = new Set<Job>();
  const showing = { jobs, board: createBoard(host, (size) => rowsOf(jobs, size)) };
  showings.set(host.stderr, showing);
  return showing;
}

/** Takes a command's jobs away if it fails or is interrupted. */
function watch(link: Link, { jobs, board }: Showing): void {
  if (watchedLinks.has(link)) return;
  watchedLinks.add(link);
  const abandon = () => {
    for (const job of jobs) if (job.link === link) jobs.delete(job);
    board.setLive(jobs.size > 0);
  };
  link.onFailure?.(abandon);
  link.controller?.().signal.addEventListener("abort", abandon);
}

/** Shows a bar or a spinner on stderr, under all output. `owner` is a `ctx` or a shell. */
export function progress(owner: object, text: string, options: ProgressOptions = {}): Progress {
  if (typeof owner !== "object") throw new TypeError("progress takes a ctx or a shell first");
  const link = linkOf(owner);
  const { host = processHost(), say = english }: Partial<Link> = link ?? owner;
  const { stderr } = host;
  // A size that could not be found out often comes as NaN.
  const total = Number.isFinite(options.total) ? options.total : undefined;
  const job: Job = { text: String(text), done: 0, total, started: performance.now(), say, link };
  const showing = stderr.isTTY && host.env?.("TERM") !== "dumb" ? showingOf(host) : undefined;
  const printLine = (line: string) =>
    stderr.write((showing ? keepColors(line, "\n\t") : unstyle(keepColors(line, "\n\t"))) + "\n");
  let isStopped = false;

  if (showing) {
    showing.jobs.add(job);
    showing.board.setLive(true);
    if (link) watch(link, showing);
  } else printLine(job.text);

  return {
    update(done, text) {
      job.done = done;
      if (text !== undefined) job.text = String(text);
      showing?.board.refresh();
    },
    stop(text) {
      if (isStopped) return;
      isStopped = true;
      showing?.jobs.delete(job);
      showing?.board.setLive(showing.jobs.size > 0);
      if (text) printLine(String(text));
      else if (!showing) printLine(say("{job}: ended", { job: job.text }));
    },
  };
}
