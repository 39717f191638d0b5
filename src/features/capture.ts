import { lastErrorOn } from "../command/invocation.ts";
import type { Command } from "../command/types.ts";
import type { Host } from "../runtime/host.ts";

/** What a captured run reads. */
export interface CaptureOptions {
  /** Its standard input: a shell's script, or the answers to questions. */
  input?: string | Uint8Array | undefined;
  /** Its whole environment. Default: empty. */
  env?: Record<string, string | undefined> | undefined;
}

/** What a captured run did. */
export interface Captured {
  /** Its exit code. */
  code: number;
  /** What it wrote to its host's stdout. */
  stdout: string;
  /** What it wrote to its host's stderr. */
  stderr: string;
  /** What the command threw, if it failed. It is not enumerable, so a test may leave it out. */
  error?: unknown;
}

/** Runs a program or a shell in memory, for tests. It sees `ctx`'s output, not `console`'s. */
export async function capture(
  app: Pick<Command, "run">,
  argv: readonly string[] = [],
  { input = "", env = {} }: CaptureOptions = {},
): Promise<Captured> {
  const written = { stdout: "", stderr: "" };
  const chunks = [typeof input === "string" ? new TextEncoder().encode(input) : input];
  const host: Host = {
    env: (name) => Object.hasOwn(env, name) ? env[name] : undefined,
    stdout: { write: (text) => written.stdout += text },
    stderr: { write: (text) => written.stderr += text },
    terminal: {
      onData(listener) {
        let isListening = true;
        queueMicrotask(() => {
          while (isListening) listener(chunks.shift() ?? null);
        });
        return () => isListening = false;
      },
    },
  };
  const code = await app.run(argv, { host });
  const error = code ? lastErrorOn(host) : undefined;
  return Object.defineProperty({ code, ...written }, "error", { value: error });
}
