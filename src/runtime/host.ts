// This process as a `Host`: through `Deno` where there is one, else through `process`.

import { type StreamName, writeNow } from "./blocking.ts";
import {
  builtin,
  type DenoGlobal,
  denoGlobal,
  isAllowed,
  listenForSignal,
  type NodeOutput,
  nodeProcess,
  type SystemError,
} from "./globals.ts";
import type { Host, Output } from "./interfaces.ts";
import { exit, scriptPath, wordsOf } from "./process.ts";

interface Utilities {
  formatWithOptions(options: { colors: boolean }, ...values: unknown[]): string;
}

/** A closed stdout ends the program quietly. A broken stderr has nowhere to be reported. */
function onWriteError(name: StreamName, error: SystemError): void {
  if (name === "stderr") return;
  const { stderr, exitCode = 0 } = processHost();
  if (/EPIPE|ECONNRESET|BrokenPipe/.test(error.code + error.name)) exit(exitCode);
  stderr.write(`cannot write to stdout: ${error.message}\n`);
  exit(1);
}

const watchedStreams = new Set<StreamName>();

/** A standard stream of Node or Bun. Node makes each at its first use, which takes time. */
function nodeStream(name: StreamName): NodeOutput {
  const stream = nodeProcess()[name];
  if (!watchedStreams.has(name)) {
    watchedStreams.add(name);
    stream.on("error", (error: SystemError) => onWriteError(name, error));
  }
  return stream;
}

function nodeOutput(name: StreamName): Output {
  return {
    write(text) {
      const stream = nodeStream(name);
      stream.write(text);
      // A loop that never yields would not hear the error event.
      if (stream.errored) onWriteError(name, stream.errored);
    },
    get isTTY() {
      return nodeStream(name).isTTY;
    },
    get columns() {
      return nodeStream(name).columns;
    },
    get rows() {
      return nodeStream(name).rows;
    },
  };
}

function denoOutput(name: StreamName, deno: DenoGlobal): Output {
  const stream = deno[name];
  const size = () => stream.isTerminal() ? deno.consoleSize() : undefined;
  return {
    write(text) {
      try {
        writeNow(stream, text);
      } catch (error) {
        onWriteError(name, error as SystemError);
      }
    },
    get isTTY() {
      return stream.isTerminal();
    },
    get columns() {
      return size()?.columns;
    },
    get rows() {
      return size()?.rows;
    },
  };
}

/** Reads a variable only if Deno would neither ask nor refuse. */
function denoVariable(variable: string, deno: DenoGlobal): string | undefined {
  if (isAllowed("env", { variable })) return deno.env.get(variable);
  if (variable === "NO_COLOR") return deno.noColor ? "1" : undefined;
  try {
    // Deno lets anyone read this one, although the query says otherwise.
    return variable === "FORCE_COLOR" ? deno.env.get(variable) : undefined;
  } catch {
    return undefined;
  }
}

let interruptListeners = 0;

/** Whether Ctrl-C goes to a listener of `onInterrupt` now, and so does not end the process. */
export function isInterruptHandled(): boolean {
  return interruptListeners > 0;
}

function onInterrupt(listener: () => void): () => void {
  const stopListening = listenForSignal("SIGINT", listener);
  // A signal listener alone does not keep a process alive.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  interruptListeners++;
  return () => {
    interruptListeners--;
    clearInterval(keepAlive);
    stopListening();
  };
}

let ownHost: Host | undefined;

/** The host of this process. It is always the same object, so a custom host can be told from it. */
export function processHost(): Host {
  if (ownHost) return ownHost;
  const deno = denoGlobal();
  const runtime = deno ?? nodeProcess();
  ownHost = {
    get argv() {
      return wordsOf();
    },
    get script() {
      return scriptPath();
    },
    env: (name) => deno ? denoVariable(name, deno) : nodeProcess().env[name],
    stdout: deno ? denoOutput("stdout", deno) : nodeOutput("stdout"),
    stderr: deno ? denoOutput("stderr", deno) : nodeOutput("stderr"),
    get exitCode() {
      return Number(runtime.exitCode ?? 0);
    },
    set exitCode(code) {
      runtime.exitCode = code;
    },
    onInterrupt,
  };
  return ownHost;
}

/** Makes a closed pipe end the program quietly even if an action prints past the host. */
export function watchStdout(host: Host): void {
  if (host === ownHost && !denoGlobal()) nodeStream("stdout");
}

/** Whether text for `output` may have colours. The variables mean what they do to Node. */
export function hasColor(host: Host, output: Output): boolean {
  const forced = host.env?.("FORCE_COLOR");
  if (forced !== undefined) return ["", "1", "2", "3", "true"].includes(forced);
  if (!output.isTTY || host.env?.("TERM") === "dumb") return false;
  return !host.env?.("NO_COLOR") && !host.env?.("NODE_DISABLE_COLORS");
}

/** Formats values as `console.log` does. */
export function format(values: unknown[], host: Host, output: Output): string {
  if (values.length === 1 && typeof values[0] === "string") return values[0];
  return builtin<Utilities>("util").formatWithOptions(
    { colors: hasColor(host, output) },
    ...values,
  );
}
