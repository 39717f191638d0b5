// This process's standard input as a `Terminal`.

import {
  type DenoGlobal,
  denoGlobal,
  type Emitter,
  isAllowed,
  isWindows,
  listen,
  nodeProcess,
} from "./globals.ts";
import { isInterruptHandled } from "./host.ts";
import type { Terminal } from "./interfaces.ts";
import { exit } from "./process.ts";

type Listener = (bytes: Uint8Array | null) => void;

export function stopAll(stops: readonly ((() => void) | undefined)[]): () => void {
  return () => stops.forEach((stop) => stop?.());
}

/** The end can come while nobody listens, and Bun 1.2 keeps no record of it. */
let hasEnded: boolean | undefined;

/** Deno reads a terminal this way too, since a pending `Deno.stdin.read` cannot be cancelled. */
function readStream(listener: Listener): () => void {
  const { stdin, stdout } = nodeProcess();
  let isStopped = false;
  const end = () => {
    if (!isStopped) listener(null);
  };
  let stopListening: (() => void) | undefined;
  const start = () => {
    if (isStopped) return;
    if (hasEnded === undefined) stdin.once("end", () => hasEnded = true);
    hasEnded ||= Boolean(stdin.readableEnded);
    if (hasEnded && !stdin.readableLength) return queueMicrotask(end);
    stopListening = stopAll([
      listen(stdin, "data", listener),
      listen(stdin, "end", end),
      // A terminal that is gone fails to read. For a pipe, a failure must not pass for the end.
      stdin.isTTY ? listen(stdin, "error", end) : undefined,
    ]);
    stdin.resume();
  };
  // A script is read no faster than its output is, or the output would pile up in memory.
  if (!stdin.isTTY && stdout.writableNeedDrain) stdout.once("drain", start);
  else start();
  return () => {
    isStopped = true;
    if (!stopListening) return;
    stopListening();
    stdin.pause();
    stdin.unref?.();
    // Whoever listens next, here or in the program, must keep the process alive again.
    stdin.once("newListener", () => stdin.ref?.());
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
    onData(listener) {
      let state: "reading" | "delivering" | "stopped" = "delivering";
      const read = async (): Promise<void> => {
        const buffer = new Uint8Array(65536);
        state = "reading";
        const count = await readInto(buffer);
        if (state !== "reading") return;
        state = "delivering";
        listener(count ? buffer.subarray(0, count) : null);
        if (count && state === "delivering") void read();
      };
      void read();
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

const SIGNAL_NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 };

/** Hears a signal that ends the process, then lets it do so unless the program listens too. */
export function onFatalSignal(
  signal: keyof typeof SIGNAL_NUMBERS,
  listener: () => void,
): () => void {
  const process = nodeProcess();
  const stop = () => process.off(signal, onSignal);
  const onSignal = () => {
    stop();
    listener();
    if (process.listenerCount(signal)) return;
    // Before 2.9, Deno would ask for permission to signal itself.
    if (!isAllowed("run") && /^2\.[0-8]\./.test(denoGlobal()!.version.deno)) {
      exit(128 + SIGNAL_NUMBERS[signal]);
    }
    process.kill(process.pid, signal);
  };
  process.prependListener(signal, onSignal);
  return stop;
}

function onLeave(listener: () => void): () => void {
  // No SIGHUP: its default ends every runtime, while a listener makes Node 20 abort.
  const stops = isWindows() ? [] : [
    isInterruptHandled() ? undefined : onFatalSignal("SIGINT", listener),
    onFatalSignal("SIGTERM", listener),
  ];
  if (!denoGlobal()) return stopAll([...stops, listen(nodeProcess(), "exit", listener)]);
  const events = {
    on: addEventListener.bind(globalThis),
    off: removeEventListener.bind(globalThis),
  };
  const names = ["unload", "error", "unhandledrejection"];
  return stopAll([...stops, ...names.map((name) => listen(events as Emitter, name, listener))]);
}

function keyboard(): Terminal {
  const process = nodeProcess();
  const { stdin, stdout, stderr } = process;
  const canSuspend = !isWindows() && isAllowed("run");
  return {
    isTTY: true,
    onData: readStream,
    setRaw(raw) {
      try {
        stdin.setRawMode(raw);
      } catch {
        // The terminal is gone; the next read says so.
      }
    },
    onResize: (listener) =>
      denoGlobal() && !isWindows()
        ? listen(process, "SIGWINCH", listener)
        : listen(stdout.isTTY ? stdout : stderr, "resize", listener),
    onLeave,
    // The whole process group stops, or a wrapper script would keep the terminal.
    suspend: canSuspend ? () => process.kill(0, "SIGTSTP") : undefined,
    shared: { console, outputs: [stdout, stderr] },
  };
}

function createTerminal(): Terminal {
  const deno = denoGlobal();
  if (deno) return deno.stdin.isTerminal() ? keyboard() : denoPipe(deno);
  return nodeProcess().stdin.isTTY ? keyboard() : { onData: readStream };
}

let terminal: Terminal | undefined;

export function processTerminal(): Terminal {
  terminal ??= createTerminal();
  return terminal;
}
