// Generated programs and lines, given to the first release and to this one. What was accepted stays
// accepted and gives the same values, except for the lines that were misread in silence.

import fc from "fast-check";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import * as current from "../../mod.ts";
import { releasedModule } from "../support/released.js";

const released = await import(
  /* @vite-ignore */ pathToFileURL(releasedModule()).href
);

const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 600);

const oneOf = (...items) => fc.constantFrom(...items);
const merged = (parts, maxLength) =>
  fc.array(oneOf(...parts), { maxLength }).map((chosen) => Object.assign({}, ...chosen));

// The names are few, so that flags, keys and commands often meet.
const FLAGS = [
  ...[
    "-a",
    "-b",
    "-p",
    "-h",
    "-1",
    "-C",
    "-a, --all",
    "-p, --port",
    "--port, -P",
    "-o, --out",
  ],
  ...[
    "--host",
    "--dry-run",
    "--dryRun",
    "--color",
    "--no-color",
    "--no-out",
    "--ab",
    "--file",
  ],
  ...[
    "--ws, --workspace",
    "--env",
    "--env.*",
    "--help",
    "-n, --name",
    "--constructor",
  ],
];
const PLACEHOLDERS = [
  "",
  "",
  "",
  "<x>",
  "<x>",
  "[x]",
  "<n:int>",
  "<n:number>",
  "<x...>",
  "[x...]",
];
const VALUES = [
  "x",
  "",
  "7",
  "007",
  "2.0",
  "1.000",
  "-5",
  "-",
  "a b",
  "no",
  "up",
  "ü",
  "—all",
  "–x",
];
const NAMES = ["up", "down", "up all", "down x", "", "*", "help", "é"];

const valueSettings = [
  { default: "x" },
  { default: 7 },
  { default: true },
  { default: ["x"] },
  { choices: ["x", "up", 7] },
  { match: /^\w+$/ },
  { parse: (text) => [text] },
];

const option = fc.record({
  flags: oneOf(...FLAGS),
  placeholder: oneOf(...PLACEHOLDERS, "<x> <y>", "<x> [y]", "<n:float>"),
  config: merged([
    ...valueSettings,
    ...[
      "required",
      "multiple",
      "count",
      "hidden",
      "local",
      "local",
      "attached",
      "requierd",
    ]
      .map((name) => ({ [name]: true })),
    ...[
      "all",
      "port",
      "color",
      "dryRun",
      "dry-run",
      "--all",
      "a",
      "file",
      "typo",
    ]
      .map((conflicts) => ({ conflicts })),
    { env: "ONE" },
    { env: "TWO" },
    { reduce: (previous, value) => [previous, value] },
  ], 2),
});

const level = fc.record({
  takes: oneOf(
    "",
    "",
    "[file]",
    "[file]",
    "<n:int>",
    "<file> [to]",
    "[all...]",
    "<t:text>",
  ),
  argument: fc.option(merged(valueSettings, 1)),
  options: fc.array(option, { maxLength: 4 }),
  hasAction: fc.boolean(),
  config: merged([
    { default: true },
    { alias: "u" },
    { hidden: true },
    { allowUnknown: true },
    { passThrough: true },
    { passThrough: "all" },
    { restAfterDashes: true },
    { mode: "other" },
  ], 1),
});

const program = fc.record({
  root: level,
  commands: fc.array(fc.tuple(oneOf(...NAMES), level, fc.nat(3)), {
    maxLength: 4,
  }),
  optionsComeLast: fc.boolean(),
});

/** The calls that define a program. Each takes the commands made so far, the root first. */
function stepsOf({ root, commands, optionsComeLast }) {
  const fill = ({ takes, argument, options, hasAction }, index) => [
    ...options.map(({ flags, placeholder, config }) => (made) =>
      made[index].option(`${flags} ${placeholder}`, "", config)
    ),
    (made) =>
      argument && takes &&
      made[index].argument(/\w+/.exec(takes)[0], "", argument),
    (made) => hasAction && made[index].action(() => {}),
  ];
  const below = commands.flatMap(([name, one, parent], index) => [
    (made) => {
      made[index + 1] = made[parent <= index ? parent : 0]
        .command(`${name} ${one.takes}`, "", one.config);
    },
    ...fill(one, index + 1),
  ]);
  return optionsComeLast ? [...below, ...fill(root, 0)] : [...fill(root, 0), ...below];
}

/** The program as far as the release accepts it, in both versions. A refusal here throws. */
function defineBoth(definition) {
  const { takes, config } = definition.root;
  const [then, now] = [released, current].map((
    { cli },
  ) => [cli(`t ${takes}`, config)]);
  for (const step of stepsOf(definition)) {
    try {
      step(then);
    } catch {
      continue;
    }
    step(now);
  }
  return [then[0], now[0]];
}

const levelsOf = (
  { root, commands },
) => [root, ...commands.map(([, one]) => one)];
const optionsOf = (definition) => levelsOf(definition).flatMap(({ options }) => options);

function lineFor(definition) {
  const flags = optionsOf(definition).flatMap((one) => one.flags.split(", "));
  const flag = oneOf("--zap", ...flags.map((one) => one.replace("*", "k")));
  const value = oneOf(...VALUES);
  const name = oneOf("u", ...definition.commands.map(([one]) => one || "x"));
  const piece = fc.oneof(
    flag.map((one) => [one]),
    fc.tuple(flag, value),
    fc.tuple(flag, oneOf("=", ""), value).map((parts) => [parts.join("")]),
    fc.tuple(flag, oneOf("-", "--no-", "-a", "—")).map((
      [one, start],
    ) => [one.replace(/^-+/, start)]),
    name.map((one) => one.split(" ")),
    name.map((one) => one.split(" ")),
    oneOf("--", "e\u0301", ...VALUES).map((one) => [one]),
  );
  return fc.record({
    argv: fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.flat()),
    env: fc.record({ ONE: value, TWO: value }, { requiredKeys: [] }),
  });
}

function outcomeOf(app, { argv, env }) {
  try {
    const host = { env: (name) => env[name], stdout: {}, stderr: {} };
    const { path, args, rest } = app.parse(argv, { host });
    return { path, args, rest };
  } catch (error) {
    if (error.name !== "CliError") throw error;
    return { code: error.code, message: error.message };
  }
}

/** The corrected misreads. Each says whether it explains what a line gives now. */
const misreads = {
  "a default command's flag before another command's name": (
    { definition, argv },
  ) => {
    const hasDefault = definition.commands.some(([name, { config }]) => !name || config.default);
    const names = [
      "u",
      "help",
      ...definition.commands.flatMap(([name]) => name.split(" ")),
    ];
    const after = argv.slice(
      argv.findIndex((word) => word.startsWith("-")) + 1 || argv.length,
    );
    return hasDefault &&
      after.some((word) => word && names.includes(word.normalize()));
  },
  "a conflict that never fired": ({ definition, now, env }) => {
    const options = optionsOf(definition);
    const rules = options.filter(({ config }) => config.conflicts);
    const wasDead = options.some(({ flags }) => flags.startsWith("--no-")) ||
      rules.some(({ config }) => ["dry-run", "--all", "a"].includes(config.conflicts));
    // A conflict with a variable is no error: the variable is passed over.
    const readsVariable = options.some(({ config }) => env[config.env]);
    return rules.length && wasDead &&
      (now.code === "conflict" || readsVariable);
  },
  "a word processor's dash": ({ argv, now }) =>
    // The word is no argument any more, so a `--help` after it is read, and wins.
    ["unknown-option", "help"].includes(now.code) &&
    argv.some((word) => /^[–—]/.test(word)),
  "a long flag after one dash": ({ definition, argv, now }) => {
    const flags = optionsOf(definition).flatMap((one) => one.flags.split(", "));
    // Where `-a` takes no value, `-ab` is a sound cluster, although there may be an `--ab`.
    const takesValue = optionsOf(definition).some((one) =>
      /^-a/.test(one.flags) && one.placeholder
    );
    const isShortOfDash = (word) =>
      (word !== "-ab" || takesValue) &&
      ["--help", ...flags].includes("-" + word.split("=")[0]);
    return now.code === "unknown-option" && argv.some(isShortOfDash);
  },
  "a whole number that could have a thousands mark": ({ argv, env, now }) =>
    now.code === "invalid-value" &&
    [...argv, ...Object.values(env)].join().includes("1.000"),
  "a name with its accents typed apart": ({ definition, argv }) =>
    argv.includes("e\u0301") &&
    definition.commands.some(([name]) => name === "é"),
};

test("what the first release accepted gives the same values", () => {
  const counts = { parsed: 0, corrected: 0 };
  const cases = program.chain((definition) =>
    fc.tuple(
      fc.constant(definition),
      fc.array(lineFor(definition), { minLength: 12 }),
    )
  );
  const property = fc.property(cases, ([definition, lines]) => {
    const [old, app] = defineBoth(definition);
    for (const line of lines) {
      const then = outcomeOf(old, line);
      if (then.code) continue;
      counts.parsed++;
      const now = outcomeOf(app, line);
      if (isDeepStrictEqual(now, then)) continue;
      const facts = { definition, ...line, now };
      if (Object.values(misreads).some((explains) => explains(facts))) {
        counts.corrected++;
      } else expect(now, JSON.stringify(line)).toStrictEqual(then);
    }
  });
  fc.assert(property, { seed, numRuns });
  expect(counts.parsed).toBeGreaterThan(numRuns * 2);
  expect(counts.corrected).toBeLessThan(counts.parsed / 20);
});
