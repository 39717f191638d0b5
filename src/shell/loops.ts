// The two loops over lines: one for a script, one for a person. Each resolves to the exit code.

import type { Entry } from "../editor/editor.ts";
import { CliError, INTERRUPTED } from "../errors.ts";
import { nextCommand } from "../prompt/commands.ts";
import { type Conversation, type Input, inputOf, onAbort, type Request } from "../prompt/input.ts";
import { hasColor } from "../runtime/host.ts";
import { claimInterrupt } from "../runtime/interrupts.ts";
import { escape } from "../text.ts";
import { grammarOf, highlightText, hintFor, offerFor } from "./assist.ts";
import { runLine } from "./lines.ts";
import type { ShellOptions } from "./options.ts";
import type { Session } from "./session.ts";
import { controllerOf, isAborted, type Turn } from "./turn.ts";

async function runScript(session: Session, input: Input): Promise<number> {
  const { host, options, signal, root: { say } } = session;
  const request: Request = { host, output: host.stdout, signal, say, prompts: () => ["", ""] };
  const grammar = grammarOf(session);
  const place = () => input.lineNumber ? say("line {number}", { number: input.lineNumber }) : "";
  let status = 0;
  while (!signal.aborted && (!status || options.keepGoing)) {
    let entry: Entry;
    try {
      entry = await nextCommand(input, request, grammar);
    } catch (error) {
      return session.report(error, place());
    }
    if (entry.kind !== "line") break;
    const turn = { place: place() };
    const { code, isReported } = await session.takeTurn(
      turn,
      () => runLine(session, entry.text, turn),
    );
    if (code && !isReported && signal.code === undefined) {
      session.report(new CliError(say("failed with exit code {code}", { code })), turn.place);
    }
    status = code || status;
    if (isAborted(turn) && !signal.aborted) return INTERRUPTED;
  }
  return status;
}

function promptsOf(session: Session): [string, string] {
  const { root, host, shell, options } = session;
  const text = (prompt: ShellOptions["prompt"], usual: string) => {
    try {
      return String((typeof prompt === "function" ? prompt(shell) : prompt) ?? usual);
    } catch (error) {
      session.report(error);
      return usual;
    }
  };
  const name = root.program(host) + (shell.mode === "main" ? "" : ":" + shell.mode);
  return [text(options.prompt, escape(name) + "> "), text(options.continuation, "... ")];
}

/** Asks a person for a command. Resolves to nothing after an error, which it has reported. */
async function prompt(session: Session, input: Input): Promise<Entry | undefined> {
  const { host, signal, root: { say }, options } = session;
  const { completion, hint, highlight, keys } = options;
  /** Worked out once for each line, since a prompt function may be slow. */
  let prompts: [string, string] | undefined;
  session.onChange = () => {
    prompts = undefined;
    input.screen.repaint();
  };
  // Any warning about the history's file comes before the prompt.
  if (options.history?.file) session.history();
  const request: Request = {
    host,
    output: host.stdout,
    signal,
    say,
    prompts() {
      prompts ??= promptsOf(session);
      return prompts;
    },
    history: () => session.history().entries,
    complete: (before) => offerFor(before, session),
    completion,
    keys,
    hint: hint ?? ((text) => text && hintFor(text, session)),
    highlight: highlight ??
      (hasColor(host, host.stdout) && ((text) => text && highlightText(text, session))),
  };
  try {
    return await nextCommand(input, request, grammarOf(session));
  } catch (error) {
    session.report(error);
  }
}

/** Runs a person's line. The first Ctrl-C aborts its signal, and the second gives up on it. */
async function runWatched(
  session: Session,
  input: Input,
  conversation: Conversation,
  line: string,
): Promise<void> {
  const turn: Turn = { isWatched: true };
  const controller = controllerOf(turn);
  const runToEnd = async () => {
    await session.guard(() => session.history().add(line));
    await runLine(session, line, turn);
    await session.initialize();
  };
  await session.takeTurn(turn, () =>
    new Promise<void>((resolve, reject) => {
      const running = runToEnd().then(resolve, reject);
      const onInterrupt = async () => {
        if (!controller.signal.aborted) return controller.abort();
        await Promise.allSettled([turn.release?.()]);
        input.abandonedCount++;
        running.then(() => input.abandonedCount--);
        resolve();
      };
      conversation.phase = { kind: "running", onInterrupt };
    }));
  // `exit` aborts its own line, but that is no Ctrl-C.
  if (controller.signal.aborted && !session.signal.aborted) input.pasted = undefined;
}

async function converse(session: Session, input: Input): Promise<number> {
  const { host, signal, root: { say } } = session;
  const outer = input.conversation;
  const conversation: Conversation = { signal, phase: { kind: "prompting" } };
  const interrupt = () => input.conversation?.phase.onInterrupt?.();
  input.conversation = conversation;
  const unclaim = claimInterrupt(host);
  // One listener for all shells and their whole time leaves no moment in which Ctrl-C would kill.
  const stopListening = outer
    ? onAbort(outer.signal, () => session.stop())
    : host.onInterrupt?.(interrupt) ?? input.screen.watchForInterrupt(interrupt);
  try {
    while (!signal.aborted) {
      const entry = await prompt(session, input);
      if (entry?.kind === "end") break;
      if (entry?.kind === "interrupt" && !entry.text) {
        if (conversation.phase.kind === "warned") return INTERRUPTED;
        host.stderr.write(say("Press Ctrl-C again, or Ctrl-D, to exit.") + "\n");
        // Between two prompts the terminal is not raw, so a quick second Ctrl-C comes as a signal.
        conversation.phase = { kind: "warned", onInterrupt: () => session.stop(INTERRUPTED) };
        continue;
      }
      if (entry?.kind === "line") await runWatched(session, input, conversation, entry.text);
      conversation.phase = { kind: "prompting" };
    }
    return 0;
  } finally {
    input.conversation = outer;
    // What was pasted after a sub-shell's `exit` is meant for the shell around it.
    if (!outer) input.pasted = undefined;
    unclaim();
    stopListening();
  }
}

export async function loop(session: Session): Promise<number> {
  const input = inputOf(session.host);
  session.begin();
  const { signal } = session;
  const failure = await session.initialize();
  const code = input.isInteractive
    ? await converse(session, input)
    : failure || await runScript(session, input);
  const exitCode = signal.code ?? code;
  session.host.exitCode = exitCode;
  return exitCode;
}
