import { expect, test } from "vitest";
import { capture, cli, CliError, shell } from "../../mod.ts";

const failing = (error) => cli("t").action(() => Promise.reject(error));

test("values, hooks, options' actions and the action run in order, each awaited", async () => {
  const steps = [];
  const step = (name) => async () => steps.push(await Promise.resolve(name));
  const app = cli("t").before(step("before root")).after(step("after root")).action(step("root"))
    .option("-n <n>", "", { parse: () => steps.push("parse"), action: step("option") })
    .option("-x", "", { action: step("absent option") });
  const sub = app.command("a").before(step("before a")).after(step("after a")).action(step("a"));
  await capture(sub, ["a", "-n", "1"]);
  expect(steps).toEqual([
    "parse",
    "before root",
    "before a",
    "option",
    "a",
    "after a",
    "after root",
  ]);
});

test("parse runs nothing, and its run converts nothing again", async () => {
  const steps = [];
  const host = { stdout: {}, stderr: {} };
  const parsed = cli("t <a>").argument("a", "", { parse: () => steps.push("parse") })
    .action(() => steps.push("action")).parse(["x"], { host });
  expect(steps).toEqual(["parse"]);
  expect(await parsed.run()).toBe(0);
  expect(steps).toEqual(["parse", "action"]);
});

test("ctx prints as console.log does, with marks", async () => {
  const app = cli("t").action((_, { log, ok, info, warn, error }) => {
    log("%d%% of", 5, { a: [1] });
    log();
    for (const print of [ok, info, warn, error]) print("100%");
  });
  expect(await capture(app)).toEqual({
    code: 0,
    stdout: "5% of { a: [ 1 ] }\n\n✓ 100%\n• 100%\n",
    stderr: "! 100%\n✗ 100%\n",
  });
});

test("a copy of ctx has its signal", async () => {
  const app = cli("t").action((_, ctx) =>
    ctx.log({ ...ctx }.signal === ctx.signal, ctx.signal.aborted)
  );
  expect((await capture(app)).stdout).toBe("true false\n");
});

test("a usage error is one line and the usage, with exit code 2", async () => {
  expect(await capture(cli("t").command("up <service>"), ["up"])).toEqual({
    code: 2,
    stdout: "",
    stderr: "t: missing argument <service>\nUsage: t up <service>\n",
  });
});

test.each([
  [new CliError("no"), 1, "t: no\n"],
  [new CliError("a\nb\x1b[2J", { exitCode: 7, code: "invalid-value" }), 7, "t: a\\nb\\x1b[2J\n"],
  [new Error("a\nb\x07"), 1, "t: a\nb\\x07\n"],
  ["text", 1, "t: text\n"],
  [undefined, 1, "t: undefined\n"],
  [Object.create(null), 1, "t: unknown error\n"],
])("a thrown %o is printed and never rejects", async (error, code, stderr) => {
  expect(await capture(failing(error).after((_, ctx) => ctx.log("after")))).toEqual({
    code,
    stdout: "",
    stderr,
  });
});

test("DEBUG adds the stack, but not to a CliError", async () => {
  const env = { DEBUG: "1" };
  expect((await capture(failing(new Error("no")), [], { env })).stderr).toMatch(
    /^t: Error: no\n +at /,
  );
  expect((await capture(failing(new CliError("no")), [], { env })).stderr).toBe("t: no\n");
});

test("the nearest handler wins: by command, then by class", async () => {
  const app = cli("t").catch(SyntaxError, () => 3).catch(Error, () => 4).catch(TypeError, () => {});
  const thrower = ({ kind }) => Promise.reject(new globalThis[kind]());
  app.command("a <kind>").action(thrower);
  app.command("b <kind>").action(thrower).catch(Error, () => 0);
  const lines = [["a", "SyntaxError"], ["a", "RangeError"], ["a", "TypeError"], [
    "b",
    "SyntaxError",
  ]];
  const results = await Promise.all(lines.map((argv) => capture(app, argv)));
  expect(results).toEqual([3, 4, 1, 0].map((code) => ({ code, stdout: "", stderr: "" })));
});

test("a handler gets the errors of hooks and values, but no other usage error", async () => {
  const app = cli("t").option("-j <json>", "", { parse: JSON.parse }).option("-n <n:int>")
    .before(() => JSON.parse("{")).catch(Error, (error, ctx) => ctx.log(error.name));
  expect((await capture(app, [])).stdout).toBe("SyntaxError\n");
  expect((await capture(app, ["-j", "{"])).stdout).toBe("SyntaxError\n");
  expect((await capture(app, ["-n", "x"])).stdout).toBe("CliError\n");
  expect(await capture(app, ["--nope"])).toMatchObject({ code: 2, stdout: "" });
  expect((await capture(app, ["--help"])).code).toBe(0);
});

test("what a handler throws is printed", async () => {
  const app = failing(new Error("first")).catch(
    Error,
    () => Promise.reject(new CliError("second", { exitCode: 5 })),
  );
  expect(await capture(app)).toEqual({ code: 5, stdout: "", stderr: "t: second\n" });
});

test("an exit code that the action set is kept, and an earlier run's is not", async () => {
  const host = { stdout: {}, stderr: {} };
  const app = cli("t [code:int]").action(({ code }, ctx) => code && (ctx.host.exitCode = code));
  expect([await app.run(["3"], { host }), host.exitCode]).toEqual([3, 3]);
  expect([await app.run([], { host }), host.exitCode]).toEqual([0, 0]);
});

test("after hooks do not run when the action has set a failing exit code", async () => {
  const app = cli("t").action((_, ctx) => ctx.host.exitCode = 3).after((_, ctx) =>
    ctx.log("after")
  );
  expect(await capture(app)).toEqual({ code: 3, stdout: "", stderr: "" });
});

test("a host gives the words and the default name", async () => {
  let stderr = "";
  const host = {
    argv: ["-x"],
    script: "C:\\bin\\my.tool.mjs",
    stdout: {},
    stderr: { write: (text) => stderr += text },
  };
  await cli().run(undefined, { host });
  expect(stderr).toBe('my.tool: unknown option "-x"\nUsage: my.tool\n');
});

test.each([
  [[], {}, {}],
  [["--no-watch", "src"], {}, { watch: false, dir: "src" }],
  [["--prod"], { PORT: "1" }, { prod: true, port: 1 }],
])("given holds only what %j and %j gave", async (argv, env, given) => {
  let seen;
  const app = cli("t [dir]").option("--watch").option("--port <n>", "", {
    default: 80,
    env: "PORT",
  })
    .option("--prod", "", { implies: { watch: false } }).action((_, ctx) => seen = ctx.given);
  await capture(app, argv, { env });
  expect(seen).toStrictEqual(given);
  expect(app.parse(argv, { host: { env: (name) => env[name] } }).given).toStrictEqual(given);
});

test("derive is awaited in turn with the hooks, and its result joins args here and below", async () => {
  const seen = [];
  const look = (args) => void seen.push({ ...args });
  const app = cli("t").option("--user <id>").before(look)
    .derive(async ({ user }) => ({ user: { id: await user }, db: "open" })).derive(look);
  app.command("a").derive(({ db }) => JSON.parse(`{ "db": "${db}!", "__proto__": { "x": 1 } }`))
    .action((args, ctx) => ctx.log(args.db, args.x, ctx.given));
  expect((await capture(app, ["a", "--user", "7"])).stdout).toBe("open! undefined { user: '7' }\n");
  expect(seen).toEqual([{ user: "7" }, { user: { id: "7" }, db: "open" }]);
});

test("a derive that rejects gives one line, runs no action, and does not end a shell", async () => {
  const app = cli("t");
  app.command("a").derive(() => Promise.reject(new Error("no connection")))
    .action((_, ctx) => ctx.log("ran"));
  app.command("b").action((_, ctx) => ctx.log("alive"));
  expect(await capture(app, ["a"])).toEqual({ code: 1, stdout: "", stderr: "t: no connection\n" });
  expect(await capture(shell(app, { keepGoing: true }), [], { input: "a\nb" }))
    .toEqual({ code: 1, stdout: "alive\n", stderr: "t: line 1: no connection\n" });
});
