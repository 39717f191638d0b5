// The history file. docs/editor.md describes its format, which is a promise.

import {
  fs,
  homeOf,
  paths,
  requirePermission,
  stat,
  toPath,
  withFile,
  withLock,
} from "../runtime/files.ts";
import { isAllowed } from "../runtime/globals.ts";
import type { Host } from "../runtime/interfaces.ts";
import { escape } from "../text.ts";
import { type BadLine, CR, createLineDecoder, LF } from "./lines.ts";

/** The lines of one entry, as they stand in the file. */
type FileRecord = (string | BadLine)[];

const TAB = 9;
/** No UTF-8 has a byte this high, and both byte-order marks of UTF-16 start with one. */
const MARK_BYTE = 0xfe;

function startsWithTab(line: string | BadLine): boolean {
  return typeof line === "string" ? line[0] === "\t" : line.bytes[0] === TAB;
}

function readRecords(path: string): FileRecord[] {
  const decoder = createLineDecoder();
  decoder.push(fs().readFileSync(path));
  decoder.push(null);
  const records: FileRecord[] = [];
  let isOpen = false;
  for (let line = decoder.next(); line !== undefined; line = decoder.next()) {
    if (isOpen && startsWithTab(line)) {
      records.at(-1)!.push(line);
      continue;
    }
    isOpen = typeof line !== "string" || line.trim() !== "";
    if (isOpen) records.push([line]);
  }
  return records;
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
    const separator = size && byteAt(descriptor, size - 1) !== LF ? "\n" : "";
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
  return withFile(path, "r", (descriptor) => byteAt(descriptor, 0) >= MARK_BYTE);
}

function toFullPath(file: string, host: Host): string {
  if (!/^~[\\/]/.test(file)) return toPath(file);
  const home = homeOf(host);
  if (!home) throw new Error("HOME is not set, or may not be read (--allow-env)");
  return toPath(home + file.slice(1));
}

/** Adds a file's last entries to `entries`. Returns a function that adds an entry to the file. */
export function openHistoryFile(file: string, limit: number, entries: string[], host: Host) {
  const given = toFullPath(file, host);
  requirePermission("read", given);
  const exists = stat(given)?.isFile();
  const records = exists ? readRecords(given) : [];
  const path = exists ? fs().realpathSync(given) : given;
  /** How many entries the file is known to hold. */
  let stored = records.length;

  const problems = [];
  for (const record of records.slice(Math.max(0, stored - limit))) {
    const bad = record.find((line) => typeof line !== "string");
    if (bad) problems.push(bad.problem);
    else entries.push(record.join("\n").replaceAll("\n\t", "\n"));
  }
  if (problems.length) {
    const what = `skipped ${problems.length} of the entries in ${escape(given)}`;
    host.stderr.write(`! ${what}: ${problems[0]}\n`);
  }

  return (entry: string) => {
    requirePermission("write", path);
    const folder = paths().dirname(path);
    if (!stat(path) && !stat(folder) && isAllowed("write", { path: folder })) {
      fs().mkdirSync(folder, { recursive: true, mode: 0o700 });
    }
    withLock(path, (isLocked) => {
      if (isUtf16(path)) rewrite(path, readRecords(path), true);
      append(path, entry);
      // Trimming waits for twice the limit, so that it is rare.
      stored++;
      if (stored <= 2 * limit || !isLocked || !stat(path)?.isFile()) return;
      const all = readRecords(path);
      stored = all.length;
      if (stored <= 2 * limit) return;
      stored = limit;
      rewrite(path, all.slice(-limit));
    });
  };
}
