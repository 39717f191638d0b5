// Keeps a drawing under all other output, by getting in the way of everything that prints.

import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { stopAll } from "../runtime/terminal.ts";
import { isStandardStream, wrapMethod, writePastWrappers } from "../runtime/wrap.ts";
import { sizeOf } from "./painter.ts";
import { climbs, createTrail } from "./trail.ts";

const TO_STDERR = "warn error trace assert";
const TO_STDOUT = "log info debug dir dirxml table count group groupCollapsed timeLog timeEnd";

/** Milliseconds after its last move up until a drawing of several rows is taken to have ended. */
const DRAWING_PAUSE = 500;

/** When somebody else's drawing of several rows last went up to its top. */
let lastClimb = 0;
/** Stops the margin that has outlasted its own drawing, if there is one. */
let stopLingering: (() => void) | undefined;

export interface Margin {
  /** Writes a part of the drawing. */
  write(text: string): void;
  /** The bytes that lead to an empty row under all output, while nothing is drawn. */
  enter(): string;
  /** Forgets where output stopped, after the screen was cleared. */
  reset(): void;
  stop(): void;
}

/**
 * Watches all printing to a terminal, for a drawing on `output`. Before each print, `makeWay` gives
 * the bytes that erase the drawing, if it is there, and sees to it that it is drawn again later.
 */
export function createMargin(
  host: Host,
  output: Output | undefined,
  { console, outputs = [] }: Terminal["shared"] = {},
  makeWay: () => string,
): Margin {
  stopLingering?.();
  let trail = createTrail();
  let isStopped = false;
  let isDrawing = false;
  /** What is being printed. One print may pass several wrappers. */
  let printing: unknown;

  function write(text: string): void {
    if (!text) return;
    isDrawing = true;
    try {
      output?.write(text);
    } finally {
      isDrawing = false;
    }
  }

  /** `mayBeLog` is false for the streams that spinners and other prompts draw on. */
  function printAbove(print: () => unknown, data: unknown, mayBeLog: boolean): unknown {
    if (isDrawing || data === printing) return print();
    const text = data instanceof Uint8Array ? new TextDecoder().decode(data) : String(data);
    if (!mayBeLog && climbs(text)) lastClimb = Date.now();
    const erasing = isStopped ? "" : makeWay();
    const back = erasing && erasing + trail.back(sizeOf(output).columns, text);
    write(back + trail.follow(text));
    const outer = printing;
    printing = data;
    try {
      return print();
    } finally {
      printing = outer;
      trail.printed(text, mayBeLog);
    }
  }

  function watch(stream: Output): () => void {
    const isHosts = stream === host.stdout || stream === host.stderr;
    return wrapMethod(stream, "write", (print, [data]) => {
      // A spinner's own wrapper would take the drawing for output, and draw itself after it.
      if (isDrawing && isStandardStream(stream)) return writePastWrappers(stream, String(data));
      return printAbove(print, data, isHosts);
    });
  }

  const streams = [...new Set([host.stdout, host.stderr, ...outputs])].filter(({ isTTY }) => isTTY);
  const [stdout = host.stdout] = outputs;
  const methods = (stdout.isTTY ? `${TO_STDERR} ${TO_STDOUT}` : TO_STDERR).split(" ");
  // On Deno and Bun the console writes past the streams.
  const watchConsole = (name: string) =>
    console && wrapMethod(console, name, (print) => printAbove(print, "\n", true));
  const unwrap = stopAll([...streams.map(watch), ...methods.map(watchConsole)]);

  /** While another's drawing goes on, it would erase the entered line and what a command prints. */
  function unwrapWhenQuiet(): void {
    if (Date.now() - lastClimb > DRAWING_PAUSE) return unwrap();
    const timer = setTimeout(unwrapWhenQuiet, DRAWING_PAUSE);
    stopLingering = stopAll([() => clearTimeout(timer), unwrap]);
  }

  return {
    write,
    enter: () => trail.leave(sizeOf(output).columns),
    reset() {
      trail = createTrail();
    },
    stop() {
      isStopped = true;
      trail = createTrail();
      unwrapWhenQuiet();
    },
  };
}
