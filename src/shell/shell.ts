// The public face of a session.

import { builderOf } from "../command/cli.ts";
import { createPrinter } from "../command/printing.ts";
import type { Command, Shell } from "../command/types.ts";
import { checkKeys } from "../editor/bindings.ts";
import { LINK, type Link } from "../link.ts";
import { inputOf } from "../prompt/input.ts";
import { wordsOf } from "../runtime/process.ts";
import { createExec, runArgv } from "./lines.ts";
import { loop } from "./loops.ts";
import type { ShellOptions } from "./options.ts";
import { Session } from "./session.ts";
import { redirectors } from "./turn.ts";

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
