// Output that is written before the call returns, so that the process may end at once.

import { type BlockingOutput, builtin, denoGlobal, sleepNow, type SystemError } from "./globals.ts";

export type StreamName = "stdout" | "stderr";

type FileSystem = { writeSync(descriptor: number, bytes: Uint8Array): number };

export function blockingOutput(name: StreamName): BlockingOutput {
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

/** On a full pipe Deno can throw after it has written a part, so any text goes in small pieces. */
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
