// The settings that bring another library's reading of a line, and the advice in errors and help.

import { describe, expect, test } from "vitest";
import {
  capture,
  cli,
  complete,
  completions,
  defaultsFrom,
  lazy,
  lint,
  manual,
  outline,
  shell,
} from "../../mod.ts";
import { argsOf, errorOf, words } from "../support/parsing.ts";

const one = (flags, config) => cli("t [files...]").option(flags, "", config);

test.each([
  ["--force false a", false, ["a"]],
  ["-f true false", true, ["false"]],
  ["--no-force false", true, []],
  ["--force=false true", false, ["true"]],
  ["--force no", true, ["no"]],
  ["--force -- false", true, ["false"]],
])("with takesBoolean, %s", (line, force, files) => {
  expect(argsOf(one("-f, --force", { takesBoolean: true }), line)).toEqual({ force, files });
});

test("--x is accepted where only --no-x is declared", () => {
  expect(argsOf(one("--no-split"), "--no-split --split").split).toBe(true);
  expect(argsOf(cli("t").command("[dir]").option("--no-split"), "--split").split).toBe(true);
});

test("choices may mix numbers and text", () => {
  const app = one("-j <n>", { choices: [1, 2, "auto"] });
  expect([argsOf(app, "-j auto").j, argsOf(app, "-j 2").j]).toEqual(["auto", 2]);
  expect(errorOf(app, "-j atuo")).toMatch('(choose 1, 2 or auto; did you mean "auto"?)');
});

test("of a list of variables the first that is set counts, and a switch takes on and off", () => {
  const app = one("--cache", { env: ["NEW", "OLD"], default: true });
  expect(argsOf(app, "", { NEW: "", OLD: "off" }).cache).toBe(false);
  expect(argsOf(app, "", { NEW: "on", OLD: "junk" }).cache).toBe(true);
  expect(errorOf(one("-k <k>", { env: ["A", "B"], required: true }), "")).toMatch(
    "(or set A or B)",
  );
});

test("a default satisfies required", () => {
  expect(argsOf(one("-x <x>", { required: true, default: "a" }), "").x).toBe("a");
});

test("ignoreCase holds for commands, aliases and help, in a shell and in completion", async () => {
  const app = cli("t", { ignoreCase: true });
  app.command("get <key>", "Gets", { alias: "g" }).action(({ key }, ctx) => ctx.log(key));
  const keys = cli().action((_, ctx) => ctx.log("keys"));
  lazy(app, "list keys", "", () => ({ default: keys }));
  expect(await capture(shell(app), [], { input: "GET Ab\nG c\nList KEYS\nEXIT 3" }))
    .toEqual({ code: 3, stdout: "Ab\nc\nkeys\n", stderr: "" });
  expect((await capture(app, ["HELP", "GET"])).stdout).toMatch("Usage: t get <key>");
  expect(await complete(app, ["GE"])).toEqual([{ value: "get", description: "Gets" }]);
});

test.each([
  [{ "check-all": true, "no-color": true, workspace: "w" }, {
    checkAll: true,
    color: false,
    ws: "w",
  }],
  [{ checkAll: false, "check-all": true }, { checkAll: false }],
  [{ "no-check-all": true, "my-env": { a: "1" }, "my-env.b": "2" }, {
    checkAll: false,
    myEnv: { a: "1" },
  }],
])("a config's key may be spelled as a long flag: %j", (config, args) => {
  const app = one("--check-all").option("--no-color").option("--ws, --workspace <w>")
    .option("--my-env.* <v>");
  expect(argsOf(defaultsFrom(app, () => config), "")).toMatchObject(args);
});

test("unknown words go to a default command that allows them", () => {
  const app = cli("t");
  app.command("report");
  app.command("run", "", { default: true, allowUnknown: true });
  expect(app.parse(words("node x.js"))).toMatchObject({ path: ["run"], rest: ["node", "x.js"] });
});

describe("advice", () => {
  const app = cli("t").option("-c <file>").option("-p <n>").option("--entry.* <v>");
  app.command("serve [dir]");

  test.each([
    ["serve dist 8080", 'unexpected argument "8080"'],
    [
      "serve my files",
      'unexpected argument "files" (to give [dir] several words, write "my files")',
    ],
    ["--entry a", 'unknown option "--entry" (did you mean "--entry.key"?)'],
    ["-c -p 80", "missing value for -c <file>"],
    ["-c -x", 'missing value for -c <file> (to use that word, write "-c=-x")'],
    [
      "-- serve -p 1",
      'unexpected arguments "serve" "-p" "1" (no word after "--" is a command or an option)',
    ],
  ])("for %s is likely right", (line, message) => {
    expect(errorOf(app, line).replace(/^\S+ /, "")).toBe(message);
  });

  test("names a few of many choices, the nearest first, as help does", async () => {
    const many = one("--zone <z>", { choices: Array.from({ length: 2000 }, (_, n) => `z${n}`) });
    expect(errorOf(many, "--zone z1999x")).toMatch(
      "(choose z1999, z0, z1, z2, z3, z4 or 1994 more;",
    );
    expect(many.help()).toMatch("(choices: z0, z1, z2, z3, z4, z5, 1994 more)");
    expect(await manual(many, "markdown")).toMatch("z1998, z1999");
  });

  test.each([
    ["serve “my files”", 'type " in place of “'],
    ["serve ‘my files’", "type ' in place of ‘"],
    ["serve\xa0dist", 'type a plain space in place of "\\xa0"'],
  ])("in a shell, names the look-alike in %j", async (input, advice) => {
    expect((await capture(shell(app), [], { input })).stderr.split("\n").at(-2))
      .toBe(`t: line 1: ${advice}`);
  });

  test("is not given for a look-alike that does no harm", async () => {
    expect((await capture(shell(app), [], { input: "serve “x”" })).stderr).toBe("");
  });
});

describe("help", () => {
  test.each([
    ["-c, --clean", { default: true }, "-c, --[no-]clean  (default: true)"],
    ["--force", { takesBoolean: true }, "--force [true|false]"],
    ["--tags <t>", { default: new Set(["a", "b"]) }, "(default: a, b)"],
    ["--key <k>", { env: ["NEW", "OLD"] }, "(env: NEW, OLD)"],
  ])("and the manual show %s %j", async (flags, config, row) => {
    expect(one(flags, config).help()).toContain(row);
    expect((await manual(one(flags, config), "markdown")).replace("`:", " ")).toContain(row);
  });

  test("keeps an address whole, and the manual makes it a link", async () => {
    const address = `https://x.org/a_b/${"c".repeat(90)}`;
    const app = cli("t", { description: `See ${address}.` });
    expect(app.help()).toContain(`See\n${address}.\n`);
    expect(await manual(app, "markdown")).toContain(`See <${address}>.`);
    expect(await manual(app, "man")).toContain("\n.ds AD l\n.nr HY 0\n");
  });

  test("says how a program's shell opens", async () => {
    const app = cli("t");
    app.command("a");
    const note = "Run t with no command to open its shell.";
    expect((await capture(shell(app), ["--help"])).stdout).toContain(note);
    expect((await capture(shell(app), ["a", "--help"])).stdout).not.toContain(note);
    expect((await capture(shell(app), [], { input: "help" })).stdout).not.toContain(note);
  });
});

test.each([["ok"], ["nope"], ["--help"], []])(
  "--no-color turns argsh's colours off: %s",
  async (...argv) => {
    const app = cli("t").option("--no-color");
    app.command("ok").action((_, ctx) => [ctx.ok({ n: 1 }), ctx.shell.warn("w")]);
    const hasColor = async (...flags) => {
      const options = { env: { FORCE_COLOR: "1" }, input: "ok\nhelp\nnope" };
      const { stdout, stderr } = await capture(shell(app), [...flags, ...argv], options);
      return (stdout + stderr).includes("\x1b");
    };
    expect([await hasColor(), await hasColor("--no-color")]).toEqual([true, false]);
  },
);

test("completion is not offered where the root takes arguments, so files are", async () => {
  const app = completions(cli("lint [files...]").action(() => {}));
  expect(await complete(app, ["c"])).toEqual([]);
  expect((await capture(app, ["completion", "fish", "--", "c"])).code).toBe(1);
});

test("an outline has the settings", async () => {
  const app = cli("t", { ignoreCase: true, usageExitCode: 1 })
    .option("-f", "", { takesBoolean: true, env: ["A", "B"] });
  const { config, options } = await outline(app);
  expect([config, options[0].config])
    .toEqual([{ ignoreCase: true, usageExitCode: 1 }, { takesBoolean: true, env: ["A", "B"] }]);
  expect(await lint(app)).toEqual([]);
});

test.each([
  [one("-x <x>", { required: true, default: "a" }), '"required" does nothing for -x'],
  [one("-x <x>", { takesBoolean: true }), '"takesBoolean" does nothing for -x'],
  [one("-x <n:int>", { default: "80" }), '-x takes a number, but its default is the text "80"'],
  [one("-x <x>", { parse: async (text) => await text }), "the parse of -x gives a promise"],
  [
    cli("t", { messages: { "Options:": "" } }),
    'there is no message "Options:" (did you mean "Options"?)',
  ],
  [
    cli("t", { ignoreCase: true }).command("a", "", { alias: "A" }).action(() => {}),
    '"A" and "a" match',
  ],
])("lint reports what is silently wrong %#", async (app, message) => {
  expect((await lint(app)).map((finding) => finding.message)).toEqual([
    expect.stringContaining(message),
  ]);
});
