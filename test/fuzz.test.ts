// Seeded fuzzing of every parser written here. FUZZ_SEED and FUZZ_RUNS make a longer run.

import fc from "fast-check";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { expect, test } from "vitest";
import { capture, cli, CliError, complete, getopt, shell } from "../mod.ts";
import { createHistory } from "../src/editor/history.ts";
import { createKeyDecoder } from "../src/editor/decode.ts";
import { createLineDecoder } from "../src/editor/decode.ts";
import { folder } from "./support/processes.ts";
import { Console } from "./support/terminal.ts";

const numRuns = Number(process.env.FUZZ_RUNS ?? 1000);
const check = (...parts) =>
  fc.assert(
    fc.asyncProperty(
      ...parts.slice(0, -1),
      async (...values) => void await parts.at(-1)(...values),
    ),
    { seed: Number(process.env.FUZZ_SEED ?? 6), numRuns },
  );

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((parts) => parts.join(""));

const vocabulary = [
  ..."- -- = . @ no- v n t e 1 5 x --env. --tag --point --list --color --json -n -t -v".split(" "),
  ..."up u say run help remote add db open@ * __proto__ constructor --help --version".split(" "),
  ...[" ", "", "\n", "\x1b", "\ud800", "😀"],
];
const argv = fc.array(
  fc.oneof(fc.constantFrom(...vocabulary), joined(vocabulary, 3), fc.string({ unit: "binary" })),
);

function everything() {
  const app = cli("t", { version: "1" }).option("-v", "", { count: true }).option("--color [when]")
    .option("--no-color")
    .option("--env.* <value:int>", "", { multiple: true });
  app.command("up <a> [b:int] [c...]", "", { alias: "u" }).option("-n <n:number>").option("-1")
    .option("-t, --tag <x>", "", { choices: ["x"], multiple: true, conflicts: "json" })
    .option("--json <x>", "", { parse: JSON.parse }).option("--point <x> [y]").option(
      "--list <x...>",
    ).option("--no-list");
  app.command("say [what:text]");
  app.command("run <a>", "", { passThrough: true });
  app.command("remote add", "", { default: true, allowUnknown: true });
  app.command("remote *");
  app.command("db", "", { mode: "open" });
  return app;
}

function resultOr(kind, call) {
  try {
    return call();
  } catch (error) {
    expect(error).toBeInstanceOf(kind);
    return error;
  }
}

test("any argv gives a result or a CliError of one clean line, and can be completed", () => {
  const app = everything();
  const config = {
    tag: { key: "t", args: 1 },
    list: { args: "*", default: [1] },
    json: { key: "v" },
  };
  return check(argv, async (words) => {
    const quiet = { throwOnFailure: true, printOnFailure: false };
    for (const parse of [() => app.parse(words), () => getopt(config, words, quiet)]) {
      const result = resultOr(CliError, parse);
      if (result.exitCode) expect(result.message).not.toMatch(/[\0-\x1f]/);
    }
    expect(await complete(app, words)).toBeInstanceOf(Array);
    expect(Object.keys(Object.prototype)).toEqual([]);
  });
});

test("any spec is refused by name, or gives a command that works", () =>
  check(
    joined(
      [..."<>[]-., :*=ab", "--", "...", "no-", ":int", ":text", "-a ", "--b ", "<c> ", "[d] "],
      8,
    ),
    argv,
    (spec, words) => {
      for (const method of ["command", "option"]) {
        const defined = resultOr(TypeError, () => cli("t")[method](spec));
        if (defined instanceof Error) {
          expect(defined.message).toMatch(/^malformed spec|already defined$/);
        } else {expect([defined.help(), resultOr(CliError, () => defined.parse(words))][0]).toMatch(
            /^Usage: t/,
          );}
      }
    },
  ));

test("any script ends with success or a usage error", () => {
  const sh = shell(everything(), { keepGoing: true, openModes: ["open"] });
  return check(joined([...vocabulary, ..."    \n\n'\"\\#\t"], 30), async (input) => {
    const { code, stderr } = await capture(sh, [], { input });
    expect([0, 2], stderr).toContain(code);
    expect(stderr).not.toMatch(/\x1b|undefined/);
  });
});

const bytesOf = (pieces) =>
  fc.array(
    fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...pieces) }, fc.uint8Array({ maxLength: 2 })),
    { maxLength: 30, size: "max" },
  )
    .map((parts) => Buffer.concat(parts.map((part) => Buffer.from(part))));

const keyBytes = bytesOf([
  ..."\x1b\x1b\x1b[[O;15~$AMCDbdy]P\\\x07\r\n\t\t\x7f\x12\x14\x15\x17\x19\x1f\x0b\x01 '",
  ...["\x1b[200~", "\x1b[201~", "\x1b[A", "\x1b[D", "漢", "👨‍👩", "\u0301", "🇩", "up ", "say ", "--"],
]);

function cutUp(bytes, cuts) {
  const places = [
    0,
    ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b),
    bytes.length,
  ];
  return places.slice(1).map((end, index) => bytes.subarray(places[index], end));
}

test("key bytes mean the same wherever they are cut", () =>
  check(keyBytes, fc.array(fc.nat()), (bytes, cuts) => {
    const decode = (reads) => {
      const decoder = createKeyDecoder();
      return [...reads.flatMap((read) => decoder.push(read)), ...decoder.flush()]
        .flatMap((key) => key.name === "text" ? [...key.text] : key);
    };
    expect(decode(cutUp(bytes, cuts))).toEqual(decode([bytes]));
  }));

test("no keys crash or hang the shell, in any window", () =>
  check(
    fc.array(keyBytes, { maxLength: 4 }),
    fc.integer({ min: 1, max: 20 }),
    async (reads, size) => {
      const screen = new Console();
      const errors = [];
      const output = {
        isTTY: true,
        columns: size,
        rows: size,
        write: (text) => /TypeError|RangeError|✗/.test(text) && errors.push(text),
      };
      const host = {
        ...screen.host,
        stdout: output,
        stderr: output,
        env: (name) => name === "DEBUG" ? "1" : undefined,
      };
      const ended = shell(everything(), { host }).start();
      for (const read of reads) {
        screen.type(read);
        await new Promise((resolve) => setTimeout(resolve, 0)); // The turn on which the editor paints.
      }
      screen.type(null);
      expect([[0, 130].includes(await ended), errors, screen.isRaw]).toEqual([true, [], false]);
    },
  ));

const fileBytes = bytesOf(["a", "é", " ", "\t", "\n", "\n", "\r", "\r\n", "\ufeff", "\0", [
  0xff,
  0xfe,
], [0xfe, 0xff]]);

test("lines are the same wherever their bytes are cut", () =>
  check(fileBytes, fc.array(fc.nat()), (bytes, cuts) => {
    const decode = (reads) => {
      const [decoder, lines] = [createLineDecoder(), []];
      for (const read of [...reads, null]) {
        decoder.push(read);
        for (let line; (line = decoder.next()) !== undefined;) lines.push(line.problem ?? line);
      }
      return lines;
    };
    expect(decode(cutUp(bytes, cuts))).toEqual(decode([bytes]));
  }));

test("any history file opens, and keeps its entries when one is added", () => {
  const file = join(folder(), "history");
  const open = () => createHistory({ file }, { stderr: { write() {} } });
  return check(fileBytes, (bytes) => {
    writeFileSync(file, bytes);
    const history = open();
    history.add("new\n\tentry");
    expect(open().entries, readFileSync(file).toString("hex")).toEqual(history.entries);
  });
});
