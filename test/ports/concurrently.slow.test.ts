// concurrently's command line, which is built on yargs, with a variable for each option.

import fc from "fast-check";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { capture, cli, lint, split } from "../../mod.ts";
import { modules } from "../support/runtimes.js";
import { expectAgreement, inert, moduleAt, oneOf } from "./support.ts";
import { addOption, camel, spyOn, useOf } from "./yargs.ts";

const path = join(modules, "concurrently/dist/bin/concurrently.js");
const load = moduleAt(path);
const definitions = {};

/** What yargs has made of the words. With no command, concurrently shows its help and ends. */
function parseReal(argv) {
  let args;
  const yargs = () => {
    const real = spyOn(createRequire(path)("yargs")(argv), definitions);
    const { parseSync } = real;
    return Object.assign(real, { parseSync: () => args = parseSync.call(real) });
  };
  try {
    load((name) => ({ "yargs": yargs, "../src/index": inert, "../src/assert": inert })[name]);
  } catch (error) {
    if (error.message !== "done") throw error;
    return undefined;
  }
  return args;
}

parseReal(["a"]);
/** `--no-color` is for chalk, which reads the words itself. */
const names = Object.keys(definitions).filter((name) => name !== "no-color");
const variableOf = (name) => "CONCURRENTLY_" + name.toUpperCase().replaceAll("-", "_");

function resultOf(args, commands, afterDashes) {
  // An absent switch or list is undefined in yargs, and false or empty here.
  const values = names.map((name) => args[camel(name)] || undefined).map((value) =>
    value?.length === 0 ? undefined : value
  );
  return { commands, afterDashes, values };
}

function original(argv) {
  const args = parseReal(argv);
  return args ? resultOf(args, args._, args["--"] ?? []) : "error";
}

function definePort() {
  const app = cli("concurrently [commands...]", { restAfterDashes: true }).option("--no-color");
  for (const name of names) addOption(app, name, definitions[name], { env: variableOf(name) });
  return app;
}

const port = (env) => async (argv) => {
  let result = "error";
  const app = definePort().action((args, { rest }) => {
    const hasCommands = args.commands.length || (rest.length && !args.passthroughArguments);
    if (hasCommands) result = resultOf(args, args.commands, rest);
  });
  await capture(app, argv, { env });
  return result;
};

function setVariables(env) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test("every definition is accepted, and is sound", async () => {
  expect(names.length).toBeGreaterThan(20);
  expect(await lint(definePort())).toEqual([]);
});

test.each([
  {},
  { CONCURRENTLY_RAW: "true", CONCURRENTLY_NAMES: "a,b", CONCURRENTLY_RESTART_TRIES: "-1" },
])("with %j, generated lines give what concurrently gives", async (env) => {
  setVariables(env);
  const use = (name) => {
    const { type, default: usual } = definitions[name];
    const isNumber = type === "number" || (!type && typeof usual === "number");
    return useOf(name, definitions[name], isNumber ? ["3", "-1"] : ["first", "a,b", "{pid} x"]);
  };
  const command = oneOf([["npm run a"], ["tsc -w"]]);
  const line = fc.subarray(names, { maxLength: 4 })
    .chain((chosen) =>
      fc.tuple(
        fc.array(command, { maxLength: 1 }),
        ...chosen.map(use),
        fc.array(command, { maxLength: 2 }),
        oneOf([[], [], ["--", "x", "--raw"]]),
      )
    ).map((parts) => parts.flat(2));
  await expectAgreement(line, original, port(env), 250);
});

test("yargs reads a switch's variable as false unless it is true, and argsh knows 1", async () => {
  const env = { CONCURRENTLY_RAW: "1" };
  setVariables(env);
  const raw = ({ values }) => values[names.indexOf("raw")];
  expect([raw(original(["a"])), raw(await port(env)(split("a")))]).toEqual([undefined, true]);
});
