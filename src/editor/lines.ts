// Cuts bytes into lines of text, for scripts and history files alike.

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

const LF = 10;
const CR = 13;

/** Reads UTF-8, or UTF-16 after its byte-order mark. A line ends at LF, CRLF or CR. */
export class LineDecoder {
  /** Known once the first two bytes are. */
  encoding: "utf-8" | "utf-16le" | "utf-16be" | undefined;
  isEnded = false;
  #decoder: TextDecoder | undefined;
  #buffer = new Uint8Array(0);
  /** In the buffer: where the next line starts, how far it has no end, and where the bytes end. */
  #start = 0;
  #scanned = 0;
  #end = 0;
  #isAfterReturn = false;
  /** A line was refused before its end came. The rest must not pass for a line of its own. */
  #isSkipping = false;

  /** Adds bytes, or with `null` says that there are no more. */
  push(bytes: Uint8Array | null): void {
    if (!bytes) return void (this.isEnded = true);
    if (this.#end + bytes.length > this.#buffer.length) {
      const unread = this.#buffer.subarray(this.#start, this.#end);
      this.#buffer = new Uint8Array(2 * unread.length + bytes.length);
      this.#buffer.set(unread);
      this.#scanned -= this.#start;
      [this.#start, this.#end] = [0, unread.length];
    }
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  /** The next line, or `undefined` if no whole one is there. */
  next(): string | BadLine | undefined {
    const buffer = this.#buffer;
    if (!this.encoding) {
      if (!this.isEnded && (this.#end === 0 || (this.#end === 1 && buffer[0] >= 0xfe))) return;
      const mark = buffer[0] << 8 | buffer[1];
      this.encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
      this.#decoder = new TextDecoder(this.encoding, { fatal: true });
    }
    const size = this.encoding === "utf-8" ? 1 : 2;
    const low = Number(this.encoding === "utf-16be");
    while (this.#scanned + size <= this.#end) {
      const at = this.#scanned;
      this.#scanned += size;
      const unit = size === 1 || buffer[at + 1 - low] === 0 ? buffer[at + low] : -1;
      const endsLastLine = unit === LF && this.#isAfterReturn;
      this.#isAfterReturn = unit === CR;
      const isEnd = unit === LF || unit === CR;
      if (endsLastLine || this.#isSkipping) {
        this.#start = this.#scanned;
        this.#isSkipping &&= !isEnd;
      } else if (isEnd) return this.#take(at);
    }
    const length = this.#end - this.#start;
    if (length === 0 || (!this.isEnded && length <= MAX_LINE)) return undefined;
    this.#isSkipping = true;
    if (this.isEnded) this.#scanned = this.#end;
    return this.#take(this.#scanned);
  }

  #take(end: number): string | BadLine {
    const bytes = this.#buffer.subarray(this.#start, end);
    this.#start = this.#scanned;
    if (bytes.length > MAX_LINE) return { problem: TOO_LONG, bytes };
    try {
      // Where files were joined, any line may start with byte-order marks.
      const text = this.#decoder!.decode(bytes).replace(/^\ufeff+/, "");
      if (!text.includes("\0")) return text;
    } catch {
      // The problem is named below.
    }
    const problem = this.encoding === "utf-8" && bytes.includes(0)
      ? "the text has NUL bytes; if it is UTF-16, save it as UTF-8"
      : `the text is not valid ${this.encoding?.toUpperCase()}; save it as UTF-8`;
    return { problem, bytes };
  }
}
