import { expect, test } from "vitest";
import { capture, cli } from "../../mod.ts";
import { width } from "../../src/text.ts";
import { errorOf, words } from "../support/parsing.ts";

function deploy() {
  const app = cli("deploy", { version: "1.0.0", description: "Ships things." }).option(
    "-v, --verbose",
    "Say more",
  );
  const up = app.command("up <service> [replicas:int]", "Start a service, e.g. web. It waits.", {
    alias: "u",
    details: "First line.\n  Indented line.",
  })
    .argument("service", "Which one")
    .option("-e, --env <name>", "Where", { choices: ["dev", "prod"], default: "dev", env: "ENV" })
    .option("--token <t>", "Who", { required: true, group: "Access" })
    .option("--secret", "", { hidden: true })
    .example("up web 2");
  app.command(
    "status",
    "显示所有服务的当前状态，包括正在运行的副本数量和最近一次部署的时间。其余的。",
    { default: true },
  );
  app.command("remote add <name>", "Add a remote", { group: "Remotes" });
  app.command("debug", "", { hidden: true });
  return { app, up };
}

const at = (columns) => ({ host: { stdout: { columns } } });

test("a program's help lists first sentences, groups and the default command", () => {
  expect(deploy().app.help(at(80))).toBe(`Usage: deploy [options] [command]

Ships things.

Commands:
  up, u <service> [replicas]  Start a service, e.g. web.
  status                      显示所有服务的当前状态，包括正在运行的副本数量和最
                              近一次部署的时间。 (default)

Remotes:
  remote add <name>           Add a remote

Options:
  -v, --verbose               Say more
  -V, --version               Show the version
  -h, --help                  Show this help`);
});

test("a command's help has every part", () => {
  expect(deploy().up.help(at(80))).toBe(`Usage: deploy up [options] <service> [replicas]

Start a service, e.g. web. It waits.

First line.
  Indented line.

Aliases: u

Arguments:
  <service>         Which one
  [replicas]

Options:
  -e, --env <name>  Where (choices: dev, prod; default: dev; env: ENV)
  -V, --version     Show the version
  -h, --help        Show this help

Access:
      --token <t>   Who (required)

Global options:
  -v, --verbose     Say more

Examples:
  deploy up web 2`);
});

test.each([20, 40, 80, 120])("help fits %d columns and loses no text", (columns) => {
  for (const command of Object.values(deploy())) {
    const help = command.help(at(columns));
    expect(Math.max(...help.split("\n").map(width))).toBeLessThanOrEqual(columns);
    expect(help.replace(/\s/g, "")).toBe(command.help(at(500)).replace(/\s/g, ""));
  }
});

test("at 40 columns descriptions go under their terms", () => {
  expect(deploy().up.help(at(40))).toMatch(`
  -e, --env <name>
      Where (choices: dev, prod;
      default: dev; env: ENV)
`);
});

test.each(["up --help", "up -e nope --what -h", "up --token --help", "help up", "--help up"])(
  "%s prints help, runs no hook and exits 0",
  async (line) => {
    const { app, up } = deploy();
    app.before((_, ctx) => ctx.log("hook"));
    expect(await capture(app, words(line), { env: { ENV: "hunter2" } }))
      .toEqual({ code: 0, stdout: up.help(at(80)) + "\n", stderr: "" });
  },
);

test("help is a command only where there are subcommands, and --help only before --", () => {
  expect(errorOf(deploy().app, "help remote add")).toMatch(/^help: Usage: deploy remote add/);
  expect(cli("t [words...]").parse(["help", "--", "--help"]).args.words).toEqual([
    "help",
    "--help",
  ]);
});

test("a group alone prints its help on stderr and exits 2", async () => {
  expect(await capture(deploy().app, ["remote"]))
    .toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(/^Usage: deploy remote .*add <name>/s),
    });
});

test("a default command with no name is described in its parent's help", () => {
  const app = cli("t");
  app.command("[files...]", "Counts").option("-l", "Lines");
  app.command("other");
  expect(app.help(at(80))).toMatch(
    /^Usage: t \[options\] \[files...\]\n {7}t .*<command>\n\nCounts\n.*-l +Lines/s,
  );
});

test("usage replaces the generated line, and formatHelp is inherited", () => {
  const formatHelp = (
    sections,
    command,
  ) => [sections[0], { title: "See", body: `  ${command.name}.md` }];
  const sub = cli("t", { formatHelp }).command("a <x>", "", { usage: "<x> | -" });
  expect(sub.help(at(80))).toBe("Usage: t a <x> | -\n\nSee:\n  a.md");
});

test.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: "1" }, false],
  [true, { NO_COLOR: "" }, true],
  [true, { TERM: "dumb" }, false],
  [false, { FORCE_COLOR: "1" }, true],
  [true, { FORCE_COLOR: "0" }, false],
])("colour with isTTY %s and %j is %s, for each stream", async (isTTY, env, hasColor) => {
  const text = { stdout: "", stderr: "" };
  const host = {
    env: (name) => env[name],
    stdout: { isTTY, write: (more) => text.stdout += more },
    stderr: { write: (more) => text.stderr += more },
  };
  await deploy().app.run(["--help"], { host });
  await deploy().app.run(["nope"], { host });
  expect([text.stdout, text.stderr].map((one) => one.includes("\x1b["))).toEqual([
    hasColor,
    env.FORCE_COLOR === "1",
  ]);
});

test("defaultText replaces the default that help shows, or hides it", () => {
  const app = cli("t [dir]", { helpFlags: false })
    .argument("dir", "Where", { default: "/home/x", defaultText: "your home" })
    .option("--jobs <n>", "How many", { defaultText: "one for each core" })
    .option("--token <t>", "Who", { default: "hunter2", defaultText: false });
  expect(app.help(at(80)).split("\n").filter((line) => line.startsWith("  "))).toEqual([
    "  [dir]        Where (default: your home)",
    "  --jobs <n>   How many (default: one for each core)",
    "  --token <t>  Who",
  ]);
});

test("inheritedHelp is inherited, and changes nothing but help", () => {
  const app = cli("t", { inheritedHelp: false }).option("--verbose");
  const quiet = app.command("a").option("--own");
  const full = quiet.command("b", "", { inheritedHelp: true });
  const flagsIn = (command) => command.help(at(80)).match(/--\w+|Global/g);
  expect([app, quiet, full].map(flagsIn)).toEqual([
    ["--verbose", "--help"],
    ["--own", "--help"],
    ["--help", "Global", "--verbose", "--own"],
  ]);
  expect(app.parse(["a", "b", "--verbose"]).args.verbose).toBe(true);
});
