// A shell as the caller of one line.

import type { Caller, Scope } from "../command/caller.ts";
import type { Setting } from "../command/settings.ts";
import type { Shell } from "../command/types.ts";
import type { Host } from "../runtime/interfaces.ts";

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

export interface Circumstances {
  host: Host;
  scope: Scope;
  shell: Shell;
  standing: readonly Setting[];
  interrupt: Interrupt;
  /** Where in a script the line is. */
  place: string | undefined;
}

export function createCaller(circumstances: Circumstances): Caller {
  const { host, scope, shell, standing, interrupt, place } = circumstances;
  return {
    host,
    scope,
    standing,
    place,
    members: { shell },
    controller: () => interrupt.controller,
    onInterrupt: (listener) =>
      interrupt.watcher === "command" ? host.onInterrupt?.(listener) : undefined,
  };
}
