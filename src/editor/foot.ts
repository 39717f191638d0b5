// The foot of the screen, under all output: who draws there, and how they hear of each print.

import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { stopAll } from "../runtime/terminal.ts";
import { isStandardStream, wrapMethod, writePastWrappers } from "../runtime/wrap.ts";
import type { Size } from "./painter.ts";
import { createTrail, follow, roomFor, settle, type Trail } from "./trail.ts";

export interface Foot {
  /** The rows that stand above any prompt. Each is narrower than the window. */
  rows?(size: Size): string[];
  /** Hears that the terminal has been taken, or given back. */
  onHandOver?(): void;
  /** Those who have taken the terminal. The last paints the rows with its own text, or none. */
  painters: (() => void)[];
  /** Whether what is being written is a part of the foot, and no output. */
  isDrawing?: boolean;
  /** Ends a watch that has outlasted its prompt. The next watch takes its place. */
  stopLingering?(): void;
}

const feet = new WeakMap<Output, Foot>();

/** A command's host may have another stdout than its shell's, so the foot goes by stderr. */
export function footOf({ stderr }: Host): Foot {
  const foot = feet.get(stderr) ?? { painters: [] };
  feet.set(stderr, foot);
  return foot;
}

/** Stops the rows from drawing themselves, until the returned function is called. */
export function takeFoot(host: Host, paint = () => {}): () => void {
  const foot = footOf(host);
  foot.painters.push(paint);
  foot.onHandOver?.();
  return () => {
    foot.painters = foot.painters.filter((other) => other !== paint);
    foot.onHandOver?.();
  };
}

/** Writes text that `watchPrinting` does not report. */
export function drawOn(foot: Foot, output: Output | undefined, text: string): void {
  if (!text) return;
  foot.isDrawing = true;
  try {
    output?.write(text);
  } finally {
    foot.isDrawing = false;
  }
}

const TO_STDERR = "warn error trace assert";
const TO_STDOUT = "log info debug dir dirxml table count group groupCollapsed timeLog timeEnd";

export interface Watch {
  /** Where the printing has left the cursor. */
  trail: Trail;
  stop(): void;
}

/**
 * Follows all printing to a host's terminal. Before each print, `makeWay` gives the bytes that take
 * a drawing on `output` away. `mayBeLog` is false for the streams that spinners and prompts draw on.
 */
export function watchPrinting(
  host: Host,
  output: Output | undefined,
  { console, outputs = [] }: Terminal["shared"] = {},
  makeWay: (text: string, mayBeLog: boolean) => string,
): Watch {
  const foot = footOf(host);
  foot.stopLingering?.();
  const own = [host.stdout, host.stderr];
  /** What is being printed. One print may pass several wrappers. */
  let printing: unknown;

  function report(print: () => unknown, data: unknown, mayBeLog: boolean): unknown {
    if (foot.isDrawing || data === printing) return print();
    const text = data instanceof Uint8Array ? new TextDecoder().decode(data) : String(data);
    const outer = printing;
    printing = data;
    try {
      const room = roomFor(watch.trail, text);
      drawOn(foot, output, makeWay(text, mayBeLog) + room);
      watch.trail = follow(watch.trail, room + text);
      const result = print();
      watch.trail = settle(watch.trail, text, mayBeLog);
      return result;
    } finally {
      printing = outer;
    }
  }

  const watchStream = (stream: Output) =>
    wrapMethod(stream, "write", (print, [data]) => {
      // A spinner's own wrapper would take the drawing for output, and draw itself after it.
      if (foot.isDrawing && isStandardStream(stream)) return writePastWrappers(stream, data);
      return report(print, data, own.includes(stream));
    });
  // On Deno and Bun the console writes past the streams.
  const watchConsole = (name: string) =>
    console && wrapMethod(console, name, (print) => report(print, "\n", true));
  const stdout = outputs[0] ?? host.stdout;
  const methods = (stdout.isTTY ? `${TO_STDERR} ${TO_STDOUT}` : TO_STDERR).split(" ");
  const streams = [...new Set([...own, ...outputs])].filter(({ isTTY }) => isTTY);
  const stop = stopAll([...streams.map(watchStream), ...methods.map(watchConsole)]);
  const watch = { trail: createTrail(), stop };
  return watch;
}
