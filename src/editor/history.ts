// History in memory and in its file. docs/shell.md describes the format, which is a promise.

import { messageOf } from "../errors.ts";
import { fs, paths, requirePermission, stat, toPath } from "../runtime/files.ts";
import { isAllowed, sleepNow, type SystemError } from "../runtime/globals.ts";
import type { Host } from "../runtime/interfaces.ts";
import { escape } from "../text.ts";
import { type BadLine, LineDecoder } from "./lines.ts";

/** How lines are remembered. */
export interface HistoryOptions {
  /** Keeps history between sessions. A leading `~/` is the home folder. Default: memory only. */
  file?: string;
  /** How many entries to keep. Default: 1000. */
  limit?: number;
  /** Keeps each mode's history apart, in a file whose name ends in `.mode`. */
  perMode?: boolean;
  /** Returns what to keep of a line, or `null` for nothing. */
  filter?(line: string): string | null;
}

/** The lines of one entry, as they stand in the file. */
type FileRecord = (string | BadLine)[];

/** Milliseconds after which a lock is taken to belong to a shell that was killed. */
const STALE_LOCK = 2000;
const OWNER_ONLY = 0o600;

function readRecords(path: string): FileRecord[] {
  const decoder = new LineDecoder();
  decoder.push(fs().readFileSync(path));
  decoder.push(null);
  const records: FileRecord[] = [];
  let isOpen = false;
  for (let line; (line = decoder.next()) !== undefined;) {
    const isFurther = typeof line === "string" ? line[0] === "\t" : line.bytes[0] === 9;
    if (isOpen && isFurther) records.at(-1)!.push(line);
    else if ((isOpen = typeof line !== "string" || line.trim() !== "")) records.push([line]);
  }
  return records;
}

function withFile(path: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = fs().openSync(path, flags, OWNER_ONLY);
  try {
    use(descriptor);
  } finally {
    fs().closeSync(descriptor);
  }
}

/** Runs `work` while no other shell writes. Where no lock can be made, no shell can trim either. */
function withLock(path: string, work: (isLocked: boolean) => void): void {
  const lock = path + ".lock";
  const unlock = () => {
    try {
      fs().unlinkSync(lock);
    } catch {
      // Another shell has found it stale.
    }
  };
  for (const deadline = Date.now() + 2 * STALE_LOCK;;) {
    if (Date.now() > deadline || !isAllowed("write", { path: lock })) return work(false);
    try {
      withFile(lock, "wx", () => {});
      break;
    } catch (error) {
      if ((error as SystemError).code !== "EEXIST") return work(false);
    }
    if (Math.abs(Date.now() - (stat(lock)?.mtimeMs ?? Date.now())) > STALE_LOCK) unlock();
    else sleepNow(1);
  }
  try {
    work(true);
  } finally {
    unlock();
  }
}

/** Replaces the file atomically, in UTF-8. Lines that are no text keep their bytes. */
function rewrite(path: string, records: FileRecord[], wasUtf16 = false): void {
  const temporary = path + ".new";
  // A NUL keeps such bytes from passing for text in their new place, or for a byte-order mark.
  const chunksOf = (line: string | BadLine, index: number) => {
    if (typeof line === "string") return line + "\n";
    if (!wasUtf16 && line.bytes[0] < 0xfe) return [line.bytes, "\n"];
    return [index ? "\t\0" : "\0", line.bytes.filter((byte) => byte !== 10 && byte !== 13), "\n"];
  };
  const parts = records.flatMap((record) => record.flatMap(chunksOf));
  const chunks = parts.every((part) => typeof part === "string") ? [parts.join("")] : parts;
  try {
    withFile(temporary, "w", (descriptor) => {
      for (const chunk of chunks) fs().writeFileSync(descriptor, chunk);
      fs().fsyncSync(descriptor);
    });
    fs().renameSync(temporary, path);
  } finally {
    if (stat(temporary)) fs().unlinkSync(temporary);
  }
}

function byteAt(descriptor: number, position: number): number {
  const byte = new Uint8Array(1);
  fs().readSync(descriptor, byte, 0, 1, position);
  return byte[0];
}

function append(path: string, entry: string): void {
  withFile(path, "a+", (descriptor) => {
    const { size } = fs().fstatSync(descriptor);
    // A torn record must not swallow this one.
    const separator = size && byteAt(descriptor, size - 1) !== 10 ? "\n" : "";
    try {
      fs().writeFileSync(descriptor, separator + entry.replaceAll("\n", "\n\t") + "\n");
    } catch (error) {
      // Half a command could be a different command.
      if (fs().fstatSync(descriptor).size > size) fs().ftruncateSync(descriptor, size);
      throw error;
    }
  });
}

function isUtf16(path: string): boolean {
  let first = 0;
  if (stat(path)?.isFile()) withFile(path, "r", (descriptor) => first = byteAt(descriptor, 0));
  return first >= 0xfe;
}

export class History {
  /** Oldest first. */
  readonly entries: string[];
  readonly #options: HistoryOptions;
  readonly #host: Host;
  readonly #limit: number;
  #path: string | undefined;
  /** How many entries the file is known to hold. */
  #stored = 0;
  readonly #warned = new Set<string>();

  /** `source` is either options, or an array of the caller's that is added to. */
  constructor(source: HistoryOptions | string[], host: Host, mode?: string) {
    const isArray = Array.isArray(source);
    this.entries = isArray ? source : [];
    this.#options = isArray ? {} : source;
    this.#limit = isArray ? Infinity : source.limit ?? 1000;
    this.#host = host;
    const { file } = this.#options;
    if (file) {
      this.#try("use", () => this.#load(mode ? `${file}.${encodeURIComponent(mode)}` : file));
    }
  }

  /** A fault of the file costs one warning, and history goes on in memory. */
  #try(verb: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (this.#warned.has(verb)) return;
      this.#warned.add(verb);
      this.#host.stderr.write(`! cannot ${verb} the history file: ${escape(messageOf(error))}\n`);
    }
  }

  #load(file: string): void {
    const home = () => this.#host.env?.("HOME") ?? this.#host.env?.("USERPROFILE");
    const isAtHome = /^~[\\/]/.test(file);
    if (isAtHome && !home()) throw new Error("HOME is not set, or may not be read (--allow-env)");
    const path = toPath(isAtHome ? home() + file.slice(1) : file);
    requirePermission("read", path);
    const exists = stat(path)?.isFile();
    const records = exists ? readRecords(path) : [];
    this.#path = exists ? fs().realpathSync(path) : path;
    this.#stored = records.length;
    const problems = [];
    for (const record of records.slice(Math.max(0, records.length - this.#limit))) {
      const bad = record.find((line) => typeof line !== "string");
      if (bad) problems.push(bad.problem);
      else this.entries.push(record.join("\n").replaceAll("\n\t", "\n"));
    }
    if (!problems.length) return;
    const what = `skipped ${problems.length} of the entries in ${escape(path)}`;
    this.#host.stderr.write(`! ${what}: ${problems[0]}\n`);
  }

  add(line: string): void {
    const { filter } = this.#options;
    const isKept = (text?: string | null): text is string => /^\S/.test(text ?? "");
    if (!isKept(line)) return;
    const entry = (filter ? filter(line) : line)?.replace(/\r\n?/g, "\n").replaceAll("\0", "");
    if (!isKept(entry) || entry === this.entries.at(-1) || this.#limit <= 0) return;
    if (this.entries.push(entry) > this.#limit) this.entries.shift();
    const path = this.#path;
    if (path) this.#try("write", () => this.#store(path, entry));
  }

  #store(path: string, entry: string): void {
    requirePermission("write", path);
    const folder = paths().dirname(path);
    if (!stat(path) && !stat(folder) && isAllowed("write", { path: folder })) {
      fs().mkdirSync(folder, { recursive: true, mode: 0o700 });
    }
    withLock(path, (isLocked) => {
      if (isUtf16(path)) rewrite(path, readRecords(path), true);
      append(path, entry);
      // Trimming waits for twice the limit, so that it is rare.
      if (++this.#stored <= 2 * this.#limit || !isLocked || !stat(path)?.isFile()) return;
      const records = readRecords(path);
      this.#stored = records.length;
      if (records.length <= 2 * this.#limit) return;
      this.#stored = this.#limit;
      rewrite(path, records.slice(-this.#limit));
    });
  }
}
