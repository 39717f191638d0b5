// Runs a session's lines, whoever gives them: a person, a script, argv or the author's code.

import { builderOf } from "../command/cli.ts";
import { createPrinter, type Outcome, Run } from "../command/invocation.ts";
import { parseLoaded, ParseResult } from "../command/parser.ts";
import type { Command, Shell } from "../command/types.ts";
import { checkKeys, type Entry } from "../editor/editor.ts";
import { claimInterrupt, hasColor, wordsOf } from "../runtime/host.ts";
import { LINK, type Link } from "../runtime/link.ts";
import { CliError, escape, INTERRUPTED } from "../text.ts";
import {
  type Conversation,
  type Input,
  inputOf,
  nextCommand,
  onAbort,
  type Request,
  unreadable,
} from "./read.ts";
import {
  controllerOf,
  createScope,
  grammarOf,
  highlightText,
  hintFor,
  interpret,
  interpretLoaded,
  isAborted,
  isStatement,
  type Language,
  offerFor,
  readStatement,
  redirectors,
  Session,
  type ShellOptions,
  statementIn,
  type Turn,
} from "./session.ts";
import { MAX_WORDS, quote, unclosed } from "./words.ts";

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
  line: string,
  turn: Turn,
  language: Language,
): Promise<Outcome | undefined> {
  const { root: { say }, redirector } = language;
  const run = (parsed: ParseResult) =>
    new Run(parsed, session.caller(parsed, turn, line)).execute();
  if (isStatement(line, language)) return await run(readStatement(["--", line], language));
  let read = interpret(line, language);
  if (!read.words.length && read.rawStart === undefined) return undefined;
  if (read.parsed.settle().node.load) {
    read = await interpretLoaded(line, language);
    const failure = await session.initialize();
    if (failure || isAborted(turn)) return { code: failure || INTERRUPTED, isReported: true };
  }
  const { parsed, words, open, tailStart } = read;
  if (words.length > MAX_WORDS) {
    throw unreadable(say("the line has more than {count} words", { count: MAX_WORDS }));
  }
  if (open && open !== "\\") parsed.setProblem(unclosed(open, say));
  if (!redirector || !tailStart) return await run(parsed);
  return await redirector.run(line.slice(tailStart), turn, say, () => run(parsed));
}

/** Code may have put a line together from anyone's data, so its signs are ordinary. */
async function runLine(
  session: Session,
  line: string,
  turn: Turn,
  giver?: "code",
): Promise<Outcome> {
  const failure = await session.initialize();
  if (failure) return { code: failure };
  const language = session.language();
  if (giver === "code") language.redirector = undefined;
  let outcome: Outcome | undefined;
  try {
    outcome = await execute(session, line, turn, language);
  } catch (error) {
    outcome = { code: session.report(error, turn.place), error, isReported: true };
  }
  return outcome ? conclude(session, line, outcome) : { code: 0 };
}

const MAX_DEPTH = 1000;

/** Makes the function that runs lines for the author. */
function createExec(session: Session): (line: string) => Promise<number> {
  let startedCount = 0;
  let unfinishedCount = 0;
  let pause: Promise<void> | undefined;
  return async (line) => {
    const { host, turn = {}, root: { say } } = session;
    const { exitCode } = host;
    if (unfinishedCount >= MAX_DEPTH && !session.isRunaway) {
      session.isRunaway = true;
      const message = say("commands are nested more than {depth} deep", { depth: MAX_DEPTH });
      session.report(new CliError(message), turn.place);
    }
    if (session.isRunaway) return 1;
    // Now and then the event loop must turn, or lines that follow each other would freeze the shell.
    startedCount++;
    if (startedCount % MAX_DEPTH === 0) pause = new Promise((resolve) => setTimeout(resolve));
    // All later lines wait here too, so they stay in order. Lines that are started together are not
    // inside each other, so none counts before all are in.
    await pause;
    unfinishedCount++;
    const { code } = await runLine(session, line, turn, "code").finally(() => unfinishedCount--);
    if (!unfinishedCount && !session.turn) session.isRunaway = false;
    host.exitCode = exitCode;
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
  const scope = createScope(session.shell.mode, session.options);
  const read = () => new ParseResult(session.root, words, scope);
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

/** Runs the command in argv. With nothing but root options, it keeps them and starts the loop. */
async function runArgv(session: Session, words: readonly string[]): Promise<number> {
  const { root, signal } = session;
  const turn: Turn = {};
  const parsed = await readArgv(session, words);
  const makeRun = (within = turn) => new Run(parsed, session.caller(parsed, within));
  if (asksAboutProgram(parsed) || parsed.node.load) {
    return (await makeRun(session.turn).execute()).code;
  }
  if (opensShell(parsed)) {
    const { code } = await session.takeTurn(turn, () => session.keepOptions(makeRun()));
    return code || signal.aborted ? signal.code ?? code : session.shell.start();
  }
  const { revision } = root;
  const failure = await session.initialize();
  if (failure || signal.aborted) return signal.code ?? failure;
  // An `init` may add what the words name, and loading that may bring another `init`.
  if (root.revision !== revision) return runArgv(session, words);
  const line = words.map(quote).join(" ");
  const { code } = await session.takeTurn(
    turn,
    async () => conclude(session, line, await makeRun().execute()),
  );
  return signal.code ?? code;
}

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

async function loop(session: Session): Promise<number> {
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

/** Makes a shell over a program's commands. It adds `help`, `history`, `clear` and `exit`. */
export function shell<State = Record<string, unknown>>(
  app: Command,
  options: ShellOptions<State> = {},
): Shell<State> {
  const { root } = builderOf(app).node;
  checkKeys(options.keys);
  if (options.redirect && !redirectors.has(options.redirect)) {
    throw new TypeError("write redirect: redirection()");
  }
  let state = options.state ?? {} as State;
  let mode = options.mode ?? "main";
  let looping: Promise<number> | undefined;
  let exec: Shell["exec"] | undefined;
  const link: Link = {
    get host() {
      return session.host;
    },
    say: root.say,
  };
  const self: Shell<State> & { [LINK]: Link } = {
    [LINK]: link,
    ...createPrinter(() => session.host),
    get mode() {
      return mode;
    },
    set mode(name) {
      mode = name;
      session.onChange?.();
    },
    get state() {
      return state;
    },
    set state(value) {
      state = value;
      session.onChange?.();
    },
    start() {
      looping ??= loop(session).finally(() => looping = undefined);
      return looping;
    },
    stop: (code) => session.stop(code),

    async run(argv, { host = session.host } = {}) {
      const words = wordsOf(argv ?? host.argv ?? []);
      session.begin();
      // Reading no words would only delay the first prompt.
      const work = () => words.length ? runArgv(session, words) : self.start();
      const code = await session.runOn(host, work);
      host.exitCode = code;
      return code;
    },

    exec(line) {
      exec ??= createExec(session);
      return exec(line);
    },
    safeOutput: (print) => inputOf(session.host).screen.safeOutput(session.host, print),
  };
  // The session never looks into the state, so it need not know its type.
  const session = new Session(root, options as ShellOptions, self as Shell);
  return self;
}
