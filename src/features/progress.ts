// Bars and spinners, on a terminal and without one.

import { type Invocation, invocationOf } from "../command/invocation.ts";
import type { RunOptions } from "../command/types.ts";
import type { Size } from "../editor/layout.ts";
import { type Bars, type LiveRegion, regionOf } from "../editor/region.ts";
import { english, type Say } from "../messages.ts";
import { hasUnicode, type Host, isSet, onExit, processHost, terminalKey } from "../runtime/host.ts";
import { clip, keepColors, unstyle, width } from "../text.ts";

/** Milliseconds between frames. */
const FRAME = 50;
/** How many new texts in quick succession are drawn at once, before they wait for their frame. */
const QUICK_TEXTS = 4;

interface Job {
  /** It starts with a space, for the cursor to rest on. */
  row(columns: number): string;
  /** The command that it belongs to. */
  invocation: Invocation | undefined;
}

/**
 * The jobs on one terminal. It listens for no signal: a listener is not called during synchronous
 * work, so Ctrl-C would be lost.
 */
class JobList implements Bars {
  readonly host: Host;
  readonly #region: LiveRegion;
  readonly #jobs = new Set<Job>();
  readonly #watched = new WeakSet<Invocation>();
  #nextFrame = 0;
  #lastTextAt = 0;
  #quickTextCount = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #stopWatchingExit: (() => void) | undefined;

  constructor(host: Host) {
    this.host = host;
    this.#region = regionOf(host);
  }

  /** Half the window is always left to the output and the prompt. */
  rows({ columns, rows: height }: Size): string[] {
    const room = Math.max(2, Math.floor(height / 2));
    const all = [...this.#jobs];
    const listed = all.length > room ? all.slice(0, room - 1) : all;
    const lines = listed.map((job) => job.row(columns));
    const count = all.length - listed.length;
    const say = all[0].invocation?.root.say ?? english;
    if (count) lines.push(" " + say("and {count} more", { count }));
    return lines.map((line) => clip(line, columns - 1));
  }

  add(job: Job): void {
    this.#jobs.add(job);
    if (job.invocation) this.#watch(job.invocation);
    if (this.#jobs.size > 1) return this.showText();
    this.#region.setBars(this);
    this.#nextFrame = performance.now() + FRAME;
    if (!this.host.terminal) this.#stopWatchingExit = onExit(() => this.#region.setBars(undefined));
    this.#tick();
  }

  remove(job: Job): void {
    if (!this.#jobs.delete(job)) return;
    if (this.#jobs.size) return this.showText();
    clearTimeout(this.#timer);
    this.#stopWatchingExit?.();
    this.#region.setBars(undefined);
  }

  /** Draws a frame if one is due. A busy loop lets no timer run, so it must call this. */
  refresh(): void {
    const now = performance.now();
    if (now < this.#nextFrame) return;
    this.#nextFrame = now + FRAME;
    this.#region.paint();
  }

  /** Draws a new text at once, since work that blocks the timer may follow it. */
  showText(): void {
    const now = performance.now();
    this.#quickTextCount = now - this.#lastTextAt < FRAME ? this.#quickTextCount + 1 : 1;
    this.#lastTextAt = now;
    if (this.#quickTextCount <= QUICK_TEXTS) this.#nextFrame = now;
    this.refresh();
  }

  #tick(): void {
    // The timer comes first, since a prompt's callback may remove the last job during the paint.
    const wait = this.#nextFrame - performance.now();
    this.#timer = setTimeout(() => this.#tick(), wait > 0 ? wait : FRAME);
    Object(this.#timer).unref?.();
    this.refresh();
  }

  /** Takes a command's jobs away if it fails or is interrupted. */
  #watch(invocation: Invocation): void {
    if (this.#watched.has(invocation)) return;
    const abandon = () => {
      for (const job of this.#jobs) if (job.invocation === invocation) this.remove(job);
    };
    this.#watched.add(invocation);
    invocation.failureListeners.push(abandon);
    invocation.signal.addEventListener("abort", abandon);
  }
}

const jobLists = new WeakMap<object, JobList>();

function jobListOf(host: Host): JobList {
  const list = jobLists.get(terminalKey(host)) ?? new JobList(host);
  jobLists.set(terminalKey(host), list);
  return list;
}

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

const UNICODE_SHAPES = { spinner: "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏", done: "█", left: "░" };
const ASCII_SHAPES = { spinner: "|/-\\", done: "#", left: "-" };
type Shapes = typeof ASCII_SHAPES;
/** Milliseconds for each shape of a spinner. */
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

function spinnerRow(label: string, elapsed: number, { spinner }: Shapes): string {
  return ` ${spinner[Math.floor(elapsed / SPIN) % spinner.length]} ${label}`;
}

/** `part` is how much is done, from 0 to 1. */
function barRow(
  label: string,
  elapsed: number,
  part: number,
  columns: number,
  shapes: Shapes,
  say: Say,
): string {
  const length = Math.min(20, Math.floor(columns / 4));
  const bar = shapes.done.repeat(part * length).padEnd(length, shapes.left);
  // Rounding down keeps 100% for the end. The small step makes up for 0.29 * 100 being under 29.
  const percent = String(Math.floor(part * 100 + 1e-9)).padStart(3);
  const head = ` ${bar} ${percent}% `;
  const isGuessed = elapsed >= WARM_UP && part > 0 && part < 1;
  const tail = isGuessed
    ? "  " + say("{time} left", { time: clockOf(elapsed / part - elapsed) })
    : "";
  return head + clip(label, columns - 1 - width(head + tail)) + tail;
}

function doneLine(job: string, say: Say): string {
  // A translation of the former wording still counts.
  const former = say("{job}: ended", { job });
  return former === `${job}: ended` ? say("{job}: done", { job }) : former;
}

/** Shows a bar or a spinner on stderr, under all output. `owner` is a `ctx` or a shell. */
export function progress(owner: object, text: string, options: ProgressOptions = {}): Progress {
  if (typeof owner !== "object") throw new TypeError("progress takes a ctx or a shell first");
  const invocation = invocationOf(owner);
  const { host = processHost() }: RunOptions = invocation ?? owner;
  const say = invocation?.root.say ?? english;
  const { total = NaN } = options;
  const started = performance.now();
  const isStill = host.env?.("TERM") === "dumb" || isSet(host, "CI") || isSet(host, "ACCESSIBLE");
  const list = host.stderr.isTTY && !isStill ? jobListOf(host) : undefined;
  const shapes = hasUnicode(host) ? UNICODE_SHAPES : ASCII_SHAPES;
  const job: Job = { row, invocation };
  let done = 0;
  let isStopped = false;

  function row(columns: number): string {
    const label = keepColors(String(text));
    const elapsed = performance.now() - started;
    // A size that could not be found out often comes as NaN.
    if (!Number.isFinite(total)) return spinnerRow(label, elapsed, shapes);
    const part = done >= total ? 1 : Math.max(0, done / total) || 0;
    return barRow(label, elapsed, part, columns, shapes, say);
  }

  function printLine(line: string): void {
    const safe = keepColors(String(line), "\n\t");
    host.stderr.write((list ? safe : unstyle(safe)) + "\n");
  }

  if (list) list.add(job);
  else printLine(text);

  return {
    update(count, newText) {
      const oldText = text;
      done = count;
      text = newText ?? text;
      if (text === oldText) list?.refresh();
      else list?.showText();
    },
    stop(line) {
      if (isStopped) return;
      isStopped = true;
      list?.remove(job);
      if (line) printLine(line);
      else if (!list) printLine(doneLine(String(text), say));
    },
  };
}
