// c8's command line, which is built on yargs, with its rc file and its variable.

import fc from "fast-check";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { capture, cli, defaultsFrom, lint, split } from "../../mod.ts";
import { folder } from "../support/processes.ts";
import { modules } from "../support/runtimes.js";
import { expectAgreement, expectRewriting, moduleAt, oneOf, rarely } from "./support.ts";
import { addOption, camel, spyOn, useOf } from "./yargs.ts";

const path = join(modules, "c8/lib/parse-args.js");
const load = moduleAt(path);
const definitions = {};
const yargs = () => spyOn(createRequire(path)("yargs/yargs")([]), definitions);
const loadWith = (argv, env) =>
  load((name) => name === "yargs/yargs" ? yargs : undefined, {
    argv: ["node", "c8", ...argv],
    env,
    cwd: () => "/",
  });

loadWith([], {}).buildYargs();
const { config: _, ...options } = definitions;
const names = Object.keys(options);
/** yargs makes a list of a repeated option, and c8 counts on that for these. */
const lists = ["reporter", "include", "exclude", "extension", "src"];

const valuesOf = (args) =>
  names.map((name) => lists.includes(name) ? [args[camel(name)] ?? []].flat() : args[camel(name)]);

const original = (env) => (argv) => {
  const { buildYargs, hideInstrumenteeArgs, hideInstrumenterArgs } = loadWith(argv, env);
  try {
    const args = buildYargs().parse(hideInstrumenteeArgs());
    return { command: hideInstrumenterArgs(args), values: valuesOf(args) };
  } catch {
    return "error";
  }
};

function definePort() {
  const app = cli("c8 <command...>", { passThrough: true, usageExitCode: 1 })
    .option("-c, --config <file>");
  for (const name of names) {
    const isList = lists.includes(name);
    const more = isList ? { multiple: true, default: [options[name].default ?? []].flat() } : {};
    addOption(app, name, options[name], more);
  }
  // c8 lets the rc file beat the variable, so that is a lower layer and not the option's `env`.
  defaultsFrom(app, (_, { host }) => ({ "temp-directory": host.env("NODE_V8_COVERAGE") }));
  defaultsFrom(app, ({ config }) => config && JSON.parse(readFileSync(config, "utf8")));
  return app.derive(({ tempDirectory, reportsDir }) => ({
    tempDirectory: tempDirectory ?? resolve(reportsDir, "tmp"),
  }));
}

const port = (env) => async (argv) => {
  let result = "error";
  const app = definePort()
    .action((args) => result = { command: args.command, values: valuesOf(args) });
  await capture(app, argv, { env });
  return result;
};

test("every definition is accepted, and is sound", async () => {
  expect(names.length).toBeGreaterThan(20);
  expect(await lint(definePort())).toEqual([]);
});

test.each([{}, { NODE_V8_COVERAGE: "/v8" }])(
  "with %j, generated lines give what c8 gives",
  async (env) => {
    const rc = {
      "check-coverage": true,
      "report-dir": "out",
      "temp-directory": "raw",
      perFile: true,
      lines: 75,
      reporter: ["html", "lcov"],
      clean: false,
    };
    const place = folder({ "rc.json": JSON.stringify(rc) });
    const use = (name) =>
      useOf(
        name,
        options[name],
        options[name].type === "number" ? ["0", "80", "99.5"] : ["lcov", "a b", "src/**"],
      );
    const uses = fc.tuple(
      fc.subarray(names, { maxLength: 4 }),
      fc.array(oneOf(lists), { maxLength: 2 }),
    )
      .chain((chosen) => fc.tuple(...chosen.flat().map(use)));
    const line = fc.tuple(
      oneOf([[], ["--config", join(place, "rc.json")]]),
      rarely(`-c ${join(place, "missing.json")}`),
      uses,
      oneOf([["node", "app.js"], ["mocha", "test", "--lines", "1", "-r", "x"]]),
    ).filter(([rc, missing]) => !rc.length || !missing.length).map((parts) => parts.flat(2));
    await expectAgreement(line, original(env), port(env), 250);
  },
);

test("yargs reads --all=1 as false", () =>
  expectRewriting(original({}), port({}))("--all=1 node a.js", "--all=false node a.js"));

test("an unknown option is an error here", async () => {
  const argv = split("--zap=1 node a.js");
  expect([original({})(argv).command, await port({})(argv)]).toEqual([["node", "a.js"], "error"]);
});
