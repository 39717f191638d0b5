// The lines that are remembered, and their file. docs/editor.md describes its format, which is a
// promise.

import { english, type Say } from "../messages.ts";
import {
  followLinks,
  fs,
  homeOf,
  mayBeInUse,
  paths,
  requirePermission,
  stat,
  toPath,
  withFile,
  withLock,
} from "../runtime/files.ts";
import { type Host, isAllowed } from "../runtime/host.ts";
import { escape, messageOf } from "../text.ts";
import { type BadLine, CR, createLineDecoder, explain, LF } from "./decode.ts";

/** The lines of one entry, as they stand in the file. */
type FileRecord = (string | BadLine)[];

const TAB = 9;
const CHUNK = 65536;
/** No UTF-8 has a byte this high, and both byte-order marks of UTF-16 start with one. */
const MARK_BYTE = 0xfe;

function startsWithTab(line: string | BadLine): boolean {
  return typeof line === "string" ? line[0] === "\t" : line.bytes[0] === TAB;
}

function bytesAt(descriptor: number, position: number, count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  return bytes.subarray(0, fs().readSync(descriptor, bytes, 0, count, position));
}

/** The file's lines, leaving out the bytes between its first two and `position`. */
function* linesFrom(descriptor: number, position: number): Generator<string | BadLine> {
  const decoder = createLineDecoder();
  // These may be the mark that tells the encoding.
  decoder.push(bytesAt(descriptor, 0, 2));
  while (!decoder.isEnded) {
    const bytes = bytesAt(descriptor, position, CHUNK);
    position += bytes.length;
    decoder.push(bytes.length ? bytes : null);
    for (let line = decoder.next(); line !== undefined; line = decoder.next()) yield line;
  }
}

/** The last `count` records that some lines make. */
function lastRecords(lines: Iterable<string | BadLine>, count: number): FileRecord[] {
  let records: FileRecord[] = [];
  let isOpen = false;
  for (const line of lines) {
    if (isOpen && startsWithTab(line)) {
      records.at(-1)!.push(line);
      continue;
    }
    isOpen = typeof line !== "string" || line.trim() !== "";
    if (isOpen) records.push([line]);
    if (records.length > 2 * count) records = records.slice(-count);
  }
  return records.slice(-count);
}

/** A file's last `count` records. Only as much of its end is read as it takes to find them. */
function readRecords(path: string, count: number): FileRecord[] {
  return withFile(path, "r", (descriptor) => {
    const { size } = fs().fstatSync(descriptor);
    for (let reach = 2 * CHUNK;; reach *= 8) {
      // An even place is never inside a unit of UTF-16.
      const start = Math.max(2, size - size % 2 - reach);
      // The cut makes up to two false records, which are known to be passed once there are more.
      const records = lastRecords(linesFrom(descriptor, start), count + 2);
      if (start === 2 || records.length === count + 2) return records.slice(-count);
    }
  });
}

/** Replaces the file atomically, in UTF-8. Lines that are no text keep their bytes. */
function rewrite(path: string, records: FileRecord[], wasUtf16 = false): void {
  const temporary = path + ".new";
  // A NUL keeps such bytes from passing for text in their new place, or for a byte-order mark.
  const chunksOf = (line: string | BadLine, index: number) => {
    if (typeof line === "string") return line + "\n";
    if (!wasUtf16 && line.bytes[0] < MARK_BYTE) return [line.bytes, "\n"];
    return [index ? "\t\0" : "\0", line.bytes.filter((byte) => byte !== LF && byte !== CR), "\n"];
  };
  // A record that starts with a tab needs the blank line that parted it from the one before.
  const parts = records.flatMap((record) =>
    (startsWithTab(record[0]) ? ["", ...record] : record).flatMap(chunksOf)
  );
  const chunks = parts.every((part) => typeof part === "string") ? [parts.join("")] : parts;
  try {
    withFile(temporary, "w", (descriptor) => {
      for (const chunk of chunks) fs().writeFileSync(descriptor, chunk);
      // A file that root has made would lock its user out.
      const { uid, gid } = fs().statSync(path);
      if (uid && fs().fstatSync(descriptor).uid === 0) fs().fchownSync(descriptor, uid, gid);
      fs().fsyncSync(descriptor);
    });
    fs().renameSync(temporary, path);
  } finally {
    if (stat(temporary)) fs().unlinkSync(temporary);
  }
}

function append(path: string, entry: string): void {
  withFile(path, "a+", (descriptor) => {
    const { size } = fs().fstatSync(descriptor);
    // A torn record must not swallow this one.
    const separator = size && bytesAt(descriptor, size - 1, 1)[0] !== LF ? "\n" : "";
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
  if (!stat(path)?.isFile()) return false;
  return withFile(path, "r", (descriptor) => bytesAt(descriptor, 0, 1)[0] >= MARK_BYTE);
}

function toFullPath(file: string, host: Host, say: Say): string {
  if (!/^~[\\/]/.test(file)) return toPath(file);
  const home = homeOf(host);
  if (!home) throw new Error(say("HOME is not set, or may not be read (--allow-env)"));
  return toPath(home + file.slice(1));
}

/** Adds a file's last entries to `entries`. Returns a function that adds an entry to the file. */
function openHistoryFile(
  file: string,
  limit: number,
  entries: string[],
  host: Host,
  say: Say,
) {
  const given = toFullPath(file, host, say);
  requirePermission("read", given, say);
  /** Trimming waits for this many entries, so that it is rare. */
  const tooMany = 2 * Math.max(0, Math.floor(limit)) + 1;
  const records = stat(given)?.isFile() ? readRecords(given, tooMany) : [];
  const path = followLinks(given);
  /** How many entries the file is known to hold. */
  let stored = records.length;

  const problems = [];
  for (const record of records.slice(Math.max(0, stored - limit))) {
    const bad = record.find((line) => typeof line !== "string");
    if (bad) problems.push(explain(bad, say));
    else entries.push(record.join("\n").replaceAll("\n\t", "\n"));
  }
  if (problems.length) {
    const values = { count: problems.length, file: escape(given), reason: problems[0] };
    const warning = say("skipped {count} of the entries in {file}: {reason}", values);
    host.stderr.write(`! ${warning}\n`);
  }

  return (entry: string) => {
    requirePermission("write", path, say);
    const folder = paths().dirname(path);
    if (!stat(path) && !stat(folder) && isAllowed("write", { path: folder })) {
      fs().mkdirSync(folder, { recursive: true, mode: 0o700 });
    }
    withLock(path, (isLocked) => {
      if (isUtf16(path)) rewrite(path, readRecords(path, tooMany), true);
      append(path, entry);
      stored++;
      if (stored < tooMany || !isLocked || !stat(path)?.isFile()) return;
      // Another shell may have trimmed the file since.
      const newest = readRecords(path, tooMany);
      stored = newest.length;
      if (stored < tooMany) return;
      stored = limit;
      try {
        rewrite(path, newest.slice(-limit));
      } catch (error) {
        // The entry is safe, and trimming can wait.
        if (!mayBeInUse(error)) throw error;
      }
    });
  };
}

/** How lines are remembered. */
export interface HistoryOptions {
  /** Keeps history between sessions. A leading `~/` is the home folder. Default: memory only. */
  file?: string | undefined;
  /** How many entries to keep. Default: 1000. */
  limit?: number | undefined;
  /** Keeps each mode's history apart, in a file whose name ends in `.mode`. */
  perMode?: boolean | undefined;
  /** Returns what to keep of a line, or `null` for nothing. */
  filter?: ((line: string) => string | null) | undefined;
}

export interface History {
  /** Oldest first. */
  entries: string[];
  add(line: string): void;
}

function isKept(text?: string | null): text is string {
  return /^\S/.test(text ?? "");
}

/** `source` is either options, or an array of the caller's that is added to. */
export function createHistory(
  source: HistoryOptions | string[],
  host: Host,
  mode?: string,
  say: Say = english,
): History {
  const isArray = Array.isArray(source);
  const entries = isArray ? source : [];
  const options: HistoryOptions = isArray ? { limit: Infinity } : source;
  const { file, filter } = options;
  const limit = options.limit ?? 1000;
  let hasWarned = false;

  /** A fault of the file costs one warning, and history goes on in memory. */
  function attempt<Result>(work: () => Result, explain: (reason: string) => string) {
    try {
      return work();
    } catch (error) {
      if (!hasWarned) host.stderr.write(`! ${explain(escape(messageOf(error)))}\n`);
      hasWarned = true;
    }
  }

  const cannotUse = (reason: string) => say("cannot use the history file: {reason}", { reason });
  const cannotWrite = (reason: string) =>
    say("cannot write the history file: {reason}", { reason });
  const ending = mode ? "." + encodeURIComponent(mode) : "";
  const open = () => openHistoryFile(file + ending, limit, entries, host, say);
  const store = file && attempt(open, cannotUse);
  return {
    entries,
    add(line) {
      if (!isKept(line)) return;
      const entry = (filter ? filter(line) : line)?.replace(/\r\n?/g, "\n").replaceAll("\0", "");
      if (!isKept(entry) || entry === entries.at(-1) || limit <= 0) return;
      entries.push(entry);
      if (entries.length > limit) entries.shift();
      if (store) attempt(() => store(entry), cannotWrite);
    },
  };
}
