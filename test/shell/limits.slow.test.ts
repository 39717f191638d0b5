// Long input that is within the limit of 16 MiB, in a process that has little memory.

import { expect, test } from "vitest";
import { program, run, success } from "../support/processes.ts";
import { node20 } from "../support/runtimes.js";

const SOURCE = `
import { readFileSync } from "node:fs";

const app = argsh.cli("t");
app.command("count [words...]").action(({ words }, ctx) => ctx.log(String(words.length)));
app.command("say <what:text>").action(({ what }, ctx) => ctx.log(String(what.length)));

// A terminal on which each line of the input is pasted and entered.
const terminal = {
  isTTY: true,
  onData(listener) {
    const timer = setTimeout(() => listener(reads.shift() ?? null));
    return () => clearTimeout(timer);
  },
};
const isPasted = process.argv[2] === "pasted";
const lines = isPasted ? readFileSync(0, "utf8").split("\\n") : [];
const reads = lines.map((line) => Buffer.from("\\x1b[200~" + line + "\\x1b[201~\\r"));
const stdout = { isTTY: true, write: (text) => /^\\d+\\n$/.test(text) && process.stdout.write(text) };
const host = { stdout, stderr: process.stderr, terminal, onInterrupt: () => () => {} };
await argsh.shell(app, { keepGoing: true, host: isPasted ? host : undefined }).start();
`;

const words = (count) => " a".repeat(count);

test.each([
  ["piped", 2, "t: line 1: the line has more than 500000 words\n"],
  ["pasted", 0, "t: the line has more than 500000 words\n"],
])("14 MiB of words that are %s are refused, unless they are text", async (how, code, stderr) => {
  const input = [`count${words(7e6)}`, `say${words(7e6)}`, `count${words(499_999)}`].join("\n");
  const command = [node20.path, "--max-old-space-size=256", program(SOURCE), how];
  expect(await run(command, { input })).toEqual({ code, stdout: "13999999\n499999\n", stderr });
});

test("a statement that is pasted as plain keys needs memory for its text alone", async () => {
  const source = `
    const reads = [Buffer.from(("a".repeat(99) + "\\r").repeat(2000) + ";\\r")];
    const onData = (listener) => {
      const timer = setTimeout(() => listener(reads.shift() ?? null));
      return () => clearTimeout(timer);
    };
    const stdout = { isTTY: true, write() {} };
    const host = { stdout, stderr: stdout, terminal: { isTTY: true, onData }, onInterrupt: () => () => {} };
    const evaluator = { run: (text) => console.log(text.length), isComplete: (_, line) => line === ";" };
    await argsh.shell(argsh.cli("t"), { host, evaluator }).start();`;
  expect(await run([node20.path, "--max-old-space-size=64", program(source)])).toEqual(
    success("200001\n"),
  );
});
