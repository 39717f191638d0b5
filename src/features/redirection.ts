// `list > file` and `list | sort`, and the completion of paths. A shell knows only a `Redirector`.

import type { Outcome } from "../command/invocation.ts";
import {
  type Completion,
  type Matching,
  matching,
  type MaybePromise,
  type Offer,
} from "../completion.ts";
import { takeFoot } from "../editor/screen.ts";
import type { Say } from "../messages.ts";
import { spawn } from "../runtime/children.ts";
import { fs, homeOf, requirePermission, stat } from "../runtime/files.ts";
import { type Emitter, isWindows, processHost } from "../runtime/host.ts";
import { type Data, divertStdout } from "../runtime/patches.ts";
import { inputOf, unreadable } from "../shell/read.ts";
import { controllerOf, type Redirection, redirectors, type Turn } from "../shell/session.ts";
import { offerText, offerWord, scan, unclosed } from "../shell/words.ts";
import { cite, CliError, COLOR, INTERRUPTED, messageOf } from "../text.ts";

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
function openPipeline(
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

/** A quoted part, an escaped character, or else a sign. `2>` is found only to be refused. */
const SIGN = /'[^']*'?|"[^]*?(?:(?<!\\)"|$)|\\[ '"|>]|(?<sign>\||(?<=\s)[\d&]>|>)/g;

function findSign(line: string, start: number, end: number): number | undefined {
  for (const { index, groups } of line.slice(start, end).matchAll(SIGN)) {
    // With no command before it, a sign is an ordinary word.
    if (groups?.sign) return index ? start + index : undefined;
  }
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
  turn: Turn,
  say: Say,
  command: () => Promise<Outcome>,
): Promise<Outcome> {
  const [, sign, typed] = /^(\||>>?)?(.*)/s.exec(tail)!;
  if (!sign) throw unreadable(say("only the standard output can be redirected"));
  const target = sign === "|" ? pipelineIn(typed, say) : pathIn(typed, say);
  const host = processHost();
  const terminal = host.stdout;
  const input = inputOf(host);
  const outer = controllerOf(turn);
  // The command has its own: a reader that has had enough aborts it, but not the script around it.
  const own = new AbortController();
  const sink = open();
  let flow = "to-sink" as Flow;
  let failure: unknown;
  let showBars: (() => void) | undefined;
  let closing: Promise<number> | undefined;

  function open(): Sink {
    if (sign === "|") return openPipeline(target, input.isInteractive, cutOff);
    try {
      return openFile(target, sign === ">>" ? "a" : "w");
    } catch (error) {
      throw cannotWrite(target, error, say);
    }
  }

  function cutOff(error: unknown): void {
    failure ??= error;
    if (flow !== "to-sink") return;
    flow = "nowhere";
    own.abort();
  }

  function write(data: Data): unknown {
    if (flow === "to-terminal") return terminal.write(String(data));
    if (flow === "nowhere") return undefined;
    // A pipeline prints past this process, so bars could not make way for it.
    if (sign === "|") showBars ??= takeFoot(host);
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
    closing ??= input.screen.safeOutput(host, async () => {
      showBars?.();
      return await sink.close();
    });
    return closing;
  }

  outer.signal.addEventListener("abort", () => own.abort());
  own.signal.addEventListener("abort", () => {
    if (flow === "to-sink") outer.abort();
  });
  const stdout = { write };
  const diversion = divertStdout(stdout);
  turn.controller = own;
  turn.host = Object.create(host, { stdout: { value: stdout, enumerable: true } });
  turn.release = close;
  try {
    const outcome = await diversion.run(command);
    const wasCutOff = flow === "nowhere" && !outer.signal.aborted;
    // A command that succeeds with no output still empties its file, or starts its pipeline.
    if (!outcome.code && !outer.signal.aborted) write("");
    flow = "to-terminal";
    const code = await close();
    if (failure) throw cannotWrite(target, failure, say);
    const hasFailed = outcome.code && !(wasCutOff && outcome.code === INTERRUPTED);
    return hasFailed ? outcome : { code, result: outcome.result };
  } finally {
    Object.assign(turn, { controller: outer, host: undefined, release: undefined });
  }
}

/** Lets a shell's lines end in `> file`, `>> file` or `| pipeline`: `redirect: redirection()`. */
export function redirection(): Redirection {
  const token: Redirection = { kind: "redirection" };
  redirectors.set(token, { findSign, complete, run });
  return token;
}
