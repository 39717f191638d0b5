// `list > file` and `list | sort`, and the completion of paths. A shell knows only a `Redirector`.

import type { Invocation, Outcome } from "../command/invocation.ts";
import {
  type Completion,
  type Matching,
  matching,
  type MaybePromise,
  type Offer,
} from "../completion.ts";
import { regionOf } from "../editor/region.ts";
import type { Say } from "../messages.ts";
import { spawn } from "../runtime/children.ts";
import { fs, homeOf, requirePermission, stat } from "../runtime/files.ts";
import {
  ATOMIC_WRITE,
  type Emitter,
  flushOutput,
  isWindows,
  processHost,
  type SystemError,
} from "../runtime/host.ts";
import { type Data, divertStdout } from "../runtime/patches.ts";
import { onFatalSignal } from "../runtime/terminal.ts";
import { inputOf, unreadable } from "../shell/read.ts";
import { type Redirection, redirectors } from "../shell/session.ts";
import { hideQuoted, leftOpen, offerText, offerWord, scan, unclosed } from "../shell/words.ts";
import {
  cite,
  CliError,
  COLOR,
  INTERRUPTED,
  interruption,
  isInterruption,
  messageOf,
} from "../text.ts";

/** A folder that is not there, or may not be read, has nothing to offer. */
function entriesOf(folder: string) {
  try {
    return stat(folder) ? fs().readdirSync(folder, { withFileTypes: true }) : [];
  } catch {
    return [];
  }
}

/** Nothing expands a `~` in a line, so an action could not open a path that kept it. */
function withoutTilde(folder: string): string {
  const home = /^~[\\/]/.test(folder) && homeOf(processHost());
  return home ? home.replace(/[\\/]$/, "") + folder.slice(1) : folder;
}

/** Completes the names of files and folders. Hidden ones are offered once a dot is typed. */
export function completePaths(word: string): Completion[] {
  const cut = Math.max(word.lastIndexOf("/"), isWindows() ? word.lastIndexOf("\\") : -1) + 1;
  const typedFolder = word.slice(0, cut);
  const folder = withoutTilde(typedFolder);
  const start = word.slice(cut).toLowerCase();
  return entriesOf(folder || ".")
    .filter(({ name }) => start ? name.toLowerCase().startsWith(start) : name[0] !== ".")
    .sort((one, other) => one.name < other.name ? -1 : 1)
    .map((entry) => {
      const { name } = entry;
      const path = folder + name;
      const isFolder = entry.isSymbolicLink() ? stat(path)?.isDirectory() : entry.isDirectory();
      const item = isFolder
        ? { value: path + (folder.at(-1) ?? "/"), more: true }
        : { value: path };
      // On Windows a name is the same in any letter case.
      const asTyped = isWindows() ? word + name.slice(start.length) : typedFolder + name;
      return asTyped === path ? item : { ...item, matches: asTyped };
    });
}

interface Sink {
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
function openFile(name: string, flags: "w" | "a"): Sink {
  // Node would make a file of that name, which few Windows programs can delete.
  const path = isWindows() && /^nul$/i.test(name) ? "\\\\.\\nul" : name;
  requirePermission("write", path);
  const probed = probe(path);
  fs().closeSync(probed.descriptor);
  let descriptor: number | undefined;
  return {
    write(data) {
      descriptor ??= fs().openSync(path, flags);
      fs().writeFileSync(descriptor, data);
    },
    close() {
      if (descriptor !== undefined) fs().closeSync(descriptor);
      else if (probed.isNew) fs().unlinkSync(path);
      return 0;
    },
  };
}

/** A pipe's writing end. It passes on its writes in order, and closes after the last. */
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
const WAIT_AFTER_SIGNAL = "trap 'exit 130' INT; trap 'exit 143' TERM; ";
/** A program that is killed cannot put the terminal's settings back itself. */
const RESTORE_TERMINAL = 'trap "stty $(stty -g 2>&- </dev/tty) 2>&- </dev/tty" EXIT; ';

function systemShell(text: string, isInteractive: boolean): string[] {
  if (isWindows()) {
    return [processHost().env?.("ComSpec") ?? "cmd.exe", "/d", "/s", "/c", `"${text}"`];
  }
  // Node and Bun give a child a socket, which it could not open as /dev/stdin. `cat` makes it a pipe.
  const pipeline = `cat 2>&- | { ${WAIT_AFTER_SIGNAL}eval "set --; $1"; }`;
  const script = WAIT_AFTER_SIGNAL + (isInteractive ? RESTORE_TERMINAL : "") + pipeline;
  return ["/bin/sh", "-c", script, "/bin/sh", text];
}

/** Text is gathered into pieces of about this length, since each write to a pipe has its cost. */
const PIECE = 65536;

/** Hears that a pipe takes no more: because of an error, or with none since it has had enough. */
type OnBroken = (error?: unknown) => void;

/** Writes to a pipe that `start` opens at the first write. `end` gives the exit code. */
function pipeSink(start: () => Writer, onBroken: OnBroken, end: Sink["close"]): Sink {
  let writer: Writer | undefined;
  let gathered = "";
  let lastPiece: Promise<unknown> | undefined;
  let sending: Promise<void> | undefined;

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
      return end();
    },
  };
}

/** Ends the process `$1` and all below it. Linux has the file, and other systems have `pgrep`. */
const END_TREE = `end() {
  for child in $(cat /proc/$1/task/$1/children || pgrep -P $1); do (end $child); done; kill $1
}; end $1 2>&-`;

/** Has the system shell run `text`, from the first write on. */
function openPipeline(text: string, isInteractive: boolean, onBroken: OnBroken): Sink {
  const command = systemShell(text, isInteractive);
  requirePermission("run", command[0]);
  let exitCode: number | Promise<number> = 0;

  function start(): Writer {
    const { child, ended } = spawn(command, "piped", "inherit", true);
    // A pager that outlived this process would keep the terminal raw.
    const stopListening = isWindows() ? undefined : onFatalSignal("SIGTERM", () => {
      spawn([command[0], "-c", END_TREE, "-", String(child.pid)], "null", "inherit");
      return ended;
    });
    exitCode = ended.finally(stopListening).catch((error) => {
      onBroken(error);
      return 1;
    });
    return writerOf(child.stdin as NodeStream);
  }

  return pipeSink(start, onBroken, () => exitCode);
}

/** Milliseconds between tries at a named pipe that is not ready. */
const RETRY = 5;

/** Calls `attempt` again for as long as it fails with `code`. A call that blocked would be deaf. */
async function retry<Result>(code: string, signal: AbortSignal, attempt: () => Result) {
  while (true) {
    try {
      return attempt();
    } catch (error) {
      if ((error as SystemError).code !== code) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY));
    if (signal.aborted) throw interruption();
  }
}

/** Waits for the pipe's reader, and later for room in it, until the signal is aborted. */
async function openNamedPipe(path: string, signal: AbortSignal, onBroken: OnBroken): Promise<Sink> {
  requirePermission("write", path);
  const { O_WRONLY, O_NONBLOCK } = fs().constants;
  const descriptor = await retry("ENXIO", signal, () => fs().openSync(path, O_WRONLY | O_NONBLOCK));
  let queue = Promise.resolve();
  const writeAll = async (bytes: Uint8Array) => {
    while (bytes.length) {
      // Of a longer write Deno may pass on a part, and then throw.
      const write = () => fs().writeSync(descriptor, bytes.subarray(0, ATOMIC_WRITE));
      bytes = bytes.subarray(await retry("EAGAIN", signal, write));
    }
  };
  const writer: Writer = {
    write: (bytes) => queue = queue.then(() => writeAll(bytes)),
    close: () => queue,
  };
  return pipeSink(() => writer, onBroken, async () => {
    await queue.catch(ignore);
    fs().closeSync(descriptor);
    return 0;
  });
}

/** A sign that no backslash escapes. `2>` is found only to be refused. */
const SIGN = /(?<!\\)(\||(?<=\s)[\d&]>|>)/;

function findSign(line: string, start: number, end: number): number | undefined {
  const index = hideQuoted(line.slice(start, end)).search(SIGN);
  // With no command before it, a sign is an ordinary word.
  return index > 0 ? start + index : undefined;
}

/** What `sh` takes as one piece: an escaped character, a comment or a closed quote. */
const SH_PIECE = /\\[^]|(?<=\s)#.*|'[^']*'|"(?:\\[^]|[^"\\])*"/g;

/** A pipeline follows the system shell's rules for quotes, and `cmd` has no further lines. */
function openIn(tail: string): string {
  if (tail[0] !== "|") return leftOpen(tail);
  return isWindows() ? "" : /['"\\]/.exec(tail.replace(SH_PIECE, "x"))?.[0] ?? "";
}

function complete(tail: string, how: Matching): MaybePromise<Offer> {
  const sign = /^>>?/.exec(tail)?.[0];
  if (!sign) return offerText([], tail, tail.length);
  const asWords = " ".repeat(sign.length) + tail.slice(sign.length);
  return offerWord(asWords, (word) => matching(completePaths(word), word, how));
}

/** The one file that is named after `>`, with the home folder for an unquoted `~`. */
function pathIn(typed: string, say: Say): string {
  const { words, open } = scan(typed);
  if (open) throw unclosed(open, say);
  const hasSign = /^\s*[>|&]/.test(typed) || findSign(typed, 0, typed.length) !== undefined;
  if (words.length !== 1 || hasSign) throw unreadable(say("the name of one file must follow >"));
  const [{ value, start }] = words;
  const home = /^~[\\/]/.test(typed.slice(start)) && homeOf(processHost());
  return home ? home + value.slice(1) : value;
}

/** The text for the system shell that is typed after `|`. */
function pipelineIn(typed: string, say: Say): string {
  if (/^\s*([|&]|$)/.test(typed)) throw unreadable(say("a command must follow |"));
  return typed.trimStart();
}

function cannotWrite(target: string, cause: unknown, say: Say): CliError {
  const values = { target: cite(target), reason: messageOf(cause) };
  return new CliError(say("cannot write to {target}: {reason}", values), { cause });
}

/** Where a redirected command's output goes at the moment. */
type Flow =
  | "to-sink"
  // The sink takes no more, or the person has given up on the command.
  | "nowhere"
  // The command has ended, so this is a job that it left running.
  | "to-terminal";

/** Runs one redirected line, from the opening of its sink to the end of its pipeline. */
async function run(
  tail: string,
  invocation: Invocation,
  command: () => Promise<Outcome>,
): Promise<Outcome> {
  const { host, signal, root: { say } } = invocation;
  const [, sign, typed] = /^(\||>>?)?(.*)/s.exec(tail)!;
  if (!sign) throw unreadable(say("only the standard output can be redirected"));
  const target = sign === "|" ? pipelineIn(typed, say) : pathIn(typed, say);
  const terminal = host.stdout;
  const input = inputOf(host);
  const region = regionOf(host);
  let flow = "to-sink" as Flow;
  let failure: unknown;
  let showBars: (() => void) | undefined;
  let closing: Promise<number> | undefined;
  await flushOutput();
  const sink = await open();

  async function open(): Promise<Sink> {
    if (sign === "|") return openPipeline(target, input.isInteractive, cutOff);
    try {
      if (stat(target)?.isFIFO()) return await openNamedPipe(target, signal, cutOff);
      return openFile(target, sign === ">>" ? "a" : "w");
    } catch (error) {
      throw isInterruption(error) ? error : cannotWrite(target, error, say);
    }
  }

  function cutOff(error: unknown): void {
    failure ??= error;
    if (flow !== "to-sink") return;
    flow = "nowhere";
    invocation.abort();
  }

  function write(data: Data): unknown {
    if (flow === "to-terminal") return terminal.write(String(data));
    if (flow === "nowhere") return undefined;
    // A pipeline prints past this process, so bars could not make way for it.
    if (sign === "|") showBars ??= region.hideBars();
    try {
      return sink.write(typeof data === "string" ? data.replace(COLOR, "") : data);
    } catch (error) {
      cutOff(error);
    }
  }

  /** Ends the sink's input, and waits for a pager, which has the terminal until then. */
  function close(): Promise<number> {
    diversion.stop();
    if (flow === "to-sink") flow = "nowhere";
    closing ??= input.keyboard.safeOutput(region, async () => {
      showBars?.();
      return await sink.close();
    });
    return closing;
  }

  const stdout = { write };
  const diversion = divertStdout(stdout);
  invocation.redirect = { stdout, isInside: diversion.isInside, close };
  const outcome = await diversion.run(command);
  const wasCutOff = flow === "nowhere" && !invocation.isInterrupted;
  // A command that succeeds with no output still empties its file, or starts its pipeline.
  if (!outcome.code && !signal.aborted) write("");
  flow = "to-terminal";
  const code = await close();
  invocation.redirect = undefined;
  if (failure) throw cannotWrite(target, failure, say);
  const hasFailed = outcome.code && !(wasCutOff && outcome.code === INTERRUPTED);
  return hasFailed ? outcome : { code, result: outcome.result };
}

/** Lets a shell's lines end in `> file`, `>> file` or `| pipeline`: `redirect: redirection()`. */
export function redirection(): Redirection {
  const token: Redirection = { kind: "redirection" };
  redirectors.set(token, { findSign, openIn, complete, run });
  return token;
}
