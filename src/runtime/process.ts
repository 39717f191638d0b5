// The little of the process that even `getopt` needs: its words, blocking output and exit.

import {
  type BlockingOutput,
  builtin,
  denoGlobal,
  nodeProcess,
  sleepNow,
  type SystemError,
} from "./globals.ts";

/** One of the two standard outputs. */
export type StreamName = "stdout" | "stderr";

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

function isProcessArgv(argv: readonly string[]): boolean {
  const deno = denoGlobal();
  // The length rules out most arrays without a costly look at `process`.
  if (deno && argv.length !== deno.args.length + 2) return false;
  return argv === nodeProcess().argv;
}

/** The words after the script's name: the real ones when given nothing, or `process.argv`. */
export function wordsOf(argv?: readonly string[]): readonly string[] {
  if (argv && !isProcessArgv(argv)) return argv;
  return denoGlobal()?.args ?? nodeProcess().argv.slice(isScriptInArgv() ? 2 : 1);
}

/** The script's path. On Deno it is a URL. */
export function scriptPath(): string | undefined {
  return denoGlobal()?.mainModule ?? (isScriptInArgv() ? nodeProcess().argv[1] : undefined);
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

/** A standard stream that blocks, on any runtime. */
export function blockingOutput(name: StreamName): BlockingOutput {
  type FileSystem = { writeSync(descriptor: number, bytes: Uint8Array): number };
  return denoGlobal()?.[name] ??
    { writeSync: (bytes) => builtin<FileSystem>("fs").writeSync(name === "stdout" ? 1 : 2, bytes) };
}

/** Gives the number of bytes written. If the pipe is full, it waits a moment and gives nothing. */
export function tryWrite(output: BlockingOutput, bytes: Uint8Array): number | undefined {
  try {
    return output.writeSync(bytes);
  } catch (error) {
    const { code, name } = error as SystemError;
    if (code !== "EAGAIN" && name !== "WouldBlock") throw error;
    sleepNow(1);
  }
}

/** Writes a message before it returns. A line is short enough to go in whole or not at all. */
export function writeNow(output: BlockingOutput, message: string): void {
  for (const line of message.split(/^/m)) {
    let rest = new TextEncoder().encode(line);
    while (rest.length) rest = rest.subarray(tryWrite(output, rest) ?? 0);
  }
}
