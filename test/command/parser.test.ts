import process from "node:process";
import { describe, expect, test } from "vitest";
import { cli, complete } from "../../mod.ts";
import { argsOf, errorOf, words } from "../support/parsing.ts";

const tool = () =>
  cli("tool [items...]").option("-a, --all").option("-v, --verbose")
    .option("-p, --port <n:int>").option("-t, --tag <name>");

describe("flags and values", () => {
  test.each(["-p80", "-p 80", "-vp 80", "-vp80", "-p=80", "--port=80", "--port 80"])(
    "reads the port from %s",
    (line) => expect(argsOf(tool(), line).port).toBe(80),
  );

  test("reads a cluster", () => {
    expect(argsOf(tool(), "-av")).toMatchObject({ all: true, verbose: true });
  });

  test.each([["--tag=a=b", "a=b"], ["-t==", "="], ["-ta=b", "a=b"], ["--tag=--x", "--x"]])(
    "only the first = splits: %s",
    (line, tag) => expect(argsOf(tool(), line).tag).toBe(tag),
  );

  test.each(["-5", "-.5", "-1e3", "-", "- first item", '"quoted"', "'a'"])(
    "%j is a value, unchanged",
    (word) => {
      expect(argsOf(tool(), ["--tag", word, word])).toMatchObject({ tag: word, items: [word] });
    },
  );

  test("where a digit is a flag, a negative number is a value only when one is due", () => {
    const app = tool().option("-1").option("--level [n]");
    expect(argsOf(app, "-1")).toMatchObject({ 1: true, items: [] });
    expect(argsOf(app, "-p -1")).toMatchObject({ 1: false, port: -1 });
    expect(argsOf(app, "--level -1")).toMatchObject({ 1: true, level: true });
  });

  test.each([[["--name", ""]], [["--name="]]])("an empty string is a value: %j", (argv) => {
    expect(argsOf(cli("t").option("--name <n>", "", { default: "x" }), argv).name).toBe("");
  });

  test.each([
    ["--tag --dry-run", ' (to use that word, write "--tag=--dry-run")'],
    ["-t --", ' (to use that word, write "--tag=--")'],
    ["--tag", ""],
  ])("%s lacks a value", (line, advice) => {
    expect(errorOf(tool(), line)).toBe(`missing-value: missing value for --tag <name>${advice}`);
  });

  test("a flag never takes the next word", () => {
    expect(argsOf(tool(), "--all false")).toMatchObject({ all: true, items: ["false"] });
  });

  test.each([["true", true], ["1", true], ["yes", true], ["false", false], ["0", false], [
    "no",
    false,
  ]])(
    "--all=%s",
    (text, all) => expect(argsOf(tool(), `--all=${text}`).all).toBe(all),
  );

  test.each(["maybe", ""])("--all=%s is invalid", (text) => {
    expect(errorOf(tool(), `--all=${text}`))
      .toBe(`invalid-value: invalid value "${text}" for --all (expected true or false)`);
  });

  test("an optional value stops at an option and at a command's name", () => {
    const app = cli("t").option("--cheese [kind]").option("-v").action(() => {});
    app.command("bake");
    expect(argsOf(app, "--cheese brie").cheese).toBe("brie");
    expect(argsOf(app, "--cheese -v")).toEqual({ cheese: true, v: true });
    expect(app.parse(["--cheese", "bake"])).toMatchObject({
      path: ["bake"],
      args: { cheese: true },
    });
  });

  test("a tuple takes a word for each placeholder", () => {
    const app = cli("t [rest]").option("--point <x:int> <y:int> [label]");
    expect(argsOf(app, "--point=1 -2").point).toEqual([1, -2]);
    expect(argsOf(app, "--point 1 2 a b")).toEqual({ point: [1, 2, "a"], rest: "b" });
    expect(errorOf(app, "--point 1")).toBe(
      "missing-value: missing value for --point <x> <y> [label]",
    );
  });

  test("a variadic takes the words up to the next option, or the one attached to it", () => {
    const app = tool().option("--files <f...>");
    expect(argsOf(app, "--files a b -v c --files d")).toMatchObject({
      files: ["a", "b", "d"],
      items: ["c"],
    });
    expect(argsOf(app, "--files=a b")).toMatchObject({ files: ["a"], items: ["b"] });
    expect(argsOf(app, "--files a -- b")).toMatchObject({ files: ["a"], items: ["b"] });
  });

  test("either case of a flag works, and abbreviations do not", () => {
    const app = cli("t").option("--clear-screen").option("--dryRun").option("--http1.1");
    expect(argsOf(app, "--clearScreen --dry-run --http1.1"))
      .toEqual({ clearScreen: true, dryRun: true, "http1.1": true });
    expect(errorOf(app, "--clear"))
      .toBe('unknown-option: unknown option "--clear" (did you mean "--clear-screen"?)');
  });

  test("options may stand before, between and after positionals", () => {
    expect(argsOf(tool(), "-a x -p 1 y -v")).toMatchObject({
      all: true,
      port: 1,
      verbose: true,
      items: ["x", "y"],
    });
  });

  test("process.argv itself is trimmed", () => {
    const real = process.argv;
    process.argv = ["node", "script.js", "x"];
    const { args } = tool().parse(process.argv);
    process.argv = real;
    expect(args.items).toEqual(["x"]);
  });
});

describe("negation", () => {
  test.each([
    [["--force"], "", false],
    [["--force"], "--force --no-force", false],
    [["--force"], "--no-force=false", true],
    [["--no-force"], "", true],
    [["--no-force"], "--no-force", false],
    [["--force", "--no-force"], "", undefined],
    [["--force", "--no-force"], "--no-force --force", true],
    [["--no-force", "--force"], "--force --no-force", false],
    [["--force <how>", "--no-force"], "", undefined],
    [["--force <how>", "--no-force"], "--force x --no-force", false],
    [["--force <how>", "--no-force"], "--no-force --force x", "x"],
  ])("%j with %j", (specs, line, force) => {
    const app = specs.reduce((command, spec) => command.option(spec), cli("t"));
    expect(argsOf(app, line)).toStrictEqual({ force });
  });

  test("a pair keeps the default of either, also across commands", () => {
    const app = cli("t").option("--color", "", { default: true });
    app.command("show").option("--no-color");
    expect(argsOf(app, "show").color).toBe(true);
    expect(argsOf(app, "--color show --no-color").color).toBe(false);
  });

  test("a declared name is matched before no- is considered", () => {
    const app = cli("t").option("--proxy").option("--no-proxy <hosts>");
    expect(argsOf(app, "--proxy --no-proxy a")).toEqual({ proxy: true, noProxy: "a" });
  });

  test("an option with a value has no negation unless one is declared", () => {
    expect(errorOf(tool(), "--no-tag")).toMatch(/^unknown-option/);
  });
});

describe("commands", () => {
  const git = () => {
    const app = cli("git").option("-C <dir>");
    app.command("remote add <name> <url>");
    app.command("status", "", { alias: ["st"] });
    app.command("secret", "", { hidden: true });
    return app;
  };

  test("an ancestor's option may precede the name, with a value spelled like a command", () => {
    expect(git().parse(words("-C status remote -C remote add a b")))
      .toMatchObject({ path: ["remote", "add"], args: { C: "remote", name: "a", url: "b" } });
  });

  test("an alias gives the command's own path", () => {
    expect(git().parse(["st"]).path).toEqual(["status"]);
  });

  test.each([
    ["stauts", 'unknown-command: unknown command "stauts" (did you mean "status"?)'],
    ["secrte", 'unknown-command: unknown command "secrte"'],
    ["remote ad", 'unknown-command: unknown command "ad" (did you mean "add"?)'],
    ["remote", "missing-command: missing command"],
    ["remote add a", "missing-argument: missing argument <url>"],
    ["status x", 'extra-argument: unexpected argument "x"'],
    [
      "-- status",
      'extra-argument: unexpected argument "status" (no word after "--" is a command or an option)',
    ],
    ["help nope", 'unknown-command: unknown command "nope"'],
  ])("%s is refused", (line, error) => expect(errorOf(git(), line)).toBe(error));

  test("a hidden option is not suggested, and a missing dash is", () => {
    const app = tool().option("--secret", "", { hidden: true });
    expect(errorOf(app, "--secrte")).toBe('unknown-option: unknown option "--secrte"');
    expect(errorOf(app, "-verbose")).toMatch('did you mean "--verbose"?');
  });

  test.each(["__proto__", "constructor", "toString"])("%s is an ordinary unknown name", (name) => {
    expect(errorOf(git(), name)).toMatch(/^unknown-command/);
    expect(errorOf(git(), `--${name}`)).toMatch(/^unknown-option/);
  });

  test("control characters in a word are shown escaped, and a long word is cut", () => {
    expect(errorOf(git(), ["\x1b[2J\n\x9b"])).toBe(
      'unknown-command: unknown command "\\x1b[2J\\n\\x9b"',
    );
    expect(errorOf(git(), ["x".repeat(1e6)]).length).toBeLessThan(200);
  });

  test("a default command runs when none is named, and takes its own options", () => {
    const app = git();
    app.command("serve", "", { default: true }).option("--port <n:int>");
    expect(app.parse([]).path).toEqual(["serve"]);
    expect(app.parse(["--port", "1"])).toMatchObject({ path: ["serve"], args: { port: 1 } });
    expect(errorOf(app, "stauts")).toMatch(/^unknown-command/);
    expect(errorOf(app, "--help")).toMatch("Usage: git [options] [command]");
  });

  test("* gets unknown commands, unless a default command takes positionals", () => {
    const app = git();
    app.command("*");
    expect(app.parse(words("what --ever x"))).toMatchObject({
      path: ["*"],
      rest: ["what", "--ever", "x"],
    });
    app.command("[files...]");
    expect(app.parse(words("what -- status"))).toMatchObject({
      path: [],
      args: { files: ["what", "status"] },
    });
  });

  test("allowUnknown passes unknown options and surplus words on as typed", () => {
    const app = cli("t <a>", { allowUnknown: true }).option("-v");
    expect(app.parse(words("--x=1 one -xv two -v")))
      .toMatchObject({ args: { a: "one", v: true }, rest: ["--x=1", "-xv", "two"] });
  });

  test("passThrough ends options at the first positional", () => {
    const app = cli("t").option("-v");
    app.command("run <program> [words...]", "", { passThrough: true });
    app.command("exec <program>", "", { passThrough: true });
    expect(argsOf(app, "run -v ls -v --help -- x")).toEqual({
      v: true,
      program: "ls",
      words: ["-v", "--help", "--", "x"],
    });
    expect(app.parse(words("exec ls -- -v")).rest).toEqual(["--", "-v"]);
  });

  test(":text takes all remaining words, and options go before it", () => {
    const app = cli("say <message:text>").option("-v");
    expect(argsOf(app, "-v stop -v -- now")).toEqual({ v: true, message: "stop -v -- now" });
    expect(argsOf(app, "-- -v x")).toEqual({ v: false, message: "-v x" });
  });

  test.each(["<files...>", "<...files>", "<files..>"])("%s is variadic", (spec) => {
    expect(argsOf(cli(`t ${spec}`), "a b")).toEqual({ files: ["a", "b"] });
  });

  test("any other colon is part of the name", () => {
    expect(argsOf(cli("t <host:port> [n:int...]"), "a:1 2")).toEqual({
      "host:port": "a:1",
      n: [2],
    });
  });

  test("200,000 words and 10,000 commands parse", () => {
    const app = cli("t").option("-t <x>", "", { multiple: true });
    for (let index = 0; index < 10_000; index++) app.command(`c${index} [words...]`);
    const args = argsOf(app, ["c9999", ...Array(100_000).fill(["w", "-tx"]).flat()]);
    expect([args.words.length, args.t.length]).toEqual([100_000, 100_000]);
  });
});

test.each([
  ["--args --inspect -v", { args: "--inspect", v: true }],
  ["--args --help", { args: "--help" }],
  ["--args --", { args: "--" }],
  ["--list -a -v", { list: ["-a"], v: true }],
])("with allowDashes, %s gives a value that is due", (line, args) => {
  const app = cli("t").option("-v").option("--args <flags>", "", { allowDashes: true })
    .option("--list <flags...>", "", { allowDashes: true });
  expect(argsOf(app, line)).toMatchObject(args);
});

describe("a default command's flag before the name of another command", () => {
  const app = cli("vite");
  app.command("[root]").option("-p, --port <n:int>").option("--open [path]").option("--force");
  app.command("preview [root]").option("--port <n:int>").option("--open [path]").option(
    "--force <what>",
  );
  app.command("build [root]");
  app.command("cache clear").option("--port <n>");

  test.each([
    ["--port 3000 preview", ["preview"], { port: 3000, root: undefined }],
    ["--open preview src", ["preview"], { open: true, root: "src" }],
    ["--port 3000 cache clear", ["cache", "clear"], { port: "3000" }],
    ["--port 3000 src", [], { port: 3000, root: "src" }],
    ["--port 3000 -- preview", [], { root: "preview" }],
  ])("%s runs %j", (line, path, args) => {
    expect(app.parse(words(line))).toMatchObject({ path, args });
  });

  test.each([
    ["--port 3000 build", /^unknown-option: unknown option "--port"$/],
    ["-p 3000 preview", /^unknown-option: unknown option "-p"/],
    ["--force preview", /^unknown-option: "--force" must come after "preview"$/],
    ["--port 3000 help build", /^help: Usage: vite build/],
  ])("%s runs nothing", (line, error) => expect(errorOf(app, line)).toMatch(error));
});

describe("a word after one dash", () => {
  const app = cli("find [dir]", { helpFlags: "-help" }).option("-name <pattern>", "By name")
    .option("-n").option("-a").option("-m <x>").option("-cp, --class-path <path>")
    .option("-d, -max-depth <n:int>");

  test.each([
    ["-name x", { name: "x", n: false, a: false }],
    ["-name=x src", { name: "x", dir: "src" }],
    ["-namex", { n: true, a: true, m: "ex", name: undefined }],
    ["-cp lib -max-depth 2", { classPath: "lib", maxDepth: 2 }],
  ])("is matched whole before a cluster is tried: %s", (line, args) => {
    expect(argsOf(app, line)).toMatchObject(args);
  });

  test("is shown in help, completed and suggested", async () => {
    expect(errorOf(app, "-help")).toMatch(/^help: .*\n {2}-name <pattern> +By name\n/s);
    expect(await complete(app, ["-na"])).toEqual([{ value: "-name", description: "By name" }]);
    expect(errorOf(app, "--name x")).toMatch('did you mean "-name"?');
  });
});

describe("a long flag that is short of a dash", () => {
  const app = tool().option("--host <name>").option("-l").option("--dry-run");

  test.each([["-host a", "--host"], ["-port 8", "--port"], ["-tag=x", "--tag"], [
    "-verbose",
    "--verbose",
  ]])(
    "%s is a mistake",
    (line, meant) => {
      const [typed] = line.split(/[ =]/);
      expect(errorOf(app, line)).toBe(
        `unknown-option: unknown option "${typed}" (did you mean "${meant}"?)`,
      );
    },
  );

  test("allowUnknown lets it by only if its first letter is unknown too", () => {
    const open = cli("t", { allowUnknown: true }).option("-o, --out <file>").option("--verbose");
    expect(errorOf(open, "-out a")).toMatch('did you mean "--out"?');
    expect(open.parse(["-verbose"]).rest).toEqual(["-verbose"]);
  });

  test("letters that are all switches stay a cluster, and -help is still help", () => {
    expect(argsOf(app, "-all")).toMatchObject({ all: true, l: true });
    expect(errorOf(app, "-help")).toMatch(/^help/);
  });
});

describe("dashes from a word processor", () => {
  const app = cli("rm [files...]").option("-n, --dry-run").option("--why <text>").option(
    "--skip <names...>",
  );

  test.each([
    ["a —dry-run", "—dry-run", "--dry-run"],
    ["a –n", "–n", "-n"],
    ["—help", "—help", "--help"],
    ["––dry‑run", "––dry‑run", "--dry-run"],
    ["−-no-dry-run", "−-no-dry-run", "--no-dry-run"],
    ["—why=x", "—why", "--why"],
    ["--skip a —dry-run", "—dry-run", "--dry-run"],
  ])("%s is a mistake that shows the real flag", (line, typed, flag) => {
    expect(errorOf(app, line)).toBe(
      `unknown-option: unknown option "${typed}" (did you mean "${flag}"?)`,
    );
  });

  test("a word that spells no flag, a value that is due, and a word after -- stay as they are", () => {
    expect(argsOf(app, "—notes — --why –n -- —dry-run"))
      .toMatchObject({ files: ["—notes", "—", "—dry-run"], why: "–n", dryRun: false });
  });

  test("allowUnknown does not let one by", () => {
    expect(errorOf(cli("t", { allowUnknown: true }).option("-n"), "–n")).toMatch(/^unknown-option/);
  });
});

describe("a list before the last arguments", () => {
  const spec = (text) => cli(`t ${text}`).option("-v");

  test.each([
    ["<from...> <to>", "a b", { from: ["a"], to: "b" }],
    ["<from...> <to>", "a -v b -- -c", { from: ["a", "b"], to: "-c" }],
    ["[from...] <to>", "a", { from: [], to: "a" }],
    ["<how> <n:int...> <x> <y:int>", "a 1 2 b 3", { how: "a", n: [1, 2], x: "b", y: 3 }],
  ])("%s reads %s", (text, line, args) => expect(argsOf(spec(text), line)).toMatchObject(args));

  test.each([["", "<from...>"], ["a", "<to>"]])("%j lacks %s", (line, name) => {
    expect(errorOf(spec("<from...> <to>"), line)).toBe(
      `missing-argument: missing argument ${name}`,
    );
  });

  test("help shows it, and after its first word both it and the next argument complete", async () => {
    const app = spec("<from...> <to>").argument("from", "", { complete: ["file", "both"] })
      .argument("to", "", { complete: () => Promise.resolve(["folder", "both"]) });
    const values = async (...typed) => (await complete(app, typed)).map(({ value }) => value);
    expect(app.help()).toMatch(/^Usage: t \[options\] <from...> <to>/);
    expect([await values(""), await values("a", "b", "")]).toEqual([["file", "both"], [
      "file",
      "both",
      "folder",
    ]]);
  });
});

test.each([["\xa0", "\\xa0"], ["\u200b", "\\u200b"], ["\ufeff", "\\ufeff"], ["\u3000", "\\u3000"]])(
  "an invisible character in a mistyped word is shown: %#",
  (character, shown) => {
    const app = cli("t");
    app.command("serve");
    expect(errorOf(app, ["serve" + character]))
      .toBe(`unknown-command: unknown command "serve${shown}" (did you mean "serve"?)`);
  },
);

test.each([["NFC", "NFD"], ["NFD", "NFC"]])(
  "a name that is defined in %s may be typed in %s",
  (own, typed) => {
    const [name, flag, choice] = ["créer", "--größe", "é"].map((word) => word.normalize(own));
    const app = cli("t");
    app.command(`${name} <file>`).option(`${flag} <x>`, "", { key: "size", choices: [choice] });
    expect(app.parse(words("créer é --größe é".normalize(typed))))
      .toMatchObject({ path: [name], args: { file: "é".normalize(typed), size: choice } });
  },
);

test.each([
  [
    "<title>",
    "buy more -v milk",
    's "more" "milk" (to give <title> several words, write "buy more milk")',
  ],
  ["<title>", "buy milk", ' "milk" (to give <title> several words, write "buy milk")'],
  ["<n:int>", "1 2 3", 's "2" "3"'],
  ["", "1 2 3 4 5 6 7 8 9", 's "1" "2" "3" "4" "5" "6" "7" "8" …'],
])("for %j the surplus of %j is named", (spec, line, error) => {
  expect(errorOf(cli(`t ${spec}`).option("-v"), line)).toBe(
    `extra-argument: unexpected argument${error}`,
  );
});

test("once * has taken a word, help and the names of commands are its words too", () => {
  const app = cli("t");
  app.command("*");
  app.command("up");
  expect(app.parse(words("x help up"))).toMatchObject({ path: ["*"], rest: ["x", "help", "up"] });
});

test("a hole in argv is an error, and does not hide the words after it", () => {
  expect(() => cli("t [words...]").parse(["a", undefined, "b"])).toThrow(TypeError);
});
