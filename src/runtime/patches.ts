// Every patch of a global: of `process.stdin`, of the standard outputs and of `console`.

import {
  builtin,
  denoGlobal,
  type Emitter,
  listen,
  nodeProcess,
  type Output,
  processHost,
  stopAll,
} from "./host.ts";

type Method = (...values: unknown[]) => unknown;

/** Gets a call that is yet to happen, and its arguments. */
type Around = (call: () => unknown, values: unknown[]) => unknown;

/** Replaces a property until the returned function is called. A frozen object stays as it is. */
function patch(target: object, name: string, replacement: PropertyDescriptor): () => void {
  const original = Object.getOwnPropertyDescriptor(target, name);
  Reflect.defineProperty(target, name, { configurable: true, enumerable: true, ...replacement });
  return () => {
    if (original) Reflect.defineProperty(target, name, original);
    else Reflect.deleteProperty(target, name);
  };
}

/** For each wrapper, the method inside it and whether it is still in use. */
const wrappers = new WeakMap<Method, { inner: Method; wrapping: { isOn: boolean } }>();

/**
 * Sends calls through `around`, until the returned function is called. A method that is assigned
 * meanwhile is wrapped too, so others may put their wrappers on and off in any order.
 */
export function wrapMethod(target: object, name: string, around: Around): () => void {
  const methods = target as Record<string, Method>;
  const wrapping = { isOn: true };
  let inner: Method;
  let wrapper: Method;

  function set(method: Method): void {
    // Others put back the wrappers that they found, which would otherwise pile up.
    const known = wrappers.get(method);
    if (known && (known.wrapping === wrapping || !known.wrapping.isOn)) return set(known.inner);
    inner = method;
    wrapper = (...values) => {
      const call = () => method.apply(target, values);
      return wrapping.isOn ? around(call, values) : call();
    };
    wrappers.set(wrapper, { inner, wrapping });
  }

  set(methods[name]);
  const undo = patch(target, name, { get: () => wrapper, set });
  return () => {
    wrapping.isOn = false;
    if (methods[name] !== wrapper) return;
    undo();
    if (methods[name] !== inner) methods[name] = inner;
  };
}

/** `pipeline` ends the stream that it writes to, waits for two events, and leaves its listeners. */
function keepOpen(stream: Output): () => void {
  const end: Around = (_, values) => {
    const done = typeof values.at(-1) === "function" ? values.pop() as () => void : undefined;
    const [last, encoding] = values;
    Object(stream).write(last ?? "", encoding, () => {
      done?.();
      for (const event of ["finish", "close"]) Object(stream).emit(event);
    });
    return stream;
  };
  const unlimited = { value: 0, writable: true };
  return stopAll([wrapMethod(stream, "end", end), patch(stream, "_maxListeners", unlimited)]);
}

/** Keeps the standard outputs from being ended, until the returned function is called. */
export function keepOutputsOpen(): () => void {
  const { stdout, stderr } = nodeProcess();
  return stopAll([keepOpen(stdout), keepOpen(stderr)]);
}

interface StandardStream extends Output {
  _write(text: unknown, encoding: string, done: () => void): void;
}

export function isStandardStream(output: Output): output is StandardStream {
  return "fd" in output && "_write" in output;
}

/** Writes as the runtime itself would, whatever others have put in the place of `write`. */
export function writePastWrappers(stream: StandardStream, text: unknown): void {
  // The `write` that Bun's streams inherit is late, which would change the order of output.
  if ("Bun" in globalThis) stream._write(text, "utf8", () => {});
  else Object.getPrototypeOf(stream).write.call(stream, text);
}

/** The calls that can leave a prompt without keys. */
const DISTURBING = ["setRawMode", "pause", "removeAllListeners", "destroy"];
/** Milliseconds between looks at whether another library's prompt has closed. */
const FOREIGN_PROMPT_POLL = 20;

type Listener = (chunk: unknown) => void;

/** `process.stdin`, or another stream from `node:tty`. */
export interface InputStream extends Emitter {
  isTTY?: boolean;
  destroyed?: boolean;
  readableEnded?: boolean;
  rawListeners(event: string): Listener[];
  setRawMode(raw: boolean): void;
  isPaused(): boolean;
  pause(): void;
  resume(): void;
  ref?(): void;
  unref?(): void;
}

interface Watchers {
  /** Whether a listener to the stream's data may have the keys. */
  mayHear(listener: unknown): boolean;
  /** Sets the stream up again. */
  reclaim(): void;
  /** Gives the terminal up, until the returned function is called. */
  stepAside(): () => void;
}

/** Keys that are meant for the prompt must not reach a spinner, which acts on Ctrl-C itself. */
function keepKeys(stream: InputStream, { mayHear }: Watchers): () => void {
  return wrapMethod(stream, "emit", (emit, [event, chunk]) => {
    if (event !== "data") return emit();
    for (const listener of stream.rawListeners(event).filter(mayHear)) listener.call(stream, chunk);
    return true;
  });
}

/** Prompt libraries are built on node:readline, which listens for keypresses and then the end. */
function yieldToForeignPrompts(stream: InputStream, { stepAside }: Watchers): () => void {
  const countReaders = () => stream.rawListeners("keypress").length;
  let usual = countReaders();
  let lastEvent = "";
  return listen(stream, "newListener", (event: string) => {
    const isForeignPrompt = lastEvent === "keypress" && event === "end";
    if (event !== "data") lastEvent = event;
    if (event === "keypress") usual = countReaders();
    if (!isForeignPrompt) return;
    const resume = stepAside();
    stream.ref?.();
    const poll = setInterval(() => {
      if (countReaders() > usual && !stream.isPaused()) return;
      clearInterval(poll);
      resume();
    }, FOREIGN_PROMPT_POLL);
  });
}

/** Guards a stream until the returned function is called. */
export function guardStream(stream: InputStream, watchers: Watchers): () => void {
  let isOn = true;
  // Not at once, since the caller may be about to run a child process and wait for it.
  const reclaimSoon = (call: () => unknown) => {
    queueMicrotask(() => {
      if (isOn) watchers.reclaim();
    });
    return call();
  };
  return stopAll([
    () => isOn = false,
    // A spinner puts back the mode that it found, perhaps when the prompt is long gone.
    patch(stream, "isRaw", { get: () => false, set: () => {} }),
    ...DISTURBING.map((name) => wrapMethod(stream, name, reclaimSoon)),
    keepKeys(stream, watchers),
    yieldToForeignPrompts(stream, watchers),
  ]);
}

export type Data = string | Uint8Array;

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

interface Diversion {
  /** Calls `work`. What it prints is diverted, also after an `await`, until its end or `stop`. */
  run<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Whether the code that asks was set off by `work`. */
  isInside(): boolean;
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
  const isInside = () => Boolean(storage.getStore());
  const inside = (print: (values: unknown[]) => unknown): Around => (call, values) =>
    isInside() ? print(values) : call();

  const stream: Stream = Object(nodeProcess().stdout);
  const writer = createStreamWriter(output, stream);
  const host = processHost();
  const { stdout } = host;
  const stops = [
    patch(host, "stdout", { get: () => isInside() ? output : stdout }),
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
  const run: Diversion["run"] = (work) =>
    storage.run(true, work).finally(writer.finish).finally(stop);
  return { run, isInside, stop };
}
