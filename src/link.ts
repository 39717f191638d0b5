// What a running command shares with the questions that it asks, out of its author's sight.

export interface Link {
  /** Aborts the command. Unlike reading `ctx.signal`, this leaves Ctrl-C as it is. */
  controller(): AbortController;
}

/** The key of a context's link. It is enumerable, so that a copy of `ctx` works too. */
export const LINK: unique symbol = Symbol();

export function linkOf(source: object | undefined): Link | undefined {
  const linked: { [LINK]?: Link } | undefined = source;
  return linked?.[LINK];
}
