// This process as a `Host`: through `Deno` where there is one, else through `process`.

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
import { exit, scriptPath, type StreamName, wordsOf, writeNow } from "./process.ts";

/** A closed stdout ends the program quietly. A broken stderr has nowhere to be reported. */
function onWriteError(name: StreamName, error: SystemError): void {
  if (name === "stderr") return;
  if (/EPIPE|ECONNRESET|BrokenPipe/.test(error.code + error.name)) exit();
  processHost().stderr.write(`cannot write to stdout: ${error.message}\n`);
  exit(1);
}

const watched: { [Name in StreamName]?: unknown } = {};

function nodeStream(name: StreamName): NodeOutput {
  const stream = nodeProcess()[name];
  watched[name] ??= stream.on("error", (error: SystemError) => onWriteError(name, error));
  return stream;
}

function writeToStream(name: StreamName, text: string): void {
  const stream = nodeStream(name);
  stream.write(text);
  // A loop that never yields would not hear the error event.
  if (stream.errored) onWriteError(name, stream.errored);
}

function createOutput(name: StreamName, deno: DenoGlobal | undefined): Output {
  const window = (): Partial<Output> =>
    !deno ? nodeStream(name) : deno[name].isTerminal() ? deno.consoleSize() : {};
  return {
    write(text) {
      if (!deno) return writeToStream(name, text);
      try {
        writeNow(deno[name], text);
      } catch (error) {
        onWriteError(name, error as SystemError);
      }
    },
    get isTTY() {
      return deno ? deno[name].isTerminal() : nodeStream(name).isTTY;
    },
    get columns() {
      return window().columns;
    },
    get rows() {
      return window().rows;
    },
  };
}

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

let host: Host | undefined;
let interruptListeners = 0;

export function isInterruptHandled(): boolean {
  return interruptListeners > 0;
}

export function processHost(): Host {
  if (host) return host;
  const deno = denoGlobal();
  const runtime = deno ?? nodeProcess();
  return host = {
    get argv() {
      return wordsOf();
    },
    get script() {
      return scriptPath();
    },
    env: (name) => deno ? denoVariable(name, deno) : nodeProcess().env[name],
    stdout: createOutput("stdout", deno),
    stderr: createOutput("stderr", deno),
    get exitCode() {
      return Number(runtime.exitCode ?? 0);
    },
    set exitCode(code) {
      runtime.exitCode = code;
    },
    onInterrupt(listener) {
      const stopListening = listenForSignal("SIGINT", listener);
      // A signal listener alone does not keep a process alive.
      const keepAlive = setInterval(() => {}, 2 ** 30);
      interruptListeners++;
      return () => {
        interruptListeners--;
        clearInterval(keepAlive);
        stopListening();
      };
    },
  };
}

/** Makes a closed pipe end the program quietly even if an action prints past the host. */
export function watchStdout(target: Host): void {
  if (target === host && !denoGlobal()) nodeStream("stdout");
}

export function hasColor(target: Host, output: Output): boolean {
  const forced = target.env?.("FORCE_COLOR");
  if (forced) return forced !== "0" && forced !== "false";
  return Boolean(output.isTTY) && !target.env?.("NO_COLOR") && target.env?.("TERM") !== "dumb";
}

/** Formats values as `console.log` does. */
export function format(values: unknown[], target: Host, output: Output): string {
  if (values.length === 1 && typeof values[0] === "string") return values[0];
  return builtin<{ formatWithOptions(options: object, ...values: unknown[]): string }>("util")
    .formatWithOptions({ colors: hasColor(target, output) }, ...values);
}
