// Generated definitions and lines, held against simple models of what the manual says.

import fc from "fast-check";
import process from "node:process";
import { expect, test } from "vitest";
import { capture, cli, defaultsFrom, lazy, mount, outline } from "../../mod.ts";
import { argsOf, errorOf } from "../support/parsing.ts";

const settings = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 300),
};
const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), settings);

const oneOf = (...items) => fc.constantFrom(...items);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const text = oneOf("x", "a b", "007", "k=v", "-", "ü", "true");

/** What a run gives its action, or the first line of its error. */
async function resultOf(app, argv, env = {}) {
  const { code, stdout, stderr } = await capture(app, argv, { env });
  return code ? { code, error: stderr.split("\n")[0] } : JSON.parse(stdout);
}
const report = (args, ctx) => ctx.log(JSON.stringify({ args, given: ctx.given }));

/** Options with different flags, some of which could be read as a cluster of the others. */
const options = (flags, prefix = "key") =>
  fc.uniqueArray(
    fc.record({ flag: oneOf(...flags), takes: oneOf("", "<v>", "[v]"), preset: maybe(text) }),
    { selector: ({ flag }) => flag, minLength: 1, maxLength: 5 },
  ).map((all) => all.map((one, index) => ({ ...one, key: prefix + index })));

function declare(command, all, more = {}) {
  for (const { flag, takes, preset, key } of all) {
    const config = { key, preset: takes === "[v]" ? preset : undefined, ...more };
    command.option(`${flag} ${takes}`, "", config);
  }
  return command;
}

/** Uses of some options: their words, and the value that each should give. */
const usesOf = (all) =>
  fc.array(fc.tuple(oneOf(...all), text, fc.nat(2)), { maxLength: 5 }).map((uses) =>
    uses.map(([{ flag, takes, preset, key }, value, style]) => {
      if (!takes) return { key, value: true, words: [flag] };
      if (takes === "[v]" && style === 0) return { key, value: preset ?? true, words: [flag] };
      return { key, value, words: style === 1 ? [`${flag}=${value}`] : [flag, value] };
    })
  );
const withUses = (arbitrary, pick = (all) => all) =>
  arbitrary.chain((one) => fc.tuple(fc.constant(one), usesOf(pick(one))));
const wordsOf = (uses) => uses.flatMap(({ words }) => words);
const valuesOf = (uses) => Object.fromEntries(uses.map(({ key, value }) => [key, value]));
const absent = (all) =>
  Object.fromEntries(all.map(({ key, takes }) => [key, takes ? undefined : false]));

const FLAGS = ["-c", "-p", "-n", "-cp", "-pc", "-name", "-n1", "--name", "--cp", "--dry-run"];

test("each flag gives its value under its key, and `given` holds only those", () =>
  holds(withUses(options(FLAGS)), ([all, uses]) => {
    const { args, given } = declare(cli("t"), all).parse(wordsOf(uses));
    expect(given).toStrictEqual(valuesOf(uses));
    expect(args).toStrictEqual({ ...absent(all), ...valuesOf(uses) });
  }));

test("a list takes the words that the arguments around it leave", () =>
  holds(
    fc.nat(2),
    fc.integer({ min: 1, max: 2 }),
    fc.array(fc.tuple(text, oneOf([], [], ["-f"], ["-o", "v"])), { maxLength: 7 }),
    (before, after, pieces) => {
      const [heads, tails] = [["a", "b"].slice(0, before), ["y", "z"].slice(0, after)];
      const spec = [...heads, "list...", ...tails].map((name) => `<${name}>`).join(" ");
      const app = cli(`t ${spec}`).option("-f").option("-o <v>");
      const words = pieces.map(([word]) => word);
      if (words.length <= before + after) {
        expect(errorOf(app, pieces.flat(2))).toMatch(/^missing-argument/);
        return;
      }
      const args = argsOf(app, pieces.flat(2));
      expect(heads.map((key) => args[key])).toEqual(words.slice(0, before));
      expect(args.list).toEqual(words.slice(before, -after));
      expect(tails.map((key) => args[key])).toEqual(words.slice(-after));
    },
  ));

/** A parent's options and a child's, and those that the child should end up with. */
const levels = fc.tuple(options(FLAGS, "up"), options(FLAGS, "own"), fc.boolean())
  .map(([upper, lower, sharesKey]) => {
    const own = lower.map((one, index) => sharesKey && !index ? { ...one, key: "up0" } : one);
    const isKept = (one) => own.every(({ flag, key }) => flag !== one.flag && key !== one.key);
    return { upper, own, inForce: [...upper.filter(isKept), ...own] };
  });

const compositions = {
  override: (app, own) => declare(app.command("sub"), own, { override: true }).action(report),
  use: (app, own) => app.command("sub").use(declare(cli(), own, { override: true })).action(report),
  mount: (app, own) => mount(app, declare(cli("sub"), own).action(report)),
  lazy: (app, own) =>
    lazy(app, "sub", "", () => Promise.resolve({ default: declare(cli(), own).action(report) })),
};

test.each(Object.keys(compositions))(
  "with %s, a command reads a line as a program would that had only the options in force",
  (name) =>
    holds(withUses(levels, ({ inForce }) => inForce), async ([{ upper, own, inForce }, uses]) => {
      const app = declare(cli("t"), upper);
      compositions[name](app, own);
      const flat = declare(cli("t"), inForce).action(report);
      const expected = await resultOf(flat, wordsOf(uses));
      expect(await resultOf(app, ["sub", ...wordsOf(uses)])).toEqual(expected);
      const [{ inherited, options }] = (await outline(app)).commands;
      expect([...inherited, ...options.map(({ flags }) => flags[0])])
        .toEqual(inForce.map(({ flag }) => flag));
    }),
);

test("a flag before a command's name is never dropped: it arrives, or is refused", () =>
  holds(withUses(levels, ({ upper }) => upper), async ([{ upper, own, inForce }, uses]) => {
    const app = declare(cli("t"), upper);
    compositions.override(app, own);
    const result = await resultOf(app, [...wordsOf(uses), "sub"]);
    if (result.error) {
      expect(result.code).toBe(2);
      expect(uses.some(({ key }) => !inForce.includes(upper.find((one) => one.key === key))))
        .toBe(true);
      return;
    }
    const keys = uses.map(({ key }) => upper.find((one) => one.key === key))
      .map(({ flag }) => inForce.find((one) => one.flag === flag)?.key);
    expect(new Set(Object.keys(result.given))).toEqual(new Set(keys));
  }));

const layers = fc.record({
  line: maybe(fc.nat(9)),
  variable: maybe(fc.nat(9)),
  file: maybe(oneOf(0, 1, "2", "many")),
  usual: maybe(fc.nat(9)),
  isRequired: fc.boolean(),
});

test("argv beats a variable, which beats defaultsFrom, which beats the default", () =>
  holds(fc.tuple(layers, layers), async (pair) => {
    const app = cli("t").action(report);
    const [argv, env, values, args, given] = [[], {}, {}, {}, {}];
    let isValid = true;
    pair.forEach(({ line, variable, file, usual, isRequired }, index) => {
      const key = "ab"[index];
      const required = isRequired && usual === undefined;
      app.option(`-${key} <n:int>`, "", { env: key, default: usual, required });
      if (line !== undefined) argv.push(`-${key}${line}`);
      env[key] = variable?.toString();
      values[key] = file;
      given[key] = line ?? variable;
      const winner = given[key] ?? file ?? usual;
      args[key] = winner && Number(winner);
      if (winner === "many" || (required && winner === undefined)) isValid = false;
    });
    defaultsFrom(app, () => values);
    // Whether a wrong value counts when a higher layer hides it is not this test's business.
    fc.pre(!isValid || !Object.values(values).includes("many"));
    const expected = isValid ? { args, given } : { code: 2, error: expect.any(String) };
    expect(await resultOf(app, argv, env)).toEqual(expected);
  }));

const NAMES = ["one", "two", "dry-run", "last"];
const keyOf = (name) => name.replace("-r", "R");
const spellings = [keyOf, (name) => name, (name) => `--${name}`, (name) => `-${name[0]}`];
const rule = fc.record({
  conflicts: fc.subarray(NAMES, { maxLength: 1 }),
  requires: fc.subarray(NAMES, { maxLength: 1 }),
  required: oneOf(false, false, false, true),
  spell: oneOf(...spellings),
});

test("conflicts, requires and required refuse just the lines that break them", () =>
  holds(fc.tuple(rule, rule, rule, rule), fc.shuffledSubarray(NAMES), (drawn, given) => {
    const app = cli("t");
    const rules = Object.fromEntries(NAMES.map((name, index) => {
      const { required, spell } = drawn[index];
      const conflicts = drawn[index].conflicts.filter((other) => other !== name);
      const { requires } = drawn[index];
      const config = { required, conflicts: conflicts.map(spell), requires: requires.map(spell) };
      app.option(`-${name[0]}, --${name} <v>`, "", config);
      return [name, { required, conflicts, requires }];
    }));
    const hasRival = (name) =>
      given.some((other) =>
        rules[name].conflicts.includes(other) || rules[other].conflicts.includes(name)
      );
    const isBroken = (name) =>
      given.includes(name)
        ? hasRival(name) || rules[name].requires.some((other) => !given.includes(other))
        : rules[name].required && !hasRival(name);
    const error = errorOf(app, given.map((name) => `--${name}=v`));
    if (given.some(hasRival)) expect(error).toMatch(/^conflict/);
    else expect(error === "no error", error).toBe(!NAMES.some(isBroken));
  }));

test("implies fills in only what was not given, and is not given itself", () =>
  holds(fc.subarray(NAMES), fc.shuffledSubarray(["all", ...NAMES]), (implied, typed) => {
    const implies = Object.fromEntries(implied.map((name) => [keyOf(name), "implied"]));
    const app = cli("t").option("--all <v>", "", { implies });
    for (const name of NAMES) app.option(`--${name} <v>`, "", { default: "usual" });
    const { args, given } = app.parse(typed.map((name) => `--${name}=typed`));
    const fill = (names, value) => Object.fromEntries(names.map((name) => [keyOf(name), value]));
    expect(given).toStrictEqual(fill(typed, "typed"));
    expect(args).toEqual({
      ...fill(NAMES, "usual"),
      ...typed.includes("all") && implies,
      ...given,
    });
  }));
