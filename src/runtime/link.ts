// What a command or a shell shares with questions and progress, out of its author's sight.

import type { Say } from "../messages.ts";
import type { Host } from "./host.ts";

export interface Link {
  readonly host: Host;
  readonly say: Say;
  /** Aborts the command. Unlike reading `ctx.signal`, this leaves Ctrl-C as it is. */
  controller?(): AbortController;
  /** Has `cleanUp` called if the command throws, before the error is handled. */
  onFailure?(cleanUp: () => void): void;
}

/** The key of the link in a `ctx` or a shell. It is enumerable, so that a copy works too. */
export const LINK: unique symbol = Symbol();

export function linkOf(source: object | undefined): Link | undefined {
  const linked: { [LINK]?: Link } | undefined = source;
  return linked?.[LINK];
}
