// The public face of a session.

import { builderOf } from "../command/cli.ts";
import { Reading, readLoaded } from "../command/parser.ts";
import { createPrinter } from "../command/printing.ts";
import { Run } from "../command/run.ts";
import type { Command, Shell } from "../command/types.ts";
import { checkKeys } from "../editor/bindings.ts";
import { LINK, type Link } from "../link.ts";
import { inputOf } from "../prompt/input.ts";
import { quote } from "../prompt/words.ts";
import { wordsOf } from "../runtime/process.ts";
import { Interrupt, redirectors } from "./caller.ts";
import { converse, runScript } from "./loops.ts";
import type { ShellOptions } from "./options.ts";
import { Session } from "./session.ts";
import { statementIn } from "./statements.ts";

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
  const language = { ...session.language(), scope: session.argvScope() };
  const read = () => new Reading(session.root, words, language.scope);
  const reading = read();
  if (opensShell(reading)) return reading;
  try {
    const statement = !asksAboutProgram(reading) && statementIn(words, language);
    // A statement does not know the root's local options, so it may take their value for itself.
    if (statement && (!statement.problem || reading.problem)) return statement;
  } catch (error) {
    reading.problem = () => error;
    return reading;
  }
  return await readLoaded(() => read().settle());
}

async function runArgv(session: Session, words: readonly string[]): Promise<number> {
  // Reading no words would only delay the first prompt.
  if (!words.length) return session.shell.start();
  let reading = await readArgv(session, words);
  if (asksAboutProgram(reading) || reading.node.load) {
    return (await new Run(reading, session.caller(session.argvScope())).execute()).code;
  }

  session.begin();
  const { signal, root } = session;
  // An `init` may add what the words name, and loading that may bring another `init`.
  while (!opensShell(reading)) {
    const { revision } = root;
    const failure = await session.initialize();
    if (failure || signal.aborted) return signal.code ?? failure;
    if (root.revision === revision) break;
    reading = await readArgv(session, words);
  }
  const { code } = await session.takeTurn({ interrupt: new Interrupt("command") }, async () => {
    const caller = session.caller(session.argvScope());
    if (opensShell(reading)) return session.keepOptions(reading, caller);
    const outcome = await new Run(reading, caller).execute();
    return session.conclude(words.map(quote).join(" "), outcome);
  });
  if (code || signal.aborted || !opensShell(reading)) return signal.code ?? code;
  return session.shell.start();
}

async function loop(session: Session): Promise<number> {
  const input = inputOf(session.host);
  session.begin();
  const failure = await session.initialize();
  const code = input.isInteractive
    ? await converse(session, input)
    : failure || await runScript(session, input);
  const exitCode = session.signal.code ?? code;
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
  let looping: Promise<number> | undefined;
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
      return session.mode;
    },
    set mode(name) {
      session.enterMode(name);
    },
    get state() {
      return state;
    },
    set state(value) {
      state = value;
      session.changed();
    },
    start() {
      looping ??= loop(session).finally(() => looping = undefined);
      return looping;
    },
    stop: (code) => session.stop(code),

    async run(argv, { host = session.host } = {}) {
      const words = wordsOf(argv ?? host.argv ?? []);
      const code = await session.runOn(host, () => runArgv(session, words));
      host.exitCode = code;
      return code;
    },

    exec: (line) => session.exec(line),
    safeOutput: (print) => inputOf(session.host).screen.safeOutput(session.host, print),
  };
  // The session never looks into the state, so it need not know its type.
  const session = new Session(root, options as ShellOptions, self as Shell);
  return self;
}
