// vite's command line, which is built on cac: its definitions are read, and given to argsh.
// Only the part of its file that defines them is evaluated, and its actions are replaced.

import { cac } from "cac";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compileFunction } from "node:vm";
import { expect, test } from "vitest";
import { cli, lint, split } from "../../mod.ts";
import { root } from "../support/runtimes.js";
import { expectAgreement, expectRewriting, oneOf, outcomeOf, rarely } from "./support.ts";

const source = readFileSync(join(root, "node_modules/vite/dist/node/cli.js"), "utf8");
const part = source.slice(source.indexOf('const cli = cac("vite")'), source.indexOf("cli.parse()"));
const evaluate = compileFunction(`${part}; return cli;`, ["cac", "VERSION", "global"]);
const defineVite = () => evaluate(cac, "8", {});

const definition = defineVite();
const isRequest = ({ name }) => name === "help" || name === "version";
const globals = definition.globalCommand.options.filter((option) => !isRequest(option));
const optionsOf = (command) => [...globals, ...command.options];

/** The value of each option that was given. Of a repeated one, vite's actions take the last. */
function valuesOf(command, values) {
  const given = optionsOf(command).filter(({ name }) => values[name] !== undefined);
  return Object.fromEntries(given.map(({ name }) => [name, [values[name]].flat().at(-1)]));
}

const original = (argv) =>
  outcomeOf(() => {
    const vite = Object.assign(defineVite(), { outputHelp() {}, outputVersion() {} });
    let result = "done";
    for (const command of vite.commands) {
      command.action((root, options) => {
        result = {
          command: command.name,
          root,
          rest: options["--"],
          ...valuesOf(command, options),
        };
      });
    }
    vite.parse(["node", "vite", ...argv]);
    return result;
  });

/** The ways to get cac's behaviour that the manual gives, one for each difference. */
const ways = ["numbers", "negation", "rest", "given"];

const guessNumber = (text) => Number.isFinite(Number(text)) ? Number(text) : text;

function addOption(command, { rawName, name, description, config, required, isBoolean }, chosen) {
  const [convert = (value) => value] = config.type ?? [];
  const parse = (text) => convert(chosen.includes("numbers") ? guessNumber(text) : text);
  command.option(rawName, description, isBoolean ? {} : { parse });
  if (required === false && chosen.includes("negation")) {
    command.option(`--no-${name}`, "", { hidden: true });
  }
}

function definePort(chosen = ways) {
  const app = cli("vite", { version: "8", versionFlags: "-v, --version" });
  for (const option of globals) addOption(app, option, chosen);
  for (const { rawName, description, aliasNames: alias, options } of definition.commands) {
    const restAfterDashes = chosen.includes("rest");
    const command = app.command(rawName, description, { alias, restAfterDashes }).action(() => {});
    for (const option of options) addOption(command, option, chosen);
  }
  return app;
}

function parserOf(chosen) {
  const app = definePort(chosen);
  return (argv) =>
    outcomeOf(() => {
      const { path: [name = ""], args, given, rest } = app.parse(argv);
      const command = definition.commands.find((one) => one.name === name);
      const values = valuesOf(command, chosen.includes("given") ? given : args);
      return { command: name, root: args.root, rest, ...values };
    });
}

const port = parserOf(ways);

test("every definition is accepted, and is sound", async () => {
  expect(definition.commands.map(({ name }) => name)).toEqual(["", "build", "optimize", "preview"]);
  expect(await lint(definePort())).toEqual([]);
});

const word = oneOf(["src", "3000", "007", "1e3", "a b", "k=v", "0.0.0.0", "ü", "/app/"]);
const folder = oneOf(["src", "a b", "ü", "../x"]);
const kebab = (name) => name.replace(/[A-Z]/g, (capital) => "-" + capital.toLowerCase());

/** One use of an option. cac keeps the repeats of two spellings apart, so `style` picks one. */
function useOf({ names, name, isBoolean, required }, style) {
  const spelled = [names[0], name, isBoolean ? name : kebab(name)][style];
  const flag = (spelled.length > 1 ? "--" : "-") + spelled;
  const valued = word.chain((value) => oneOf([[flag, value], [`${flag}=${value}`]]));
  if (required) return valued;
  const bare = oneOf([[flag], [flag], [spelled.length > 1 ? `--no-${spelled}` : flag]]);
  return isBoolean ? bare : fc.oneof(bare, valued);
}

function lineFor([command, style]) {
  const uses = (options, maxLength) =>
    fc.array(oneOf(options).chain((option) => useOf(option, style)), { maxLength });
  // Before a command's name, only the program's options and the default command's are known.
  const isKnownEarly = ({ name }) =>
    optionsOf(definition.commands[0]).some((one) => one.name === name);
  return fc.tuple(
    uses(optionsOf(command).filter((option) => option.required && isKnownEarly(option)), 1),
    oneOf([command.name, ...command.aliasNames]).map((name) => name ? [name] : []),
    uses(optionsOf(command), 2),
    fc.array(folder, { maxLength: 1 }),
    uses(optionsOf(command), 3),
    rarely("--zap", "-z", "--help", "one two three", "-- a --b"),
  ).map((parts) => parts.flat(2));
}

test("generated lines give what vite's parser gives", async () => {
  const line = fc.oneof(
    { arbitrary: fc.tuple(oneOf(definition.commands), fc.nat(2)).chain(lineFor), weight: 30 },
    oneOf(["build --mode", "--port --force", "build --port 1", "--port 1 build", "-v"]).map(split),
  );
  await expectAgreement(line, original, port);
});

test.each([
  ["--mode 007", "numbers"],
  ["--no-open", "negation"],
  ["build -- a b", "rest"],
  ["build", "given"],
])("%s differs without the manual's way, and agrees with it", async (line, name) => {
  const there = await original(split(line));
  expect(await parserOf(ways.filter((way) => way !== name))(split(line))).not.toEqual(there);
  expect(await port(split(line))).toEqual(there);
});

test.each([
  ["--cors false", "--cors=false"],
  ["--debug build", "--debug=build"],
  ["-d hmr --no-debug", "--no-debug -d hmr"],
])("what vite makes of %s is written %s", expectRewriting(original, port));

test("a command's option may stand before its name in cac, and here if the program has it", async () => {
  const argv = ["--target", "es2022", "build"];
  const app = definePort().remove("build").option("--target <target>");
  app.command("build [root]");
  expect(await original(argv)).toMatchObject({ command: "build", target: "es2022" });
  expect(await port(argv)).toBe("error");
  expect(app.parse(argv)).toMatchObject({ path: ["build"], args: { target: "es2022" } });
});

test("a repeated option is a list in cac, and here with `multiple`", () => {
  const argv = ["--mode", "a", "--mode", "b"];
  const { options } = defineVite().parse(["node", "vite", ...argv], { run: false });
  const app = definePort().remove("--mode").option("--mode <mode>", "", { multiple: true });
  expect([options.mode, app.parse(argv).args.mode]).toEqual([["a", "b"], ["a", "b"]]);
  expect(definePort().parse(argv).args.mode).toBe("b");
});
