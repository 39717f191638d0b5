// Bars and spinners, on a terminal and without one.

import { CLEAR_DOWN, goBack, leave, moveUp, type Size, sizeOf } from "../editor/layout.ts";
import { drawOn, footOf, type Watch, watchPrinting } from "../editor/screen.ts";
import { english, type Say } from "../messages.ts";
import { type Host, type Output, processHost } from "../runtime/host.ts";
import { type Link, linkOf } from "../runtime/link.ts";
import { onExit, onFatalSignals, sharedOutputs } from "../runtime/terminal.ts";
import { clip, keepColors, unstyle, width } from "../text.ts";

/** Milliseconds between frames. */
const FRAME = 50;
/** Milliseconds without a timer's turn after which the program is taken to be in a busy loop. */
const BUSY = 250;

interface Job {
  /** It starts with a space, for the cursor to rest on. */
  row(columns: number): string;
  say: Say;
  /** The command that it belongs to. */
  link: Link | undefined;
}

interface Board {
  add(job: Job): void;
  remove(job: Job): void;
  /** Draws a frame if one is due. A busy loop lets no timer run, so it must call this. */
  refresh(): void;
}

function createBoard(host: Host): Board {
  const { stderr, terminal } = host;
  const foot = footOf(host);
  const jobs = new Set<Job>();
  const watchedLinks = new WeakSet<Link>();
  /** What is drawn, with the cursor at its start. From there no erasing can reach other output. */
  let shown = "";
  let nextFrame = 0;
  let lastTick = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** Printing is watched while there are jobs and nobody else has the terminal. */
  let printWatch: Watch | undefined;
  let stopExitWatch: (() => void) | undefined;
  let stopSignalWatch: (() => void) | undefined;

  /** Half the window is always left to the output and the prompt. */
  function rows({ columns, rows: height }: Size): string[] {
    const room = Math.max(2, Math.floor(height / 2));
    const all = [...jobs];
    const listed = all.length > room ? all.slice(0, room - 1) : all;
    const lines = listed.map((job) => job.row(columns));
    const count = all.length - listed.length;
    if (count) lines.push(" " + all[0].say("and {count} more", { count }));
    return lines.map((line) => clip(line, columns - 1));
  }

  /** The bytes that take the rows away, so that `text` can go on where output stopped. */
  function makeWay(text: string): string {
    if (!shown || !printWatch) return "";
    shown = "";
    return CLEAR_DOWN + goBack(printWatch.trail, sizeOf(stderr).columns, text);
  }

  function hide(): void {
    drawOn(foot, stderr, makeWay(""));
  }

  function handOver(): void {
    if (jobs.size && !foot.painters.length) {
      printWatch ??= watchPrinting(
        host,
        stderr,
        terminal ? terminal.shared : sharedOutputs(),
        makeWay,
      );
      return;
    }
    hide();
    printWatch?.stop();
    printWatch = undefined;
  }

  function draw(): void {
    if (!printWatch) return foot.painters.at(-1)?.();
    const size = sizeOf(stderr);
    const lines = rows(size);
    const text = lines.join("\r\n") + "\r" + moveUp(lines.length - 1);
    if (text === shown) return;
    drawOn(foot, stderr, (shown ? CLEAR_DOWN : leave(printWatch.trail, size.columns)) + text);
    shown = text;
  }

  function unwatchSignals(): void {
    stopSignalWatch?.();
    stopSignalWatch = undefined;
  }

  function refresh(): void {
    const now = performance.now();
    if (now < nextFrame || !jobs.size) return;
    nextFrame = now + FRAME;
    // A listener is not called during a busy loop, and Ctrl-C matters more than a tidy screen.
    if (now - lastTick > BUSY) unwatchSignals();
    draw();
  }

  function tick(): void {
    lastTick = performance.now();
    stopSignalWatch ??= (terminal ? terminal.onLeave : onFatalSignals)?.(() => {
      hide();
      unwatchSignals();
    });
    refresh();
    tickIn(nextFrame - lastTick);
  }

  function tickIn(delay: number): void {
    timer = setTimeout(tick, delay);
    Object(timer).unref?.();
  }

  /** Takes a command's jobs away if it fails or is interrupted. */
  function watch(link: Link): void {
    const abandon = () => {
      for (const job of jobs) if (job.link === link) remove(job);
    };
    watchedLinks.add(link);
    link.onFailure?.(abandon);
    link.controller?.().signal.addEventListener("abort", abandon);
  }

  function add(job: Job): void {
    jobs.add(job);
    if (job.link && !watchedLinks.has(job.link)) watch(job.link);
    if (jobs.size > 1) return;
    handOver();
    stopExitWatch = terminal ? undefined : onExit(hide);
    tickIn(0);
    refresh();
  }

  function remove(job: Job): void {
    if (!jobs.delete(job) || jobs.size) return;
    handOver();
    stopExitWatch?.();
    unwatchSignals();
    clearTimeout(timer);
    draw();
  }

  foot.rows = rows;
  foot.onHandOver = handOver;
  return { add, remove, refresh };
}

const boards = new WeakMap<Output, Board>();

function boardOf(host: Host): Board {
  const board = boards.get(host.stderr) ?? createBoard(host);
  boards.set(host.stderr, board);
  return board;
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
