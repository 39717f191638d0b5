// Options that meet across the levels of a tree.

import { describe, expect, test } from "vitest";
import { capture, cli, complete, shell } from "../../mod.ts";
import { argsOf, errorOf } from "../support/parsing.ts";

describe("key", () => {
  test("lets a command reuse the flag of a local option, and both values arrive", () => {
    const app = cli("git").option("-C <dir>", "", { local: true });
    app.command("commit").option("-C <rev>", "", { key: "reuse" });
    expect(argsOf(app, "-C src commit -C HEAD")).toEqual({ C: "src", reuse: "HEAD" });
  });

  test("parts an option from an argument, and a flag from its nested keys", async () => {
    const app = cli("open <url>").option("--url <u>", "", { key: "base" }).option("--coverage")
      .option("--coverage.* <v>", "", { key: "coverageOptions" });
    expect(argsOf(app, "a --url b --coverage --coverage.dir c"))
      .toEqual({ url: "a", base: "b", coverage: true, coverageOptions: { dir: "c" } });
    expect(errorOf(app, "a --url")).toBe("missing-value: missing value for --url <u>");
    expect((await capture(app, ["--help"])).stdout).not.toMatch("base");
  });

  test("pairs a negation with the option of the same key", () => {
    const app = cli("t").option("--tint <when>", "", { key: "color" }).option("--no-color");
    expect([argsOf(app, "--tint x"), argsOf(app, "--tint x --no-color")])
      .toEqual([{ color: "x" }, { color: false }]);
  });

  test.each([
    ["a key", (app) => app.command("commit").option("-C <rev>")],
    ["a flag", (app) => app.command("commit").option("-v")],
    ["an argument", (app) => app.command("commit <C>")],
  ])("the error for a clash of %s names the remedies", (_, define) => {
    const app = cli("git").option("-C <dir>", "", { local: true }).option("-v, --verbose");
    expect(() => define(app)).toThrow(/already defined .*`key`.*`override`/);
  });
});

describe("override", () => {
  function pm() {
    const app = cli("pm").option("-w, --watch").option("-v, --verbose")
      .option("--env <name>", "", { required: true, env: "ENV" });
    const start = app.command("start").option("--watch <path>", "", { override: true })
      .option("-v, --volume <n:int>", "", { override: true })
      .option("--env <name>", "", { override: true, choices: ["dev"] });
    start.action(() => {}).command("deep");
    app.command("stop");
    return app;
  }

  test.each(["start", "start deep"])("replaces by key and by flag, in %s", (path) => {
    expect(argsOf(pm(), `${path} --watch src -v 3`, { ENV: "x" }))
      .toStrictEqual({ watch: "src", volume: 3, env: undefined });
  });

  test("leaves other commands as they were", () => {
    expect(argsOf(pm(), "stop -wv --env x")).toEqual({ watch: true, verbose: true, env: "x" });
  });

  test.each([
    ["--watch start", 'unknown-option: "--watch" must come after "start"'],
    ["--verbose start", 'unknown-option: unknown option "--verbose"'],
    ["start -w", 'unknown-option: unknown option "-w"'],
    ["--env prod start", 'invalid-value: invalid value "prod" for --env (choose dev)'],
  ])("%s is an error, and is never dropped", (line, error) => {
    expect(errorOf(pm(), line)).toBe(error);
  });

  test("a flag before the name goes to the new option if its values fit", () => {
    expect(argsOf(pm(), "--env dev start").env).toBe("dev");
  });

  test("help and completion show only the new option", async () => {
    const { stdout } = await capture(pm(), ["start", "--help"]);
    expect(stdout.match(/--\w+( <\w+>)?/g))
      .toEqual(["--watch <path>", "--volume <n>", "--env <name>", "--help"]);
    expect((await complete(pm(), ["start", "--v"])).map(({ value }) => value)).toEqual([
      "--volume",
    ]);
  });

  test("the outer option may be defined later, and a negation may follow the inner one", () => {
    const app = cli("t");
    const sub = app.command("a").option("--color <when>", "", { override: true });
    app.option("--color").option("--no-color");
    sub.option("--no-color");
    expect(argsOf(app, "a --color x")).toEqual({ color: "x" });
    expect(() => sub.option("--color", "", { override: true })).toThrow("already defined");
  });

  test("an option that holds for a shell's session does not reach its replacement", async () => {
    const app = cli("t").option("--watch");
    app.command("start").option("--watch <path>", "", { override: true })
      .action(({ watch }, ctx) => ctx.log(watch));
    expect((await capture(shell(app), ["--watch"], { input: "start" })).stdout).toBe("undefined\n");
  });
});

describe("use", () => {
  const database = () =>
    cli().option("--url <url>", "", { default: "local" })
      .derive(({ url }, ctx) => (ctx.log("connect"), { db: `db at ${url}` }))
      .after((_, ctx) => ctx.log("close")).catch(RangeError, () => 7);

  test("shares options, hooks and handlers with some commands", async () => {
    const shared = database();
    const app = cli("t");
    app.command("query").use(shared).action(({ db }, ctx) => ctx.log(db));
    app.command("fail").use(shared).action(() => Promise.reject(new RangeError()));
    app.command("other");
    expect((await capture(app, ["query", "--url", "x"])).stdout).toBe("connect\ndb at x\nclose\n");
    expect((await capture(app, ["fail"])).code).toBe(7);
    expect(errorOf(app, "other --url x")).toMatch(/^unknown-option/);
    expect(argsOf(shared, "")).toEqual({ url: "local" });
  });

  test("takes a set only once, also through another set", async () => {
    const shared = database();
    const app = cli("t").use(shared);
    app.command("a").use(cli().use(shared).option("-x")).use(shared);
    expect((await capture(app, ["a", "-x"])).stdout).toBe("connect\nclose\n");
  });

  test("adds nothing if an option clashes", () => {
    const app = cli("t").option("--url <u>");
    expect(() => app.use(cli().option("-x").option("--url"))).toThrow("--url is already defined");
    expect(argsOf(app, "")).toEqual({ url: undefined });
  });
});
