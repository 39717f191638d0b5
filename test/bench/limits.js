// Runs one job at a given size, in a process of its own, and prints its time and memory.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import {
  ask,
  capture,
  cli,
  complete,
  lazy,
  loadCommands,
  mount,
  readLine,
  shell,
} from "../../dist/argsh.js";
import { jobs as promptJobs } from "./prompt-limits.js";
import { jobs as shellJobs } from "./shell-limits.js";

const numbered = (count) => Array.from({ length: count }, (_, index) => `item-${index}`);

/** A terminal that takes `chunks` one by one, and reports each write. */
function hostOf(chunks, isTTY, onWrite = () => {}) {
  const output = { isTTY, write: onWrite };
  const terminal = {
    isTTY,
    onData(listener) {
      let isListening = true;
      (async () => {
        while (await Promise.resolve(true) && isListening) {
          const chunk = await chunks.next();
          listener(chunk.done ? null : new TextEncoder().encode(chunk.value));
        }
      })();
      return () => isListening = false;
    },
  };
  return { stdout: output, stderr: output, terminal };
}

function* repeated(text, times, last) {
  for (let index = 0; index < times; index++) yield text;
  if (last) yield last;
}

function check(actual, expected) {
  if (actual !== expected) throw new Error(`got ${actual}, not ${expected}`);
}

/** The slowest of some keys, from the key to the end of its repaint. `read` gets the host. */
async function slowestKey(keys, read) {
  let painted;
  let slowest = 0;
  async function* typist() {
    for (const key of keys) {
      const start = performance.now();
      const repaint = new Promise((resolve) => painted = resolve);
      yield key;
      await repaint;
      slowest = Math.max(slowest, performance.now() - start);
    }
  }
  await read(hostOf(typist(), true, () => painted?.()));
  return slowest;
}

async function pasteOf(character, count) {
  const chunks = repeated(character.repeat(1000), count / 1000, "\r");
  check((await readLine({ host: hostOf(chunks, true) })).length, count);
}

/** Each makes its input, and returns what to time. That may return a time of its own. */
export const jobs = {
  "words in argv": [200_000, (count) => {
    const words = numbered(count);
    return () => check(cli("t [words...]").parse(words).args.words.length, count);
  }],
  "commands": [10_000, (count) => async () => {
    const app = cli("t");
    for (const name of numbered(count)) app.command(name, "Does it");
    check((await complete(app, ["item"])).length, count);
    check(app.help().split("Does it").length - 1, count);
  }],
  "options, defined, given and helped": [50_000, (count) => () => {
    const app = cli("t");
    const flags = numbered(count).map((name) => "--" + name);
    for (const flag of flags) app.option(flag, "Does it");
    check(Object.keys(app.parse(flags).args).length, count);
    check(app.help().split("Does it").length - 1, count);
  }],
  "lazy commands, each run by a script": [10_000, (count) => async () => {
    let total = 0;
    const app = cli("t");
    const load = () => ({ default: cli().action(() => total++) });
    for (const name of numbered(count)) lazy(app, name, "", load);
    await capture(shell(app), [], { input: numbered(count).join("\n") });
    check(total, count);
  }],
  "script lines after a stray quote": [1_000_000, (count) => async () => {
    const { stderr } = await capture(shell(cli("t")), [], {
      input: "it's\n" + "add 1\n".repeat(count),
    });
    check(stderr, "t: line 1: unclosed ' quote\n");
  }],
  "choices of a multiselect, all preselected": [100_000, (count) => async () => {
    const choices = numbered(count);
    for (const isTTY of [true, false]) {
      // The key waits until the question is drawn, since an earlier one would not answer it.
      let draw;
      const drawn = new Promise((resolve) => draw = resolve);
      const keys = (async function* () {
        if (isTTY) await drawn;
        yield "\r";
      })();
      const host = hostOf(keys, isTTY, (text) => text.includes("Which?") && draw());
      check(
        (await ask({ host }).multiselect("Which?", choices, { default: choices })).length,
        count,
      );
    }
  }],
  "programs mounted": [10_000, (count) => {
    const programs = numbered(count).map((name) => cli(`${name} <file>`).option("-v, --vivid"));
    return () => {
      const app = cli("t").option("-v, --verbose");
      for (const program of programs) mount(app, program);
      check(app.parse([`item-${count - 1}`, "x", "-v"]).args.vivid, true);
    };
  }],
  "modules through loadCommands": [10_000, (count) => {
    const folder = mkdtempSync(join(tmpdir(), "argsh-"));
    process.on("exit", () => rmSync(folder, { recursive: true }));
    for (const name of numbered(count)) {
      writeFileSync(join(folder, name + ".mjs"), `export default (app) => app.command("${name}");`);
    }
    return async () => {
      const app = cli("t");
      await loadCommands(app, folder);
      check((await complete(app, ["item"])).length, count);
    };
  }],
  "completions, slowest key": [100_000, (count) => {
    const app = cli("t");
    app.command("get <item>").argument("item", "", { complete: numbered(count) });
    const keys = ["get i", "\t", "\t", "\t", "\x1b[Z", "9", "\t"];
    return () => slowestKey(keys, (host) => shell(app, { host }).start());
  }],
  "history entries, slowest key": [100_000, (count) => {
    const history = numbered(count);
    const keys = ["i", "\x1b[A", "\x1b[B", "x", "\x12", "-0", "z"];
    return () => slowestKey(keys, (host) => readLine({ history, host }));
  }],
  "lines of a script": [1_000_000, (count) => async () => {
    let total = 0;
    const app = cli("t");
    app.command("add <n:int>").action(({ n }) => total += n);
    await shell(app, { host: hostOf(repeated("add 1\n".repeat(1000), count / 1000), false) })
      .start();
    check(total, count);
  }],
  "characters pasted": [5_000_000, (count) => () => pasteOf("x", count)],
  "CJK characters pasted": [5_000_000, (count) => () => pasteOf("漢", count)],
  ...promptJobs,
  ...shellJobs,
};

const [name, size] = process.argv.slice(2);
if (name in jobs) {
  const work = jobs[name][1](Number(size));
  const start = performance.now();
  const time = await work() ?? performance.now() - start;
  console.log(JSON.stringify({ time, memory: process.resourceUsage().maxRSS / 1024 }));
}
