// Where redirected output goes: a file, or a pipeline of the system shell.
// Neither does anything that lasts before it is given output, or is told that none will come.

import { fs, requirePermission, stat } from "./files.ts";
import { builtin, type DenoGlobal, denoGlobal, type Emitter, isWindows } from "./globals.ts";
import { processHost } from "./host.ts";

export type Data = string | Uint8Array;

export interface Sink {
  /** May return a promise, which resolves when the data has been passed on. */
  write(data: Data): unknown;
  /** Resolves to an exit code, once all is written and whoever read it has ended. */
  close(): number | Promise<number>;
}

/** Hears that a sink takes no more: because of an error, or since its reader has had enough. */
export type OnBroken = (error?: unknown) => void;

const READ_AND_WRITE = 0o666;

/** Opens a file without changing it, and says whether that has made it. */
function probe(path: string): { descriptor: number; isNew: boolean } {
  // Windows lets a folder be opened for appending, though not for writing.
  const flags = stat(path)?.isDirectory() ? "w" : "a";
  try {
    return { descriptor: fs().openSync(path, "ax", READ_AND_WRITE), isNew: true };
  } catch {
    return { descriptor: fs().openSync(path, flags, READ_AND_WRITE), isNew: false };
  }
}

/** Throws if the file cannot be written. Each write blocks, so nothing piles up in memory. */
export function openFile(name: string, flags: "w" | "a", onBroken: OnBroken): Sink {
  // Node would make a file of that name, which few Windows programs can delete.
  const path = isWindows() && /^nul$/i.test(name) ? "\\\\.\\nul" : name;
  requirePermission("write", path);
  // It stays open to the end, since the reader of a named pipe would take its closing for the end.
  const probed = probe(path);
  let descriptor: number | undefined;
  return {
    write(data) {
      try {
        descriptor ??= fs().openSync(path, flags, READ_AND_WRITE);
        fs().writeFileSync(descriptor, data);
      } catch (error) {
        onBroken(error);
      }
    },
    close() {
      fs().closeSync(probed.descriptor);
      if (descriptor !== undefined) fs().closeSync(descriptor);
      else if (probed.isNew) fs().unlinkSync(path);
      return 0;
    },
  };
}

/** A child that reads from this process, and prints where this process does. */
interface Reader {
  write(bytes: Uint8Array): Promise<unknown>;
  end(): void;
  /** The exit code; 128 + n after signal n. */
  ended: Promise<number>;
}

interface NodeChild extends Emitter {
  stdin: Emitter & {
    write(bytes: Uint8Array, done: (error?: unknown) => void): void;
    end(): void;
  };
}

type ChildProcesses = { spawn(file: string, words: string[], options: object): NodeChild };
type System = { constants: { signals: Record<string, number> } };
type DenoChild = { stdin?: WritableStream<Uint8Array>; status: Promise<{ code: number }> };

function ignore(): void {}

function startOnNode(file: string, words: string[]): Reader {
  const options = { stdio: ["pipe", "inherit", "inherit"], windowsVerbatimArguments: true };
  const child = builtin<ChildProcesses>("child_process").spawn(file, words, options);
  const { signals } = builtin<System>("os").constants;
  const { stdin } = child;
  // The write that failed hears of it too.
  stdin.on("error", ignore);
  return {
    write: (bytes) =>
      new Promise<void>((resolve, reject) =>
        stdin.write(bytes, (error) => error ? reject(error) : resolve())
      ),
    end: () => stdin.end(),
    ended: new Promise((resolve, reject) => {
      child.on("error", reject);
      child.on("exit", (code: number | null, name: string) => resolve(code ?? 128 + signals[name]));
    }),
  };
}

function startOnDeno(deno: DenoGlobal, file: string, args: string[]): Reader {
  const options = { args, stdin: "piped", windowsRawArguments: true };
  const child: DenoChild = new deno.Command(file, options).spawn();
  const writer = child.stdin!.getWriter();
  return {
    write: (bytes) => writer.write(bytes),
    end: () => writer.close().catch(ignore),
    ended: child.status.then(({ code }) => code),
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

/** Has the system shell run `text`, from the first write on. */
export function openPipeline(text: string, isInteractive: boolean, onBroken: OnBroken): Sink {
  const [file, ...words] = systemShell(text, isInteractive);
  requirePermission("run", file);
  const pieces: Uint8Array[] = [];
  let gathered = "";
  let reader: Reader | undefined;
  let ended = Promise.resolve(0);
  let sending: Promise<void> | undefined;

  function start(): Reader {
    const deno = denoGlobal();
    const started = deno ? startOnDeno(deno, file, words) : startOnNode(file, words);
    ended = started.ended.catch((error) => {
      onBroken(error);
      return 1;
    });
    return started;
  }

  function finishPiece(): void {
    if (gathered) pieces.push(new TextEncoder().encode(gathered));
    gathered = "";
  }

  async function send({ write }: Reader): Promise<void> {
    try {
      do {
        finishPiece();
        await Promise.all(pieces.splice(0).map(write));
      } while (gathered || pieces.length);
    } catch {
      onBroken();
    }
    sending = undefined;
  }

  return {
    write(data) {
      if (typeof data !== "string" || gathered.length > PIECE) finishPiece();
      if (typeof data === "string") gathered += data;
      // The writer may use its buffer again.
      else pieces.push(new Uint8Array(data));
      try {
        reader ??= start();
        sending ??= send(reader);
      } catch (error) {
        onBroken(error);
      }
      return sending;
    },
    async close() {
      await Promise.race([sending, ended]);
      reader?.end();
      return ended;
    },
  };
}
