// This process as a `Host`: its words, variables, outputs, signals and exit. It goes through `Deno`
// where there is one, else through `process`.

/** Where text goes. A Node stream or socket fits as it is. */
export interface Output {
  /** Writes text, in order and whole. */
  write(text: string): unknown;
  /** Whether a terminal shows it. */
  readonly isTTY?: boolean | undefined;
  /** The window's width in cells. Default: 80. */
  readonly columns?: number | undefined;
  /** The window's height. Default: 24. */
  readonly rows?: number | undefined;
}

/** All that a command line needs of the world. Only the two outputs are required. */
export interface Host {
  /** The words after the script's name. */
  readonly argv?: readonly string[] | undefined;
  /** The script's path, which gives the default name and the place of executables. */
  readonly script?: string | undefined;
  /** Reads an environment variable. */
  env?: ((name: string) => string | undefined) | undefined;
  /** Takes results and help. */
  readonly stdout: Output;
  /** Takes errors and questions. */
  readonly stderr: Output;
  /** Set by each run. An action may set it too. */
  exitCode?: number | undefined;
  /**
   * Reports Ctrl-C in place of its usual effect, until the returned function is called.
   * Without it, a shell looks for Ctrl-C in the terminal's input.
   */
  onInterrupt?: ((listener: () => void) => () => void) | undefined;
  /** Where a shell or a question reads. Default: this process's standard input. */
  readonly terminal?: Terminal | undefined;
}

/** The input of a shell: a keyboard or a pipe. Each `on…` returns a function that undoes it. */
export interface Terminal {
  /** Whether a person types here. Otherwise the input is a script. */
  readonly isTTY?: boolean | undefined;
  /** Delivers input, and `null` at its end. While nobody listens, input must wait. */
  onData(
    listener: (bytes: Uint8Array | null) => void,
    onError?: (error: unknown) => void,
  ): () => void;
  /** Turns raw mode on or off. */
  setRaw?: ((raw: boolean) => void) | undefined;
  /**
   * Keeps other code from taking the keys while a prompt is up. For another prompt it may call
   * `stepAside`, and then the result of that once it is over.
   */
  guard?: ((stepAside: () => () => void) => () => void) | undefined;
  /** Reports that the window has a new size. */
  onResize?: ((listener: () => void) => () => void) | undefined;
  /** Reports that the process may be about to end, so that raw mode can be left. */
  onLeave?: ((listener: () => void) => () => void) | undefined;
  /** Reports that the process goes on after a stop, during which others had the terminal. */
  onContinue?: ((listener: () => void) => () => void) | undefined;
  /** Stops the process as Ctrl-Z does, and returns when it goes on. */
  suspend?: (() => void) | undefined;
  /** What else prints here. While a prompt is up, its output is moved above the prompt. */
  readonly shared?:
    | { console?: object | undefined; outputs?: readonly Output[] | undefined }
    | undefined;
}

/** What argsh needs of a Node `EventEmitter`. */
export interface Emitter {
  on(event: string, listener: (...values: never[]) => void): unknown;
  off(event: string, listener: (...values: never[]) => void): unknown;
  once(event: string, listener: () => void): unknown;
}

/** An error of the operating system. Node names it by `code`, and Deno by `name`. */
export type SystemError = Error & { code?: string };

/** `process.stdout` or `process.stderr`. */
interface NodeOutput extends Output, Emitter {
  write(text: string, done?: () => void): unknown;
  errored?: SystemError | null;
  writableLength?: number;
  writableNeedDrain?: boolean;
}

interface NodeProcess extends Emitter {
  argv: string[];
  execArgv: string[];
  execPath: string;
  env: Record<string, string | undefined>;
  versions: { bun?: string; electron?: string };
  config?: { variables?: { icu_small?: boolean } };
  /** Electron sets it when it was given the app's script to run. */
  defaultApp?: boolean;
  exitCode?: number | string;
  pid: number;
  platform: string;
  stdin: Emitter;
  stdout: NodeOutput;
  stderr: NodeOutput;
  exit(code?: number): never;
  kill(pid: number, signal: string): void;
  prependListener(event: string, listener: () => void): void;
  listenerCount(event: string): number;
  getBuiltinModule(name: string): unknown;
}

interface BlockingOutput {
  /** Gives the number of bytes that it took. */
  writeSync(bytes: Uint8Array): number;
}

/** `Deno.stdout` or `Deno.stderr`. */
interface DenoOutput extends BlockingOutput {
  isTerminal(): boolean;
}

/** The global `Deno`. */
export interface DenoGlobal {
  args: string[];
  mainModule: string;
  noColor: boolean;
  exitCode: number;
  build: { os: string; standalone?: boolean };
  env: { get(name: string): string | undefined };
  permissions: { querySync(what: object): { state: string; partial?: boolean } };
  stdin: { read(bytes: Uint8Array): Promise<number | null>; close(): void; isTerminal(): boolean };
  stdout: DenoOutput;
  stderr: DenoOutput;
  exit(code?: number): never;
  execPath(): string;
  consoleSize(): { columns: number; rows: number };
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
  Command: new (file: string, options: object) => { spawn(): unknown };
}

declare const globalThis: { Deno?: DenoGlobal; process: NodeProcess };

/** Ask for this first: on Deno, even a look at `process` costs tens of milliseconds. */
export function denoGlobal(): DenoGlobal | undefined {
  return globalThis.Deno;
}

/** The `process` of Node and Bun, which Deno has too. */
export function nodeProcess(): NodeProcess {
  return globalThis.process;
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

export function stopAll(stops: readonly ((() => void) | undefined)[]): () => void {
  return () => stops.forEach((stop) => stop?.());
}

/** Takes over a signal until the returned function is called. */
export function listenForSignal(signal: string, listener: () => void): () => void {
  const deno = denoGlobal();
  if (!deno) return listen(nodeProcess(), signal, listener);
  deno.addSignalListener(signal, listener);
  return () => deno.removeSignalListener(signal, listener);
}

function onProcessEvent(nodeEvent: string, denoEvents: string[], listener: () => void): () => void {
  if (!denoGlobal()) return listen(nodeProcess(), nodeEvent, listener);
  for (const event of denoEvents) addEventListener(event, listener);
  return () => denoEvents.forEach((event) => removeEventListener(event, listener));
}

/** Hears that the process has nothing left to wait for. */
export function onIdle(listener: () => void): () => void {
  return onProcessEvent("beforeExit", ["beforeunload"], listener);
}

/** Hears that the process ends by itself, or of an error. */
export function onExit(listener: () => void): () => void {
  return onProcessEvent("exit", ["unload", "error", "unhandledrejection"], listener);
}

/** Blocks the thread, for code that cannot await. */
export function sleepNow(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** The flags that run a text in place of a script. */
export const EVAL_FLAG = /^(-e|-pe?|--eval|--print)(=|$)/;

/** Such an app is its own binary, so it has no script, unless it is told to act as Node. */
export function isPackagedElectron(): boolean {
  const { versions, defaultApp, env } = nodeProcess();
  return Boolean(versions.electron) && !defaultApp && !env.ELECTRON_RUN_AS_NODE;
}

function isScriptInArgv(): boolean {
  return !nodeProcess().execArgv.some((flag) => EVAL_FLAG.test(flag)) && !isPackagedElectron();
}

/** The script's path. On Deno it is a URL. */
export function scriptPath(): string | undefined {
  return denoGlobal()?.mainModule ?? (isScriptInArgv() ? nodeProcess().argv[1] : undefined);
}

/** The words after the script's name: the real ones when given nothing, or `process.argv`. */
export function wordsOf(argv?: readonly string[]): readonly string[] {
  const denoWords = denoGlobal()?.args;
  // The length rules out most arrays without a costly look at `process`.
  const hasOtherLength = denoWords && argv?.length !== denoWords.length + 2;
  if (argv && (hasOtherLength || argv !== nodeProcess().argv)) return argv;
  return denoWords ?? nodeProcess().argv.slice(isScriptInArgv() ? 2 : 1);
}

/** A script's name, without its folder and its ending. */
export function programName(script = "cli"): string {
  const path = script.includes("://") ? decodeURIComponent(script) : script;
  return path.replace(/^.*[\\/]|\.([cm]?[jt]sx?|exe)$/g, "");
}

/** Ends the process at once. */
export function exit(code: number): never {
  return (denoGlobal() ?? nodeProcess()).exit(code);
}

type FileReader = { readFileSync(path: string, encoding: "utf8"): string };

/** Gives a package's folder, its name without the scope, and the path inside it. */
const IN_PACKAGE = /^(.*\/node_modules\/(?:@[^/]+\/)?([^/]+)\/)(.*)/;

/** A package's bins: the file for each name. */
function binsOf(folder: string, packageName: string): Record<string, string> {
  // Deno would ask for permission.
  if (denoGlobal()) return {};
  try {
    const manifest = builtin<FileReader>("fs").readFileSync(folder + "package.json", "utf8");
    const { bin } = JSON.parse(manifest);
    return typeof bin === "string" ? { [packageName]: bin } : { ...bin };
  } catch {
    return {};
  }
}

/** What a user types to run a script: its bin's name if it is one, or else its file's. */
export function installedName(script = "cli"): string {
  const fileName = programName(script);
  const [, folder, packageName, file] = IN_PACKAGE.exec(script.replaceAll("\\", "/")) ?? [];
  if (!folder) return fileName;
  const bins = binsOf(folder, packageName);
  const binName = Object.keys(bins).find((name) => [file, "./" + file].includes(bins[name]));
  return binName ?? (fileName === "index" ? packageName : fileName);
}

export type StreamName = "stdout" | "stderr";

type FileSystem = { writeSync(descriptor: number, bytes: Uint8Array): number };

function blockingOutput(name: StreamName): BlockingOutput {
  return denoGlobal()?.[name] ??
    { writeSync: (bytes) => builtin<FileSystem>("fs").writeSync(name === "stdout" ? 1 : 2, bytes) };
}

/** Whatever a pipe's size, a write of this many bytes goes in whole or not at all. */
export const ATOMIC_WRITE = 512;
const NEWLINE = 10;

/** As much of `bytes` as one write can take: whole lines, or else whole characters. */
function firstPiece(bytes: Uint8Array): Uint8Array {
  let end = ATOMIC_WRITE;
  // A Windows console decodes each write by itself. Inside a character, bytes start with 10.
  while (bytes[end] >> 6 === 0b10) end--;
  const linesEnd = bytes.lastIndexOf(NEWLINE, end - 1) + 1;
  return bytes.subarray(0, linesEnd || end);
}

/** Gives the number of bytes written. If the pipe is full, it waits a moment and gives nothing. */
function tryWrite(output: BlockingOutput, bytes: Uint8Array): number | undefined {
  try {
    return output.writeSync(bytes);
  } catch (error) {
    const { code, name } = error as SystemError;
    if (code !== "EAGAIN" && name !== "WouldBlock") throw error;
    sleepNow(1);
  }
}

/** On a full pipe Deno can throw after it has written a part, so any text goes in small pieces. */
function writeNow(output: BlockingOutput, text: string): void {
  let rest = new TextEncoder().encode(text);
  while (rest.length) {
    const piece = firstPiece(rest);
    let count = tryWrite(output, piece);
    // Deno keeps an unfinished line even as it throws, so that needs a flush, not a retry.
    if (count === undefined && denoGlobal() && !piece.includes(NEWLINE)) {
      while (tryWrite(output, new Uint8Array()) === undefined) continue;
      count = piece.length;
    }
    rest = rest.subarray(count ?? 0);
  }
}

/** Prints before the process is ended, which would cut an ordinary write short. */
export function printNow(name: StreamName, text: string): void {
  try {
    writeNow(blockingOutput(name), text);
  } catch {
    // A closed pipe changes nothing of what follows.
  }
}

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

/** How Ctrl-C last reached this process. In raw mode it is a key, of which nobody else hears. */
let lastInterrupt: "signal" | "key" | undefined;

export function noteInterrupt(kind: typeof lastInterrupt): void {
  lastInterrupt = kind;
}

/** After Ctrl-C, ends the process by SIGINT. Only then does a system shell stop its loop. */
export function dieOfInterrupt(): void {
  if (isWindows()) exit(130);
  if (!lastInterrupt) return;
  const process = nodeProcess();
  // The terminal would have signalled the whole process group.
  process.kill(lastInterrupt === "key" && isAllowed("run") ? 0 : process.pid, "SIGINT");
  // Deno takes the signal on another thread.
  sleepNow(50);
}

function onInterrupt(listener: () => void): () => void {
  const stopListening = listenForSignal("SIGINT", () => {
    lastInterrupt = "signal";
    listener();
  });
  // A signal listener alone does not keep a process alive, nor does a stdin that others unref.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  interruptListeners++;
  return () => {
    interruptListeners--;
    clearInterval(keepAlive);
    stopListening();
  };
}

let ownHost: Host | undefined;
let ownStdout: Output | undefined;

/** The host of this process. */
export function processHost(): Host {
  if (ownHost) return ownHost;
  const deno = denoGlobal();
  const runtime = deno ?? nodeProcess();
  ownStdout = deno ? denoOutput("stdout", deno) : nodeOutput("stdout");
  ownHost = {
    get argv() {
      return wordsOf();
    },
    get script() {
      return scriptPath();
    },
    env: (name) => deno ? denoVariable(name, deno) : nodeProcess().env[name],
    stdout: ownStdout,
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

/** That host, with outputs that have written all by the time that they return. */
export function blockingHost(): Host {
  const host = processHost();
  const output = (name: StreamName) => ({
    ...host[name],
    write: (text: string) => printNow(name, text),
  });
  return { ...host, stdout: output("stdout"), stderr: output("stderr") };
}

/** Whether a host reads and reports where this process does, as a command's view of it does too. */
export function isProcessHost({ stderr, terminal }: Host): boolean {
  return stderr === ownHost?.stderr && !terminal;
}

/** Whether it is such a host, and not redirected either. */
export function writesToStdout(host: Host): boolean {
  return isProcessHost(host) && host.stdout === ownStdout;
}

/** Makes a closed pipe end the program quietly even if an action prints past the host. */
export function watchStdout(): void {
  if (!denoGlobal()) nodeStream("stdout");
}

/** Resolves once all earlier output has left this process, so that a child's cannot overtake it. */
export async function flushOutput(): Promise<void> {
  if (denoGlobal()) return;
  for (const stream of [nodeStream("stdout"), nodeStream("stderr")]) {
    if (stream.writableLength) await new Promise<void>((resolve) => stream.write("", resolve));
    // Bun's stream does not count what waits. That is in a sink, which it keeps under a symbol.
    const parts = Object.getOwnPropertySymbols(stream).map((key) => Reflect.get(stream, key));
    await Promise.allSettled(parts.map((part) => part?.flush?.()));
  }
}

/** Whether text for `output` may have colours. The variables mean what they do to Node. */
export function hasColor(host: Host, output: Output): boolean {
  const forced = host.env?.("FORCE_COLOR");
  if (forced !== undefined) return ["", "1", "2", "3", "true"].includes(forced);
  if (!output.isTTY || host.env?.("TERM") === "dumb") return false;
  return !host.env?.("NO_COLOR") && !host.env?.("NODE_DISABLE_COLORS");
}

/** Whether a terminal can be trusted with marks such as ✓. A locale that is not set says nothing. */
export function hasUnicode(host: Host): boolean {
  const env = (name: string) => host.env?.(name);
  const locale = env("LC_ALL") || env("LC_CTYPE") || env("LANG");
  if (env("TERM") === "linux" || (locale && !/utf-?8/i.test(locale))) return false;
  // The old Windows console sets none of these.
  return !isProcessHost(host) || !isWindows() || ["WT_SESSION", "TERM_PROGRAM", "TERM"].some(env);
}

/** Whether a variable such as `CI` is set, and not to a word for "off". */
export function isSet(host: Host, name: string): boolean {
  return !/^(|0|false|no|off)$/i.test(host.env?.(name) ?? "");
}

/** In a Node that was built with small ICU, `Intl.Segmenter` exists but crashes the process. */
export function canSegment(): boolean {
  const isSmallIcu = !denoGlobal() && nodeProcess().config?.variables?.icu_small;
  return Boolean(Intl.Segmenter) && !isSmallIcu;
}

/** Formats values as `console.log` does. */
export function format(values: unknown[], host: Host, output: Output): string {
  if (values.length === 1 && typeof values[0] === "string") return values[0];
  return builtin<Utilities>("util").formatWithOptions(
    { colors: hasColor(host, output) },
    ...values,
  );
}

/** What hosts on one terminal have in common. A command may have another stdout than its shell. */
export function terminalKey(host: Host): object {
  return host.terminal ?? host.stderr;
}

/** Hears Ctrl-C. If it returns true, so does the handler below it. */
type InterruptHandler = () => boolean | void;

interface InterruptStack {
  handlers: InterruptHandler[];
  stopListening?: () => void;
}

const interruptStacks = new WeakMap<object, InterruptStack>();

/** Gives Ctrl-C, whether it came as a key or as a signal, to the top of a terminal's stack. */
export function interrupt(host: Host): void {
  interruptStacks.get(terminalKey(host))?.handlers.toReversed().every((handler) => handler());
}

/** Takes Ctrl-C until the returned function is called. With no handler it has its usual effect. */
export function pushInterruptHandler(host: Host, handler: InterruptHandler): () => void {
  const key = terminalKey(host);
  const stack = interruptStacks.get(key) ??
    { handlers: [], stopListening: host.onInterrupt?.(() => interrupt(host)) };
  interruptStacks.set(key, stack);
  stack.handlers.push(handler);
  return () => {
    if (!stack.handlers.includes(handler)) return;
    stack.handlers = stack.handlers.filter((other) => other !== handler);
    if (stack.handlers.length) return;
    interruptStacks.delete(key);
    stack.stopListening?.();
  };
}
