// Takes what one piece of work prints to this process's stdout, and leaves all other printing alone.

import { builtin, nodeProcess } from "./globals.ts";
import { processHost } from "./host.ts";
import type { Output } from "./interfaces.ts";
import type { Data } from "./sinks.ts";
import { stopAll } from "./terminal.ts";
import { type Around, wrapMethod } from "./wrap.ts";

/** An `AsyncLocalStorage`: its store is there in all that `run` sets off, timers included. */
interface Storage {
  run<Result>(store: true, work: () => Result): Result;
  getStore(): true | undefined;
  disable?(): void;
}

type Hooks = { AsyncLocalStorage: new () => Storage };
type Consoles = { Console: new (options: object) => Record<string, (...all: unknown[]) => void> };
type Buffers = { Buffer: { from(data: unknown, encoding: string): Uint8Array } };

/** The methods of `console` that print to stdout and keep nothing from an earlier command. */
const CONSOLE_METHODS = "log info debug dir dirxml table group groupCollapsed groupEnd";

export interface Diversion {
  /** Calls `work`. What it prints is diverted, also after an `await`, until `stop`. */
  run<Result>(work: () => Result): Result;
  stop(): void;
}

interface DataOutput extends Output {
  write(data: Data): unknown;
}

/** Acts as a stream's `write(data, encoding?, done?)`. */
function writeAsStream(output: DataOutput, [data, ...others]: unknown[]): boolean {
  const [encoding] = others;
  const done = others.at(-1);
  if (typeof encoding === "string" && !/^utf-?8$/i.test(encoding)) {
    output.write(builtin<Buffers>("buffer").Buffer.from(data, encoding));
  } else {
    output.write(data instanceof Uint8Array ? data : String(data));
  }
  if (typeof done === "function") queueMicrotask(() => done());
  return true;
}

export function divertStdout(output: DataOutput): Diversion {
  const storage = new (builtin<Hooks>("async_hooks").AsyncLocalStorage)();
  // On Deno and Bun `console` goes past `process.stdout`, and on Node it would add colours.
  const options = { stdout: output, ignoreErrors: false, colorMode: false };
  const ownConsole = new (builtin<Consoles>("console").Console)(options);
  const inside = (print: (values: unknown[]) => unknown): Around => (call, values) =>
    storage.getStore() ? print(values) : call();

  const host = processHost();
  const before = Object.getOwnPropertyDescriptor(host, "stdout")!;
  const { stdout } = host;
  Object.defineProperty(host, "stdout", { get: () => storage.getStore() ? output : stdout });
  const stops = [
    () => Object.defineProperty(host, "stdout", before),
    wrapMethod(nodeProcess().stdout, "write", inside((values) => writeAsStream(output, values))),
    ...CONSOLE_METHODS.split(" ").map((name) =>
      wrapMethod(console, name, inside((values) => ownConsole[name](...values)))
    ),
    // On Node 20 a storage slows every promise for as long as it is in use.
    () => storage.disable?.(),
  ];
  // Only the first call has anything to undo.
  return { run: (work) => storage.run(true, work), stop: () => stopAll(stops.splice(0))() };
}
