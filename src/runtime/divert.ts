// Takes what one piece of work prints to this process's stdout, and leaves all other printing alone.

import { builtin, denoGlobal, nodeProcess } from "./globals.ts";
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

type Stream = { emit(event: string): void };
type Inspector = { inspect?(value: unknown): string };
type Hooks = { AsyncLocalStorage: new () => Storage };
type Consoles = { Console: new (options: object) => Record<string, (...all: unknown[]) => void> };
type Buffers = { Buffer: { from(data: unknown, encoding: string): Uint8Array } };

/** The methods of `console` that print their values as a line on stdout. */
const LINE_METHODS = ["log", "info", "debug", "dirxml", "group", "groupCollapsed"];
/** The others that print there, and keep nothing from an earlier command. */
const OTHER_METHODS = ["dir", "table", "groupEnd"];

export interface Diversion {
  /** Calls `work`. What it prints is diverted, also after an `await`, until `stop`. */
  run<Result>(work: () => Result): Result;
  stop(): void;
}

interface DataOutput extends Output {
  write(data: Data): unknown;
}

/** Acts as the `write(data, encoding?, done?)` of a stream, whose writers wait for `drain`. */
function streamWriter(output: DataOutput, stream: Stream): (values: unknown[]) => boolean {
  let awaited: unknown;
  return ([data, ...others]) => {
    const [encoding] = others;
    const done = others.at(-1);
    const isEncoded = typeof encoding === "string" && !/^utf-?8$/i.test(encoding);
    if (isEncoded) data = builtin<Buffers>("buffer").Buffer.from(data, encoding);
    const passing = output.write(data instanceof Uint8Array ? data : String(data));
    if (typeof done === "function") Promise.resolve(passing).then(() => done());
    if (!(passing instanceof Promise)) return true;
    // Many writes share one promise.
    if (passing !== awaited) passing.then(() => stream.emit("drain"));
    awaited = passing;
    return false;
  };
}

/** On Deno, Node's console takes ten times as long over a value as Deno's, and has another style. */
function preformatted(values: unknown[]): unknown[] {
  const { inspect }: Inspector = Object(denoGlobal());
  const hasPattern = typeof values[0] === "string" && values[0].includes("%");
  if (!inspect || hasPattern || !values.length) return values;
  return [values.map((value) => typeof value === "string" ? value : inspect(value)).join(" ")];
}

export function divertStdout(output: DataOutput): Diversion {
  const storage = new (builtin<Hooks>("async_hooks").AsyncLocalStorage)();
  // On Deno and Bun `console` goes past `process.stdout`, and on Node it would add colours.
  const options = { stdout: output, ignoreErrors: false, colorMode: false };
  const ownConsole = new (builtin<Consoles>("console").Console)(options);
  const inside = (print: (values: unknown[]) => unknown): Around => (call, values) =>
    storage.getStore() ? print(values) : call();

  const stream: Stream = Object(nodeProcess().stdout);
  const host = processHost();
  const before = Object.getOwnPropertyDescriptor(host, "stdout")!;
  const { stdout } = host;
  Object.defineProperty(host, "stdout", { get: () => storage.getStore() ? output : stdout });
  const stops = [
    () => Object.defineProperty(host, "stdout", before),
    wrapMethod(stream, "write", inside(streamWriter(output, stream))),
    ...LINE_METHODS.map((name) =>
      wrapMethod(console, name, inside((values) => ownConsole[name](...preformatted(values))))
    ),
    ...OTHER_METHODS.map((name) =>
      wrapMethod(console, name, inside((values) => ownConsole[name](...values)))
    ),
    // On Node 20 a storage slows every promise for as long as it is in use.
    () => storage.disable?.(),
  ];
  // Only the first call has anything to undo.
  return { run: (work) => storage.run(true, work), stop: () => stopAll(stops.splice(0))() };
}
