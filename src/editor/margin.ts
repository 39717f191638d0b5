// Keeps a prompt's frame under all other output, and that output safe from other code's spinners.

import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { unstyle } from "../width.ts";
import { drawOn, footOf, watchPrinting } from "./foot.ts";
import { draw, erase, type Frame, sizeOf } from "./painter.ts";
import { COMMAND, countOf, createTrail, follow, goBack, leave } from "./trail.ts";

const PASTE_ON = "\x1b[?2004h";
const PASTE_OFF = "\x1b[?2004l";
const SHOW_CURSOR = "\x1b[?25h";

/** Milliseconds after its last move up until a drawing of several rows is taken to have ended. */
const DRAWING_PAUSE = 500;

/** When somebody else's drawing of several rows last went up to its top. */
let lastClimb = 0;
/** Stops the margin that has outlasted its own prompt, if there is one. */
let stopLingering: (() => void) | undefined;

export interface Margin {
  show(frame: Frame): void;
  clearScreen(): void;
  /** Takes the frame away, and leaves `text` in its place. */
  close(text: string): void;
}

function leavesMark(text: string): boolean {
  return /[^\r]/.test(unstyle(text));
}

/** How many rows some output goes up before it prints anything. */
function rowsClimbed(text: string): number {
  let count = 0;
  for (const part of text.split(COMMAND)) {
    if (leavesMark(part)) break;
    if (/[AF]$/.test(part)) count += countOf(part);
  }
  return count;
}

/** Shows frames on `output`. Any print takes the frame away, and calls `repaint` to get another. */
export function openMargin(
  host: Host,
  output: Output | undefined,
  shared: Terminal["shared"],
  repaint: () => void,
): Margin {
  stopLingering?.();
  const foot = footOf(host);
  let frame: Frame | undefined;
  let trail = createTrail();
  /** It goes out with the first frame. */
  let opening = PASTE_ON;
  /** Whether all above the cursor is permanent, so that no move up can be a redrawing. */
  let isSettled = true;
  const unwatch = watchPrinting(host, shared, printAbove);

  function printAbove(print: () => unknown, text: string, mayBeLog: boolean): unknown {
    const { columns } = sizeOf(output);
    const climbed = rowsClimbed(text);
    if (climbed && !mayBeLog) lastClimb = Date.now();
    const way = frame ? erase(frame, columns) + goBack(trail, columns, text) : "";
    const room = "\r\n".repeat(isSettled ? climbed : 0);
    frame = undefined;
    repaint();
    drawOn(foot, output, way + room);
    trail = follow(trail, room + text);
    const result = print();
    if (leavesMark(text)) isSettled = mayBeLog && !trail.depth && !COMMAND.test(text);
    return result;
  }

  /** While another's drawing goes on, it would erase the entered line and what a command prints. */
  function unwatchWhenQuiet(): void {
    if (Date.now() - lastClimb > DRAWING_PAUSE) return unwatch();
    const timer = setTimeout(unwatchWhenQuiet, DRAWING_PAUSE);
    stopLingering = () => {
      clearTimeout(timer);
      unwatch();
    };
  }

  return {
    show(next) {
      // A spinner hides the cursor.
      const start = frame ? "" : opening + leave(trail, next.columns) + SHOW_CURSOR;
      drawOn(foot, output, start + draw(next, frame));
      opening = "";
      frame = next;
    },
    clearScreen() {
      drawOn(foot, output, "\x1b[H\x1b[2J");
      frame = undefined;
      trail = createTrail();
    },
    close(text) {
      const { columns } = sizeOf(output);
      const start = frame ? erase(frame, columns) : leave(trail, columns);
      drawOn(foot, output, start + SHOW_CURSOR + PASTE_OFF + text.replaceAll("\n", "\r\n"));
      frame = undefined;
      trail = createTrail();
      isSettled = true;
      unwatchWhenQuiet();
    },
  };
}
