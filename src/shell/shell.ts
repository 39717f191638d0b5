// Runs a session's lines, whoever gives them: a person, a script, argv or the author's code.

import { builderOf } from "../command/cli.ts";
import { createPrinter, INVOCATION, type Invocation, type Outcome } from "../command/invocation.ts";
import { parseLoaded, ParseResult } from "../command/parser.ts";
import type { Command, Shell } from "../command/types.ts";
import { checkKeys, type Entry } from "../editor/editor.ts";
import { regionOf } from "../editor/region.ts";
import {
  hasColor,
  type Host,
  isProcessHost,
  noteInterrupt,
  processHost,
  pushInterruptHandler,
  stopAll,
  wordsOf,
} from "../runtime/host.ts";
import { keepOutputsOpen } from "../runtime/patches.ts";
import { CliError, escape, INTERRUPTED } from "../text.ts";
import { type Input, inputOf, nextCommand, onAbort, type Request, unreadable } from "./read.ts";
import {
  createScope,
  grammarOf,
  highlightText,
  hintFor,
  interpret,
  interpretLoaded,
  isStatement,
  type Language,
  offerFor,
  readStatement,
  redirectors,
  Session,
  type ShellOptions,
  type ShellParts,
  statementIn,
} from "./session.ts";
import { lookAlikeAdvice, MAX_WORDS, quote, unclosed } from "./words.ts";

/** Settles how a line has ended, and tells `onCommand`. */
async function conclude(session: Session, line: string, own: Outcome): Promise<Outcome> {
  const { onCommand } = session.options;
  const outcome = session.isRunaway ? { code: 1, isReported: true } : own;
  const { code, result, error } = outcome;
  if (onCommand) await session.guard(() => onCommand({ line, code, result, error }));
  return outcome;
}

/** Gives nothing for an empty line, and rejects if the line does not get as far as a command. */
async function execute(
  session: Session,
  invocation: Invocation,
  line: string,
  language: Language,
): Promise<Outcome | undefined> {
  const { root: { say }, redirector } = language;
  if (isStatement(line, language)) {
    return await invocation.execute(readStatement(["--", line], language));
  }
  let read = interpret(line, language);
  if (!read.words.length && read.rawStart === undefined) return undefined;
  if (read.parsed.settle().node.load) {
    read = await interpretLoaded(line, language);
    const code = await session.initialize() || (invocation.signal.aborted && INTERRUPTED);
    if (code) return { code, isReported: true };
  }
  const { parsed, words, open, tailStart } = read;
  if (words.length > MAX_WORDS) {
    throw unreadable(say("the line has more than {count} words", { count: MAX_WORDS }));
  }
  if (open && open !== "\\") parsed.setProblem(unclosed(open, say));
  const command = () => invocation.execute(parsed);
  const outcome =
    await (redirector && tailStart
      ? redirector.run(line.slice(tailStart), invocation, command)
      : command());
  const advice = Boolean(outcome.error) && outcome.code !== INTERRUPTED &&
    lookAlikeAdvice(line.slice(0, read.rawStart ?? tailStart), say);
  if (advice) invocation.fail(new CliError(advice));
  return outcome;
}

async function runLine(session: Session, invocation: Invocation): Promise<Outcome> {
  const line = invocation.origin.line!;
  invocation.start();
  try {
    const failure = session.needsInit && await session.initialize();
    if (failure) return { code: failure };
    const language = session.language();
    // Code may have put a line together from anyone's data, so its `>` and `|` are ordinary.
    if (session.parts.background.has(invocation)) language.redirector = undefined;
    const outcome = await execute(session, invocation, line, language)
      .catch((error) => invocation.fail(error));
    return outcome ? await conclude(session, line, outcome) : { code: 0 };
  } finally {
    invocation.end();
  }
}

const MAX_DEPTH = 1000;

/** Makes the function that runs lines for the author. */
function createExec(): (session: Session, line: string) => Promise<number> {
  let startedCount = 0;
  let pause: Promise<void> | undefined;
  return async (session, line) => {
    const { foreground, parts: { background, stopped }, root: { say } } = session;
    // Only a redirection can tell a timer's line from one that its command runs.
    const parent = foreground?.redirect?.isInside() === false ? undefined : foreground;
    const invocation = session.createInvocation({ line, parent, place: parent?.origin.place });
    if (background.size >= MAX_DEPTH && !session.isRunaway) {
      session.isRunaway = true;
      const message = say("commands are nested more than {depth} deep", { depth: MAX_DEPTH });
      invocation.fail(new CliError(message));
    }
    if (session.isRunaway) return 1;
    if (stopped.size) return INTERRUPTED;
    // Now and then the event loop must turn, or lines that follow each other would freeze the shell.
    startedCount++;
    if (startedCount % MAX_DEPTH === 0) pause = new Promise((resolve) => setTimeout(resolve));
    // All later lines wait here too, so they stay in order. Lines that are started together are not
    // inside each other, so none counts before all are in.
    await pause;
    if (session.signal.aborted) return INTERRUPTED;
    background.add(invocation);
    const { code } = await runLine(session, invocation);
    background.delete(invocation);
    stopped.delete(invocation);
    if (!background.size && !session.foreground) session.isRunaway = false;
    return code;
  };
}

/** Whether argv has nothing but root options. */
function opensShell({ node, positionalCount, rest, request, problem }: ParseResult): boolean {
  return !node.parent && !positionalCount && !rest.length && !request && !problem;
}

/** Whether argv asks for help or completion, which run none of the author's code. */
function asksAboutProgram({ request, node }: ParseResult): boolean {
  return Boolean(request) || node.isStandalone;
}

/** The statement that argv is, or else its command, loaded. */
async function readArgv(session: Session, words: readonly string[]): Promise<ParseResult> {
  const { root, host, shell, options } = session;
  const note = root.say("Run {program} with no command to open its shell.", {
    program: root.program(host),
  });
  const scope = { ...createScope(shell.mode, options), note };
  const read = () => new ParseResult(root, words, scope);
  const parsed = read();
  if (opensShell(parsed)) return parsed;
  try {
    const statement = !asksAboutProgram(parsed) &&
      statementIn(words, { ...session.language(), scope });
    // A statement does not know the root's local options, so it may take their value for itself.
    if (statement && (!statement.problem || parsed.problem)) return statement;
  } catch (error) {
    parsed.setProblem(error);
    return parsed;
  }
  return await parseLoaded(() => read().settle());
}

/** Makes the root options of argv hold for the session, and runs their actions. */
async function keepOptions(session: Session, parsed: ParseResult): Promise<number> {
  const invocation = session.createInvocation();
  invocation.start();
  const { resolver, ctx } = invocation.prepare(parsed);
  const read = () => {
    session.sessionOptions = [...resolver.readLine().values.values()];
    Object.assign(ctx.given, resolver.given);
  };
  const { code } = await session.runInForeground(
    invocation,
    () => invocation.attempt(read, () => invocation.runOptionActions()),
  );
  invocation.end();
  return code;
}

/** Runs the command in argv. With nothing but root options, it keeps them and starts the loop. */
async function runArgv(
  session: Session,
  invocation: Invocation,
  words: readonly string[],
): Promise<number> {
  const { root, signal } = session;
  const parsed = await readArgv(session, words);
  if (asksAboutProgram(parsed) || parsed.node.load) return (await invocation.execute(parsed)).code;
  if (opensShell(parsed)) {
    const failure = await keepOptions(session, parsed);
    return failure || signal.aborted ? session.stopCode ?? failure : startLoop(session);
  }
  const { revision } = root;
  const failure = await session.initialize();
  if (failure || signal.aborted) return session.stopCode ?? failure;
  // An `init` may add what the words name, and loading that may bring another `init`.
  if (root.revision !== revision) return runArgv(session, invocation, words);
  const { code } = await session.runInForeground(
    invocation,
    async () => conclude(session, words.map(quote).join(" "), await invocation.execute(parsed)),
  );
  return session.stopCode ?? code;
}

async function runScript(session: Session, input: Input): Promise<number> {
  const { host, options, signal, root: { say } } = session;
  const request: Request = { host, output: host.stdout, signal, say, prompts: () => ["", ""] };
  const grammar = grammarOf(session);
  const placeOf = (number?: number) => number ? say("line {number}", { number }) : "";
  let status = 0;
  while (!signal.aborted && (!status || options.keepGoing)) {
    let entry: Entry;
    try {
      entry = await nextCommand(input, request, grammar);
    } catch (error) {
      return session.report(error, placeOf(input.lineNumber));
    }
    if (entry.kind !== "line") break;
    const { lineNumber } = input;
    const invocation = session.createInvocation({
      line: entry.text,
      place: () => placeOf(lineNumber),
    });
    const { code, isReported } = await session.runInForeground(
      invocation,
      () => runLine(session, invocation),
    );
    if (code && !isReported && session.stopCode === undefined) {
      invocation.fail(new CliError(say("failed with exit code {code}", { code })));
    }
    status = code || status;
    if (invocation.isInterrupted && !signal.aborted) return INTERRUPTED;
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
  const isColored = hasColor(session.printer, host.stdout);
  /** Worked out once for each line, since a prompt function may be slow. */
  let prompts: [string, string] | undefined;
  session.onChange = () => {
    prompts = undefined;
    regionOf(host).repaint();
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
    options: {
      ...options,
      hint: options.hint ?? ((text) => text && hintFor(text, session)),
      highlight: options.highlight ??
        (isColored && ((text) => text && highlightText(text, session))),
    },
  };
  try {
    return await nextCommand(input, request, grammarOf(session));
  } catch (error) {
    session.report(error);
  }
}

/** Runs a person's line. The first Ctrl-C aborts its signal, and the second gives up on it. */
async function runTyped(session: Session, input: Input, line: string): Promise<void> {
  const invocation = session.createInvocation({ line });
  let releaseInterrupt!: () => void;
  const abandoned = new Promise<"abandoned">((resolve) => {
    releaseInterrupt = pushInterruptHandler(session.host, () => {
      if (invocation.isInterrupted) resolve("abandoned");
      else invocation.interrupt();
    });
  });
  await session.runInForeground(invocation, async () => {
    const running = session.guard(() => session.history().add(line))
      .then(() => runLine(session, invocation))
      .then(() => session.initialize());
    if (await Promise.race([running, abandoned]) !== "abandoned") return;
    await Promise.allSettled([invocation.redirect?.close()]);
    invocation.cleanUp();
    invocation.end();
    input.abandonedCount++;
    running.then(() => input.abandonedCount--);
  }).finally(releaseInterrupt);
  if (invocation.isInterrupted) input.pasted = undefined;
}

async function converse(session: Session, input: Input): Promise<number> {
  const { host, signal, root: { say } } = session;
  const outer = input.shell;
  /** Whether the person was told that another Ctrl-C will exit. */
  let isWarned = false;
  input.shell = session;
  session.isInteractive = true;
  const stopListening = stopAll([
    // Between two prompts the terminal is not raw, so Ctrl-C comes as a signal, which must not kill.
    pushInterruptHandler(host, () => {
      if (isWarned) session.stop(INTERRUPTED);
    }),
    onAbort(outer?.signal, () => session.stop()),
    outer || host.onInterrupt ? undefined : input.keyboard.watchForInterrupt(host),
  ]);
  try {
    while (!signal.aborted) {
      const entry = await prompt(session, input);
      const isLeaving = entry?.kind === "interrupt" && !entry.text;
      if (entry?.kind === "end") session.stop();
      else if (isLeaving && isWarned) session.stop(INTERRUPTED);
      else if (isLeaving) host.stderr.write(say("Press Ctrl-C again, or Ctrl-D, to exit.") + "\n");
      isWarned = isLeaving;
      if (entry?.kind === "line") await runTyped(session, input, entry.text);
    }
    return 0;
  } finally {
    input.shell = outer;
    session.isInteractive = false;
    // What was pasted after a sub-shell's `exit` is meant for the shell around it.
    if (!outer) input.pasted = undefined;
    stopListening();
    // A person who leaves with Ctrl-C does not mean to end a script around the shell.
    noteInterrupt(undefined);
  }
}

/** Calls `onStart` with what a command of the root would get, though no option is required yet. */
async function announceStart(session: Session): Promise<number> {
  const { root, shell, options } = session;
  if (!options.onStart) return 0;
  return await session.guard(async () => {
    const parsed = new ParseResult(root, [], session.lineScope());
    const { resolver, ctx } = session.createInvocation().prepare(parsed);
    Object.assign(ctx.given, resolver.gather().given);
    // The later ranks ask a person.
    for (const source of root.table.sources) if (!source.rank) await source.supply(ctx, true);
    await options.onStart!(resolver.argsSoFar(), shell);
  });
}

async function loop(session: Session): Promise<number> {
  const input = inputOf(session.host);
  const stopKeeping = isProcessHost(session.host) ? keepOutputsOpen() : undefined;
  try {
    const failure = await session.initialize();
    const code = (!input.isInteractive && failure) || await announceStart(session) ||
      await (input.isInteractive ? converse : runScript)(session, input);
    return session.stopCode ?? code;
  } finally {
    stopKeeping?.();
    session.loop = undefined;
  }
}

function startLoop(session: Session): Promise<number> {
  session.loop = session.createInvocation().runProgram(() => loop(session), "shell");
  return session.loop;
}

/** Makes a shell over a program's commands. It adds `help`, `history`, `clear` and `exit`. */
export function shell<State = Record<string, unknown>, Values = Record<string, unknown>>(
  app: Command & { parse(): { args: Values } },
  options: ShellOptions<State, NoInfer<Values>> = {},
): Shell<State> {
  const { root } = builderOf(app).node;
  checkKeys(options.keys);
  if (options.redirect && !redirectors.has(options.redirect)) {
    throw new TypeError("write redirect: redirection()");
  }
  let state = options.state ?? {} as State;
  let mode = options.mode ?? "main";
  const exec = createExec();
  const changed = () => sessions.forEach((session) => session.onChange?.());

  /** The session of the action that is calling, or else the one that began last. */
  function current(): Session {
    return sessions.findLast(({ foreground }) => foreground?.isCalling) ?? sessions.at(-1)!;
  }

  async function inSession(host: Host, work: (session: Session) => Promise<number>) {
    const session = new Session(parts, host, current().sessionOptions);
    parts.stopped.clear();
    sessions.push(session);
    try {
      return await work(session);
    } finally {
      sessions.splice(sessions.indexOf(session), 1);
    }
  }

  /** A host has one loop at a time. */
  function startOn(host: Host): Promise<number> {
    const running = sessions.find((session) => session.host === host && session.loop);
    return running?.loop ?? inSession(host, startLoop);
  }

  const self: Shell<State> & { [INVOCATION]: Invocation } = {
    get [INVOCATION]() {
      return current().createInvocation();
    },
    ...createPrinter(() => current().printer),
    get mode() {
      return mode;
    },
    set mode(name) {
      mode = name;
      changed();
    },
    get state() {
      return state;
    },
    set state(value) {
      state = value;
      changed();
    },
    start: () => startOn(current().host),
    stop(code) {
      for (const session of sessions) session.stop(code);
      sessions[0] = new Session(parts, sessions[0].host);
    },

    run(argv, { host = current().host } = {}) {
      const words = wordsOf(argv ?? host.argv ?? []);
      // Reading no words would only delay the first prompt.
      if (!words.length) return startOn(host);
      const place = current().foreground?.origin.place;
      return inSession(host, (session) => {
        const invocation = session.createInvocation({ place });
        return invocation.runProgram(() => runArgv(session, invocation, words));
      });
    },

    exec: (line) => exec(current(), line),
    safeOutput(print) {
      const { host } = current();
      return inputOf(host).keyboard.safeOutput(regionOf(host), print);
    },
  };
  // A session never looks into the state, so it need not know its type.
  const parts = {
    root,
    options,
    shell: self,
    histories: new Map(),
    initialized: new WeakSet(),
    background: new Set(),
    stopped: new Set(),
  } as ShellParts;
  /** One for each `run` or `start` under way. The first serves while there is none. */
  const sessions = [new Session(parts, options.host ?? processHost())];
  return self;
}
