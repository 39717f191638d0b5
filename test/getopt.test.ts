import { expect, test } from "vitest";
import { getopt } from "../mod.ts";
import { words } from "./support/parsing.ts";
import { program, run, success } from "./support/processes.ts";
import { runtimes } from "./support/runtimes.js";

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

test.each(runtimes)(
  "on $name a failure ends the process, its output written first",
  async (runtime) => {
    const script = program(
      `argsh.getopt({ a: { description: "x".repeat(1e6) } }); console.log("went on");`,
    );
    const help = await run([...runtime.command(script), "--help"]);
    expect([help.code, help.stdout.length > 1e6, help.stdout.slice(-2)]).toEqual([0, true, "x\n"]);
    expect(await run([...runtime.command(script), "-b"])).toEqual({
      code: 2,
      stdout: "",
      stderr: 'app: unknown option "-b"\nUsage: app [options] [args...]\n',
    });
    expect(await run(runtime.command(script))).toEqual(success("went on\n"));
  },
);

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

test.each(runtimes)(
  "on $name long help arrives whole through a non-blocking pipe, and a closed one is no error",
  async (runtime) => {
    const script = program(`const option = { description: "x".repeat(99) };
      argsh.getopt(Object.fromEntries(Array.from({ length: 5000 }, (_, n) => ["o" + n, option])));`);
    const nonBlocking = `perl -MFcntl -e 'fcntl STDOUT, F_SETFL, O_NONBLOCK; exec @ARGV' "$@" -h`;
    const through = (reader) =>
      run([
        "bash",
        "-o",
        "pipefail",
        "-c",
        `${nonBlocking} | ${reader}`,
        "-",
        ...runtime.command(script),
      ]);
    expect(await through("while read -r line; do echo; done | wc -l")).toEqual(success("5003\n"));
    expect(await through("head -c 5")).toEqual(success("Usage"));
  },
);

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

test.each(runtimes)("on $name long lines of help pass a full pipe once", async (runtime) => {
  const script = program(`const option = { description: "#".repeat(9000) };
    argsh.getopt(Object.fromEntries(Array.from({ length: 20 }, (_, n) => ["o" + n, option])));`);
  const nonBlocking = `perl -MFcntl -e 'fcntl STDOUT, F_SETFL, O_NONBLOCK; exec @ARGV' "$@" -h`;
  const slowCount =
    `while read -r -n 1000 part; do echo -n "$part"; done | tr -cd '#' | head -c 180001 | wc -c`;
  expect(
    await run(["bash", "-c", `${nonBlocking} | ${slowCount}`, "-", ...runtime.command(script)]),
  )
    .toEqual(success("180000\n"));
});
