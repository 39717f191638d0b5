// Keeps a drawing under all other output, by getting in the way of everything that prints.

import type { Host, Output, Terminal } from "../runtime/interfaces.ts";
import { stopAll } from "../runtime/terminal.ts";
import { wrapMethod } from "../runtime/wrap.ts";
import { sizeOf } from "./painter.ts";
import { createTrail, movesCursor } from "./trail.ts";

const TO_STDERR = "warn error trace assert";
const TO_STDOUT = "log info debug dir dirxml table count group groupCollapsed timeLog timeEnd";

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
  let trail = createTrail();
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
    const erasing = makeWay();
    const back = erasing && erasing + trail.back(sizeOf(output).columns, text);
    write(back + trail.follow(text));
    const outer = printing;
    printing = data;
    try {
      return print();
    } finally {
      printing = outer;
      if (mayBeLog && !movesCursor(text)) trail.settle();
    }
  }

  function watch(stream: Output): () => void {
    const isHosts = stream === host.stdout || stream === host.stderr;
    const plainWrite: Output["write"] | undefined = Object.getPrototypeOf(stream)?.write;
    return wrapMethod(stream, "write", (print, [data]) => {
      // A spinner's own wrapper would take the drawing for output, and draw itself after it.
      if (isDrawing && !isHosts && plainWrite) return plainWrite.call(stream, String(data));
      return printAbove(print, data, isHosts);
    });
  }

  const streams = [...new Set([host.stdout, host.stderr, ...outputs])].filter(({ isTTY }) => isTTY);
  const [stdout = host.stdout] = outputs;
  const methods = (stdout.isTTY ? `${TO_STDERR} ${TO_STDOUT}` : TO_STDERR).split(" ");
  // On Deno and Bun the console writes past the streams.
  const watchConsole = (name: string) =>
    console && wrapMethod(console, name, (print) => printAbove(print, "\n", true));
  return {
    write,
    enter: () => trail.leave(sizeOf(output).columns),
    reset() {
      trail = createTrail();
    },
    stop: stopAll([...streams.map(watch), ...methods.map(watchConsole)]),
  };
}
