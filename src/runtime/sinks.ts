// Where redirected output goes: a file, or a pipeline of the system shell.
// Neither does anything that lasts before it is given output, or is told that none will come.

import { spawn } from "./children.ts";
import { fs, requirePermission, stat } from "./files.ts";
import { type Emitter, isWindows } from "./globals.ts";
import { processHost } from "./host.ts";

export type Data = string | Uint8Array;

export interface Sink {
  /** May throw, or return a promise, which resolves when the data has been passed on. */
  write(data: Data): unknown;
  /** Resolves to an exit code, once all is written and whoever read it has ended. */
  close(): number | Promise<number>;
}

/** Opens a file without changing it, and says whether that has made it. */
function probe(path: string): { descriptor: number; isNew: boolean } {
  try {
    return { descriptor: fs().openSync(path, "ax"), isNew: true };
  } catch {
    // Windows lets a folder be opened for appending, though not for writing.
    return { descriptor: fs().openSync(path, stat(path)?.isDirectory() ? "w" : "a"), isNew: false };
  }
}

/** Throws if the file cannot be written. Each write blocks, so nothing piles up in memory. */
export function openFile(name: string, flags: "w" | "a"): Sink {
  // Node would make a file of that name, which few Windows programs can delete.
  const path = isWindows() && /^nul$/i.test(name) ? "\\\\.\\nul" : name;
  requirePermission("write", path);
  // It stays open to the end, since the reader of a named pipe would take its closing for the end.
  const probed = probe(path);
  let descriptor: number | undefined;
  return {
    write(data) {
      descriptor ??= fs().openSync(path, flags);
      fs().writeFileSync(descriptor, data);
    },
    close() {
      fs().closeSync(probed.descriptor);
      if (descriptor !== undefined) fs().closeSync(descriptor);
      else if (probed.isNew) fs().unlinkSync(path);
      return 0;
    },
  };
}

/** A child's input. It passes on its writes in order, and closes after the last. */
interface Writer {
  write(bytes: Uint8Array): Promise<unknown>;
  close(): Promise<unknown>;
}

interface NodeStream extends Emitter {
  write(bytes: Uint8Array, done: (error?: unknown) => void): void;
  end(): void;
}

function ignore(): void {}

function writerOf(stdin: WritableStream<Uint8Array> | NodeStream): Writer {
  if ("getWriter" in stdin) return stdin.getWriter();
  // The write that failed hears of it too.
  stdin.on("error", ignore);
  return {
    write: (bytes) =>
      new Promise<void>((resolve, reject) =>
        stdin.write(bytes, (error) => error ? reject(error) : resolve())
      ),
    close: () => Promise.resolve(stdin.end()),
  };
}

/** With a trap, `sh` waits for a pager that outlives Ctrl-C. Without, it would leave it behind. */
const WAIT_AFTER_INTERRUPT = "trap 'exit 130' INT; ";
/** A program that is killed cannot put the terminal's settings back itself. */
const RESTORE_TERMINAL = 'trap "stty $(stty -g 2>&- </dev/tty) 2>&- </dev/tty" EXIT; ';

function systemShell(text: string, isInteractive: boolean): string[] {
  if (isWindows()) {
    return [processHost().env?.("ComSpec") ?? "cmd.exe", "/d", "/s", "/c", `"${text}"`];
  }
  return ["/bin/sh", "-c", WAIT_AFTER_INTERRUPT + (isInteractive ? RESTORE_TERMINAL : "") + text];
}

/** Text is gathered into pieces of about this length, since each write to a pipe has its cost. */
const PIECE = 65536;

/**
 * Has the system shell run `text`, from the first write on. `onBroken` hears that it takes no more:
 * because of an error, or with none since it has had enough.
 */
export function openPipeline(
  text: string,
  isInteractive: boolean,
  onBroken: (error?: unknown) => void,
): Sink {
  const command = systemShell(text, isInteractive);
  requirePermission("run", command[0]);
  let writer: Writer | undefined;
  let exitCode: number | Promise<number> = 0;
  let gathered = "";
  let lastPiece: Promise<unknown> | undefined;
  let sending: Promise<void> | undefined;

  function start(): Writer {
    const { child, ended } = spawn(command, "piped", "inherit", true);
    exitCode = ended.catch((error) => {
      onBroken(error);
      return 1;
    });
    return writerOf(child.stdin as NodeStream);
  }

  function send(piece: Uint8Array): void {
    lastPiece = writer?.write(piece).catch(() => onBroken());
  }

  function sendGathered(): void {
    if (gathered) send(new TextEncoder().encode(gathered));
    gathered = "";
  }

  /** What is written while one piece is on its way makes up the next. */
  async function sendAll(): Promise<void> {
    do {
      sendGathered();
      await lastPiece;
    } while (gathered);
    sending = undefined;
  }

  return {
    write(data) {
      writer ??= start();
      if (typeof data !== "string" || gathered.length > PIECE) sendGathered();
      if (typeof data === "string") gathered += data;
      // The command may use its buffer again.
      else send(new Uint8Array(data));
      sending ??= sendAll();
      return sending;
    },
    close() {
      sendGathered();
      writer?.close().catch(ignore);
      return exitCode;
    },
  };
}
