// Child processes, started directly and never through a shell.

import { requirePermission } from "./files.ts";
import {
  builtin,
  type DenoGlobal,
  denoGlobal,
  type Emitter,
  isAllowed,
  isWindows,
  listenForSignal,
  nodeProcess,
} from "./globals.ts";
import { processHost } from "./host.ts";
import type { Host, Output } from "./interfaces.ts";
import { onFatalSignal, stopAll } from "./terminal.ts";

interface Child {
  stdout: unknown;
  stderr: unknown;
  /** The exit code; 128 + n after signal n. */
  ended: Promise<number>;
  kill(signal: string): void;
}

type NodeSpawn = (file: string, words: string[], options: object) => Emitter & Omit<Child, "ended">;

function spawnOnNode(file: string, words: string[], isPiped: boolean): Child {
  const stdio = isPiped ? ["ignore", "pipe", "pipe"] : "inherit";
  const child = builtin<{ spawn: NodeSpawn }>("child_process").spawn(file, words, { stdio });
  const { signals } = builtin<{ constants: { signals: Record<string, number> } }>("os").constants;
  const ended = new Promise<number>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code: number | null, name: string) => resolve(code ?? 128 + signals[name]));
  });
  return { stdout: child.stdout, stderr: child.stderr, ended, kill: (name) => child.kill(name) };
}

function spawnOnDeno(deno: DenoGlobal, file: string, args: string[], isPiped: boolean): Child {
  requirePermission("run", file);
  const [stdin, output] = isPiped ? ["null", "piped"] : ["inherit", "inherit"];
  const child = new deno.Command(file, { args, stdin, stdout: output, stderr: output }).spawn();
  return {
    stdout: isPiped && child.stdout,
    stderr: isPiped && child.stderr,
    ended: child.status.then(({ code }) => code),
    kill: (name) => child.kill(name),
  };
}

/** The command that runs a script as this one is run. */
export function runtimeCommand(): string[] {
  const deno = denoGlobal();
  if (deno) {
    // Deno does not tell its flags, but it does tell which permissions were granted in full.
    const names = ["read", "write", "net", "env", "run", "sys", "ffi", "import"];
    const granted = names.filter((name) => isAllowed(name));
    const flags = granted.length === names.length ? ["all"] : granted;
    return [deno.execPath(), "run", ...flags.map((name) => `--allow-${name}`)];
  }
  const { execPath, execArgv } = nodeProcess();
  return [execPath, ...execArgv.map(raiseInspectorPort)];
}

/** Two processes cannot share the inspector's port. Port 0 asks for a free one, and stays. */
function raiseInspectorPort(flag: string, index: number, flags: string[]): string {
  const isPortOfFlag = flags[index - 1] === "--inspect-port";
  const match = /^(--inspect(?:-brk|-wait)?(?==|$)|--inspect-port(?==))=?(.*)/.exec(flag);
  if (!match && !isPortOfFlag) return flag;
  const address = match ? match[2] : flag;
  const [, host, port] = /^(.*:)?(\d+)$/.exec(address) ?? ["", address && address + ":", "9229"];
  const raised = (host ?? "") + (Number(port) && Number(port) + 1);
  return match ? `${match[1]}=${raised}` : raised;
}

async function copy(from: unknown, to: Output): Promise<void> {
  const decoder = new TextDecoder();
  for await (const bytes of from as AsyncIterable<Uint8Array>) {
    to.write(decoder.decode(bytes, { stream: true }));
  }
}

/** Passes on the signals that would end this process, until the returned function is called. */
function forwardSignals(forward: (signal: string) => void): () => void {
  // A Windows console tells every process attached to it of Ctrl-C, and has no other signal.
  if (isWindows()) return listenForSignal("SIGINT", () => {});
  // So does a terminal of its keys. Passing those on would count as a second Ctrl-C.
  const { stdout, stderr } = processHost();
  const fromKeys = stdout.isTTY || stderr.isTTY ? ["SIGINT", "SIGQUIT"] : [];
  const stops = ["SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR2"].map((signal) =>
    listenForSignal(signal, () => fromKeys.includes(signal) || forward(signal))
  );
  // After a hang-up this process must die of the signal: a normal exit makes Node 20 abort.
  return stopAll([...stops, onFatalSignal("SIGHUP", () => forward("SIGHUP"))]);
}

/** Runs a program to its end. Under a custom host it gets no input and prints to that host. */
export async function runChild([file, ...words]: string[], host: Host): Promise<number> {
  const deno = denoGlobal();
  const isPiped = host !== processHost();
  let child: Child | undefined;
  // Listening comes first, or a signal could end this process and leave the child running.
  const stopForwarding = isPiped ? undefined : forwardSignals((signal) => child?.kill(signal));
  try {
    child = deno ? spawnOnDeno(deno, file, words, isPiped) : spawnOnNode(file, words, isPiped);
    const copies = isPiped
      ? [copy(child.stdout, host.stdout), copy(child.stderr, host.stderr)]
      : [];
    return (await Promise.all([child.ended, ...copies]))[0];
  } finally {
    stopForwarding?.();
  }
}
