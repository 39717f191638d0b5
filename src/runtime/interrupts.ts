// Whose Ctrl-C it is, when a command has started a shell of its own.

import type { Host, Terminal } from "./interfaces.ts";

/** How many shells are open on each terminal. This process's own has no key. */
const depths = new Map<Terminal | undefined, number>();

function depthOn({ terminal }: Host): number {
  return depths.get(terminal) ?? 0;
}

/** As `host.onInterrupt`, but silent while a shell that was opened later has the terminal. */
export function hearInterrupt(host: Host, listener: () => void): (() => void) | undefined {
  const depth = depthOn(host);
  return host.onInterrupt?.(() => {
    if (depthOn(host) <= depth) listener();
  });
}

/** Takes Ctrl-C from all who hear it so far, until the returned function is called. */
export function claimInterrupt(host: Host): () => void {
  depths.set(host.terminal, depthOn(host) + 1);
  return () => {
    if (depthOn(host) > 1) depths.set(host.terminal, depthOn(host) - 1);
    else depths.delete(host.terminal);
  };
}
