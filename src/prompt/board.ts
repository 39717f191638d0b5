// Shows the rows of live jobs at the foot of the screen, by itself or through a prompt.

import { drawOn, footOf, type Watch, watchPrinting } from "../editor/foot.ts";
import { CLEAR_DOWN, moveUp, type Size, sizeOf } from "../editor/painter.ts";
import { goBack, leave } from "../editor/trail.ts";
import type { Link } from "../link.ts";
import type { Say } from "../messages.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { onExit, onFatalSignals, sharedOutputs } from "../runtime/terminal.ts";
import { clip } from "../width.ts";

/** Milliseconds between frames. */
const FRAME = 50;
/** Milliseconds without a timer's turn after which the program is taken to be in a busy loop. */
const BUSY = 250;

export interface Job {
  /** It starts with a space, for the cursor to rest on. */
  row(columns: number): string;
  say: Say;
  /** The command that it belongs to. */
  link: Link | undefined;
}

export interface Board {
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

export function boardOf(host: Host): Board {
  const board = boards.get(host.stderr) ?? createBoard(host);
  boards.set(host.stderr, board);
  return board;
}
