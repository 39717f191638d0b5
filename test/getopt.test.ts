import { expect, test } from "vitest";
import { getopt } from "../mod.ts";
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
