import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { cli } from "../../mod.ts";
import { argsOf, errorOf } from "../support/parsing.ts";

const one = (flags, config) => cli("t").option(flags, "", config);

describe("conversion", () => {
  test.each(["007", "1e3", "0x10", "true", "12345678901234567890"])("%s stays text", (word) => {
    expect(argsOf(cli("t <a>").option("-b <b>"), [word, "-b", word])).toEqual({ a: word, b: word });
  });

  test.each([["1.5", 1.5], ["-.5", -0.5], ["+2", 2], ["1e3", 1000]])(
    "%s is a number",
    (word, n) => {
      expect(argsOf(one("-n <n:number>"), ["-n", word]).n).toBe(n);
    },
  );

  test.each(["12abc", "1,5", "", " 1", "0x10", "Infinity", "1e999", "NaN"])("%j is not", (word) => {
    expect(errorOf(one("-n <n:number>"), ["-n", word]))
      .toBe(`invalid-value: invalid value "${word}" for -n (expected a number)`);
  });

  test.each(["1.5", "9007199254740993"])(":int refuses %s", (word) => {
    expect(errorOf(cli("t <n:int>"), word))
      .toBe(`invalid-value: invalid value "${word}" for <n> (expected a whole number)`);
  });

  test("a numeric default or numeric choices make the value a number", () => {
    expect(argsOf(one("-n <n>", { default: 1 }), "-n 2").n).toBe(2);
    expect(argsOf(one("-n <n>", { choices: [1, 2] }), "-n 2").n).toBe(2);
    expect(argsOf(cli("t [n]").argument("n", "", { default: 1 }), "3").n).toBe(3);
  });

  test("a wrong choice names the choices and the nearest", () => {
    expect(errorOf(one("--env <name>", { choices: ["dev", "prod"] }), "--env prd"))
      .toBe(
        'invalid-value: invalid value "prd" for --env (choose dev or prod; did you mean "prod"?)',
      );
  });

  test("match is checked before parse, keeps no state, and shows its hint", () => {
    const app = one("--id <id>", { match: /^\d+$/g, hint: "digits only", parse: BigInt });
    expect([argsOf(app, "--id 1").id, argsOf(app, "--id 1").id]).toEqual([1n, 1n]);
    expect(errorOf(app, "--id x")).toBe('invalid-value: invalid value "x" for --id (digits only)');
  });

  test("a parse that throws or gives NaN is an invalid value, and skips the default", () => {
    const parse = () => {
      throw new Error("no good");
    };
    expect(errorOf(one("-x <x>", { parse }), "-x 1")).toBe(
      'invalid-value: invalid value "1" for -x (no good)',
    );
    expect(errorOf(one("-x <x>", { parse: Number }), "-x a")).toMatch(/^invalid-value/);
    expect(argsOf(one("-x <x>", { parse, default: "d" }), "").x).toBe("d");
  });

  test("parse gets the text alone", () => {
    expect(argsOf(one("-n <n...>", { parse: parseInt }), "-n 10 10 10").n).toEqual([10, 10, 10]);
  });

  test.each([
    ["zod", z.coerce.number().max(9, "too big")],
    ["valibot", v.pipe(v.string(), v.transform(Number), v.maxValue(9, "too big"))],
  ])("a schema of %s converts and refuses", (_, parse) => {
    expect(argsOf(one("-n <n>", { parse }), "-n 7").n).toBe(7);
    expect(errorOf(one("-n <n>", { parse }), "-n 10")).toBe(
      'invalid-value: invalid value "10" for -n (too big)',
    );
  });

  test("a schema gets the number that the placeholder declares, and cannot be async", () => {
    expect(argsOf(one("-n <n:int>", { parse: z.number().min(1) }), "-n 7").n).toBe(7);
    const slow = z.string().refine(() => Promise.resolve(true));
    expect(() => argsOf(one("-n <n>", { parse: slow }), "-n 7")).toThrow(TypeError);
  });
});

describe("repeats", () => {
  test("the last single value wins", () => expect(argsOf(one("-x <x>"), "-x 1 -x 2").x).toBe("2"));

  test.each([["", ["d"]], ["-x a", ["a"]], ["-x a -x b", ["a", "b"]]])(
    "multiple: %j",
    (line, x) => {
      expect(argsOf(one("-x <x>", { multiple: true, default: ["d"] }), line).x).toEqual(x);
    },
  );

  test("multiple collects tuples", () => {
    expect(argsOf(one("-x <k> <v>", { multiple: true }), "-x a 1 -x b 2").x).toEqual([["a", "1"], [
      "b",
      "2",
    ]]);
  });

  test.each([["", 0], ["-vv -v", 3], ["-vv --no-verbose", 0], ["--verbose=2 -v", 3]])(
    "count: %j",
    (line, n) => {
      expect(argsOf(one("-v, --verbose", { count: true }), line).verbose).toBe(n);
    },
  );

  test("reduce starts from the default", () => {
    const app = one("-n <n>", { default: 10, reduce: (sum, n) => sum + n });
    expect([argsOf(app, "").n, argsOf(app, "-n 1 -n 2").n]).toEqual([10, 13]);
  });

  test("no parse changes a default, and two parses share nothing", () => {
    const usual = { list: [1] };
    const app = one("-a <a>", { default: new Set(), reduce: (set, item) => set.add(item) })
      .option("-b <b>", "", { default: usual }).option("-c <c...>").option("--d.* <v>");
    const first = argsOf(app, "-a x");
    first.b.list.push(2);
    first.c.push(1);
    first.d.key = 1;
    expect(argsOf(app, "")).toEqual({ a: new Set(), b: { list: [1] }, c: [], d: {} });
    expect(usual).toEqual({ list: [1] });
  });
});

describe("nested keys", () => {
  const app = one("--env.* <value>");

  test("build a tree, in which the last wins", () => {
    expect(argsOf(app, "--env.A.B 1 --env.A.c-d=2 --env.E 3 --env.E.F 4").env)
      .toEqual({ A: { B: "1", "c-d": "2" }, E: { F: "4" } });
  });

  test("never reach a prototype", () => {
    const { env } = argsOf(
      app,
      "--env.__proto__.x 1 --env.constructor.prototype.y 2 --env.toString 3",
    );
    expect(JSON.stringify(env)).toBe(
      '{"__proto__":{"x":"1"},"constructor":{"prototype":{"y":"2"}},"toString":"3"}',
    );
    expect([{}.x, {}.y, Object.getPrototypeOf(env)]).toEqual([
      undefined,
      undefined,
      Object.prototype,
    ]);
  });

  test("go 32 deep and no further", () => {
    expect(errorOf(app, `--env${".a".repeat(32)} 1`)).toBe("no error");
    for (const keys of [".a".repeat(33), ".a".repeat(1e6), ".", ".a..b"]) {
      expect(errorOf(app, `--env${keys} 1`)).toMatch("expected 1 to 32 keys");
    }
  });

  test("args is a plain object, whose options may have any name", () => {
    const named = cli("t").option("--name <x>").option("--action <x>").option("--constructor <x>");
    const args = argsOf(named, "--name a --action b");
    expect(Object.entries(args)).toEqual([["name", "a"], ["action", "b"], [
      "constructor",
      undefined,
    ]]);
    expect(Object.getPrototypeOf(args)).toBe(Object.prototype);
  });
});

describe("variables", () => {
  const app = one("--port <n:int>", { env: "PORT", default: 1 });

  test.each([["--port 3", "2", 3], ["", "2", 2], ["", "", 1], ["--port 3", "junk", 3]])(
    "argv %j and PORT=%j give %d",
    (line, PORT, port) => expect(argsOf(app, line, { PORT }).port).toBe(port),
  );

  test("an error names the variable and never its value", () => {
    expect(errorOf(app, "", { PORT: "hunter2" }))
      .toBe("invalid-value: invalid value in PORT for --port (expected a whole number)");
    expect(errorOf(one("-x <x>", { env: "X", parse: JSON.parse }), "", { X: "hunter2" }))
      .toBe("invalid-value: invalid value in X for -x");
  });

  test("a variable satisfies required", () => {
    const needy = one("--token <t>", { env: "TOKEN", required: true });
    expect(argsOf(needy, "", { TOKEN: "t" }).token).toBe("t");
    expect(errorOf(needy, "")).toBe("missing-option: missing option --token (or set TOKEN)");
  });

  test.each([
    ["--x", {}, "no", false],
    ["--no-x", {}, "1", false],
    ["--x", { count: true }, "2", 2],
    ["--x <a...>", {}, "a b", ["a b"]],
    ["--x <a:int> <b:int>", {}, "1 2", [1, 2]],
  ])("%s %j reads %j", (flags, config, X, x) => {
    expect(argsOf(one(flags, { ...config, env: "X" }), "", { X }).x).toEqual(x);
  });
});

describe("conflicts", () => {
  const app = one("--json", { conflicts: "format", env: "JSON" })
    .option("--format <f>", "", { default: "text", env: "FORMAT" });

  test.each([
    ["--json --format a", {}, "conflict: --json cannot be used with --format"],
    ["--format a --json", {}, "conflict: --json cannot be used with --format"],
    ["", { JSON: "1", FORMAT: "a" }, "conflict: JSON cannot be used with FORMAT"],
    ["--json", {}, "no error"],
    ["--no-json --format a", {}, "no error"],
    ["", { JSON: "0", FORMAT: "a" }, "no error"],
  ])("%j with %j", (line, env, error) => expect(errorOf(app, line, env)).toBe(error));

  test("argv wins over a variable", () => {
    expect(argsOf(app, "--json", { FORMAT: "a" })).toEqual({ json: true, format: "text" });
    expect(argsOf(app, "--format a", { JSON: "1" })).toEqual({ json: false, format: "a" });
  });
});

test.each([
  ["-n x y", 'invalid-value: invalid value "x" for -n (expected a whole number)'],
  ["y -n x", 'invalid-value: invalid value "y" for <first> (expected a whole number)'],
  ["1 -n x", 'invalid-value: invalid value "x" for -n (expected a whole number)'],
  ["1", "missing-argument: missing argument <second>"],
])("of the mistakes in %j, the first typed is named before what is missing", (line, expected) => {
  const app = cli("t <first:int> <second>").option("-n <n:int>").option("-r", "", {
    required: true,
  });
  expect(errorOf(app, line)).toBe(expected);
});

test.each([
  [["--env.a\nb"], "missing-value: missing value for --env.a\\nb <value>"],
  [["--name", "a\nb"], 'invalid-value: invalid value "a\\nb" for --name (no a\\nb here)'],
])("the message for %j has no control character", (argv, expected) => {
  const parse = (text) => {
    throw new Error(`no ${text} here`);
  };
  const app = cli("t").option("--env.* <value>").option("--name <text>", "", { parse });
  expect(errorOf(app, argv)).toBe(expected);
});

test.each([
  ["--x [level]", { preset: "on" }, "--x", "on"],
  ["--x [level]", { preset: "on" }, "--x off", "off"],
  ["--x [level]", { preset: "on" }, "", undefined],
  ["--x [port:int]", { preset: 0, default: 1 }, "--x", 0],
  ["--x [level]", { preset: "on", multiple: true }, "--x --x off", ["on", "off"]],
  ["--x [names...]", { preset: ["all"] }, "--x", ["all"]],
])("%s with %j reads %j", (flags, config, line, x) => {
  expect(argsOf(one(flags, config), line).x).toEqual(x);
});

test("a schema that throws gives its reason, and an async one points to derive", () => {
  expect(errorOf(one("-x <x>", { parse: z.string().transform(JSON.parse) }), "-x {"))
    .toMatch(/^invalid-value: invalid value "{" for -x \(.*JSON.*\)$/);
  const rejecting = v.pipeAsync(v.string(), v.transformAsync(() => Promise.reject(new Error())));
  for (const parse of [z.string().transform((text) => Promise.resolve(text)), rejecting]) {
    expect(() => argsOf(one("-x <x>", { parse }), "-x a")).toThrow("use derive");
  }
});

test.each([
  [
    "zod",
    z.string().transform((text) => JSON.parse(text)).pipe(
      z.object({ a: z.number("no"), b: z.array(z.number("no")) }),
    ),
  ],
  [
    "valibot",
    v.pipe(
      v.string(),
      v.parseJson(),
      v.object({ a: v.number(), b: v.array(v.number("no")) }, "no"),
    ),
  ],
])("each issue of a schema of %s names its path", (_, parse) => {
  expect(errorOf(one("-x <x>", { parse }), ["-x", '{"b":[""]}'])).toMatch(/ \(a: no; b\.0: no\)$/);
});

test(":int refuses a dot that may separate thousands, and no other", () => {
  const app = cli("t <n:int> [x:number]");
  expect(errorOf(app, "-25.000"))
    .toBe(
      'invalid-value: invalid value "-25.000" for <n> (the dot may separate thousands; write -25 or -25000)',
    );
  expect(["2.0", "0.000", "1000.000"].map((word) => argsOf(app, word).n)).toEqual([2, 0, 1000]);
  expect(argsOf(app, "1 1.000").x).toBe(1);
});
