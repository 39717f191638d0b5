// Shows the rows of live jobs at the foot of the screen, by itself or through a prompt.

import { footOf } from "../editor/foot.ts";
import { createMargin, type Margin } from "../editor/margin.ts";
import { CLEAR_DOWN, moveUp, type Size, sizeOf } from "../editor/painter.ts";
import type { Host } from "../runtime/interfaces.ts";
import { onExit, onFatalSignals, sharedOutputs } from "../runtime/terminal.ts";

/** Milliseconds between frames. */
const FRAME = 50;
/** Milliseconds without a timer's turn after which the program is taken to be in a busy loop. */
const BUSY = 250;

export interface Board {
  /** Draws a frame if one is due. A busy loop lets no timer run, so it must call this. */
  refresh(): void;
  /** Starts or ends the showing. */
  setLive(isLive: boolean): void;
}

export function createBoard(host: Host, rows: (size: Size) => string[]): Board {
  const { stderr, terminal } = host;
  const foot = footOf(host);
  /** There is one while the rows are live and nobody else has the terminal. */
  let margin: Margin | undefined;
  /** What is drawn, with the cursor at its start. From there no erasing can reach other output. */
  let shown = "";
  let nextFrame = 0;
  let lastTick = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let stopExitWatch: (() => void) | undefined;
  let stopSignalWatch: (() => void) | undefined;

  function takeAway(): string {
    const bytes = shown && CLEAR_DOWN;
    shown = "";
    return bytes;
  }

  /** The margin makes way for any output, even for none. */
  function hide(): void {
    if (shown) stderr.write("");
  }

  function handOver(): void {
    if (foot.rows && !foot.painters.length) {
      margin ??= createMargin(host, stderr, terminal ? terminal.shared : sharedOutputs(), takeAway);
      return;
    }
    hide();
    margin?.stop();
    margin = undefined;
  }

  function draw(): void {
    if (!margin) return foot.painters.at(-1)?.();
    const lines = rows(sizeOf(stderr));
    const text = lines.join("\r\n") + "\r" + moveUp(lines.length - 1);
    if (text === shown) return;
    margin.write((takeAway() || margin.enter()) + text);
    shown = text;
  }

  function unwatchSignals(): void {
    stopSignalWatch?.();
    stopSignalWatch = undefined;
  }

  function refresh(): void {
    const now = performance.now();
    if (now < nextFrame || !foot.rows) return;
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

  function setLive(isLive: boolean): void {
    if (isLive === Boolean(foot.rows)) return;
    foot.rows = isLive ? rows : undefined;
    handOver();
    if (isLive) {
      stopExitWatch = terminal ? undefined : onExit(hide);
      tickIn(0);
      return refresh();
    }
    clearTimeout(timer);
    stopExitWatch?.();
    unwatchSignals();
    draw();
  }

  foot.onHandOver = handOver;
  return { refresh, setLive };
}
