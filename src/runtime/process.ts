// The little of the process that even `getopt` needs: its words, blocking output and exit.

import {
  type BlockingOutput,
  builtin,
  denoGlobal,
  nodeProcess,
  sleepNow,
  type SystemError,
} from "./globals.ts";

export type StreamName = "stdout" | "stderr";

/** Under `-e` and `-p`, Node and Bun leave the script out of `argv`. */
function isEvaluated(): boolean {
  return nodeProcess().execArgv.some((flag) => /^(-e|-pe?|--eval|--print)(=|$)/.test(flag));
}

/** The words after the script's name: the real ones when given nothing, or `process.argv`. */
export function wordsOf(argv?: readonly string[]): readonly string[] {
  const deno = denoGlobal();
  const mayBeReal = !deno || argv?.length === deno.args.length + 2;
  if (argv && !(mayBeReal && argv === nodeProcess().argv)) return argv;
  return deno?.args ?? nodeProcess().argv.slice(isEvaluated() ? 1 : 2);
}

/** The script's path. On Deno it is a URL. */
export function scriptPath(): string | undefined {
  return denoGlobal()?.mainModule ?? (isEvaluated() ? undefined : nodeProcess().argv[1]);
}

export function programName(script = "cli"): string {
  return script.replace(/^.*[\\/]|\.[cm]?[jt]sx?$|\.exe$/g, "");
}

export function exit(code?: number): never {
  const runtime = denoGlobal() ?? nodeProcess();
  return runtime.exit(code ?? Number(runtime.exitCode ?? 0));
}

/** Whatever a pipe's size, a write of this many bytes goes in whole or not at all. */
const ATOMIC_WRITE = 512;

/** A standard stream that blocks, on any runtime. */
export function blockingOutput(name: StreamName): BlockingOutput {
  type FileSystem = { writeSync(descriptor: number, bytes: Uint8Array): number };
  return denoGlobal()?.[name] ??
    { writeSync: (bytes) => builtin<FileSystem>("fs").writeSync(name === "stdout" ? 1 : 2, bytes) };
}

/** Writes all of `text` before it returns, waiting while a pipe is full. */
export function writeNow(output: BlockingOutput, text: string): void {
  const bytes = new TextEncoder().encode(text);
  for (let done = 0, isBuffered = false; done < bytes.length || isBuffered;) {
    let end = isBuffered ? done : done + ATOMIC_WRITE;
    // A Windows console decodes each write by itself, so none may end inside a character.
    while (!isBuffered && bytes[end] >> 6 === 2) end--;
    const next = bytes.subarray(done, end);
    const lines = next.subarray(0, next.lastIndexOf(10) + 1);
    try {
      done += output.writeSync(lines.length ? lines : next);
      isBuffered = false;
    } catch (error) {
      const { code, name } = error as SystemError;
      if (code !== "EAGAIN" && name !== "WouldBlock") throw error;
      // Deno keeps an unfinished line even as it throws, so that needs a flush, not a retry.
      isBuffered = Boolean(denoGlobal()) && !lines.length;
      if (isBuffered) done += next.length;
      sleepNow(1);
    }
  }
}
