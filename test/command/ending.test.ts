// How a command ends: its `finally` hooks, and the report of what it threw.

import { describe, expect, test } from "vitest";
import { capture, cli, CliError, lazy, mount, shell } from "../../mod.ts";
import { Console, ctrl } from "../support/terminal.ts";

const fail = (error) => () => Promise.reject(error);

describe("finally", () => {
  const opening = (name) =>
    cli(name).derive(() => ({ db: "db" })).finally(({ db }, ctx) => ctx.log("closed", db));

  test("runs last, the last added first, and only if the run got past the hooks before it", async () => {
    const app = opening("t").after((_, ctx) => ctx.log("after")).finally((_, ctx) =>
      ctx.log("2nd")
    );
    app.command("ok");
    app.command("no").before(fail(new Error("no"))).finally((_, ctx) => ctx.log("unreached"));
    expect((await capture(app, ["ok"])).stdout).toBe("after\n2nd\nclosed db\n");
    expect(await capture(app, ["no"]))
      .toEqual({ code: 1, stdout: "2nd\nclosed db\n", stderr: "t: no\n" });
    expect((await capture(app, ["ok", "--nope"])).stdout).toBe("");
  });

  test.each([
    [() => {}, 4, "t: late\n"],
    [fail(new CliError("early", { exitCode: 3 })), 3, "t: early\nt: late\n"],
  ])("what it throws is reported, and hides no earlier error %#", async (action, code, stderr) => {
    const app = opening("t").finally(fail(new CliError("late", { exitCode: 4 }))).action(action);
    expect(await capture(app)).toEqual({ code, stdout: "closed db\n", stderr });
  });

  test.each([
    ["use", (app) => app.command("sub").use(opening("other"))],
    ["mount", (app) => mount(app, opening("sub"))],
    ["lazy", (app) => lazy(app, "sub", "", () => ({ default: opening("sub") }))],
  ])("comes along with %s, and runs for each line of a shell", async (_, add) => {
    const app = cli("t");
    add(app);
    expect((await capture(shell(app), [], { input: "sub\nsub" })).stdout)
      .toBe("closed db\nclosed db\n");
  });

  test("runs when a shell gives up on its command", async () => {
    const screen = new Console();
    const app = opening("t");
    app.command("hang").action((_, ctx) => new Promise(() => ctx.log("hanging")));
    shell(app, { host: screen.host }).start();
    screen.type("hang\r");
    await screen.endsWith("hanging");
    screen.type(ctrl("c"), ctrl("c"));
    await screen.endsWith("closed db", "t>");
  });
});

describe("a report", () => {
  const circle = new Error("a", { cause: new Error("b") });
  circle.cause.cause = circle;
  const endless = (depth) => ({
    message: `level ${depth}`,
    get cause() {
      return endless(depth + 1);
    },
  });
  const refused = new AggregateError([new Error("refused ::1"), new Error("refused 127.0.0.1")]);
  const unreadable = Object.defineProperty(new Error("a"), "cause", { get: () => null.key });

  test.each([
    [new Error("a", { cause: new Error("b\x1b[2J\nc", { cause: 7 }) }), "a: b\\x1b[2J: 7"],
    [
      new Error("failed", { cause: refused }),
      "failed: AggregateError: refused ::1: refused 127.0.0.1",
    ],
    [new Error("cannot read: gone", { cause: new Error("gone") }), "cannot read: gone"],
    [new CliError("said enough", { cause: new Error("more") }), "said enough"],
    [{ code: 7, data: {} }, "{ code: 7, data: … }"],
    [circle, "a: b"],
    [unreadable, "a"],
    [endless(0), Array.from({ length: 9 }, (_, depth) => `level ${depth}`).join(": ")],
    [new Error("x".repeat(1e6)), "x".repeat(4000) + "…"],
  ])("holds the causes, and is bounded %#", async (error, text) => {
    const captured = await capture(cli("t").action(fail(error)));
    expect(captured).toEqual({ code: 1, stdout: "", stderr: `t: ${text}\n` });
    expect(captured.error).toBe(error);
  });

  test("has every stack under DEBUG", async () => {
    const { stderr } = await capture(cli("t").action(fail(circle)), [], { env: { DEBUG: "1" } });
    expect(stderr).toMatch(/^t: Error: a\n +at [^]*\nCaused by: Error: b\n +at /);
  });
});

test("usageExitCode is the code of each usage error, and of no other", async () => {
  const app = cli("t", { usageExitCode: 64 });
  app.command("own").action(fail(new CliError("own", { exitCode: 2 })));
  const codeOf = async (target, argv, input) => (await capture(target, argv, { input })).code;
  expect([
    await codeOf(app, ["nope"]),
    await codeOf(app, []),
    await codeOf(shell(app), [], "own 'open"),
    await codeOf(app, ["own"]),
  ]).toEqual([64, 64, 64, 2]);
  expect(() => app.parse(["nope"])).toThrow(expect.objectContaining({ exitCode: 64 }));
});
