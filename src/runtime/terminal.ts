// This process's standard input, or its controlling terminal, as a `Terminal`.

import { whenReady } from "../completion.ts";
import { english, type Say } from "../messages.ts";
import { CliError } from "../text.ts";
import { fs, requirePermission } from "./files.ts";
import {
  builtin,
  type DenoGlobal,
  denoGlobal,
  type Host,
  isAllowed,
  isInterruptHandled,
  isWindows,
  listen,
  nodeProcess,
  noteInterrupt,
  onExit,
  type Output,
  processHost,
  stopAll,
  type SystemError,
  type Terminal,
} from "./host.ts";
import { guardStream, type InputStream } from "./patches.ts";

interface ReadStream extends InputStream {
  _read(): void;
  push(bytes: Uint8Array | null): void;
}

interface Terminals {
  ReadStream: new (descriptor: number) => ReadStream;
  WriteStream: new (descriptor: number) => Output;
}

/** Milliseconds between looks for a key. */
const POLL = 10;

/** Bun's own read cannot be cancelled: it would keep the process alive, and take a child's keys. */
function readByPolling(stream: ReadStream, descriptor: number): void {
  const poll = () => {
    if (stream.isPaused()) return stream.once("resume", poll);
    const bytes = new Uint8Array(4096);
    try {
      const count = fs().readSync(descriptor, bytes, 0, bytes.length, null);
      stream.push(count ? bytes.subarray(0, count) : null);
    } catch (error) {
      if ((error as SystemError).code === "EAGAIN") setTimeout(poll, POLL);
      else stream.push(null);
    }
  };
  stream._read = poll;
}

/** Throws if there is no such terminal. */
function openKeys(say: Say = english): InputStream {
  const { O_RDWR, O_NONBLOCK } = fs().constants;
  const isPolled = "Bun" in globalThis && !isWindows();
  const path = isWindows() ? "\\\\.\\CONIN$" : "/dev/tty";
  requirePermission("read", path, say);
  requirePermission("write", path, say);
  const descriptor = fs().openSync(path, isPolled ? O_RDWR | O_NONBLOCK : O_RDWR);
  const stream = new (builtin<Terminals>("tty").ReadStream)(descriptor);
  if (isPolled) readByPolling(stream, descriptor);
  return stream;
}

function openDisplay(): Output {
  const descriptor = fs().openSync(isWindows() ? "\\\\.\\CONOUT$" : "/dev/tty", "r+");
  return new (builtin<Terminals>("tty").WriteStream)(descriptor);
}

type Listener = (bytes: Uint8Array | null) => void;
type OnError = (error: unknown) => void;

function rethrow(error: unknown): never {
  throw error;
}

/** Deno reads a terminal this way too, since a pending `Deno.stdin.read` cannot be cancelled. */
function readStream(
  stream: InputStream,
  listener: Listener,
  onError: OnError = rethrow,
): () => void {
  const { stdout } = nodeProcess();
  let isStopped = false;
  const end = () => {
    if (!isStopped) listener(null);
  };
  let stopListening: (() => void) | undefined;
  const start = () => {
    if (isStopped) return;
    if (stream.readableEnded || stream.destroyed) return queueMicrotask(end);
    stopListening = stopAll([
      listen(stream, "data", listener),
      listen(stream, "end", end),
      // A terminal that is gone fails to read. For a pipe, a failure must not pass for the end.
      listen(stream, "error", stream.isTTY ? end : onError),
    ]);
    stream.ref?.();
    stream.resume();
  };
  // A script is read no faster than its output is, or the output would pile up in memory.
  if (!stream.isTTY && stdout.writableNeedDrain) stdout.once("drain", start);
  else start();
  return () => {
    isStopped = true;
    if (!stopListening) return;
    stopListening();
    stream.pause();
    stream.unref?.();
    // Whoever listens next must keep the process alive again.
    stream.once("newListener", () => stream.ref?.());
  };
}

function nodePipe(stdin: InputStream): Terminal {
  // Node would pass a folder off as an empty stream.
  const isFolder = !isWindows() && fs().fstatSync(0).isDirectory();
  return {
    onData(listener, onError = rethrow) {
      if (!isFolder) return readStream(stdin, listener, onError);
      queueMicrotask(() => onError({ code: "EISDIR" }));
      return () => {};
    },
  };
}

/** Reads natively, since `process.stdin` can hang on Deno's pipes. */
function denoPipe(deno: DenoGlobal): Terminal {
  let isClosed = false;
  const readInto = async (buffer: Uint8Array) => {
    try {
      return await deno.stdin.read(buffer);
    } catch (error) {
      if (isClosed) return null;
      throw error;
    }
  };
  return {
    onData(listener, onError = rethrow) {
      let state: "reading" | "delivering" | "stopped" = "delivering";
      const read = async (): Promise<void> => {
        const buffer = new Uint8Array(65536);
        state = "reading";
        const count = await readInto(buffer);
        if (state !== "reading") return;
        state = "delivering";
        listener(count ? buffer.subarray(0, count) : null);
        if (count && state === "delivering") read().catch(onError);
      };
      read().catch(onError);
      return () => {
        // Closing is the only way to abandon a read.
        if (state === "reading" && !isClosed) {
          isClosed = true;
          deno.stdin.close();
        }
        state = "stopped";
      };
    },
  };
}

/** Hears a signal that ends the process, then lets it do so unless the program listens too. */
export function onFatalSignal(signal: string, listener: () => unknown): () => void {
  const process = nodeProcess();
  const stop = () => process.off(signal, onSignal);
  const onSignal = () => {
    stop();
    const cleaningUp = listener();
    if (process.listenerCount(signal)) return;
    whenReady(cleaningUp, () => process.kill(process.pid, signal));
  };
  process.prependListener(signal, onSignal);
  return stop;
}

/** Hears that the process may be about to end. While it does, a busy process is deaf to signals. */
function onLeave(listener: () => void): () => void {
  // No SIGHUP: its default ends every runtime, while a listener makes Node 20 abort.
  const signals = isInterruptHandled() ? ["SIGTERM"] : ["SIGTERM", "SIGINT"];
  const stops = isWindows() ? [] : signals.map((signal) => onFatalSignal(signal, listener));
  return stopAll([...stops, onExit(listener)]);
}

/** What else prints to this process's terminal. */
export function sharedOutputs(): Terminal["shared"] {
  const { stdout, stderr } = nodeProcess();
  return { console, outputs: [stdout, stderr, processHost().stdout] };
}

const CTRL_C = 3;

function keyboard(stream: InputStream): Terminal {
  const process = nodeProcess();
  const { stdout, stderr } = process;
  const canSuspend = !isWindows() && isAllowed("run");
  /** Listeners from before the first prompt are the program's own, such as an idle timer's. */
  const residents: unknown[] = stream.rawListeners("data");
  let reader: { hear: (chunk: Uint8Array | string | null) => void; stop(): void } | undefined;

  /** Code that reads a stream with `for await` and stops early destroys it. */
  function usable(): InputStream {
    try {
      if (stream.destroyed && !stream.readableEnded) stream = openKeys();
    } catch {
      // The terminal is gone; the next read says so.
    }
    return stream;
  }

  function setRaw(raw: boolean): void {
    try {
      usable().setRawMode(raw);
    } catch {
      // The terminal is gone; the next read says so.
    }
  }

  function onData(listener: Listener): () => void {
    // Other code may have set an encoding.
    const hear = (chunk: Uint8Array | string | null) => {
      const bytes = typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk;
      if (bytes?.includes(CTRL_C)) noteInterrupt("key");
      listener(bytes);
    };
    const own = { hear, stop: readStream(usable(), hear) };
    reader = own;
    return () => {
      own.stop();
      if (reader === own) reader = undefined;
    };
  }

  function guard(stepAside: () => () => void): () => void {
    const mayHear = (listener: unknown) =>
      listener === reader?.hear || residents.includes(listener);
    const start = () => guardStream(stream, { mayHear, reclaim, stepAside });
    let stopGuarding = start();
    function reclaim(): void {
      if (!reader) return;
      stopGuarding();
      reader.stop();
      setRaw(true);
      reader.stop = readStream(stream, reader.hear);
      stopGuarding = start();
    }
    return () => stopGuarding();
  }

  return {
    isTTY: true,
    onData,
    setRaw,
    guard,
    onResize: (listener) =>
      denoGlobal() && !isWindows()
        ? listen(process, "SIGWINCH", listener)
        : listen(stdout.isTTY ? stdout : stderr, "resize", listener),
    onLeave,
    onContinue: isWindows() ? undefined : (listener) => listen(process, "SIGCONT", listener),
    // The whole process group stops, or a wrapper script would keep the terminal.
    suspend: canSuspend ? () => process.kill(0, "SIGTSTP") : undefined,
    shared: sharedOutputs(),
  };
}

function createTerminal(): Terminal {
  const deno = denoGlobal();
  if (deno && !deno.stdin.isTerminal()) return denoPipe(deno);
  const stdin = nodeProcess().stdin as InputStream;
  return stdin.isTTY ? keyboard(stdin) : nodePipe(stdin);
}

let terminal: Terminal | undefined;

export function processTerminal(): Terminal {
  terminal ??= createTerminal();
  return terminal;
}

let controlling: Terminal | undefined;
let display: Output | undefined;

/** Whether it is a real terminal, which keeps what is typed while nobody reads. */
export function isOwnKeyboard(one: Terminal): boolean {
  return one === terminal || one === controlling;
}

/** A host that reads and asks on the controlling terminal, if its own input is this process's data. */
export function controllingHost(host: Host, say: Say): Host {
  if (host.terminal || processTerminal().isTTY) return host;
  try {
    controlling ??= keyboard(openKeys(say));
    if (!host.stderr.isTTY) display ??= openDisplay();
  } catch (cause) {
    if (cause instanceof CliError) throw cause;
    throw new CliError(say("there is no terminal to ask on"), { code: "no-terminal", cause });
  }
  const stderr = host.stderr.isTTY ? host.stderr : display;
  return Object.create(host, { terminal: { value: controlling }, stderr: { value: stderr } });
}
