import { describe, expect, test } from "vitest";
import { program, run } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";
import { ctrl, Pty } from "../support/terminal.ts";

describe.each(runtimes)("on $name", (runtime) => {
  const scriptOf = (action) =>
    program(`const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      argsh.cli("t").action(async (_, ctx) => {
        const bar = argsh.progress(ctx, "working");
        ${action}
      }).run();`);
  const start = (action) => new Pty(runtime.command(scriptOf(action)));

  test.each([
    [
      "an end with no stop",
      'console.log("a"); await pause(80); ctx.log("b"); await pause(80);',
      0,
      ["a", "b"],
    ],
    ["an error", 'throw new Error("broken");', 1, ["t: broken"]],
    ["an exit", "process.exit(3);", 3, []],
  ])("%s leaves nothing behind", async (_, action, code, rows) => {
    const screen = start(action);
    expect([await screen.ended, screen.rows]).toEqual([code, rows]);
    expect(screen.writes.join("")).toMatch("working");
  });

  test.each([
    ["kills leaves the row", "await pause(100_000);", 130, [expect.stringMatching(/working$/)]],
    [
      "aborts a signal that is read late leaves nothing behind",
      `await pause(20);
      await new Promise((resolve) => ctx.signal.addEventListener("abort", resolve));
      await pause(100);
      bar.stop("stopped");`,
      0,
      ["stopped"],
    ],
  ])("Ctrl-C that %s", async (_, action, code, rows) => {
    const screen = start(action);
    await screen.shows(/[⠹⠸⠼⠴] working/);
    await screen.type(ctrl("c"));
    expect([await screen.ended, screen.rows]).toEqual([code, rows]);
  });

  test("Ctrl-C ends a loop that never yields", async () => {
    const screen = start(`await pause(20); const end = Date.now() + 400;
      while (true) bar.update(0, Date.now() > end ? "busy" : "working");`);
    await screen.shows("busy");
    await screen.type(ctrl("c"));
    expect(await screen.ended).toBe(130);
  });

  const block = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);";

  test("a new text shows before synchronous work, which Ctrl-C ends at once", async () => {
    const screen = start(`await pause(120); bar.update(1); bar.update(1, "linking"); ${block}`);
    await screen.shows("linking");
    await screen.type(ctrl("c"));
    expect(await screen.ended).toBe(130);
  });

  test("through pipes only the plain lines are written", async () => {
    const result = await run(runtime.command(scriptOf('ctx.log("data"); bar.stop("done");')));
    expect(result).toEqual({ code: 0, stdout: "data\n", stderr: "working\ndone\n" });
  });
});
