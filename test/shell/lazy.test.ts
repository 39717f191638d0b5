import { expect, test } from "vitest";
import { capture, cli, lazy, shell } from "../../mod.ts";
import { success } from "../support/processes.ts";
import { Console, paste } from "../support/terminal.ts";

function program({ failures = 0, ...options } = {}) {
  const db = cli("db");
  db.command("say <what:text>", "Says it").action(({ what }, ctx) => ctx.log(what));
  db.command("echo <word>", "", { init: (sh) => sh.log("init") })
    .action(({ word }, ctx) => ctx.log(word));
  const app = cli("t");
  const loads = [];
  lazy(app, "db", "The database", () => {
    if (loads.push("db") <= failures) throw new Error("offline");
    return Promise.resolve({ default: db });
  });
  return { sh: shell(app, options), loads };
}

function open() {
  const screen = new Console();
  const { sh, loads } = program({ host: screen.host });
  sh.start();
  return Object.assign(screen, { loads });
}

test.each([
  [["db", "echo", "a"], "", "init\na\n"],
  [[], "db echo a\ndb echo b", "init\na\nb\n"],
  [[], "db say don't\ndb echo a", "init\ndon't\na\n"],
  [[], "db echo 'a\nhelp'", "init\na\nhelp\n"],
  [["db", "--help"], "", expect.stringMatching(/^Usage: t db.*Says it/s)],
  [[], "help db", expect.stringMatching(/^Usage: db.*Says it/s)],
])(
  "argv %j with the script %j loads the command, and runs its init",
  async (argv, input, stdout) => {
    const { sh, loads } = program();
    expect([await capture(sh, argv, { input }), loads]).toEqual([success(stdout), ["db"]]);
  },
);

test("a failed load is that line's error, and the next line tries again", async () => {
  const { sh } = program({ failures: 1, keepGoing: true });
  expect(await capture(sh, [], { input: "db echo a\ndb echo b" })).toEqual({
    code: 1,
    stdout: "init\nb\n",
    stderr: 't: line 1: cannot load "db": offline\n',
  });
  expect(await capture(program({ failures: 1 }).sh, ["db"])).toEqual({
    code: 1,
    stdout: "",
    stderr: 't: cannot load "db": offline\n',
  });
});

test("listing, hints and colours load nothing, and show no mistake", async () => {
  const screen = open();
  screen.type("help\r", "d\t--any thing");
  await screen.until(() => {
    expect(screen.line).toBe("t> db --any thing|");
    expect([3, 6, 12].map((column) => screen.cell(column).getFgColor())).toEqual([2, -1, -1]);
  });
  expect(screen.loads).toEqual([]);
});

test.each([["db e\t", "t> db echo |<word>"], ["help db e\t", "t> help db echo |"]])(
  "Tab after %j loads the command",
  async (typed, line) => {
    const screen = open();
    screen.type(typed);
    await screen.isAt(line);
  },
);

test.each([
  ["db say don't\r", ["init", "don't", "t>"]],
  ["db echo 'a\rb'\r", ["t> db echo 'a", "... b'", "init", "a", "b", "t>"]],
  [paste("db echo 'a\nb'") + "\r", ["init", "a", "b", "t>"]],
])("whether a quote is open in %j is found out by loading", async (typed, rows) => {
  const screen = open();
  screen.type(typed);
  await screen.endsWith(...rows);
});

test("a load that fails in an inner run names the script's line", async () => {
  const app = cli("t");
  lazy(app, "late", "", () => Promise.reject(new Error("gone")));
  app.command("go").action((_, ctx) => ctx.shell.run(["late"]));
  expect((await capture(shell(app), [], { input: "go" })).stderr)
    .toMatch(/^t: line 1: cannot load "late": gone\n/);
});
