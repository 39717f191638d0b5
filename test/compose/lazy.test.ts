import { expect, test } from "vitest";
import { capture, cli, complete, extend, lazy, mount } from "../../mod.ts";
import { errorOf, words } from "../support/parsing.ts";
import { success } from "../support/processes.ts";

function build() {
  return cli("other-name <dir>", { description: "Its own words" })
    .option("--mode <how>", "", { choices: ["fast", "safe"] })
    .action((args, ctx) => ctx.log(JSON.stringify(args)));
}

function tool(config, load = () => ({ default: build() })) {
  const app = cli("t").option("-v");
  const loads = [];
  lazy(app, "build <dir>", "Build it", () => (loads.push("build"), load()), config);
  app.command("clean").action((_, ctx) => ctx.log("clean"));
  return { app, loads };
}

const valuesOf = async (app, line) =>
  (await complete(app, line.split(" "))).map(({ value }) => value);

test("listing it, and running or mistyping another command, load nothing", async () => {
  const { app, loads } = tool({ alias: "b" });
  expect((await capture(app, ["--help"])).stdout).toMatch(/build, b <dir> +Build it/);
  expect(await valuesOf(app, "bu")).toEqual(["build"]);
  expect(await capture(app, ["clean"])).toEqual(success("clean\n"));
  expect((await capture(app, ["biuld"])).stderr).toMatch('did you mean "build"?');
  expect(loads).toEqual([]);
});

test("a run loads it once, under the spec's name, with inherited options", async () => {
  const { app, loads } = tool();
  const runs = [1, 2].map(() => capture(app, words("-v build src --mode fast")));
  expect(await Promise.all(runs))
    .toEqual([1, 2].map(() => success('{"dir":"src","v":true,"mode":"fast"}\n')));
  expect(loads).toEqual(["build"]);
});

test.each(["build --help", "help build", "--help build"])("%s loads its help", async (line) => {
  expect((await capture(tool().app, words(line))).stdout)
    .toMatch(/^Usage: t build \[options\] <dir>\n\nBuild it\n.*--mode/s);
});

test("completion inside it loads it", async () => {
  expect(await valuesOf(tool().app, "build --mode ")).toEqual(["fast", "safe"]);
  expect(await valuesOf(tool({ default: true }).app, "--m")).toEqual(["--mode"]);
});

test.each(["src", "--mode safe src"])("as the default command it takes %j", async (line) => {
  const { app, loads } = tool({ default: true });
  await capture(app, ["--help"]);
  expect(loads).toEqual([]);
  expect((await capture(app, words(line))).stdout).toMatch('"dir":"src"');
});

test.each([
  [() => Promise.reject(new Error("no such module\nmore")), "no such module"],
  [() => JSON.parse(""), "Unexpected end of JSON input"],
  [() => ({ build: build() }), "its module's default export is not a program"],
])("a failed load is one line, and may be tried again: %#", async (fail, reason) => {
  let load = fail;
  const { app } = tool({}, () => load());
  app.before((_, ctx) => ctx.log("hook"));
  const failure = { code: 1, stdout: "", stderr: `t: cannot load "build": ${reason}\n` };
  expect(await capture(app, ["build", "x"])).toEqual(failure);
  expect(await capture(app, ["--help", "build"])).toEqual(failure);
  await expect(complete(app, ["build", ""])).rejects.toThrow(reason);
  load = () => ({ default: build() });
  expect((await capture(app, ["build", "x"])).code).toBe(0);
});

test("parse cannot load, and says so", () => {
  expect(() => tool().app.parse(["build", "x"])).toThrow('parse cannot load "build"; use run');
  expect(errorOf(tool().app, "clean")).toBe("no error");
});

test("it may hold lazy commands, and may be mounted", async () => {
  const app = cli("outer");
  const middle = cli("middle");
  lazy(middle, "tools <command>", "", () => ({ default: tool().app }));
  mount(app, middle);
  expect(await capture(app, words("middle tools build x"))).toEqual(
    success('{"dir":"x","v":false}\n'),
  );
  expect(() => middle.parse(["tools"])).toThrow("cannot load");
});

test("an extension takes it away with all that it has loaded", async () => {
  const app = cli("t");
  app.command("stay");
  const remove = await extend(
    app,
    (same) => lazy(same, "tools", "", () => ({ default: tool().app })),
  );
  expect(await capture(app, ["tools", "clean"])).toEqual(success("clean\n"));
  await remove();
  expect(errorOf(app, "tools clean")).toMatch(/^unknown-command/);
});

test("its placeholders are only shown, so they clash with nothing", async () => {
  const app = cli("t").option("--dir <d>");
  lazy(app, "site build <dir> [more...]", "", () => ({ default: build() }));
  expect(app.help()).toMatch("  site build <dir> [more...]\n");
  expect(await capture(app, words("site build x"))).toEqual(success('{"dir":"x"}\n'));
});
