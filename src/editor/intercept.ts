// Gets in the way of everything else that prints to a terminal.

import type { Host, Terminal } from "../runtime/interfaces.ts";
import { stopAll } from "../runtime/terminal.ts";

const CONSOLE_METHODS = "log info debug warn error trace dir dirxml table assert count " +
  "group groupCollapsed timeLog timeEnd";

type Method = (...values: unknown[]) => unknown;
/** Gets a print that is yet to happen, and the text or bytes that it ends with. */
type Around = (print: () => unknown, data: unknown) => unknown;

function intercept(target: object, name: string, around: Around): () => void {
  const methods = target as Record<string, Method>;
  const original = methods[name];
  const wasOwn = Object.hasOwn(target, name);
  const wrapper: Method = (...values) =>
    around(() => original.apply(target, values), name === "write" ? values[0] : "\n");
  methods[name] = wrapper;
  return () => {
    // If someone has wrapped the wrapper, it stays. With no prompt up it only passes calls on.
    if (methods[name] !== wrapper) return;
    if (wasOwn) methods[name] = original;
    else delete methods[name];
  };
}

/** Sends all printing through `around`, until the returned function is called. */
export function interceptOutput(host: Host, terminal: Terminal, around: Around): () => void {
  const { console, outputs = [] } = terminal.shared ?? {};
  const shown = [...new Set([host.stdout, host.stderr, ...outputs])].filter(({ isTTY }) => isTTY);
  return stopAll([
    ...shown.map((output) => intercept(output, "write", around)),
    ...CONSOLE_METHODS.split(" ").map((name) => console && intercept(console, name, around)),
  ]);
}
