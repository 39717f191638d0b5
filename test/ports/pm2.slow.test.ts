// pm2's command line, which is built on commander 2: its definitions are read, and given to argsh.
// Its file is evaluated with nothing but commander to import, so no daemon or action can start.

import fc from "fast-check";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, lint, outline, split } from "../../mod.ts";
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

const loadProgram = moduleAt(join(modules, "pm2/lib/binaries/CLI.js"));
const { Command } = moduleAt(join(modules, "pm2/node_modules/commander/index.js"))();

// This copy of commander notes what it is told, and its actions only note that they were reached.
const { action, command, option } = Command.prototype;
Object.assign(Command.prototype, {
  outputHelp() {},
  command(spec) {
    return Object.assign(command.call(this, spec), { spec });
  },
  option(flags, description, collect, start) {
    option.call(this, flags, description, collect, start);
    this.options.at(-1).collects = typeof collect === "function";
    return this;
  },
  action() {
    return action.call(this, (...words) => this.parent.reached = { command: this, words });
  },
});

function definePm2() {
  const program = new Command();
  loadProgram((name) => name === "commander" ? program : inert);
  return program;
}

const definition = definePm2();
const commands = definition.commands.filter(({ _name }) => _name !== "*");
const flagsOf = ({ short, long }) => short ? [short, long] : [long];
const globals = definition.options.filter(({ long }) => long !== "--version");
/** Commander gives a flag to the first option that has it, looking at the program's first. */
const isReachable = (option, flag) => [undefined, option].includes(definition.optionFor(flag));
const ownOptions = ({ options }) => options.filter((option) => isReachable(option, option.long));

/** The value of each option that has one, by its long flag. */
function valuesOf(options, read) {
  const values = options.map((option) => [option.long, read(option)]);
  const isAbsent = ([flag, value]) => value === undefined || value === flag.startsWith("--no-");
  return Object.fromEntries(values.filter((entry) => !isAbsent(entry)));
}

const original = (argv) =>
  outcomeOf(() => {
    const program = definePm2().parse(["node", "pm2", ...argv]);
    if (!program.reached) return "error";
    const { command, words } = program.reached;
    if (command._name === "*") return "no such command";
    // Commander keeps values on the command itself, where `name` is a method until it is given.
    const readFrom = (holder) => (option) =>
      Object.hasOwn(holder, option.attributeName()) ? holder[option.attributeName()] : undefined;
    return {
      command: command._name,
      words: command._args.map((_, index) => words[index]),
      ...valuesOf(globals, readFrom(program)),
      ...valuesOf(ownOptions(command), readFrom(command)),
    };
  });

/** Each of these meets an argument of its name, as in `id <name>`, or its own opposite. */
const keys = { "--name": "label", "--port": "listen", "--time": "timed", "--daemon": "detached" };
const keyOf = (option) => keys[option.long] ?? option.attributeName();

/** The ways to get commander's behaviour that the manual gives, one for each difference. */
const ways = {
  dashes: { option: ({ required }) => required && { allowDashes: true } },
  bareValue: {
    option: ({ optional, collects }) => {
      if (collects) {
        return { default: [], reduce: (all, value) => value === true ? all : [...all, value] };
      }
      return optional && { reduce: (last, value) => value === true ? last ?? true : value };
    },
  },
  oneValue: { placeholder: (text) => text.replace("...", "") },
  surplus: { spec: (spec) => spec.includes("...") ? spec : `${spec} [ignored...]` },
};

function addOption(command, option, chosen) {
  const flags = flagsOf(option).filter((flag) => isReachable(option, flag)).join(", ");
  const placeholder = option.flags.match(/[<[].*/)?.[0] ?? "";
  command.option(
    `${flags} ${chosen.oneValue?.placeholder(placeholder) ?? placeholder}`,
    option.description,
    Object.assign(
      { key: keys[option.long] },
      ...Object.values(chosen).map((way) => way.option?.(option)),
    ),
  );
}

function definePort(chosen = ways) {
  const app = cli("pm2", { version: "7", versionFlags: "-v, -V, --version" });
  for (const option of globals) addOption(app, option, chosen);
  for (const source of definition.commands) {
    const spec = chosen.surplus?.spec(source.spec) ?? source.spec;
    const command = app.command(spec, source._description, { alias: source._alias });
    for (const option of ownOptions(source)) addOption(command, option, chosen);
    command.action(() => {});
  }
  return app;
}

async function parserOf(app) {
  const outlined = (await outline(app)).commands;
  return (argv) =>
    outcomeOf(() => {
      const { path: [name], args } = app.parse(argv);
      if (name === "*") return "no such command";
      const source = commands.find(({ _name }) => _name === name);
      const fields = outlined.find((one) => one.name === name).arguments;
      return {
        command: name,
        words: fields.filter(({ key }) => key !== "ignored").map(({ key }) => args[key]),
        ...valuesOf([...globals, ...ownOptions(source)], (option) => args[keyOf(option)]),
      };
    });
}

const port = await parserOf(definePort());

test("every definition is accepted, and is sound", async () => {
  expect([commands.length > 70, globals.length > 60]).toEqual([true, true]);
  expect(await lint(definePort())).toEqual([]);
});

const word = oneOf(["web", "0", "007", "app.js", "a b", "k=v", "-", "ü", "all"]);

/** One use of an option. `values` are those that it may get as a word of their own. */
function useOf(option, values) {
  const flag = oneOf(flagsOf(option).filter((one) => isReachable(option, one)));
  const bare = flag.map((one) => [one]);
  const valued = [fc.tuple(flag, values), values.map((value) => [`${option.long}=${value}`])];
  if (option.required) return fc.oneof(...valued);
  return option.optional ? fc.oneof(bare, ...valued) : bare;
}

const usesOf = (options, valuesFor) =>
  options.length
    ? fc.array(oneOf(options).chain((one) => useOf(one, valuesFor(one))), { maxLength: 3 })
    : fc.constant([]);

function lineFor(command) {
  const dashed = oneOf(["--inspect", "--max-old-space-size=4096 --trace-gc", "-1", ""]);
  const valuesFor = ({ required }) => required ? fc.oneof(word, dashed) : word;
  const early = globals.filter(({ optional }) => !optional);
  const count = command._args.length;
  return fc.tuple(
    usesOf(early, valuesFor),
    oneOf([command._name, command._alias ?? command._name]),
    rarely("-sf", "-xi 2", "--watch a --watch", "-l a -l"),
    fc.array(word, { minLength: Math.max(count - 1, 0), maxLength: count + 1 }),
    usesOf(globals, valuesFor),
    // After a command's own option, commander 2 shuffles the arguments, and takes `-` for one.
    usesOf(ownOptions(command), () => word.filter((one) => one !== "-")),
    rarely("--zap", "-Z", "--name", "--help", "--version", "-- a --b"),
  ).map((parts) => parts.flat(2));
}

test("generated lines give what pm2's parser gives", async () => {
  const withOptions = commands.filter(({ options }) => options.length);
  const line = fc.oneof(
    { arbitrary: oneOf(commands).chain(lineFor), weight: 15 },
    { arbitrary: oneOf(withOptions).chain(lineFor), weight: 10 },
    oneOf(["strat web", "-s nothing --zap", "-s", "--zap"]).map(split),
  );
  await expectAgreement(line, original, port);
});

test.each([
  ["start a --node-args --inspect", "dashes"],
  ["start a --log out --log", "bareValue"],
  ["start a --stop-exit-codes 1 b", "oneValue"],
  ["reload a b", "surplus"],
])("%s differs without the manual's way, and agrees with it", async (line, name) => {
  const without = Object.fromEntries(Object.entries(ways).filter(([way]) => way !== name));
  const there = await original(split(line));
  expect(await (await parserOf(definePort(without)))(split(line))).not.toEqual(there);
  expect(await port(split(line))).toEqual(there);
});

test.each([
  ["--log start list", "--log=start list"],
  ["serve public --spa 80", "serve 80 public --spa"],
  ["start -sn=a", "start -s --name=-= -a"],
])("what pm2 makes of %s is written %s", expectRewriting(original, port));

test("the options that pm2's own hide from their commands work with `override`", () => {
  const hidden = commands.flatMap((command) =>
    command.options.filter((option) => !isReachable(option, option.long))
      .map((option) => ({ command, option }))
  );
  expect(hidden.map(({ command }) => command._name)).toEqual(["start", "stop", "restart", "dump"]);
  for (const { command, option } of hidden) {
    const app = definePort().remove(command._name);
    app.command(command.spec).option(option.flags, option.description, { override: true });
    const words = command._args.map(() => "web");
    expect(app.parse([command._name, option.long, ...words]).args[keyOf(option)]).toBe(true);
  }
});
