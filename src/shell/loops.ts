// The two loops over lines: one for a script, one for a person. Each resolves to the exit code.

import type { Entry } from "../editor/editor.ts";
import { CliError, INTERRUPTED } from "../errors.ts";
import { commandReaderOf } from "../prompt/commands.ts";
import type { Input, Request } from "../prompt/input.ts";
import { hasColor } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { claimInterrupt } from "../runtime/interrupts.ts";
import { stopAll } from "../runtime/terminal.ts";
import { escape } from "../text.ts";
import { type Assistant, createAssistant } from "./assist.ts";
import { Interrupt, type Turn } from "./caller.ts";
import type { ShellOptions } from "./options.ts";
import type { Session } from "./session.ts";

export async function runScript(session: Session, input: Input): Promise<number> {
  const { host, options, signal, root: { say } } = session;
  const request: Request = { host, output: host.stdout, signal, say, prompts: () => ["", ""] };
  const grammar = createAssistant(session);
  const reader = commandReaderOf(input);
  const place = () => say("line {number}", { number: reader.lineNumber });
  let status = 0;
  while (!signal.aborted && (!status || options.keepGoing)) {
    let entry: Entry;
    try {
      entry = await reader.readCommand(request, grammar);
    } catch (error) {
      return session.report(error, reader.lineNumber ? place() : undefined);
    }
    if (entry.kind !== "line") break;
    const turn = { interrupt: new Interrupt("command"), place: place() };
    const { code, isReported } = await session.takeTurn(
      turn,
      () => session.runLine(entry.text, turn),
    );
    if (code && !isReported && signal.code === undefined) {
      session.report(new CliError(say("failed with exit code {code}", { code })), turn.place);
    }
    status = code || status;
    if (turn.interrupt.isAborted && !signal.aborted) return INTERRUPTED;
  }
  return status;
}

function promptsOf(session: Session): [string, string] {
  const { root, host, mode, shell, options } = session;
  const text = (prompt: ShellOptions["prompt"], usual: string) => {
    try {
      return String((typeof prompt === "function" ? prompt(shell) : prompt) ?? usual);
    } catch (error) {
      session.report(error);
      return usual;
    }
  };
  const name = root.program(host) + (mode === "main" ? "" : ":" + mode);
  return [text(options.prompt, escape(name) + "> "), text(options.continuation, "... ")];
}

/** What Ctrl-C means at each moment of a conversation. */
type Phase =
  | { kind: "prompting" }
  // The person was told that another Ctrl-C will exit.
  | { kind: "warned" }
  // The first Ctrl-C aborts the command's signal, and the second gives up on the command.
  | { kind: "running"; interrupt: Interrupt; giveUp(): void };

/** The loop for a person. */
class Conversation {
  readonly session: Session;
  private readonly input: Input;
  private readonly assistant: Assistant;
  private phase: Phase = { kind: "prompting" };
  /** Worked out once for each line, since a prompt function may be slow. */
  private prompts: [string, string] | undefined;

  constructor(session: Session, input: Input) {
    this.session = session;
    this.input = input;
    this.assistant = createAssistant(session);
  }

  async loop(): Promise<number> {
    const { host, signal, root: { say } } = this.session;
    const request = this.createRequest();
    while (!signal.aborted) {
      const entry = await this.read(request);
      if (entry?.kind === "end") break;
      if (entry?.kind === "interrupt" && !entry.text) {
        if (this.phase.kind === "warned") return INTERRUPTED;
        host.stderr.write(say("Press Ctrl-C again, or Ctrl-D, to exit.") + "\n");
        this.phase = { kind: "warned" };
        continue;
      }
      if (entry?.kind === "line") await this.run(entry.text);
      this.phase = { kind: "prompting" };
    }
    return 0;
  }

  /** Takes a Ctrl-C that no prompt has read. */
  interrupt(): void {
    const { phase } = this;
    // Between two prompts the terminal is not raw, so a quick second Ctrl-C comes as a signal.
    if (phase.kind === "warned") this.session.stop(INTERRUPTED);
    if (phase.kind !== "running") return;
    if (phase.interrupt.isAborted) phase.giveUp();
    else phase.interrupt.controller.abort();
  }

  refreshPrompt(): void {
    this.prompts = undefined;
    this.input.screen.repaint();
  }

  private createRequest(): Request {
    const { session, assistant } = this;
    const { host, signal, root: { say }, options: { completion, hint, highlight, keys } } = session;
    return {
      host,
      output: host.stdout,
      signal,
      say,
      prompts: () => {
        this.prompts ??= promptsOf(session);
        return this.prompts;
      },
      history: () => session.history().entries,
      complete: assistant.complete,
      completion,
      keys,
      hint: hint ?? assistant.hint,
      highlight: highlight ?? (hasColor(host, host.stdout) && assistant.highlight),
    };
  }

  /** Resolves to nothing if the input could not be read, which it has then reported. */
  private async read(request: Request): Promise<Entry | undefined> {
    const { session, input, assistant } = this;
    session.history(); // Any warning about its file comes before the prompt.
    this.prompts = undefined;
    try {
      return await input.whileAtPrompt(commandReaderOf(input).readCommand(request, assistant));
    } catch (error) {
      session.report(error);
    }
  }

  private async run(line: string): Promise<void> {
    const { session, input } = this;
    const interrupt = new Interrupt("shell");
    const turn: Turn = { interrupt };
    const runToEnd = async () => {
      await session.guard(() => session.history().add(line));
      await session.runLine(line, turn);
      await session.initialize();
    };
    await session.takeTurn(turn, () =>
      new Promise((resolve, reject) => {
        const running = runToEnd().then(resolve, reject);
        const giveUp = async () => {
          await Promise.allSettled([turn.release?.()]);
          input.abandon(running);
          resolve(undefined);
        };
        this.phase = { kind: "running", interrupt, giveUp };
      }));
    // `exit` aborts its own line, but that is no Ctrl-C.
    if (interrupt.isAborted && !session.signal.aborted) commandReaderOf(input).dropPasted();
  }
}

/** The innermost conversation on each input. Those around it wait in the commands that began it. */
const innermost = new WeakMap<Input, Conversation | undefined>();

/** One listener for the whole session leaves no moment in which Ctrl-C would kill it. */
function watchInterrupts(host: Host, input: Input): () => void {
  const interrupt = () => innermost.get(input)?.interrupt();
  return host.onInterrupt?.(interrupt) ?? input.screen.watchForInterrupt(interrupt);
}

export async function converse(session: Session, input: Input): Promise<number> {
  const conversation = new Conversation(session, input);
  const outer = innermost.get(input);
  innermost.set(input, conversation);
  const leave = stopAll([
    session.onChange(() => conversation.refreshPrompt()),
    claimInterrupt(session.host),
    outer ? outer.session.onStop(() => session.stop()) : watchInterrupts(session.host, input),
  ]);
  try {
    return await conversation.loop();
  } finally {
    innermost.set(input, outer);
    // What was pasted after a sub-shell's `exit` is meant for the shell around it.
    if (!outer) commandReaderOf(input).dropPasted();
    leave();
  }
}
