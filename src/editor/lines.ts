// Cuts bytes into lines of text, for scripts and history files alike.

import type { Say } from "../messages.ts";

export const LF = 10;
export const CR = 13;

export const MAX_LINE = 16_777_216;

export function tooLong(say: Say): string {
  return say("the line is longer than 16 MiB");
}

export function isTooLong(text: string): boolean {
  // A UTF-16 unit is one to three bytes of UTF-8, so only lengths between need counting.
  return text.length > MAX_LINE ||
    (text.length * 3 > MAX_LINE && new TextEncoder().encode(text).length > MAX_LINE);
}

/** A line that cannot be read as text. */
export interface BadLine {
  problem: "too-long" | "nul" | "invalid";
  encoding: string;
  bytes: Uint8Array;
}

export function explain({ problem, encoding }: BadLine, say: Say): string {
  if (problem === "too-long") return tooLong(say);
  if (problem === "nul") return say("the text has NUL bytes; if it is UTF-16, save it as UTF-8");
  return say("the text is not valid {encoding}; save it as UTF-8", {
    encoding: encoding.toUpperCase(),
  });
}

export interface LineDecoder {
  isEnded: boolean;
  /** Adds bytes, or with `null` says that there are no more. */
  push(bytes: Uint8Array | null): void;
  /** The next line, or `undefined` if no whole one is there. */
  next(): string | BadLine | undefined;
}

function toLine(bytes: Uint8Array, decoder: TextDecoder): string | BadLine {
  const { encoding } = decoder;
  if (bytes.length > MAX_LINE) return { problem: "too-long", encoding, bytes };
  try {
    // Where files were joined, any line may start with byte-order marks.
    const text = decoder.decode(bytes).replace(/^\ufeff+/, "");
    if (!text.includes("\0")) return text;
  } catch {
    // The problem is named below.
  }
  const problem = encoding === "utf-8" && bytes.includes(0) ? "nul" : "invalid";
  return { problem, encoding, bytes };
}

/** The encoding that a text's first two bytes announce. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : "utf-8";
}

function unitAt(bytes: Uint8Array, index: number, encoding: string): number {
  if (encoding === "utf-8") return bytes[index];
  if (encoding === "utf-16le") return bytes[index] + 256 * bytes[index + 1];
  return 256 * bytes[index] + bytes[index + 1];
}

/** Reads UTF-8, or UTF-16 after its byte-order mark. A line ends at LF, CRLF or CR. */
export function createLineDecoder(): LineDecoder {
  /** Made once the first two bytes have shown the encoding. */
  let decoder: TextDecoder | undefined;
  let buffer = new Uint8Array(0);
  /** In the buffer: where the next line starts, how far it has no end, and where the bytes end. */
  let start = 0;
  let scanned = 0;
  let end = 0;
  let isAfterReturn = false;
  /** A line was refused before its end came. The rest must not pass for a line of its own. */
  let isSkipping = false;

  function makeRoom(count: number): void {
    const unread = buffer.subarray(start, end);
    buffer = new Uint8Array(2 * unread.length + count);
    buffer.set(unread);
    scanned -= start;
    start = 0;
    end = unread.length;
  }

  function push(bytes: Uint8Array | null): void {
    if (!bytes) {
      self.isEnded = true;
      return;
    }
    if (end + bytes.length > buffer.length) makeRoom(bytes.length);
    buffer.set(bytes, end);
    end += bytes.length;
  }

  /** Scans past the next line break, and gives the place where it began. */
  function findBreak(encoding: string): number | undefined {
    const size = encoding === "utf-8" ? 1 : 2;
    while (scanned + size <= end) {
      const unit = unitAt(buffer, scanned, encoding);
      scanned += size;
      const isBreak = unit === LF || unit === CR;
      const isRestOfBreak = unit === LF && isAfterReturn;
      isAfterReturn = unit === CR;
      if (isRestOfBreak || isSkipping) {
        start = scanned;
        if (isBreak) isSkipping = false;
      } else if (isBreak) return scanned - size;
    }
  }

  /** Takes what has no line break as a line, once the input has ended or it is too long. */
  function cutShort(): number | undefined {
    if (end === start || (!self.isEnded && end - start <= MAX_LINE)) return undefined;
    isSkipping = true;
    if (self.isEnded) scanned = end;
    return scanned;
  }

  function next(): string | BadLine | undefined {
    if (!decoder) {
      const mayBeMark = end === 0 || (end === 1 && buffer[0] >= 0xfe);
      if (mayBeMark && !self.isEnded) return undefined;
      decoder = new TextDecoder(encodingOf(buffer), { fatal: true });
    }
    const lineEnd = findBreak(decoder.encoding) ?? cutShort();
    if (lineEnd === undefined) return undefined;
    const bytes = buffer.subarray(start, lineEnd);
    start = scanned;
    return toLine(bytes, decoder);
  }

  const self: LineDecoder = { isEnded: false, push, next };
  return self;
}
