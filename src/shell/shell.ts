// The public face of a session.

import { builderOf } from "../command/cli.ts";
import { Reading } from "../command/parser.ts";
import { createPrinter, execute, runOptionActions, supervise } from "../command/run.ts";
import type { Command, Shell } from "../command/types.ts";
import { readSettings } from "../command/values.ts";
import { wordsOf } from "../runtime/process.ts";
import { inputOf } from "../prompt/input.ts";
import { converse, runScript } from "./loops.ts";
import { Session, type ShellOptions } from "./session.ts";
import { quote } from "../prompt/words.ts";

/** Whether argv has nothing but root options. */
function opensShell({ node, positionalCount, rest, request, problem }: Reading): boolean {
  return !node.parent && !positionalCount && !rest.length && !request && !problem;
}

async function runArgv(session: Session, words: readonly string[]): Promise<number> {
  // Reading no words would only delay the first prompt.
  if (!words.length) return session.shell.start();
  const read = () => new Reading(session.root, words, session.argvScope());
  const first = read();
  // Help and completion run none of the author's code.
  if (first.request || first.node.isBuiltIn) {
    return (await execute(first, session.newRun())).code;
  }

  session.begin();
  const failure = opensShell(first) ? 0 : await session.initialize();
  if (failure || session.stopper.aborted) return session.stopCode ?? failure;
  const reading = read(); // An `init` may have added what the words name.
  const run = session.run = session.newRun();
  const readOptions = () => session.settings = readSettings(reading);
  const { code } = opensShell(reading)
    ? await supervise(reading, run, readOptions, runOptionActions)
    : await session.execute(words.map(quote).join(" "), reading, run);
  session.run = undefined;
  const isOver = code || session.stopper.aborted || !opensShell(reading);
  return isOver ? session.stopCode ?? code : session.shell.start();
}

async function loop(session: Session): Promise<number> {
  const input = inputOf(session.host);
  session.begin();
  const failure = await session.initialize();
  const code = input.isInteractive
    ? await converse(session, input)
    : failure || await runScript(session, input);
  return session.host.exitCode = session.stopCode ?? code;
}

/** Makes a shell over a program's commands. It adds `help`, `history`, `clear` and `exit`. */
export function shell<State = Record<string, unknown>>(
  app: Command,
  options: ShellOptions<State> = {},
): Shell<State> {
  let state = options.state ?? {} as State;
  let looping: Promise<number> | undefined;
  const self: Shell<State> = {
    ...createPrinter(() => session.host),
    get mode() {
      return session.mode;
    },
    set mode(name) {
      session.mode = name;
      session.onChange?.();
    },
    get state() {
      return state;
    },
    set state(value) {
      state = value;
      session.onChange?.();
    },
    start: () => looping ??= loop(session).finally(() => looping = undefined),
    stop: (code) => session.stop(code),

    async run(argv, { host = session.host } = {}) {
      const { host: usualHost, settings } = session;
      session.host = host;
      const code = host.exitCode = await runArgv(session, wordsOf(argv ?? host.argv ?? []));
      Object.assign(session, { host: usualHost, settings });
      return code;
    },

    // A line from inside a command shares that command's Ctrl-C, but not its exit code.
    async exec(line) {
      const { host, run: outer } = session;
      const { exitCode } = host;
      const { code } = await session.runLine(line, outer ?? session.newRun());
      host.exitCode = exitCode;
      return code;
    },

    safeOutput(print) {
      const resume = inputOf(session.host).screen.hold();
      let result;
      try {
        return result = print();
      } finally {
        if (result instanceof Promise) result.then(resume, resume);
        else resume();
      }
    },
  };
  const session = new Session(builderOf(app).root, options as ShellOptions, self as Shell);
  return self;
}
