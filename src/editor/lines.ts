// Cuts bytes into lines of text, for scripts and history files alike.

const LF = 10;
const CR = 13;

export const MAX_LINE = 16_777_216;
export const TOO_LONG = "the line is longer than 16 MiB";

export function isTooLong(text: string): boolean {
  // A UTF-16 unit is one to three bytes of UTF-8, so only lengths between need counting.
  return text.length > MAX_LINE ||
    (text.length * 3 > MAX_LINE && new TextEncoder().encode(text).length > MAX_LINE);
}

/** A line that cannot be read as text. */
export interface BadLine {
  problem: string;
  bytes: Uint8Array;
}

export interface LineDecoder {
  isEnded: boolean;
  /** Adds bytes, or with `null` says that there are no more. */
  push(bytes: Uint8Array | null): void;
  /** The next line, or `undefined` if no whole one is there. */
  next(): string | BadLine | undefined;
}

function toLine(bytes: Uint8Array, decoder: TextDecoder): string | BadLine {
  if (bytes.length > MAX_LINE) return { problem: TOO_LONG, bytes };
  try {
    // Where files were joined, any line may start with byte-order marks.
    const text = decoder.decode(bytes).replace(/^\ufeff+/, "");
    if (!text.includes("\0")) return text;
  } catch {
    // The problem is named below.
  }
  const { encoding } = decoder;
  const problem = encoding === "utf-8" && bytes.includes(0)
    ? "the text has NUL bytes; if it is UTF-16, save it as UTF-8"
    : `the text is not valid ${encoding.toUpperCase()}; save it as UTF-8`;
  return { problem, bytes };
}

/** Reads UTF-8, or UTF-16 after its byte-order mark. A line ends at LF, CRLF or CR. */
export function createLineDecoder(): LineDecoder {
  /** Made once the first two bytes have shown the encoding. */
  let decoder: TextDecoder | undefined;
  let buffer = new Uint8Array(0);
  /** In the buffer: where the next line starts, how far it has no end, and where the bytes end. */
  let [start, scanned, end] = [0, 0, 0];
  let isAfterReturn = false;
  /** A line was refused before its end came. The rest must not pass for a line of its own. */
  let isSkipping = false;

  function take(lineEnd: number): string | BadLine {
    const bytes = buffer.subarray(start, lineEnd);
    start = scanned;
    return toLine(bytes, decoder!);
  }

  const self: LineDecoder = {
    isEnded: false,

    push(bytes) {
      if (!bytes) return void (self.isEnded = true);
      if (end + bytes.length > buffer.length) {
        const unread = buffer.subarray(start, end);
        buffer = new Uint8Array(2 * unread.length + bytes.length);
        buffer.set(unread);
        [start, scanned, end] = [0, scanned - start, unread.length];
      }
      buffer.set(bytes, end);
      end += bytes.length;
    },

    next() {
      const { isEnded } = self;
      if (!decoder) {
        if (!isEnded && (end === 0 || (end === 1 && buffer[0] >= 0xfe))) return;
        const mark = buffer[0] << 8 | buffer[1];
        const found = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
        decoder = new TextDecoder(found, { fatal: true });
      }
      const { encoding } = decoder;
      const size = encoding === "utf-8" ? 1 : 2;
      const low = Number(encoding === "utf-16be");
      while (scanned + size <= end) {
        const at = scanned;
        scanned += size;
        const unit = size === 1 || buffer[at + 1 - low] === 0 ? buffer[at + low] : -1;
        const endsLastLine = unit === LF && isAfterReturn;
        isAfterReturn = unit === CR;
        const isEnd = unit === LF || unit === CR;
        if (endsLastLine || isSkipping) {
          start = scanned;
          isSkipping &&= !isEnd;
        } else if (isEnd) return take(at);
      }
      if (end === start || (!isEnded && end - start <= MAX_LINE)) return undefined;
      isSkipping = true;
      if (isEnded) scanned = end;
      return take(scanned);
    },
  };
  return self;
}
