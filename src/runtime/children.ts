// Child processes: how one is started, and how an executable is run as this program is.

import {
  builtin,
  type DenoGlobal,
  denoGlobal,
  type Emitter,
  EVAL_FLAG,
  flushOutput,
  type Host,
  isPackagedElectron,
  isWindows,
  listenForSignal,
  nodeProcess,
  noteInterrupt,
  type Output,
  processHost,
  scriptPath,
  stopAll,
  writesToStdout,
} from "./host.ts";
import { onFatalSignal } from "./terminal.ts";

type Bytes = AsyncIterable<Uint8Array>;

/** What a child has for a standard stream, by Deno's names: this process's, a pipe, or nothing. */
type Stdio = "inherit" | "piped" | "null";

const NODE_STDIO = { inherit: "inherit", piped: "pipe", null: "ignore" };

/** What the children of all runtimes have. Only a stream that is piped may be used. */
interface Child {
  pid: number;
  /** A web stream on Deno, and a Node stream elsewhere. */
  stdin?: unknown;
  stdout: Bytes;
  stderr: Bytes;
  kill(signal: string): void;
}

type DenoChild = Child & { status: Promise<{ code: number }> };
type ChildProcesses = { spawn(file: string, words: string[], options: object): Child & Emitter };
type System = { constants: { signals: Record<string, number> } };
type SingleExecutables = { isSea(): boolean };

/** `ended` gives the exit code, 128 + n after signal n. Verbatim words get no quotes on Windows. */
export function spawn(
  [file, ...args]: string[],
  stdin: Stdio,
  output: Stdio,
  isVerbatim = false,
): { child: Child; ended: Promise<number> } {
  const deno = denoGlobal();
  if (deno) {
    const options = {
      args,
      stdin,
      stdout: output,
      stderr: output,
      windowsRawArguments: isVerbatim,
    };
    const child = new deno.Command(file, options).spawn() as DenoChild;
    return { child, ended: child.status.then(({ code }) => code) };
  }
  const stdio = [stdin, output, output].map((name) => NODE_STDIO[name]);
  const options = { stdio, windowsVerbatimArguments: isVerbatim };
  const child = builtin<ChildProcesses>("child_process").spawn(file, args, options);
  const { signals } = builtin<System>("os").constants;
  const ended = new Promise<number>((resolve, reject) => {
    child.on("error", reject);
    child.on("exit", (code: number | null, name: string) => resolve(code ?? 128 + signals[name]));
  });
  return { child, ended };
}

/** Where a compiled Bun program finds its own script: on Unix, and on Windows. */
const BUN_VIRTUAL_ROOT = /^\/\$bunfs\/|^B:[\\/]~BUN[\\/]/;

/** The path of the binary, if this program and its runtime were packed into one. */
function binaryPath(): string | undefined {
  const deno = denoGlobal();
  if (deno) return deno.build.standalone ? deno.execPath() : undefined;
  const { argv, execPath, versions } = nodeProcess();
  const isBinary = versions.bun
    ? BUN_VIRTUAL_ROOT.test(argv[1] ?? "")
    : isPackagedElectron() || builtin<SingleExecutables>("sea").isSea();
  return isBinary ? execPath : undefined;
}

/** The file beside which a program's executables lie. A binary's script is no file at all. */
export function programFile(host: Host): string | undefined {
  const ownScript = host.script === scriptPath() ? undefined : host.script;
  return ownScript ?? binaryPath() ?? scriptPath();
}

/**
 * Deno does not tell its flags, but it does tell which permissions are granted or denied in full. Of
 * one that has exceptions it does not name them, so the child gets none of it.
 */
function denoFlags({ permissions }: DenoGlobal): string[] {
  const flags = ["read", "write", "net", "env", "run", "sys", "ffi", "import"].map((name) => {
    const { state, partial } = permissions.querySync({ name });
    if (state === "denied" || partial) return `--deny-${name}`;
    return state === "granted" ? `--allow-${name}` : "";
  });
  return flags.every((flag) => flag.startsWith("--allow"))
    ? ["--allow-all"]
    : flags.filter(Boolean);
}

/** Whether a flag says what to run in place of a script, as `-e` and `--input-type` do. */
function isAboutEval(flag: string): boolean {
  return EVAL_FLAG.test(flag) || flag.startsWith("--input-type");
}

/** Whether a child can have one of this process's flags, and not run the same text again. */
function isPassedOn(flag: string, index: number, flags: string[]): boolean {
  const previous = flags[index - 1] ?? "";
  const isItsValue = isAboutEval(previous) && !previous.includes("=");
  // A child that watched its files would never end.
  return !isAboutEval(flag) && !isItsValue && !/^--(watch|hot)$/.test(flag);
}

/** The command that runs a script as this one is run. */
export function scriptCommand(path: string): string[] {
  // A binary would run itself again, whatever script it is given. So the runtime comes from PATH.
  const isBinary = binaryPath() !== undefined;
  const deno = denoGlobal();
  if (deno) return [isBinary ? "deno" : deno.execPath(), "run", ...denoFlags(deno), path];
  const { execPath, execArgv, versions } = nodeProcess();
  // Bun takes a first `--` after the script for its own.
  const script = versions.bun ? [path, "--"] : [path];
  if (isBinary) return [versions.bun ? "bun" : "node", ...script];
  return [execPath, ...execArgv.filter(isPassedOn).map(raiseInspectorPort), ...script];
}

const INSPECTOR_PORT = 9229;

/** Raises the port of `port`, `host:port`, `host` or nothing. Port 0 asks for a free one, and stays. */
function raisePort(address: string): string {
  if (!address) return String(INSPECTOR_PORT + 1);
  if (!/(^|:)\d+$/.test(address)) return `${address}:${INSPECTOR_PORT + 1}`;
  return address.replace(/\d+$/, (port) => Number(port) ? String(Number(port) + 1) : port);
}

/** Two processes cannot share the inspector's port. */
function raiseInspectorPort(flag: string, index: number, flags: string[]): string {
  if (flags[index - 1] === "--inspect-port") return raisePort(flag);
  const [name, address = ""] = flag.split("=");
  const hasPort = /^--inspect(-brk|-wait)?$/.test(name) || flag.startsWith("--inspect-port=");
  return hasPort ? `${name}=${raisePort(address)}` : flag;
}

/** An output that is behind, such as a pager, may hold the child back with a promise. */
async function copy(from: Bytes, to: Output): Promise<void> {
  const decoder = new TextDecoder();
  for await (const bytes of from) {
    await Promise.allSettled([to.write(decoder.decode(bytes, { stream: true }))]);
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
    listenForSignal(signal, () => {
      if (fromKeys.includes(signal)) noteInterrupt("signal");
      else forward(signal);
    })
  );
  // After a hang-up this process must die of the signal: a normal exit makes Node 20 abort.
  return stopAll([...stops, onFatalSignal("SIGHUP", () => forward("SIGHUP"))]);
}

/** Runs a program to its end. If its host prints elsewhere, so does it, and it gets no input. */
export async function runChild(command: string[], host: Host): Promise<number> {
  if (!writesToStdout(host)) {
    const { child: { stdout, stderr }, ended } = spawn(command, "null", "piped");
    const [code] = await Promise.all([ended, copy(stdout, host.stdout), copy(stderr, host.stderr)]);
    return code;
  }
  await flushOutput();
  let running: ReturnType<typeof spawn> | undefined;
  // Listening comes first, or a signal could end this process and leave the child running.
  const stopForwarding = forwardSignals((signal) => running?.child.kill(signal));
  try {
    running = spawn(command, "inherit", "inherit");
    return await running.ended;
  } finally {
    stopForwarding();
  }
}
