// A shell as the caller of one line.

import type { Caller, Scope } from "../command/caller.ts";
import type { Outcome } from "../command/run.ts";
import type { Setting } from "../command/rules.ts";
import type { Shell } from "../command/types.ts";
import type { Matching, Offer, Soon } from "../completion.ts";
import type { Say } from "../messages.ts";
import type { Host } from "../runtime/interfaces.ts";
import { hearInterrupt } from "../runtime/interrupts.ts";
import type { Redirection } from "./options.ts";

/** Ctrl-C for one line, and for the lines that its command runs with `exec`. */
export class Interrupt {
  /** `shell` if the shell listens for the whole session; else the command may take Ctrl-C over. */
  readonly watcher: "shell" | "command";
  private madeController: AbortController | undefined;

  constructor(watcher: "shell" | "command") {
    this.watcher = watcher;
  }

  /** Made when first needed, since most lines of a script never need one. */
  get controller(): AbortController {
    this.madeController ??= new AbortController();
    return this.madeController;
  }

  get isAborted(): boolean {
    return this.madeController?.signal.aborted ?? false;
  }
}

/** The time for which one line has the session. */
export interface Turn {
  interrupt: Interrupt;
  /** Aborts its commands, in place of the interrupt's own. Read it through `controllerOf`. */
  controller?: AbortController | undefined;
  /** Where in a script the line is. */
  place?: string | undefined;
  /** The host of its commands, if that is not the session's. */
  host?: Host | undefined;
  /** Awaited when the person gives up on the line, since its children may have the terminal. */
  release?: (() => Promise<unknown>) | undefined;
}

export function controllerOf(turn: Turn): AbortController {
  return turn.controller ?? turn.interrupt.controller;
}

/** Sends the output of a line elsewhere. The tail is the end of the line, from its sign on. */
export interface Redirector {
  /** Where the tail starts, if that is between two places in the line. */
  findSign(line: string, start: number, end: number): number | undefined;
  complete(tail: string, how: Matching): Soon<Offer>;
  /** Calls `command`, with the turn changed for that time. Rejects if the tail cannot be used. */
  run(tail: string, turn: Turn, say: Say, command: () => Promise<Outcome>): Promise<Outcome>;
}

/** What lies behind each public `Redirection`. */
export const redirectors: WeakMap<Redirection, Redirector> = new WeakMap();

export interface Circumstances {
  host: Host;
  scope: Scope;
  shell: Shell;
  standing: readonly Setting[];
  turn: Turn;
  line: string | undefined;
}

export function createCaller(circumstances: Circumstances): Caller {
  const { scope, shell, standing, turn, line } = circumstances;
  const { interrupt, controller, place, host = circumstances.host } = turn;
  return {
    host,
    scope,
    standing,
    place,
    members: { shell, line },
    controller: () => controller ?? interrupt.controller,
    onInterrupt: (listener) =>
      interrupt.watcher === "command" ? hearInterrupt(host, listener) : undefined,
  };
}
