// What a run prints: the marked lines of `ctx`, and errors.

import { CliError, INTERRUPTED, isInterruption, messageOf } from "../errors.ts";
import { format, hasColor } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { BLUE, escape, GREEN, RED, style, YELLOW } from "../text.ts";
import type { Caller } from "./caller.ts";
import type { Node } from "./tree.ts";
import type { Printer } from "./types.ts";

export function createPrinter(hostOf: () => Host): Printer {
  const method = (name: "stdout" | "stderr", mark = "", color = 0) => (...values: unknown[]) => {
    const host = hostOf();
    const output = host[name];
    const prefix = mark && style(color, mark, hasColor(host, output)) + " ";
    output.write(prefix + format(values, host, output) + "\n");
  };
  return {
    log: method("stdout"),
    ok: method("stdout", "✓", GREEN),
    info: method("stdout", "•", BLUE),
    warn: method("stderr", "!", YELLOW),
    error: method("stderr", "✗", RED),
  };
}

/** The text of an error that was not meant for the user, with its stack if `DEBUG` is set. */
function describe(error: unknown, host: Host): string {
  const message = messageOf(error);
  const stack = host.env?.("DEBUG") && Object(error).stack;
  if (!stack) return message;
  return stack.includes(message) ? stack : `${message}\n${stack}`;
}

/** Prints an error as its kind asks, and gives its exit code. */
export function report(
  error: unknown,
  node: Node,
  { host, place }: Pick<Caller, "host" | "place">,
): number {
  if (isInterruption(error)) return INTERRUPTED;
  const isClean = error instanceof CliError;
  if (isClean && error.exitCode === 0) {
    const isOwn = error.code === "help" || error.code === "version";
    host.stdout.write((isOwn ? error.message : escape(error.message)) + "\n");
    return 0;
  }
  const name = style(RED, escape(node.program(host)) + ":", hasColor(host, host.stderr));
  const text = isClean ? escape(messageOf(error)) : escape(describe(error, host), "\n\t");
  host.stderr.write(`${name} ${place ? place + ": " : ""}${text}\n`);
  return isClean ? error.exitCode : 1;
}
