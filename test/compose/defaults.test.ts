import { expect, test } from "vitest";
import { capture, cli, CliError, defaultsFrom, shell } from "../../mod.ts";
import { argsOf, errorOf } from "../support/parsing.ts";
import { success } from "../support/processes.ts";

const one = (flags, config, x) => defaultsFrom(cli("t").option(flags, "", config), () => ({ x }));

test.each([
  ["--port 4", { PORT: "3" }, { port: 2 }, 4],
  ["", { PORT: "3" }, { port: 2 }, 3],
  ["", {}, { port: 2 }, 2],
  ["", {}, { port: null, other: "passed over" }, 1],
  ["", {}, undefined, 1],
  ["--port 4", {}, { port: "junk" }, 4],
])("argv %j, the variables %j and the layer %j give %d", (line, env, layer, port) => {
  const app = cli("t").option("--port <n>", "", { default: 1, env: "PORT" });
  expect(argsOf(defaultsFrom(app, () => layer), line, env)).toEqual({ port });
});

test("a flag that the layer turns on is turned off by its negation, and is not given", () => {
  const app = one("--x", {}, true);
  expect(app.parse([])).toMatchObject({
    args: { x: true },
    given: expect.toSatisfy((given) => !("x" in given)),
  });
  expect(argsOf(app, "--no-x").x).toBe(false);
});

test.each([
  ["--x <n:int>", { required: true }, "80", 80],
  ["--x <text>", {}, 80, "80"],
  ["--x <url>", { parse: (text) => new URL(text).host }, "http://a/b", "a"],
  ["--x [level]", { preset: "on" }, true, "on"],
  ["--x <dir>", { default: false }, false, false],
  ["--x", {}, "yes", true],
  ["--no-x", {}, false, false],
  ["--no-x", {}, true, true],
  ["--x", { count: true }, 3, 3],
  ["--x <n:int...>", {}, [1, "2"], [1, 2]],
  ["--x <n...>", { default: ["a"] }, [], []],
  ["--x <n>", { multiple: true }, "a", ["a"]],
  ["--x <n>", { multiple: true }, ["a", "b"], ["a", "b"]],
  ["--x <k> <n:int>", {}, ["a", 1], ["a", 1]],
  ["--x <k> <n:int>", { multiple: true }, ["a", 1], [["a", 1]]],
  ["--x <k> <n:int>", { multiple: true }, [["a", 1], ["b", 2]], [["a", 1], ["b", 2]]],
  ["--x <n>", { default: 1, reduce: (sum, n) => sum + n }, [2, 3], 6],
  ["--x.* <n:int>", {}, { a: { "b.c": "1" }, d: null }, { a: { "b.c": 1 } }],
])("%s %j takes %j", (flags, config, value, x) => {
  expect(argsOf(one(flags, config, value), "").x).toEqual(x);
});

test("false goes to an option's negation, and an argument may be set too", () => {
  const app = cli("t <dir>").option("--out <dir>").option("--no-out");
  expect(argsOf(defaultsFrom(app, () => ({ out: false, dir: "src" })), "")).toEqual({
    out: false,
    dir: "src",
  });
});

const circle = {};
circle.a = circle;

test.each([
  ["--x <n:int>", {}, 1.5, '"1.5" for the setting "x" (expected a whole number)'],
  [
    "--x <n>",
    { choices: ["prod"] },
    "prd",
    '"prd" for the setting "x" (choose prod; did you mean "prod"?)',
  ],
  ["--x <n>", { match: /a/, hint: "an a" }, "b", '"b" for the setting "x" (an a)'],
  ["--x <n>", {}, true, '"true" for the setting "x" (expected <n>)'],
  ["--x <n>", {}, ["a", "b"], '"a b" for the setting "x" (expected <n>)'],
  ["--x <n>", {}, Object.create(null), '"{…}" for the setting "x" (expected <n>)'],
  ["--x <n...>", { required: true }, [], '"" for the setting "x" (expected <n...>)'],
  ["--x", {}, "maybe", '"maybe" for the setting "x" (expected true or false)'],
  ["--x", {}, {}, '"{…}" for the setting "x" (expected true or false)'],
  ["--x.* <n:int>", {}, { a: "b" }, '"b" for the setting "x.a" (expected a whole number)'],
  ["--x.* <n>", {}, "a", '"a" for the setting "x" (expected 1 to 32 keys, none empty)'],
  ["--x.* <n>", {}, circle, "expected 1 to 32 keys"],
])("%s %j refuses a wrong value: %#", (flags, config, value, message) => {
  const error = errorOf(one(flags, config, value), "");
  expect(error).toMatch(/^invalid-value: invalid value /);
  expect(error).toMatch(message);
});

test("no key reaches a prototype", () => {
  const layer = JSON.parse(
    '{ "__proto__": { "a": 1 }, "constructor": 1, "x": { "__proto__": { "b": 2 } } }',
  );
  const args = argsOf(defaultsFrom(cli("t").option("--x.* <v>"), () => layer), "");
  expect(JSON.stringify(args)).toBe('{"x":{"__proto__":{"b":"2"}}}');
  expect([args.a, args.x.b, {}.a, {}.b]).toEqual([undefined, undefined, undefined, undefined]);
});

test("the rules between options hold across layers", () => {
  const layered = (layer) =>
    defaultsFrom(
      cli("t").option("--json", "", { conflicts: "format" }).option("--format <f>")
        .option("--prod", "", { implies: { format: "short" } })
        .option("--cert <f>", "", { requires: "key" }).option("--key <f>"),
      () => layer,
    );
  expect(argsOf(layered({ format: "long" }), "--json").format).toBe(undefined);
  expect(argsOf(layered({ format: "long" }), "--prod").format).toBe("short");
  expect(argsOf(layered({ prod: true }), "").format).toBe("short");
  expect(errorOf(layered({ key: "k" }), "--cert c")).toBe("no error");
  expect(errorOf(layered({ json: true, format: "long" }), ""))
    .toBe('conflict: the setting "json" cannot be used with the setting "format"');
});

test("a deeper or later layer wins", () => {
  const app = cli("t").option("-a <x>").option("-b <x>").option("-c <x>");
  defaultsFrom(app.command("sub"), () => ({ a: "deeper" }));
  defaultsFrom(app, () => ({ a: "first", b: "first", c: "first" }));
  defaultsFrom(app, () => ({ a: "later", b: "later" }));
  expect(argsOf(app, "sub")).toEqual({ a: "deeper", b: "later", c: "first" });
});

function configured(read) {
  const app = cli("t").option("--config <file>");
  app.command("go").option("--port <n:int>").action(({ port }, ctx) => ctx.log(port));
  return defaultsFrom(app, async ({ config }) => await read(config));
}

test("an async layer gets what was given, and is not asked for help", async () => {
  const asked = [];
  const app = configured((file) => (asked.push(file), { port: 8 }));
  await capture(app, ["go", "--help"]);
  await capture(shell(app), [], { input: "help" });
  expect(await capture(app, ["go", "--config", "a"])).toEqual(success("8\n"));
  expect(asked).toEqual(["a"]);
  expect(() => app.parse(["go"])).toThrow("parse cannot wait");
});

test.each([
  [() => Promise.reject(new Error("unreadable")), 1, "unreadable\n"],
  [() => Promise.reject(new CliError("unreadable")), 1, "unreadable\n"],
  [() => [1], 1, "the settings must be an object of keys and values\n"],
  [
    () => ({ port: "x" }),
    2,
    'invalid value "x" for the setting "port" (expected a whole number)\nUsage: t go [options]\n',
  ],
])("a bad layer runs no action, and does not end a shell: %#", async (read, code, message) => {
  expect(await capture(configured(read), ["go"])).toEqual({
    code,
    stdout: "",
    stderr: `t: ${message}`,
  });
  const sh = shell(configured((file) => file ? read() : { port: 8 }), { keepGoing: true });
  expect(await capture(sh, [], { input: "go --config bad\ngo" })).toMatchObject({
    code,
    stdout: "8\n",
  });
});

test("a value that suits only an overridden option is passed over below the override", () => {
  const layered = (watch) => {
    const app = defaultsFrom(cli("t").option("--watch"), () => ({ watch }));
    return app.command("start").option("--watch <path>", "", { override: true });
  };
  expect([true, "src"].map((watch) => argsOf(layered(watch), "start").watch)).toEqual([
    undefined,
    "src",
  ]);
  expect(errorOf(layered({}), "start")).toMatch('for the setting "watch" (expected <path>)');
});

test("an async layer that parse has refused is not applied later", async () => {
  const parsed = [];
  const layer = Promise.resolve({ port: "80" });
  const app = cli("t").option("--port <n>", "", { parse: (text) => parsed.push(text) });
  expect(() => defaultsFrom(app, () => layer).parse([])).toThrow("parse cannot wait");
  await layer;
  expect(parsed).toEqual([]);
});
