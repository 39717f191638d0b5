// The two loops over lines: one for a script, one for a person. Each resolves to the exit code.

import { CliError, INTERRUPTED } from "../errors.ts";
import { hasColor } from "../runtime/host.ts";
import { escape } from "../text.ts";
import { assistant } from "./assist.ts";
import type { Input, Request } from "../prompt/input.ts";
import type { Session, ShellOptions } from "./session.ts";

export async function runScript(session: Session, input: Input): Promise<number> {
  const { root, host, scope, options, stopper: signal } = session;
  const request: Request = { host, output: host.stdout, signal, prompts: () => ["", ""] };
  const { openIn } = assistant(root, scope);
  const place = () => `line ${input.commandLine}`;
  let status = 0;
  while (!signal.aborted && (!status || options.keepGoing)) {
    let entry;
    try {
      entry = await input.readCommand(request, openIn);
    } catch (error) {
      return session.report(error, place());
    }
    if (entry.kind !== "line") break;
    const run = session.run = session.newRun(place());
    const { code, isReported } = await session.runLine(entry.text, run);
    session.run = undefined;
    if (code && !isReported && session.stopCode === undefined) {
      session.report(new CliError(`failed with exit code ${code}`), run.place);
    }
    status = code || status;
    if (run.controller?.signal.aborted && !signal.aborted) return INTERRUPTED;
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

/** Starts a typed line. The first Ctrl-C aborts its signal; the second stops waiting for it. */
function launch(session: Session, input: Input, line: string) {
  const controller = new AbortController();
  const run = session.run = { ...session.newRun(), controller, isWatched: true };
  const running = session.guard(() => session.history().add(line))
    .then(() => session.runLine(line, run))
    .then(() => session.initialize());
  let abandon: (value?: unknown) => void;
  const interrupt = () => {
    if (!controller.signal.aborted) return controller.abort();
    input.abandoned++;
    void running.then(() => input.abandoned--);
    abandon();
  };
  const over = Promise.race([running, new Promise((resolve) => abandon = resolve)]).then(() => {
    if (controller.signal.aborted) input.dropPasted();
    session.run = undefined;
  });
  return { interrupt, over };
}

export async function converse(session: Session, input: Input): Promise<number> {
  const { root, host, scope, options, stopper: signal } = session;
  const { completion, hint, highlight } = options;
  const assist = assistant(root, scope, completion?.ignoreCase);
  // Worked out once for each line, since a prompt function may be slow.
  let prompts: [string, string] | undefined;
  const request: Request = {
    host,
    output: host.stdout,
    signal,
    prompts: () => prompts ??= promptsOf(session),
    history: () => session.history().entries,
    complete: assist.complete,
    completion,
    hint: hint ?? assist.hint,
    highlight: highlight ?? (hasColor(host, host.stdout) && assist.highlight),
  };
  session.onChange = () => {
    prompts = undefined;
    input.screen.repaint();
  };

  // One listener for the whole session leaves no moment in which Ctrl-C would kill it.
  let command: ReturnType<typeof launch> | undefined;
  let isWarned = false;
  // Between two prompts the terminal is not raw, and a quick second Ctrl-C comes as a signal.
  const interrupt = () => command ? command.interrupt() : isWarned && session.stop(INTERRUPTED);
  const stopWatching = host.onInterrupt?.(interrupt) ?? input.screen.watchForInterrupt(interrupt);
  try {
    while (!signal.aborted) {
      session.history(); // Any warning about its file comes before the prompt.
      prompts = undefined;
      input.isAtPrompt = true;
      const entry = await input.readCommand(request, assist.openIn).catch((error) =>
        void session.report(error)
      );
      input.isAtPrompt = false;
      if (entry?.kind === "end") break;
      const isLeaving = entry?.kind === "interrupt" && !entry.text;
      if (isLeaving && isWarned) return INTERRUPTED;
      if (isLeaving) host.stderr.write("Press Ctrl-C again, or Ctrl-D, to exit.\n");
      isWarned = isLeaving;
      if (entry?.kind !== "line") continue;
      command = launch(session, input, entry.text);
      await command.over;
      command = undefined;
    }
    return 0;
  } finally {
    session.onChange = undefined;
    input.dropPasted();
    stopWatching();
  }
}
