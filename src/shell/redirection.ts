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
import { type Data, openFile, openPipeline, type Sink } from "../runtime/sinks.ts";
import { cite } from "../text.ts";
import { COLOR } from "../width.ts";
import { controllerOf, redirectors, type Turn } from "./turn.ts";
import type { Redirection } from "./options.ts";

/** A quoted part, an escaped character, or else a sign. `2>` is found only to be refused. */
const SIGN = /'[^']*'?|"[^]*?(?:(?<!\\)"|$)|\\[ '"|>]|(?<sign>\||(?<=\s)[\d&]>|>)/g;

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
