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
  /** Calls `work`. What it prints is diverted, also after an `await`, until its end or `stop`. */
  run<Result>(work: () => Promise<Result>): Promise<Result>;
  stop(): void;
}

interface DataOutput extends Output {
  write(data: Data): unknown;
}

/** A stream's writer is asked to wait once about so many bytes are on their way. */
const HIGH_WATER = 2 ** 20;

interface StreamWriter {
  /** Acts as the `write(data, encoding?, done?)` of a stream, whose writers wait for `drain`. */
  write(values: unknown[]): boolean;
  /** Resolves once those who were asked to wait have written what they held. */
  finish(): Promise<void>;
}

function createStreamWriter(output: DataOutput, stream: Stream): StreamWriter {
  /** Many writes share one promise. */
  let batch: { passing?: unknown; length: number } = { length: 0 };
  let draining: Promise<void> | undefined;

  function write([given, ...others]: unknown[]): boolean {
    const [encoding] = others;
    const done = others.at(-1);
    const isEncoded = typeof encoding === "string" && !/^utf-?8$/i.test(encoding);
    if (isEncoded) given = builtin<Buffers>("buffer").Buffer.from(given, encoding);
    const data = given instanceof Uint8Array ? given : String(given);
    const passing = output.write(data);
    if (typeof done === "function") Promise.resolve(passing).then(() => done());
    if (!(passing instanceof Promise)) return true;
    if (passing !== batch.passing) batch = { passing, length: 0 };
    const wasFull = batch.length >= HIGH_WATER;
    batch.length += data.length;
    if (batch.length < HIGH_WATER) return true;
    if (!wasFull) draining = passing.then(() => stream.emit("drain"));
    return false;
  }

  async function finish(): Promise<void> {
    let awaited: Promise<void> | undefined;
    while (awaited !== draining) {
      awaited = draining;
      await awaited;
      // A stream goes on in the turn of the event loop that follows its `drain`.
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  return { write, finish };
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
  const writer = createStreamWriter(output, stream);
  const host = processHost();
  const before = Object.getOwnPropertyDescriptor(host, "stdout")!;
  const { stdout } = host;
  Object.defineProperty(host, "stdout", { get: () => storage.getStore() ? output : stdout });
  const stops = [
    () => Object.defineProperty(host, "stdout", before),
    wrapMethod(stream, "write", inside(writer.write)),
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
  const stop = () => stopAll(stops.splice(0))();
  return { run: (work) => storage.run(true, work).finally(writer.finish).finally(stop), stop };
}
