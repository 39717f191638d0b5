import { expect, test } from "vitest";
import { capture, cli } from "../../mod.ts";
import { argsOf, errorOf } from "../support/parsing.ts";

test.each([
  ["a repeated flag", (app) => app.option("-v, --vivid"), "-v is already"],
  ["a flag repeated in one spec", (app) => app.option("-x, -x"), "-x is already"],
  ["an inherited flag", (app) => app.command("a").option("--verbose"), "--verbose is already"],
  ["a flag that a child has", (app) => app.option("--force"), "--force is already"],
  [
    "a flag in its other case",
    (app) => app.option("--a-b").option("--c, --aB"),
    "--a-b is already",
  ],
  ["a repeated key", (app) => app.option("-x").option("--x"), 'key "x"'],
  ["an argument with an option's key", (app) => app.command("a <verbose>"), 'key "verbose"'],
  ["an option with an argument's key", (app) => app.option("--service"), 'key "service"'],
  ["a repeated argument", (app) => app.command("a <x> <x>"), 'key "x"'],
  ["the key __proto__", (app) => app.option("--__proto__ <x>"), 'key "__proto__"'],
  ["a repeated name", (app) => app.command("up"), '"up" is already'],
  ["an alias that is a name", (app) => app.command("a", "", { alias: "up" }), '"up" is already'],
  ["a repeated alias", (app) => app.command("a", "", { alias: ["b", "b"] }), '"b" is already'],
  [
    "a config in place of a description",
    (app) => app.option("-x <x>", { default: 1 }),
    "a description",
  ],
  ["a default in place of a config", (app) => app.option("-x <x>", "", 80), "a config object"],
  ["a name that is an alias", (app) => app.command("u"), '"u" is already'],
  [
    "a second default",
    (app) => [app.command("[a]"), app.command("b", "", { default: true })],
    "default",
  ],
  [
    "a name twice in a mode",
    (app) => ["a", ["a", "b"]].map((mode) => app.command("x", "", { mode })),
    '"x"',
  ],
  ["required after optional", (app) => app.command("a [x] <y>"), "<y> cannot follow"],
  ["a list before an optional argument", (app) => app.command("a <x...> [y]"), "must be last"],
  ["two lists", (app) => app.command("a <x...> <y...>"), "must be last"],
  ["a list before an option's last value", (app) => app.option("-x <x...> <y>"), "must be last"],
  ["text that is not last", (app) => app.command("a <x:text> <y>"), "must be last"],
  ["text in an option", (app) => app.option("-x <x:text>"), ":text"],
  [
    "bare arguments",
    (app) => app.command("post account message..."),
    '"post <account> <message...>"',
  ],
  ["an open bracket", (app) => app.command("a <x"), "malformed"],
  ["an empty placeholder", (app) => app.command("a <>"), "malformed"],
  ["a name after a placeholder", (app) => app.command("a <x> b"), "malformed"],
  ["a flag without a dash", (app) => app.option("port <n>"), "malformed"],
  ["a flag with three dashes", (app) => app.option("---port"), "malformed"],
  ["a nested flag with one dash", (app) => app.option("-env.* <value>"), "malformed"],
  ["no flag", (app) => app.option("<n>"), "malformed"],
  ["a nested flag without a value", (app) => app.option("--env.*"), "malformed"],
  [
    "a default outside choices",
    (app) => app.option("-x <x>", "", { choices: ["a"], default: "b" }),
    "choices",
  ],
  [
    "a default for a required argument",
    (app) => app.command("x <x>").argument("x", "", { default: "b" }),
    "required",
  ],
  ["counting values", (app) => app.option("-x <x>", "", { count: true }), "cannot count"],
  ["an unknown argument", (app) => app.argument("nope"), '"nope"'],
  ["removing what is not there", (app) => app.remove("nope"), '"nope"'],
])("%s throws when defined", (_, define, message) => {
  const app = cli("t").option("-v, --verbose");
  app.command("up <service>", "", { alias: "u" }).option("--force");
  const error = { name: "TypeError", message: expect.stringContaining(message) };
  expect(() => define(app)).toThrow(expect.objectContaining(error));
});

test("flags come in any order, split by comma or space", () => {
  expect(argsOf(cli("t").option("--port -p <n>").option("-a,--all"), "-p 1 -a")).toEqual({
    port: "1",
    all: true,
  });
});

test("a group that a longer spec made may be defined once, later", () => {
  const app = cli("t");
  app.command("remote add");
  app.command("remote", "Manage remotes").option("-v");
  expect(argsOf(app, "remote -v add")).toEqual({ v: true });
  expect(() => app.command("remote")).toThrow("already defined");
});

test("the author's own -h, -V, --version and help win", async () => {
  const app = cli("t", { version: "1" }).option("-h <host>").option("-V").option("--version <v>");
  app.command("help").action((args, ctx) => ctx.log(JSON.stringify(args)));
  expect((await capture(app, ["help", "-h", "a", "-V", "--version", "2"])).stdout).toBe(
    '{"h":"a","V":true,"version":"2"}\n',
  );
  expect(errorOf(app, "--help")).toMatch(/^help: .*\n {6}--help +Show this help$/s);
});

test("help and version flags can be changed, and help turned off", () => {
  expect(errorOf(cli("t", { version: "1", versionFlags: "-v" }), "-v")).toBe("version: 1");
  expect(errorOf(cli("t", { helpFlags: "-?" }), "-?")).toMatch(/^help/);
  expect(errorOf(cli("t", { helpFlags: false }), "--help")).toMatch(/^unknown-option/);
  expect(errorOf(cli("t"), "--version")).toMatch(/^unknown-option/);
});

test("commands and options come and go between parses", () => {
  const app = cli("t").option("-v, --verbose");
  app.command("a", "", { alias: "b" });
  app.command("keep");
  app.command("group only");
  expect(argsOf(app, "b -v")).toEqual({ verbose: true });
  expect(argsOf(app.option("-q"), "keep")).toEqual({ verbose: false, q: false });
  app.remove("-v").remove("a").remove("group only");
  expect(argsOf(app, "keep")).toEqual({ q: false });
  for (const name of ["a", "b", "group"]) expect(errorOf(app, name)).toMatch(/^unknown-command/);
  expect(app.command("b").parse(["b"]).path).toEqual(["b"]);
});
