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

/** Under `-e` and `-p`, Node and Bun leave the script out of `argv`. */
function isEvaluated(): boolean {
  return nodeProcess().execArgv.some((flag) => /^(-e|-pe?|--eval|--print)(=|$)/.test(flag));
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
  return denoGlobal()?.args ?? nodeProcess().argv.slice(isEvaluated() ? 1 : 2);
}

/** The script's path. On Deno it is a URL. */
export function scriptPath(): string | undefined {
  return denoGlobal()?.mainModule ?? (isEvaluated() ? undefined : nodeProcess().argv[1]);
}

/** A script's name, without its folder and its ending. */
export function programName(script = "cli"): string {
  return script.replace(/^.*[\\/]|\.[cm]?[jt]sx?$|\.exe$/g, "");
}

/** Ends the process at once, by default with the exit code that is set. */
export function exit(code?: number): never {
  const runtime = denoGlobal() ?? nodeProcess();
  return runtime.exit(code ?? Number(runtime.exitCode ?? 0));
}

/** A standard stream that blocks, on any runtime. */
export function blockingOutput(name: StreamName): BlockingOutput {
  type FileSystem = { writeSync(descriptor: number, bytes: Uint8Array): number };
  return denoGlobal()?.[name] ??
    { writeSync: (bytes) => builtin<FileSystem>("fs").writeSync(name === "stdout" ? 1 : 2, bytes) };
}

/** Whatever a pipe's size, a write of this many bytes goes in whole or not at all. */
const ATOMIC_WRITE = 512;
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

/** Writes all of `text` before it returns, waiting while a pipe is full. */
export function writeNow(output: BlockingOutput, text: string): void {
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
