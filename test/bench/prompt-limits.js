// Jobs for the prompt's limits, in the shape of those in limits.js.

import { deepStrictEqual, ok } from "node:assert";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { progress, readLine } from "../../dist/argsh.js";

/** A terminal whose `press` resolves to the milliseconds until the next write, and its text. */
function keyboard() {
  let listener;
  let onWrite;
  const output = { isTTY: true, write: (text) => onWrite?.(text) };
  const onData = (next) => {
    listener = next;
    return () => {};
  };
  const press = (key) =>
    new Promise((resolve) => {
      const start = performance.now();
      onWrite = (text) => resolve({ time: performance.now() - start, text });
      listener(new TextEncoder().encode(key));
    });
  return { host: { stdout: output, stderr: output, terminal: { isTTY: true, onData } }, press };
}

export const jobs = {
  "progress updates": [1_000_000, (total) => () => {
    let frames = 0;
    const output = { isTTY: true, write: () => frames++ };
    const start = performance.now();
    const bar = progress({ host: { stdout: output, stderr: output } }, "working", { total });
    for (let done = 1; done <= total; done++) bar.update(done);
    const time = performance.now() - start;
    ok(frames >= 1 && frames <= 1 + time / 50, `${frames} frames in ${time} ms`);
    bar.stop();
    return time;
  }],

  "pieces of one line, streamed under a prompt": [100_000, (count) => async () => {
    const { host, press } = keyboard();
    readLine({ host });
    for (let index = 0; index < count; index++) {
      host.stdout.write("a 漢 ");
      // The prompt is drawn again, so the next piece must find its way back.
      if (index % 100 === 0) ok((await press("x\x7f")).text.includes("> "));
    }
  }],

  "fuzzy completions, slowest key": [100_000, (count) => {
    const complete = Array.from({ length: count }, (_, index) => `src/Module-${index}/index.ts`);
    return async () => {
      const { host, press } = keyboard();
      readLine({ host, complete, completion: { match: "fuzzy" } });
      const results = [];
      for (const key of ["m", "\t", "d", "x", "\x7f", "9", "9", "t"]) {
        results.push(await press(key));
      }
      ok(results.at(-1).text.includes("src/Module-99/index.ts"), results.at(-1).text);
      return Math.max(...results.map(({ time }) => time));
    };
  }],

  "entries in a history file, opened": [10_000_000, (count) => {
    const folder = mkdtempSync(join(tmpdir(), "argsh-"));
    const file = join(folder, "history");
    const block = "deploy web --env qa\n".repeat(1000);
    for (let written = 0; written < count; written += 1000) appendFileSync(file, block);
    appendFileSync(file, "the last\n");
    return async () => {
      const { host, press } = keyboard();
      const start = performance.now();
      const line = readLine({ host, history: { file } });
      const time = performance.now() - start;
      await press("\x1b[A\r");
      rmSync(folder, { recursive: true });
      deepStrictEqual(await line, "the last");
      return time;
    };
  }],
};
