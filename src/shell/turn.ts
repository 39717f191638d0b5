// The turn that a line has in a session, and the seam through which it can be redirected.

import type { Outcome } from "../command/run.ts";
import type { Matching, Offer, Soon } from "../completion.ts";
import type { Say } from "../messages.ts";
import type { Host } from "../runtime/interfaces.ts";
import type { Redirection } from "./options.ts";

/** The time for which one line has the session. The lines that it runs with `exec` share it. */
export interface Turn {
  /** Aborts its commands. `controllerOf` makes it, since most lines of a script never need one. */
  controller?: AbortController | undefined;
  /** Whether the shell listens for Ctrl-C. If not, a command may take it over. */
  isWatched?: boolean;
  /** Where in a script the line is. */
  place?: string | undefined;
  /** The host of its commands, if that is not the session's. */
  host?: Host | undefined;
  /** Awaited when the person gives up on the line, since its children may have the terminal. */
  release?: (() => Promise<unknown>) | undefined;
}

export function controllerOf(turn: Turn): AbortController {
  turn.controller ??= new AbortController();
  return turn.controller;
}

export function isAborted({ controller }: Turn): boolean {
  return controller?.signal.aborted ?? false;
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
