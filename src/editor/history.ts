// Which lines are remembered, and what happens when their file fails.

import { messageOf } from "../errors.ts";
import { english, type Say } from "../messages.ts";
import type { Host } from "../runtime/interfaces.ts";
import { escape } from "../text.ts";
import { openHistoryFile } from "./history-file.ts";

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
