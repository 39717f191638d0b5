// `list > file` and `list | sort`. A shell knows of it only as a `Redirector`.

import type { Outcome } from "../command/run.ts";
import { type Matching, matching, type Offer, type Soon } from "../completion.ts";
import { takeFoot } from "../editor/foot.ts";
import { CliError, INTERRUPTED, messageOf } from "../errors.ts";
import type { Say } from "../messages.ts";
import { inputOf, unreadable } from "../prompt/input.ts";
import { offerText, offerWord } from "../prompt/offers.ts";
import { completePaths } from "../prompt/paths.ts";
import { scan, unclosed } from "../prompt/words.ts";
import { divertStdout } from "../runtime/divert.ts";
import { homeOf } from "../runtime/files.ts";
import { processHost } from "../runtime/host.ts";
import { type Data, type OnBroken, openFile, openPipeline, type Sink } from "../runtime/sinks.ts";
import { cite } from "../text.ts";
import { Interrupt, type Redirector, redirectors, type Turn } from "./caller.ts";
import type { Redirection } from "./options.ts";

/** A quoted part, an escaped character, or else a sign. `2>` is found only to be refused. */
const SIGN = /'[^']*'?|"[^]*?(?:(?<!\\)"|$)|\\[ '"|>]|(?<sign>\||(?<=\s)[\d&]>|>)/g;
const COLOR = /\x1b\[[\d;:]*m/g;

function findSign(line: string, start: number, end: number): number | undefined {
  for (const { index, groups } of line.slice(start, end).matchAll(SIGN)) {
    // With no command before it, a sign is an ordinary word.
    if (groups?.sign) return index ? start + index : undefined;
  }
}

function complete(tail: string, how: Matching): Soon<Offer> {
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

function cannotWrite(target: string, cause: unknown, say: Say): CliError {
  const values = { target: cite(target), reason: messageOf(cause) };
  return new CliError(say("cannot write to {target}: {reason}", values), { cause });
}

/** Opens what a tail names. `onBroken` gets its errors in words. */
function openSink(tail: string, say: Say, onBroken: OnBroken): Sink {
  const explaining = (target: string): OnBroken => (error) =>
    onBroken(error && cannotWrite(target, error, say));
  if (tail[0] === "|") {
    const text = tail.slice(1).trimStart();
    if (!text || /^[|&]/.test(text)) throw unreadable(say("a command must follow |"));
    return openPipeline(text, inputOf(processHost()).isInteractive, explaining(text));
  }
  if (tail[0] !== ">") throw unreadable(say("only the standard output can be redirected"));
  const isAppending = tail[1] === ">";
  const path = pathIn(tail.slice(isAppending ? 2 : 1), say);
  try {
    return openFile(path, isAppending ? "a" : "w", explaining(path));
  } catch (error) {
    throw cannotWrite(path, error, say);
  }
}

/** Where a redirected command's output goes at the moment. */
type Flow =
  | "to-sink"
  // The sink takes no more, or the person has given up on the command.
  | "nowhere"
  // The command has ended, so this is a job that it left running.
  | "to-terminal";

/** One redirected line, from the opening of its sink to the end of its pipeline. */
class Redirected {
  /** The command's own: a reader that has had enough aborts it, but not the script around it. */
  readonly interrupt: Interrupt;
  private readonly outer: AbortController;
  private readonly sink: Sink;
  private readonly stdout = processHost().stdout;
  private readonly isPipeline: boolean;
  private showBars: (() => void) | undefined;
  private flow: Flow = "to-sink";
  private failure: unknown;
  private closing: Promise<number> | undefined;

  constructor(tail: string, { watcher, controller }: Interrupt, say: Say) {
    this.sink = openSink(tail, say, (error) => this.break(error));
    this.isPipeline = tail[0] === "|";
    this.outer = controller;
    this.interrupt = new Interrupt(watcher);
    const own = this.interrupt.controller;
    controller.signal.addEventListener("abort", () => own.abort());
    own.signal.addEventListener("abort", () => {
      if (this.flow === "to-sink") controller.abort();
    });
  }

  write(data: Data): unknown {
    if (this.flow === "to-terminal") return this.stdout.write(String(data));
    if (this.flow === "nowhere") return undefined;
    // A pipeline prints past this process, so bars could not make way for it.
    if (this.isPipeline) this.showBars ??= takeFoot(processHost());
    return this.sink.write(typeof data === "string" ? data.replace(COLOR, "") : data);
  }

  private break(error: unknown): void {
    this.failure ??= error;
    if (this.flow !== "to-sink") return;
    this.flow = "nowhere";
    this.interrupt.controller.abort();
  }

  /** Ends the sink's input, and waits for a pager, which has the terminal until then. */
  close(): Promise<number> {
    const host = processHost();
    if (this.flow === "to-sink") this.flow = "nowhere";
    this.closing ??= inputOf(host).screen.safeOutput(host, async () => {
      this.showBars?.();
      return await this.sink.close();
    });
    return this.closing;
  }

  /** Gives the outcome of the whole line, once its command has ended. */
  async finish(outcome: Outcome): Promise<Outcome> {
    const wasCutOff = this.flow === "nowhere" && !this.outer.signal.aborted;
    // A command that succeeds with no output still empties its file, or starts its pipeline.
    if (!outcome.code && !this.outer.signal.aborted) this.write("");
    const closing = this.close();
    this.flow = "to-terminal";
    const code = await closing;
    if (this.failure) throw this.failure;
    const hasFailed = outcome.code && !(wasCutOff && outcome.code === INTERRUPTED);
    return hasFailed ? outcome : { code, result: outcome.result };
  }
}

const run: Redirector["run"] = async (tail, turn, say, command) => {
  const line = new Redirected(tail, turn.interrupt, say);
  const stdout = { write: (data: Data) => line.write(data) };
  const diversion = divertStdout(stdout);
  const before: Turn = { ...turn, host: undefined, release: undefined };
  turn.interrupt = line.interrupt;
  turn.host = Object.create(processHost(), { stdout: { value: stdout, enumerable: true } });
  turn.release = () => {
    diversion.stop();
    return line.close();
  };
  try {
    return await line.finish(await diversion.run(command).finally(diversion.stop));
  } finally {
    Object.assign(turn, before);
  }
};

/** Lets a shell's lines end in `> file`, `>> file` or `| pipeline`: `redirect: redirection()`. */
export function redirection(): Redirection {
  const token: Redirection = { kind: "redirection" };
  redirectors.set(token, { findSign, complete, run });
  return token;
}
