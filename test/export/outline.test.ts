import { expect, test } from "vitest";
import { cli, lazy, lint, manual, outline } from "../../mod.ts";

const configOf = async (config, spec = "--it [v]") =>
  (await outline(cli("t").option(spec, "", config))).options[0].config;

test("an outline holds the whole definition", async () => {
  const app = cli("deploy", { version: "1.0", description: "Ship it", helpFlags: "--help" })
    .option("-v, --verbose", "Say more", { count: true });
  const up = app.command("up <service> [n:int...]", "Start", { alias: "u", details: "At once." })
    .argument("service", "Which", { choices: ["web"], complete: () => [] })
    .option("--port <n>", "Where", { default: 80, env: "PORT", conflicts: "verbose", key: "at" })
    .example("up web").action(() => {});
  const flag = (key, syntax, description, config = {}) => (
    { key, flags: syntax.split(", "), syntax, values: [], description, config }
  );
  expect(await outline(up)).toStrictEqual({
    name: "deploy",
    path: [],
    description: "Ship it",
    usage: ["deploy [options] <command>"],
    examples: [],
    runnable: false,
    config: { version: "1.0" },
    arguments: [],
    options: [
      flag("verbose", "-v, --verbose", "Say more", { count: true }),
      flag("version", "-V, --version", "Show the version"),
      flag("help", "--help", "Show this help"),
    ],
    inherited: [],
    commands: [{
      name: "up",
      path: ["up"],
      description: "Start",
      usage: ["deploy up [options] <service> [n...]"],
      examples: ["up web"],
      runnable: true,
      config: { alias: ["u"], details: "At once." },
      arguments: [{
        key: "service",
        flags: [],
        syntax: "<service>",
        values: [{ name: "service", type: "string", required: true, variadic: false }],
        description: "Which",
        config: { required: true, choices: ["web"] },
      }, {
        key: "n",
        flags: [],
        syntax: "[n...]",
        values: [{ name: "n", type: "int", required: false, variadic: true }],
        description: "",
        config: {},
      }],
      options: [{
        key: "at",
        flags: ["--port"],
        syntax: "--port <n>",
        values: [{ name: "n", type: "number", required: true, variadic: false }],
        description: "Where",
        config: { default: 80, env: "PORT", conflicts: ["verbose"] },
      }],
      inherited: ["-v"],
      commands: [],
    }],
  });
});

const circle = {};
circle.self = circle;

test.each([
  [{ default: { a: [1, null] } }, { default: { a: [1, null] } }],
  [{ default: new URL("http://localhost/") }, { defaultText: "http://localhost/" }],
  [{ default: 10n }, { defaultText: "10" }],
  [{ default: [1, Infinity] }, { defaultText: "1, Infinity" }],
  [{ default: () => 1 }, { defaultText: false }],
  [{ default: circle }, { defaultText: false }],
  [{ default: "secret", defaultText: false }, { defaultText: false }],
  [{ default: "/home/me", defaultText: "your home" }, { defaultText: "your home" }],
  [{ preset: Symbol(), implies: { a: 1, b: new Map() } }, { implies: { a: 1 } }],
  [{ match: /^a$/i, parse: Number, action() {} }, { match: "/^a$/i" }],
])("only what JSON can hold is in it: case %#", async (config, expected) => {
  expect(await configOf(config)).toStrictEqual(expected);
});

test("changing an outline changes no program", async () => {
  const app = cli("t").option("-t <v>", "", { multiple: true, default: ["a"], choices: ["a"] });
  const [{ flags, config }] = (await outline(app)).options;
  for (const list of [flags, config.default, config.choices]) list.push("b");
  expect(app.help()).toContain("-t <v>      (repeatable; choices: a; default: a)");
});

test("it has hidden and default commands, and those of every mode", async () => {
  const app = cli("t");
  app.command("[file]");
  app.command("secret", "", { hidden: true });
  app.command("list <a>", "", { mode: "one" });
  app.command("list", "", { mode: ["two", "three"] }).command("all");
  const { commands } = await outline(app);
  expect(commands.map(({ name, usage, config }) => [name, usage, config])).toEqual([
    ["", ["t [file]"], {}],
    ["secret", ["t secret"], { hidden: true }],
    ["list", ["t list <a>"], { mode: ["one"] }],
    ["list", ["t list <command>"], { mode: ["two", "three"] }],
  ]);
});

test("a command inherits neither a local option nor one that is overridden", async () => {
  const app = cli("t").option("-C <dir>", "", { local: true }).option("-w, --watch").option("-q");
  app.command("start").option("--watch <path>", "", { override: true }).command("now");
  const [start] = (await outline(app)).commands;
  expect([start.inherited, start.commands[0].inherited]).toEqual([["-q"], ["-q", "--watch"]]);
});

test("lazy commands are loaded, at any depth, and a failed load rejects", async () => {
  const inner = cli("inner").option("--deep").action(() => {});
  const outer = cli("outer");
  lazy(outer, "inner", "", () => Promise.resolve({ default: inner }));
  const app = cli("t");
  lazy(app, "outer", "", () => Promise.resolve({ default: outer }));
  const { path, options } = (await outline(app)).commands[0].commands[0];
  expect([path, options[0].key]).toEqual([["outer", "inner"], "deep"]);
  lazy(app, "broken", "", () => Promise.reject(new Error("no such file")));
  await expect(outline(app)).rejects.toThrow("no such file");
});

test("10,000 commands are outlined, described and linted", async () => {
  const app = cli("t").option("--json", "", { conflicts: "format" });
  for (let index = 0; index < 10_000; index++) {
    app.command(`${index % 2 ? "group " : ""}c${index}`).option("--format <f>").action(() => {});
  }
  expect((await outline(app)).commands).toHaveLength(5001);
  expect((await manual(app, "man")).match(/^\.SS/gm)).toHaveLength(10_000);
  expect(await lint(app)).toEqual([]);
});

test("a callback is never in an outline, even if a condition has left it false", async () => {
  const app = cli("t", { init: false, formatHelp: null })
    .option("-v <n>", "", { parse: false, reduce: null, action: false, complete: ["1"] });
  const { config, options: [option] } = await outline(app);
  expect([config, option.config]).toEqual([{}, {}]);
});
