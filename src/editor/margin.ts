// Keeps a prompt's frame under all other output, and that output safe from other code's spinners.

import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { drawOn, footOf, watchPrinting } from "./foot.ts";
import { draw, erase, type Frame, sizeOf } from "./painter.ts";
import { createTrail, goBack, leave, rowsClimbed } from "./trail.ts";

const PASTE_ON = "\x1b[?2004h";
const PASTE_OFF = "\x1b[?2004l";
const SHOW_CURSOR = "\x1b[?25h";

/** Milliseconds after its last move up until a drawing of several rows is taken to have ended. */
const DRAWING_PAUSE = 500;

/** When somebody else's drawing of several rows last went up to its top. */
let lastClimb = 0;

export interface Margin {
  show(frame: Frame): void;
  clearScreen(): void;
  /** Takes the frame away, and leaves `text` in its place. */
  close(text: string): void;
}

/** Shows frames on `output`. Any print takes the frame away, and calls `repaint` to get another. */
export function openMargin(
  host: Host,
  output: Output | undefined,
  shared: Terminal["shared"],
  repaint: () => void,
): Margin {
  const foot = footOf(host);
  let frame: Frame | undefined;
  /** It goes out with the first frame. */
  let opening = PASTE_ON;
  const watch = watchPrinting(host, output, shared, makeWay);

  function makeWay(text: string, mayBeLog: boolean): string {
    const { columns } = sizeOf(output);
    if (!mayBeLog && rowsClimbed(text)) lastClimb = Date.now();
    const way = frame ? erase(frame, columns) + goBack(watch.trail, columns, text) : "";
    frame = undefined;
    repaint();
    return way;
  }

  /** While another's drawing goes on, it would erase the entered line and what a command prints. */
  function unwatchWhenQuiet(): void {
    if (Date.now() - lastClimb > DRAWING_PAUSE) return watch.stop();
    const timer = setTimeout(unwatchWhenQuiet, DRAWING_PAUSE);
    foot.stopLingering = () => {
      clearTimeout(timer);
      watch.stop();
    };
  }

  return {
    show(next) {
      // A spinner hides the cursor.
      const start = frame ? "" : opening + leave(watch.trail, next.columns) + SHOW_CURSOR;
      drawOn(foot, output, start + draw(next, frame));
      opening = "";
      frame = next;
    },
    clearScreen() {
      drawOn(foot, output, "\x1b[H\x1b[2J");
      frame = undefined;
      watch.trail = createTrail();
    },
    close(text) {
      const { columns } = sizeOf(output);
      const start = frame ? erase(frame, columns) : leave(watch.trail, columns);
      drawOn(foot, output, start + SHOW_CURSOR + PASTE_OFF + text.replaceAll("\n", "\r\n"));
      frame = undefined;
      watch.trail = createTrail();
      unwatchWhenQuiet();
    },
  };
}
