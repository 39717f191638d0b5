import { expect, test } from "vitest";
import {
  cli,
  CliCommand,
  CliOption,
  CliProgram,
  createCli,
  executable,
  lazy,
  lint,
  mount,
} from "../../mod.ts";

const act = () => {};
const found = async (app) => (await lint(app)).map(({ code, message }) => `${code} ${message}`);

test.each([
  [
    "--a",
    { requierd: true },
    'unknown-setting t: --a has no setting "requierd" (did you mean "required"?)',
  ],
  ["--a", { constructor: 1 }, 'unknown-setting t: --a has no setting "constructor"'],
  [
    "--a",
    { conflicts: "dry-rn" },
    'unknown-name t: a rule of --a names "dry-rn", which is no option (did you mean "dryRun"?)',
  ],
  [
    "--a",
    { requires: ["-d", "--typo"] },
    'unknown-name t: a rule of --a names "--typo", which is no option',
  ],
  [
    "--a",
    { implies: { typo: 1 } },
    'unknown-name t: a rule of --a names "typo", which is no option',
  ],
  [
    "--a <v>",
    { preset: 1 },
    'unused-setting t: "preset" does nothing for --a (it needs an optional value, as in [value])',
  ],
  [
    "--a",
    { attached: true },
    'unused-setting t: "attached" does nothing for --a (it needs an optional value, as in [value])',
  ],
  [
    "--a",
    { choices: ["x"] },
    'unused-setting t: "choices" does nothing for --a (it needs a value, as in <value>)',
  ],
  [
    "--a [v]",
    { allowDashes: true },
    'unused-setting t: "allowDashes" does nothing for --a (it needs a required value, as in <value>)',
  ],
  ["--a <v>", { hint: "x" }, 'unused-setting t: "hint" does nothing for --a (it needs "match")'],
  [
    "--port",
    { default: 80 },
    'unused-setting t: --port has a default, but takes no value (write "--port <value>")',
  ],
  ["--a", { override: true }, "override t: --a overrides nothing"],
])("%s with %j is reported", async (spec, config, expected) => {
  expect(await found(cli("t").option("-d, --dry-run").option(spec, "", config))).toEqual([
    expected,
  ]);
});

test.each(["<n:float>", "<n:integer...>", "[n:Number]", "<n: int>", "<s:string>", "<b:bool>"])(
  "%s has an unknown type",
  async (spec) => {
    const message =
      `unknown-type t: ${spec} has an unknown type (use :number, :int, or nothing for text)`;
    expect(await found(cli(`t ${spec}`).option(`--x ${spec}`))).toEqual([message, message]);
  },
);

test("settings in the wrong place, and commands that can do nothing, are reported", async () => {
  const app = cli("t", { verison: "1" });
  app.command("a b <file>", "", { version: "1" }).argument("file", "", { required: true });
  app.command("[root]");
  expect(await found(app)).toEqual([
    'unknown-setting t: the program has no setting "verison" (did you mean "version"?)',
    "no-action t (default command): it has no action and no commands",
    'unknown-setting t a b: the command has no setting "version" (it is for programs only)',
    'unknown-setting t a b: <file> has no setting "required" (it is for options only)',
    "no-action t a b: it has no action and no commands",
  ]);
});

test("an override that takes away another option for its short flag is reported", async () => {
  const app = cli("t").option("-f, --force");
  app.command("logs").option("-f, --follow", "", { override: true }).action(act);
  mount(app, cli("tail").option("-f, --follow").action(act));
  expect(await found(app)).toEqual([
    "override t logs: --follow also takes away --force, since both have -f",
    "override t tail: --follow also takes away --force, since both have -f",
  ]);
});

test("lazy commands are checked, and one that does not load hides no other", async () => {
  const app = cli("t");
  lazy(app, "a", "", () => Promise.reject(new Error("no such file")));
  lazy(app, "b", "", () => Promise.resolve({ default: cli().option("-n <n:float>").action(act) }));
  expect(await found(app)).toEqual([
    expect.stringMatching(/^load-failed t a: .*no such file$/),
    expect.stringMatching(/^unknown-type t b: <n:float>/),
  ]);
});

test("a sound program has no findings", async () => {
  const app = cli("t", { version: "1", mode: undefined })
    .option("--json", "", { conflicts: ["format", "--no-color", "-w"], unset: undefined })
    .option("--color").option("-w, --watch").option("-v", "", { count: true, default: 1 })
    .option("-u <user:password>").option("--proxy <host:port>")
    .option("--trace [level]", "", { preset: "all", attached: true, implies: { color: false } });
  app.command("a b <file>").option("--format <f>", "", { requires: "file" }).action(act);
  app.command("start").option("--watch <path>", "", { override: true }).action(act);
  app.command("hooked").before(act);
  app.command("gone child");
  app.remove("gone child");
  executable(app, "run", "", { file: "other" });
  mount(app, cli("part", { version: "2", description: "A part" }).option("-x").action(act));
  expect(await found(app)).toEqual([]);
  expect(await found(cli("parsed [files...]").option("-a"))).toEqual([]);
});

test("the settings of decorated classes are known", async () => {
  const option = CliOption("--a", "", { traps: [], inject: [] })(class {});
  const command = CliCommand("c", "", { options: [option] })(
    class {
      run() {}
    },
  );
  const root = CliProgram("t", { commands: [command], providers: [] })(class {});
  expect(await found(await createCli(root))).toEqual([]);
});
