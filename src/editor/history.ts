// Which lines are remembered, and what happens when their file fails.

import { messageOf } from "../errors.ts";
import type { Host } from "../runtime/interfaces.ts";
import { escape } from "../text.ts";
import { openHistoryFile } from "./history-file.ts";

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
): History {
  const isArray = Array.isArray(source);
  const entries = isArray ? source : [];
  const options: HistoryOptions = isArray ? { limit: Infinity } : source;
  const { file, filter } = options;
  const limit = options.limit ?? 1000;
  let hasWarned = false;

  /** A fault of the file costs one warning, and history goes on in memory. */
  function attempt<Result>(verb: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      const warning = `! cannot ${verb} the history file: ${escape(messageOf(error))}\n`;
      if (!hasWarned) host.stderr.write(warning);
      hasWarned = true;
    }
  }

  const ending = mode ? "." + encodeURIComponent(mode) : "";
  const store = file && attempt("use", () => openHistoryFile(file + ending, limit, entries, host));
  return {
    entries,
    add(line) {
      if (!isKept(line)) return;
      const entry = (filter ? filter(line) : line)?.replace(/\r\n?/g, "\n").replaceAll("\0", "");
      if (!isKept(entry) || entry === entries.at(-1) || limit <= 0) return;
      entries.push(entry);
      if (entries.length > limit) entries.shift();
      if (store) attempt("write", () => store(entry));
    },
  };
}
