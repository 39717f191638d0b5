// The shell's jobs for limits.js: redirected output, and long statements.

import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setImmediate } from "node:timers/promises";
import { cli, quote, redirection, shell } from "../../dist/argsh.js";

const ROW = "a row of about forty characters, or so";

function check(actual, expected) {
  if (actual !== expected) throw new Error(`got ${actual}, not ${expected}`);
}

/** Prints rows with a tail that ends in a file. The action yields, and never looks at its signal. */
async function redirect(count, tail, checkFile) {
  const folder = mkdtempSync(join(tmpdir(), "argsh-"));
  const file = join(folder, "rows");
  const app = cli("t");
  app.command("rows").action(async (_, ctx) => {
    for (let row = 1; row <= count; row++) {
      ctx.log(ROW);
      if (row % 1000 === 0) await setImmediate();
    }
  });
  // Only this process's own input is redirected, so the line is put there.
  process.stdin.unshift(`rows ${tail} ${quote(file)}\nexit\n`);
  try {
    check(await shell(app, { redirect: redirection() }).start(), 0);
    checkFile(file);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A host whose input is some text, in reads of 64 KiB. */
function hostOf(text, isTTY) {
  const bytes = new TextEncoder().encode(text);
  const output = { isTTY, write() {} };
  let at = 0;
  const terminal = {
    isTTY,
    onData(listener) {
      let isListening = true;
      (async () => {
        while (await setImmediate(true) && isListening) {
          const read = bytes.subarray(at, at + 65536);
          at += read.length;
          listener(read.length ? read : null);
        }
      })();
      return () => isListening = false;
    },
  };
  return { stdout: output, stderr: output, terminal, onInterrupt: () => () => {} };
}

/** Gives a statement some times. The evaluator does next to nothing, so the time is argsh's. */
function evaluate(lineCount, times, toInput, isTTY) {
  const statement = `${ROW}\n`.repeat(lineCount - 1) + ";";
  const host = hostOf(toInput(statement).repeat(times), isTTY);
  let count = 0;
  const evaluator = {
    run: (text) => count += Number(text === statement),
    isComplete: (_, lastLine) => lastLine.trimEnd().endsWith(";"),
  };
  return async () => {
    await shell(cli("t"), { host, evaluator }).start();
    check(count, times);
  };
}

export const jobs = {
  "rows through | head -1": [
    1_000_000,
    (count) => () =>
      redirect(count, "| head -1 >", (file) => check(readFileSync(file, "utf8"), ROW + "\n")),
  ],
  "rows to a file": [
    1_000_000,
    (count) => () =>
      redirect(count, ">", (file) => check(statSync(file).size, count * (ROW.length + 1))),
  ],
  "lines of a pasted statement": [
    10_000,
    (count) => evaluate(count, 1, (text) => `\x1b[200~${text}\x1b[201~\r`, true),
  ],
  "lines of a statement pasted as plain keys": [
    10_000,
    (count) => evaluate(count, 1, (text) => text.replaceAll("\n", "\r") + "\r", true),
  ],
  "lines of each of ten statements in a script": [
    10_000,
    (count) => evaluate(count, 10, (text) => text + "\n", false),
  ],
};
