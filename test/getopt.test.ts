import fc from "fast-check";
import process from "node:process";
import { describe, expect, test } from "vitest";
import { cli, CliError, getopt } from "../mod.ts";
import { words } from "./support/parsing.ts";

const config = {
  out: { key: "o", args: 1, description: "Where" },
  port: { args: 1, default: 80 },
  at: { args: 2 },
  all: { args: "*", multiple: true },
  loud: { key: "v" },
  _meta_: { maxArgs: 1 },
};
const read = (line, using = config) =>
  getopt(using, words(line), { throwOnFailure: true, printOnFailure: false });

test.each([
  ["", { out: undefined, port: 80, at: [], all: [], loud: false, args: [] }],
  ["-vo007 --port=1 -- -x", { out: "007", port: 1, loud: true, args: ["-x"] }],
  ["--at 1 -2 x --all a b --all c --loud=no", {
    at: ["1", "-2"],
    all: ["a", "b", "c"],
    loud: false,
    args: ["x"],
  }],
])("reads %j", (line, values) => expect(read(line)).toMatchObject(values));

test.each([
  ["--prot 1", 'unknown option "--prot" (did you mean "--port"?)'],
  ["--constructor", "unknown option"],
  ["--at 1", "missing value for --at <value> <value>"],
  ["-o -v", 'write "--out=-v"'],
  ["--port 1x", 'invalid value "1x" for --port'],
  ["a b", 'unexpected argument "b"'],
  ["--nope -h", "-o, --out <value>     Where\n  --port <value>        (default: 80)"],
])("refuses %j", (line, message) => expect(() => read(line)).toThrow(message));

test("a config with a repeated flag, or an option named args, is a mistake", () => {
  expect(() => read("", { a: { key: "x" }, b: { key: "x" } })).toThrow(TypeError);
  expect(() => read("", { args: {} })).toThrow(TypeError);
});

test("a long flag that is short of a dash is a mistake", () => {
  const quiet = { throwOnFailure: true, printOnFailure: false };
  const config = { port: { key: "p", args: 1 }, all: { key: "a" }, long: { key: "l" } };
  expect(() => getopt(config, ["-port", "8"], quiet))
    .toThrow('unknown option "-port" (did you mean "--port"?)');
  expect(getopt(config, ["-all"], quiet)).toMatchObject({ all: true, long: true });
});

test("a flag with a word processor's dash is a mistake", () => {
  const quiet = { throwOnFailure: true, printOnFailure: false };
  expect(() => getopt({ force: {} }, ["a", "—force"], quiet)).toThrow('did you mean "--force"?');
  expect(getopt({ force: {} }, ["—notes"], quiet).args).toEqual(["—notes"]);
});

test("an option's settings may be inherited, as those of a class are", () => {
  const port = Object.create({ key: "p", args: 1, default: 80 });
  expect([getopt({ port }, []), getopt({ port }, ["-p", "81"])])
    .toEqual([{ port: 80, args: [] }, { port: 81, args: [] }]);
});

test("help leaves out the blanks around a description", () => {
  const quiet = { throwOnFailure: true, printOnFailure: false };
  expect(() => getopt({ port: { description: "\n  Port " }, x: { required: true } }, ["-h"], quiet))
    .toThrow("\n  --port  Port\n  --x     (required)");
});

describe("with commands", () => {
  const notes = {
    quiet: { key: "q", description: "Say nothing" },
    _meta_: {
      name: "notes",
      description: "Keep notes",
      version: "1.2.0",
      commands: {
        add: {
          level: { args: 1, choices: ["low", "high"], default: "low" },
          _meta_: { description: "Add one", alias: "a", usage: "<text...>", minArgs: 1 },
        },
        remote: { _meta_: { commands: { list: { max: { args: 1, type: "int" } } } } },
      },
    },
  };

  test.each([
    ["a milk -q", { command: "add", quiet: true, level: "low", args: ["milk"] }],
    ["-q remote --no-quiet list --max 3", {
      command: "remote list",
      quiet: false,
      max: 3,
      args: [],
    }],
  ])("reads %j", (line, values) => expect(read(line, notes)).toStrictEqual(values));

  test.each([
    ["ad", "unknown-command", 'unknown command "ad" (did you mean "add"?)'],
    ["remote", "missing-command", "missing command"],
    [
      "add x --level mid",
      "invalid-value",
      'invalid value "mid" for --level (expected low or high)',
    ],
    ["--level low add x", "unknown-option", 'unknown option "--level"'],
    ["add -V", "version", "1.2.0"],
    [
      "--help",
      "help",
      `Usage: notes [options] <command>

Keep notes

Commands:
  add, a  Add one
  remote

Options:
  -q, --quiet    Say nothing
  -V, --version  Show the version`,
    ],
    [
      "help a",
      "help",
      `Usage: notes add [options] <text...>

Add one

Options:
  -q, --quiet         Say nothing
  --level <low|high>  (default: low)
  -V, --version       Show the version`,
    ],
  ])("answers %j with %s", (line, code, message) => {
    expect(() => read(line, notes)).toThrow(expect.objectContaining({ code, message }));
  });

  test.each([
    [{ command: {} }, "add: invalid name for --command"],
    [{ quick: { key: "q" } }, "add: -q is repeated"],
    [{ max: { type: "int" } }, "add: invalid args for --max"],
    [{ max: { args: 1, type: "float" } }, "add: invalid type for --max"],
    [{ level: { args: 1, choices: ["a"], default: "b" } }, "add: invalid default for --level"],
    [{ _meta_: { alias: "list" } }, "list is repeated"],
  ])("%j is a TypeError at the author's line, whichever command is run", (add, message) => {
    const config = { quiet: { key: "q" }, _meta_: { commands: { add, list: {} } } };
    const stack = expect.stringMatching(/^.*\n.*getopt\.test\.ts/);
    expect(() => read("list", config))
      .toThrow(expect.objectContaining({ name: "TypeError", message, stack }));
  });
});

test("options may be named command, version and no-cache", () => {
  const config = { command: { args: 1 }, version: {}, "no-cache": {}, _meta_: { version: "1" } };
  expect(read("--command ls --version --no-cache", config))
    .toEqual({ command: "ls", version: true, "no-cache": true, args: [] });
});

describe("beside cli", () => {
  const oneOf = (...items) => fc.constantFrom(...items);
  const NAMES = [["all", "a"], ["port", "p"], ["dry-run"], ["one", "1"], ["host", "h"], [
    "ab",
    "b",
  ]];
  // Each kind is a config for getopt, and the same as placeholders and a config for cli.
  const kind = oneOf(
    [{}, "", {}],
    [{ default: true }, "", { default: true }],
    [{ args: 1 }, "<x>", {}],
    [{ args: 1, required: true }, "<x>", { required: true }],
    [{ args: 1, type: "int" }, "<x:int>", {}],
    [{ args: 1, type: "number", multiple: true }, "<x:number>", { multiple: true }],
    [{ args: 1, default: 8 }, "<x>", { default: 8 }],
    [{ args: 1, choices: ["x", "y"] }, "<x>", { choices: ["x", "y"] }],
    [{ args: 1, choices: [1, 8] }, "<x>", { choices: [1, 8] }],
    [{ args: 2 }, "<x> <y>", { default: [] }],
    [{ args: "*", multiple: true }, "<x...>", {}],
  );
  const word = oneOf(
    ..."add a remote list help ad x y 1 8 -1 1.5 1.000 -- - -a -ab -ap8 -p -p=8 -h -b -V".split(
      " ",
    ),
    ..."--all --no-all --all=no --all=x -all --port --port=x -port --prot --dry-run".split(" "),
    ..."--dryRun --no-dry-run --one --host --ab --help --version --help=x —all".split(" "),
  );
  const places = fc.tuple(...NAMES.map(() => fc.tuple(oneOf("", "add", "remote", "list"), kind)));

  function defineBoth(placed) {
    const add = { _meta_: { alias: "a", minArgs: 1 } };
    const list = { _meta_: { maxArgs: 1 } };
    const remote = { _meta_: { commands: { list } } };
    const configs = {
      "": { _meta_: { version: "1", commands: { add, remote } } },
      add,
      remote,
      list,
    };
    const app = cli("t", { version: "1" });
    const commands = { "": app, add: app.command("add <args...>", "", { alias: "a" }) };
    commands.remote = app.command("remote");
    commands.list = commands.remote.command("list [args]");
    placed.forEach(([place, [config, placeholders, settings]], index) => {
      const [name, key] = NAMES[index];
      configs[place][name] = { key, ...config };
      const flags = `${key ? `-${key}, ` : ""}--${name} ${placeholders}`;
      commands[place].option(flags, "", { key: name, ...settings });
    });
    return { config: configs[""], app };
  }

  function outcomeOf(parse) {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof CliError)) throw error;
      // Where both are missing, getopt names the option, as it always has, and cli the argument.
      return [error.code.replace(/^missing-(option|argument)$/, "missing"), error.exitCode];
    }
  }

  test("it reads the same lines alike, errors included", () => {
    const start = oneOf([], ["add"], ["add", "x"], ["remote", "list"]);
    const seen = new Set();
    const property = fc.property(
      places,
      start,
      fc.array(word, { maxLength: 5 }),
      (placed, ...parts) => {
        const { config, app } = defineBoth(placed);
        const argv = parts.flat();
        const quiet = { throwOnFailure: true, printOnFailure: false };
        const outcome = outcomeOf(() => getopt(config, argv, quiet));
        seen.add(outcome.command ?? outcome[0]);
        expect(outcome).toEqual(outcomeOf(() => {
          const { path, args } = app.parse(argv);
          return { ...args, args: [args.args ?? []].flat(), command: path.join(" ") };
        }));
      },
    );
    fc.assert(property, {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Number(process.env.FUZZ_RUNS ?? 4000),
    });
    // Two commands, help, the version and seven kinds of mistake.
    expect(seen.size).toBe(11);
  });
});
