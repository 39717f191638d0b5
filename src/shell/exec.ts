// Runs lines for the author, and stops those that start each other without end.

import { CliError } from "../errors.ts";
import { builtin } from "../runtime/globals.ts";
import { runLine } from "./lines.ts";
import type { Session } from "./session.ts";

const MAX_DEPTH = 1000;
/** Milliseconds. A line that waits longer before it starts another is a loop by design. */
const LONGEST_WAIT = 10;

/** An `AsyncLocalStorage`: its store is there in all that `run` sets off. */
interface Storage {
  run<Result>(store: { depth: number }, work: () => Result): Result;
  getStore(): { depth: number } | undefined;
  disable?(): void;
}

type Hooks = { AsyncLocalStorage: new () => Storage };

export function createExec(session: Session): (line: string) => Promise<number> {
  let startedCount = 0;
  let unfinishedCount = 0;
  let pause: Promise<void> | undefined;
  /** A line need not await the one that it starts, so to count the unfinished is not enough. */
  let depths: Storage | undefined;

  /** Tells the lines that `work` starts how deep they are, until it ends or has waited too long. */
  function atDepth<Result>(depth: number, work: () => Promise<Result>): Promise<Result> {
    const store = { depth };
    const forget = () => {
      clearTimeout(timer);
      store.depth = 0;
    };
    const timer = setTimeout(forget, LONGEST_WAIT);
    depths ??= new (builtin<Hooks>("async_hooks").AsyncLocalStorage)();
    return depths.run(store, work).finally(forget);
  }

  return async (line) => {
    const { host, turn = {}, root: { say } } = session;
    const { exitCode } = host;
    const depth = depths?.getStore()?.depth ?? 0;
    if (Math.max(depth, unfinishedCount) >= MAX_DEPTH && !session.isRunaway) {
      session.isRunaway = true;
      const message = say("commands are nested more than {depth} deep", { depth: MAX_DEPTH });
      session.report(new CliError(message), turn.place);
    }
    if (session.isRunaway) return 1;
    // On Node 20 a storage slows every promise while it is in use, so a lone line goes without.
    const isAlone = !unfinishedCount;
    // Now and then the event loop must turn, or lines that follow each other would freeze the shell.
    startedCount++;
    if (startedCount % MAX_DEPTH === 0) pause = new Promise((resolve) => setTimeout(resolve));
    // All later lines wait here too, so they stay in order. Lines that are started together are not
    // inside each other, so none counts before all are in.
    await pause;
    unfinishedCount++;
    const run = () => runLine(session, line, turn, "code");
    const running = isAlone ? run() : atDepth(depth + 1, run);
    const { code } = await running.finally(() => unfinishedCount--);
    if (!unfinishedCount) {
      depths?.disable?.();
      if (!session.turn) session.isRunaway = false;
    }
    host.exitCode = exitCode;
    return code;
  };
}
