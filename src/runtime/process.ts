// The little of the process that even `getopt` needs: its words, its script and its exit.

import { denoGlobal, nodeProcess } from "./globals.ts";

/** The flags that run a text in place of a script. */
export const EVAL_FLAG = /^(-e|-pe?|--eval|--print)(=|$)/;

/** Such an app is its own binary, so it has no script, unless it is told to act as Node. */
export function isPackagedElectron(): boolean {
  const { versions, defaultApp, env } = nodeProcess();
  return Boolean(versions.electron) && !defaultApp && !env.ELECTRON_RUN_AS_NODE;
}

function isScriptInArgv(): boolean {
  return !nodeProcess().execArgv.some((flag) => EVAL_FLAG.test(flag)) && !isPackagedElectron();
}

/** The script's path. On Deno it is a URL. */
export function scriptPath(): string | undefined {
  return denoGlobal()?.mainModule ?? (isScriptInArgv() ? nodeProcess().argv[1] : undefined);
}

/** The words after the script's name: the real ones when given nothing, or `process.argv`. */
export function wordsOf(argv?: readonly string[]): readonly string[] {
  const denoWords = denoGlobal()?.args;
  // The length rules out most arrays without a costly look at `process`.
  const hasOtherLength = denoWords && argv?.length !== denoWords.length + 2;
  if (argv && (hasOtherLength || argv !== nodeProcess().argv)) return argv;
  return denoWords ?? nodeProcess().argv.slice(isScriptInArgv() ? 2 : 1);
}

/** A script's name, without its folder and its ending. */
export function programName(script = "cli"): string {
  const path = script.includes("://") ? decodeURIComponent(script) : script;
  return path.replace(/^.*[\\/]|\.([cm]?[jt]sx?|exe)$/g, "");
}

/** Ends the process at once. */
export function exit(code: number): never {
  return (denoGlobal() ?? nodeProcess()).exit(code);
}
