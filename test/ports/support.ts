// What the ports share: reading a real program's definitions, and comparing two parsers.

import fc from "fast-check";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";
import { isDeepStrictEqual } from "node:util";
import { compileFunction } from "node:vm";
import { expect } from "vitest";
import { CliError, split } from "../../mod.ts";

/** Stands in for a module that would do real work. All its members and results are itself. */
export const inert = new Proxy(function () {}, {
  get: (_, key) => key === Symbol.toPrimitive ? () => "" : inert,
  apply: () => inert,
  construct: () => inert,
});

class Exit extends Error {}

/** The `process` that a real program gets. It has no variables, and its exit is an exception. */
const stillProcess = {
  argv: ["node", "program", "word"],
  env: {},
  stdout: { write() {} },
  exit(code) {
    throw new Exit(code ? "error" : "done");
  },
};

/** Compiles a CommonJS file. The result evaluates it afresh, with some of its imports replaced. */
export function moduleAt(path) {
  const names = ["module", "exports", "require", "process", "console"];
  const evaluate = compileFunction(readFileSync(path, "utf8"), names, { filename: path });
  const real = createRequire(path);
  return (replace = (_name) => undefined, processParts = {}) => {
    const module = { exports: {} };
    evaluate(module, module.exports, (name) => replace(name) ?? real(name), {
      ...stillProcess,
      ...processParts,
    }, inert);
    return module.exports;
  };
}

/** What a parse gives: its result, "error", or "done" after help or the version. */
export async function outcomeOf(parse) {
  try {
    return await parse();
  } catch (error) {
    if (error instanceof Exit) return error.message;
    if (error instanceof CliError) return error.exitCode ? "error" : "done";
    if (error.name === "CACError") return "error";
    throw error;
  }
}

export const oneOf = (items) => fc.constantFrom(...items);

/** Some words, or in most lines none. */
export const rarely = (...lines) =>
  fc.oneof(
    { arbitrary: fc.constant([]), weight: 6 },
    oneOf(lines).map((line) => line.split(" ")),
  );

/** Both parsers must agree on each line, of which a fair share must be valid, and invalid. */
export async function expectAgreement(line, original, port, count = 500) {
  const seed = Number(process.env.FUZZ_SEED ?? 1);
  const lines = fc.sample(line, { seed, numRuns: Number(process.env.FUZZ_RUNS ?? count) });
  const differences = [];
  let errors = 0;
  for (const argv of lines) {
    const [there, here] = [await original(argv), await port(argv)];
    if (!isDeepStrictEqual(there, here)) differences.push({ argv, there, here });
    if (there === "error") errors++;
  }
  const shortest = differences.sort((one, other) => one.argv.length - other.argv.length).slice(
    0,
    5,
  );
  expect(shortest.map((difference) => JSON.stringify(difference))).toEqual([]);
  expect(errors / lines.length).toBeGreaterThan(0.05);
  expect(errors / lines.length).toBeLessThan(0.5);
}

/** A test that a line differs in the port, and that another spelling gives the original's result. */
export const expectRewriting = (original, port) => async (line, rewritten) => {
  const there = await original(split(line));
  expect(await port(split(line))).not.toEqual(there);
  expect(await port(split(rewritten))).toEqual(there);
};
