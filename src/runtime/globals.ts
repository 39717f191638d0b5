// The parts of `process` and `Deno` that argsh uses, typed here so that it needs no type package.

import type { Output } from "./interfaces.ts";

/** What argsh needs of a Node `EventEmitter`. */
export interface Emitter {
  on(event: string, listener: (...values: never[]) => void): unknown;
  off(event: string, listener: (...values: never[]) => void): unknown;
}

/** An error of the operating system. Node names it by `code`, and Deno by `name`. */
export type SystemError = Error & { code?: string };

/** `process.stdout` or `process.stderr`. */
export interface NodeOutput extends Output, Emitter {
  once(event: string, listener: () => void): void;
  errored?: SystemError | null;
  writableNeedDrain?: boolean;
}

interface NodeInput extends Emitter {
  isTTY?: boolean;
  readableEnded?: boolean;
  readableLength?: number;
  once(event: string, listener: () => void): void;
  setRawMode(raw: boolean): void;
  pause(): void;
  resume(): void;
  ref?(): void;
  unref?(): void;
}

interface NodeProcess extends Emitter {
  argv: string[];
  execArgv: string[];
  execPath: string;
  env: Record<string, string | undefined>;
  versions: { bun?: string; electron?: string };
  /** Electron sets it when it was given the app's script to run. */
  defaultApp?: boolean;
  exitCode?: number | string;
  pid: number;
  platform: string;
  stdin: NodeInput;
  stdout: NodeOutput;
  stderr: NodeOutput;
  exit(code?: number): never;
  kill(pid: number, signal: string): void;
  prependListener(event: string, listener: () => void): void;
  listenerCount(event: string): number;
  getBuiltinModule(name: string): unknown;
}

export interface BlockingOutput {
  /** Gives the number of bytes that it took. */
  writeSync(bytes: Uint8Array): number;
}

/** `Deno.stdout` or `Deno.stderr`. */
interface DenoOutput extends BlockingOutput {
  isTerminal(): boolean;
}

interface DenoChild {
  status: Promise<{ code: number }>;
  stdout: AsyncIterable<Uint8Array>;
  stderr: AsyncIterable<Uint8Array>;
  kill(signal: string): void;
}

/** The global `Deno`. */
export interface DenoGlobal {
  args: string[];
  mainModule: string;
  noColor: boolean;
  exitCode: number;
  version: { deno: string };
  build: { os: string; standalone?: boolean };
  env: { get(name: string): string | undefined };
  permissions: { querySync(what: object): { state: string } };
  stdin: { read(bytes: Uint8Array): Promise<number | null>; close(): void; isTerminal(): boolean };
  stdout: DenoOutput;
  stderr: DenoOutput;
  exit(code?: number): never;
  execPath(): string;
  consoleSize(): { columns: number; rows: number };
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
  Command: new (file: string, options: object) => { spawn(): DenoChild };
}

declare const globalThis: { Deno?: DenoGlobal; process: NodeProcess };

/** Ask for this first: on Deno, even a look at `process` costs tens of milliseconds. */
export function denoGlobal(): DenoGlobal | undefined {
  return globalThis.Deno;
}

/** The global is a getter, and every parse asks for it. */
let knownProcess: NodeProcess | undefined;

/** The `process` of Node and Bun, which Deno has too. */
export function nodeProcess(): NodeProcess {
  knownProcess ??= globalThis.process;
  return knownProcess;
}

/** A `node:` module, without a static import that every program would pay for. */
export function builtin<Module>(name: string): Module {
  return nodeProcess().getBuiltinModule(`node:${name}`) as Module;
}

/** Loads a module while the program runs. The comments tell bundlers not to look for it. */
export function importModule(url: string): Promise<unknown> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ url);
}

/** Node says `win32`, and Deno `windows`. */
export function isWindows(): boolean {
  return (denoGlobal()?.build.os ?? nodeProcess().platform).startsWith("win");
}

/** Whether Deno would allow something without asking. Other runtimes allow everything. */
export function isAllowed(name: string, scope?: object): boolean {
  const deno = denoGlobal();
  return !deno || deno.permissions.querySync({ name, ...scope }).state === "granted";
}

/** Listens to an event until the returned function is called. */
export function listen(
  emitter: Emitter,
  event: string,
  listener: (...values: never[]) => void,
): () => void {
  emitter.on(event, listener);
  return () => emitter.off(event, listener);
}

/** Takes over a signal until the returned function is called. */
export function listenForSignal(signal: string, listener: () => void): () => void {
  const deno = denoGlobal();
  if (!deno) return listen(nodeProcess(), signal, listener);
  deno.addSignalListener(signal, listener);
  return () => deno.removeSignalListener(signal, listener);
}

/** Blocks the thread, for code that cannot await. */
export function sleepNow(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
