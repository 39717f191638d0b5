// Generated command lines, read by argsh and by two independent parsers.

import { Command, Option } from "commander";
import fc from "fast-check";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { expect, test } from "vitest";
import { cli, CliError, getopt, quote, split } from "../../mod.ts";
import { run } from "../support/processes.ts";

const value = fc.constantFrom("x", "a b", "", "007", "k=v", "-", "it's", "ü", "build");
const filled = value.filter(Boolean);
const fixed = (...lines) => fc.constantFrom(...lines).map((line) => line.split(" "));
const valued = (...flags) => fc.tuple(fc.constantFrom(...flags), value);
const attached = (flag, text = value) => text.map((one) => [flag + one]);

/** A value that is due is never an option here: there argsh differs on purpose. */
const sharedPieces = [
  fixed("-a", "-b", "-ab", "-bab", "--all", "--brief"),
  valued("-o", "--out", "-ao", "-t", "--tag"),
  attached("--out="),
  attached("--tag="),
  attached("-o", filled),
  attached("-bt", filled),
  value.map((word) => [word]),
];

function lines(pieces, seed) {
  const piece = fc.oneof(
    ...pieces.map((arbitrary) => ({ arbitrary, weight: 8 })),
    fixed("--", "-z", "--zap", "-az"),
  );
  const ending = fc.constantFrom([], [], [], [], [], ["-o"], ["--tag"]);
  const line = fc.tuple(fc.array(piece, { maxLength: 7 }), ending).map((parts) => parts.flat(2));
  return fc.sample(line, { seed, numRuns: 3000 });
}

function outcome(parse) {
  try {
    return parse();
  } catch (error) {
    if (error instanceof CliError || error.code?.startsWith("commander.")) return "error";
    throw error;
  }
}

const withShared = (app) =>
  app.option("-a, --all").option("-b, --brief").option("-o, --out <x>").option(
    "-t, --tag <x>",
    "",
    { multiple: true },
  );

const lacksGnuGetopt = !process.env.CI && spawnSync("getopt", ["--test"]).status !== 4;

test.skipIf(lacksGnuGetopt)("cli and getopt agree with GNU getopt", async () => {
  const cases = lines(sharedPieces, 1);
  const script = cases.map((argv) =>
    `getopt -q -o abo:t: -l all,brief,out:,tag: -- ${argv.map(quote).join(" ")}; echo $?`
  );
  const answers = (await run(["bash"], { input: script.join("\n") })).stdout.split("\n");
  const app = withShared(cli("t [args...]"));
  const config = {
    all: { key: "a" },
    brief: { key: "b" },
    out: { key: "o", args: 1 },
    tag: { key: "t", args: 1, multiple: true },
  };

  const expected = cases.map((_, index) => {
    if (answers[2 * index + 1] !== "0") return "error";
    const words = split(answers[2 * index]);
    const args = { all: false, brief: false, out: undefined, tag: [], args: words };
    for (let flag; (flag = words.shift()) !== "--";) {
      const letter = flag.replace(/^-+/, "")[0];
      if (letter === "t") args.tag.push(words.shift());
      else if (letter === "o") args.out = words.shift();
      else args[letter === "a" ? "all" : "brief"] = true;
    }
    return args;
  });
  cases.forEach((argv, index) => {
    const quiet = { throwOnFailure: true, printOnFailure: false };
    expect(outcome(() => app.parse(argv).args), argv.join(" ")).toEqual(expected[index]);
    expect(outcome(() => getopt(config, argv, quiet)), argv.join(" ")).toEqual(expected[index]);
  });
  const errors = expected.filter((one) => one === "error").length;
  expect([errors > 300, errors < 2000]).toEqual([true, true]);
});

function viaCommander(argv) {
  let result;
  const program = new Command().exitOverride().configureOutput({ writeErr() {} })
    .option("-a, --all", "", false).option("-b, --brief", "", false).option("-o, --out <x>")
    .option("-t, --tag <x>", "", (tag, tags) => [...tags, tag], []);
  program.command("build").alias("b").argument("<src>").argument("[more...]")
    .option("--no-color").option("-c, --cheese [kind]").option("--files <f...>")
    .option("-v, --verbose", "", (_, count) => count + 1, 0)
    .addOption(new Option("--env <name>").choices(["x", "007"]).default("x"))
    .addOption(new Option("--json").conflicts("cheese"))
    .action((src, more, _, command) =>
      result = { files: [], json: false, ...command.optsWithGlobals(), src, more }
    );
  program.parse(argv, { from: "user" });
  return result;
}

test("cli agrees with commander", () => {
  const app = withShared(cli("t"));
  app.command("build <src> [more...]", "", { alias: "b" })
    .option("--no-color").option("-c, --cheese [kind]").option("--files <f...>")
    .option("-v, --verbose", "", { count: true })
    .option("--env <name>", "", { choices: ["x", "007"], default: "x" })
    .option("--json", "", { conflicts: "cheese" });
  // Commander takes a parent's options out first, so one would not end a child's open value.
  const closed = (arbitrary) => arbitrary.map((words) => [...words, "-v"]);
  const pieces = [
    ...sharedPieces,
    fixed("--no-color", "-vv", "--verbose", "--json", "--env x", "--env=007", "-5"),
    closed(fc.oneof(fixed("-c", "--cheese", "--files x y"), valued("-c", "--files", "--env"))),
    attached("--files="),
  ];
  const starts = [["build"], ["b"], ["-a", "build"], ["-o", "build", "build", "x"], ["biuld"]];
  let errors = 0;
  lines(pieces, 2).forEach((ending, index) => {
    const argv = [...starts[index % starts.length], ...ending];
    const expected = outcome(() => viaCommander(argv));
    expect(outcome(() => app.parse(argv).args), JSON.stringify(argv)).toEqual(expected);
    errors += Number(expected === "error");
  });
  expect([errors > 300, errors < 2400]).toEqual([true, true]);
});

/** One program in both libraries. `ways` are the settings that the manual gives for commander's. */
function readByBoth(argv, ways) {
  let there;
  const program = new Command().exitOverride().configureOutput({ writeErr() {} })
    .option("-v").option("-t, --tag <x>").option("--ws, --workspace <name>");
  program.command("build").argument("[words...]").option("--files <f...>")
    .action((words, _, command) => there = { ...command.optsWithGlobals(), words });
  const app = cli("t").option("-v").option("-t, --tag <x>", "", { allowDashes: ways })
    .option("--ws, --workspace <name>", "", { key: ways ? "workspace" : undefined });
  app.command("build [words...]").option("--files <f...>");
  outcome(() => program.parse(argv, { from: "user" }));
  const here = outcome(() => {
    const { args, given } = app.parse(argv);
    return ways ? { words: [], ...given } : args;
  });
  return { there, here };
}

test.each(["build --tag -v", "build --tag --", "build --ws a", "build"])(
  "%s gives what commander gives, with the manual's way",
  (line) => {
    const { there, here } = readByBoth(split(line), true);
    expect(here).toEqual(there);
    expect(readByBoth(split(line), false).here).not.toEqual(there);
  },
);

test.each([
  ["build -t=80", "build -t =80"],
  ["build --files a -v b", "build -v --files a b"],
  ["-- build a", "build -- a"],
])("what commander makes of %s is written %s", (line, rewritten) => {
  const { there, here } = readByBoth(split(line), true);
  expect(here).not.toEqual(there);
  expect(readByBoth(split(rewritten), true).here).toEqual(there);
});

test("preset and implies agree with commander", () => {
  const app = cli("t").option("--trace [level]", "", { preset: "all" })
    .option("--level <n>", "", { default: "1" }).option("--out <x>", "", { conflicts: "trace" })
    .option("--fast", "", { default: false, implies: { level: "9" } });
  const pieces = fixed("--trace", "--trace x", "--trace=", "--level 3", "--fast", "--out y");
  for (const parts of fc.sample(fc.array(pieces, { maxLength: 4 }), { seed: 3, numRuns: 300 })) {
    const program = new Command().exitOverride().configureOutput({ writeErr() {} })
      .addOption(new Option("--trace [level]").preset("all")).option("--level <n>", "", "1")
      .addOption(new Option("--out <x>").conflicts("trace"))
      .addOption(new Option("--fast").default(false).implies({ level: "9" }));
    const argv = parts.flat();
    expect(outcome(() => app.parse(argv).args), argv.join(" "))
      .toEqual(outcome(() => program.parse(argv, { from: "user" }).opts()));
  }
});
