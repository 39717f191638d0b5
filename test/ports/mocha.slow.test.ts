// mocha's command line, which is built on yargs: its options are read and given to argsh, and its
// rules are written anew. Its handlers, and the step that loads modules, are replaced.

import fc from "fast-check";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { types as kinds } from "node:util";
import { expect, test } from "vitest";
import { capture, cli, CliError, defaultsFrom, lint, split } from "../../mod.ts";
import { folder } from "../support/processes.ts";
import { modules } from "../support/runtimes.js";
import {
  expectAgreement,
  expectRewriting,
  inert,
  moduleAt,
  oneOf,
  outcomeOf,
  rarely,
} from "./support.ts";

const place = join(modules, "mocha/lib/cli");
const require = createRequire(join(place, "cli.js"));
const { types, aliases } = require("./run-option-metadata");
const commands = { run: moduleAt(join(place, "run.js"))(), init: require("./init") };
const loadCli = moduleAt(join(place, "cli.js"));
const loading = moduleAt(join(place, "options.js"))();

let definitions;
commands.run.builder({
  options(all) {
    definitions = all;
    return inert;
  },
});

const camel = (name) => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
/** These say where the settings come from, or end the program at once. */
const uncompared = ["config", "package", "list-interfaces", "list-reporters"];
const names = Object.keys(definitions).filter((name) => !uncompared.includes(name));

/** The options that have a value. An empty list is none. */
function valuesOf(values) {
  const entries = names.map((name) => [name, values[name] ?? values[camel(name)]]);
  return Object.fromEntries(entries.filter(([, value]) => value != null && value.length !== 0));
}

/** yargs, made silent, and without the one middleware that is async: it imports `--require`. */
function quietYargs() {
  const yargs = require("yargs")().exitProcess(false);
  const middleware = yargs.middleware.bind(yargs);
  yargs.getInternalMethods().getUsageInstance().showHelp = () => {};
  return Object.assign(yargs, {
    middleware: (step, ...rest) => kinds.isAsyncFunction(step) ? yargs : middleware(step, ...rest),
  });
}

const original = (argv) =>
  outcomeOf(() => {
    let result;
    const run = {
      ...commands.run,
      handler: (all) => result = { spec: all.spec, ...valuesOf(all) },
    };
    const init = { ...commands.init, handler: ({ path }) => result = { path } };
    const replaced = { yargs: quietYargs, "./commands": { run, init }, "./options": loading };
    try {
      loadCli((name) => replaced[name]).main(argv);
    } catch (error) {
      if (!error.code?.startsWith("ERR_MOCHA")) throw error;
      return "error";
    }
    return result;
  });

/** The ways to get the behaviour of yargs that the manual gives, one for each difference. */
const ways = ["unknown", "absent", "nan", "oneDash", "joinedLists", "numbers"];

const guessNumber = (text) => /^\d+$/.test(text) ? Number(text) : text;
const unique = (items) => [...new Set(items)];
const splitAtCommas = (texts) => texts.join().split(/ *, */);

function addOption(command, name, chosen) {
  const { description, group, hidden, conflicts, defaultDescription } = definitions[name];
  const spellings = [name, ...aliases[name] ?? []];
  const flags = spellings.map((one) => (one.length > 1 ? "--" : "-") + one);
  if (name === "no-colors") {
    // `--no-colors` is the opposite of an alias, which argsh knows by itself. That leaves `-C`.
    command.option("-C", description, { key: "noColors", hidden });
    return;
  }
  const config = {
    group,
    hidden,
    // `--help` and `--version` are no options here: they win over any line.
    conflicts: conflicts && [conflicts].flat().filter((other) => other in definitions),
    default: definitions[name].default,
    defaultText: defaultDescription,
  };
  if (types.boolean.includes(name)) {
    command.option(flags.join(", "), description, config);
    if (chosen.includes("absent") && config.default === undefined) {
      command.option(`--no-${name}`, "", { hidden: true });
    }
  } else if (types.number.includes(name)) {
    const parse = chosen.includes("nan") ? String : undefined;
    command.option(`${flags.join(", ")} <n${parse ? "" : ":number"}>`, description, config);
  } else {
    const multiple = types.array.includes(name);
    if (chosen.includes("oneDash")) flags.push(`-${name}`);
    // A default of 2000 would make numbers of the values, but "2s" is one too.
    command.option(`${flags.join(", ")} <value>`, description, {
      ...config,
      multiple,
      parse: String,
    });
  }
}

function checkRules({ invert, grep, fgrep, parallel, file, sort, reporter }) {
  if (invert && grep === undefined && fgrep === undefined) {
    throw new CliError("--invert needs --grep or --fgrep");
  }
  const isSerial = ["progress", "markdown", "json-stream"].includes(reporter);
  if (parallel && (file.length || sort || isSerial)) {
    throw new CliError("--parallel runs the files in no fixed order");
  }
}

function readPairs(texts) {
  const pairs = texts.map((text) => text.split("="));
  if (pairs.some((pair) => pair.length > 2)) throw new CliError("expected key=value");
  return Object.fromEntries(pairs.map(([key, value = true]) => [key, value]));
}

const readRc = ({ config }) => config ? JSON.parse(readFileSync(config, "utf8")) : {};

/** The lists and numbers as mocha's action expects them. */
function convert(args, { given }, chosen) {
  const converted = {};
  const rc = chosen.includes("joinedLists") ? readRc(args) : {};
  for (const key of types.array.filter((name) => name !== "spec").map(camel)) {
    const all = key in given ? [...args[key], ...rc[key] ?? []] : args[key];
    if (all.length) converted[key] = unique(key === "ignore" ? all : splitAtCommas(all));
  }
  for (const key of chosen.includes("numbers") ? ["ignore", "nodeOption", "require"] : []) {
    converted[key] = converted[key]?.map(guessNumber);
  }
  converted.reporterOption = converted.reporterOption && readPairs(converted.reporterOption);
  for (const key of types.number) converted[key] = args[key] && Number(args[key]);
  return { ...converted, noColors: given.noColors, spec: unique(args.spec) };
}

function definePort(chosen = ways) {
  const app = cli("mocha", { version: "11" });
  const run = app.command("[spec...]", commands.run.describe, {
    alias: "inspect",
    allowUnknown: chosen.includes("unknown"),
  }).argument("spec", "", { default: ["test"], match: /\D/, hint: "a number is no file" });
  for (const name of Object.keys(definitions)) addOption(run, name, chosen);
  defaultsFrom(run, readRc);
  run.before(checkRules).derive((args, ctx) => convert(args, ctx, chosen));
  return { app, run, init: app.command(commands.init.command, commands.init.description) };
}

function parserOf(chosen) {
  const { app, run, init } = definePort(chosen);
  let result;
  run.action((args) => result = { spec: args.spec, ...valuesOf(args) });
  init.action(({ path }) => result = { path });
  return async (argv) => (await capture(app, argv)).code ? "error" : result;
}

const port = parserOf(ways);

test("every definition is accepted, and is sound", async () => {
  const { app, run, init } = definePort();
  for (const command of [run, init]) command.action(() => {});
  expect(names.length).toBeGreaterThan(35);
  expect(await lint(app)).toEqual([]);
});

const rcFile = () => {
  const rc = { timeout: "5000", bail: true, reporter: "dot", require: ["setup.js"], retries: "2" };
  return join(folder({ "rc.json": JSON.stringify(rc) }), "rc.json");
};

function useOf(name) {
  const spelled = oneOf([name, ...aliases[name] ?? []]);
  const flag = spelled.map((one) => (one.length > 1 ? "--" : "-") + one);
  if (name === "no-colors") return fc.constant(["-C"]);
  if (types.boolean.includes(name)) {
    const others = oneOf([`--no-${name}`, `--${name}=false`, `--${name}=true`]);
    return fc.oneof(flag, flag, others).map((one) => [one]);
  }
  const value = types.number.includes(name)
    ? oneOf(["0", "3", "2.5", "many"])
    : oneOf(["dot", "2s", "500", "a,b", "k=v", "x=y=z", "a b", "ü", "markdown"]);
  return fc.tuple(flag, value, fc.boolean()).map(([one, text, isJoined]) =>
    isJoined ? [`${one}=${text}`] : [one, text]
  );
}

test("generated lines give what mocha's parser gives", async () => {
  const ruled = ["grep", "fgrep", "invert", "parallel", "sort", "file", "reporter"];
  const use = fc.oneof(oneOf(names), oneOf(names), oneOf(ruled)).chain(useOf);
  const spec = oneOf(["test/a.js", "**/*.spec.js", "a b", "{a,b}.js"]).map((one) => [one]);
  const line = fc.tuple(
    rarely("inspect"),
    oneOf([[], [], ["--config", rcFile()]]),
    fc.array(fc.oneof(use, use, use, spec), { maxLength: 6 }),
    rarely("--zap", "--trace-warnings", "--grep", "--timeout", "12", "-timeout 9"),
  ).map((parts) => parts.flat(2));
  const init = oneOf(["init", "init here"]).map(split);
  await expectAgreement(fc.oneof({ arbitrary: line, weight: 30 }, init), original, port, 300);
});

test.each([
  ["--zap=1", "unknown"],
  ["a.js", "absent"],
  ["--ignore 500", "numbers"],
  ["--retries many", "nan"],
  ["-timeout 9", "oneDash"],
  ["--config RC --require more.js", "joinedLists"],
])("%s differs without the manual's way, and agrees with it", async (line, name) => {
  const argv = split(line).map((word) => word === "RC" ? rcFile() : word);
  const there = await original(argv);
  expect(await parserOf(ways.filter((way) => way !== name))(argv)).not.toEqual(there);
  expect(await port(argv)).toEqual(there);
});

test.each([
  ["--bail false", "--bail=false"],
  ["--zap a.js", "--zap=a.js"],
])("what mocha makes of %s is written %s", expectRewriting(original, port));
