// Runs one line, whoever gives it: a person or a script, the author's code, or argv.

import { Reading, readLoaded } from "../command/parser.ts";
import { type Outcome, Run } from "../command/run.ts";
import { CliError, INTERRUPTED } from "../errors.ts";
import { unreadable } from "../prompt/input.ts";
import { MAX_WORDS, quote, unclosed } from "../prompt/words.ts";
import {
  interpret,
  interpretLoaded,
  isStatement,
  type Language,
  readStatement,
  statementIn,
} from "./language.ts";
import { createScope } from "./scope.ts";
import type { Session } from "./session.ts";
import { isAborted, type Turn } from "./turn.ts";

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
  const run = (reading: Reading) => new Run(reading, session.caller(reading, turn, line)).execute();
  if (isStatement(line, language)) return await run(readStatement(["--", line], language));
  let read = interpret(line, language);
  if (!read.words.length && read.rawStart === undefined) return undefined;
  if (read.reading.settle().node.load) {
    read = await interpretLoaded(line, language);
    const failure = await session.initialize();
    if (failure || isAborted(turn)) return { code: failure || INTERRUPTED, isReported: true };
  }
  const { reading, words, open, tailStart } = read;
  if (words.length > MAX_WORDS) {
    throw unreadable(say("the line has more than {count} words", { count: MAX_WORDS }));
  }
  if (open && open !== "\\") reading.problem = () => unclosed(open, say);
  if (!redirector || !tailStart) return await run(reading);
  return await redirector.run(line.slice(tailStart), turn, say, () => run(reading));
}

/** Code may have put a line together from anyone's data, so its signs are ordinary. */
export async function runLine(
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
export function createExec(session: Session): (line: string) => Promise<number> {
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
function opensShell({ node, positionalCount, rest, request, problem }: Reading): boolean {
  return !node.parent && !positionalCount && !rest.length && !request && !problem;
}

/** Whether argv asks for help or completion, which run none of the author's code. */
function asksAboutProgram({ request, node }: Reading): boolean {
  return Boolean(request) || node.isStandalone;
}

/** The statement that argv is, or else its command, loaded. */
async function readArgv(session: Session, words: readonly string[]): Promise<Reading> {
  const scope = createScope(session.shell.mode, session.options);
  const read = () => new Reading(session.root, words, scope);
  const reading = read();
  if (opensShell(reading)) return reading;
  try {
    const statement = !asksAboutProgram(reading) &&
      statementIn(words, { ...session.language(), scope });
    // A statement does not know the root's local options, so it may take their value for itself.
    if (statement && (!statement.problem || reading.problem)) return statement;
  } catch (error) {
    reading.problem = () => error;
    return reading;
  }
  return await readLoaded(() => read().settle());
}

/** Runs the command in argv. With nothing but root options, it keeps them and starts the loop. */
export async function runArgv(session: Session, words: readonly string[]): Promise<number> {
  const { root, signal } = session;
  const turn: Turn = {};
  const reading = await readArgv(session, words);
  const makeRun = (within = turn) => new Run(reading, session.caller(reading, within));
  if (asksAboutProgram(reading) || reading.node.load) {
    return (await makeRun(session.turn).execute()).code;
  }
  if (opensShell(reading)) {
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
