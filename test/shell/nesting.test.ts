// A shell inside a command, and a line inside a line.

import { describe, expect, test } from "vitest";
import { capture, cli, shell } from "../../mod.ts";
import { success } from "../support/processes.ts";
import { Console, paste } from "../support/terminal.ts";
import { define, visit } from "./subshell.ts";

function open() {
  const screen = new Console();
  const { sh } = define({ cli, shell }, screen.host);
  return Object.assign(screen, { sh, ended: sh.start() });
}

describe("a sub-shell", () => {
  test("has them on a host with no signals", () => visit(open()));

  test("takes its part of a paste, and leaves the rest", async () => {
    const screen = open();
    screen.type(paste("connect\nconnect\nexit\nhistory") + "\r");
    await screen.endsWith(
      'in: unknown command "connect"',
      "outer aborted: false",
      "1  connect",
      "2  history",
      "out>",
    );
  });

  test("takes its part of a script", async () => {
    expect(await capture(define({ cli, shell }).sh, [], { input: "connect\nexit\nconnect" }))
      .toEqual(
        success("outer aborted: false\n".repeat(2)),
      );
  });

  test("ends when the shell around it is stopped", async () => {
    const screen = open();
    screen.type("connect\r");
    await screen.isAt("in> |");
    screen.sh.stop(4);
    expect([await screen.ended, screen.isRaw, screen.isListening]).toEqual([4, false, false]);
  });
});

test("exit still ends a loop in which a command has used run", async () => {
  const app = cli("t");
  app.command("one").action((_, ctx) => ctx.log("one"));
  app.command("again").action((_, ctx) => ctx.shell.run(["one"]));
  expect(await capture(shell(app), [], { input: "again\nexit\none" })).toEqual(success("one\n"));
});

describe.each([[["--help"]], [["one"]]])("beside an inner run of %j", (words) => {
  test.each([
    ["before it, from argv", true, ["go"]],
    ["after it, from argv", false, ["go"]],
    ["before it, in a script", true, []],
    ["after it, in a script", false, []],
  ])("stop keeps its code %s", async (_, isFirst, argv) => {
    const app = cli("t");
    app.command("one").action((_, ctx) => ctx.log("one"));
    app.command("go").action(async (_, { shell }) => {
      if (isFirst) shell.stop(3);
      await shell.run(words);
      if (!isFirst) shell.stop(3);
    });
    const { stdout } = await capture(shell(app), words);
    expect(await capture(shell(app), argv, { input: "go\ngo" })).toEqual({
      code: 3,
      stdout,
      stderr: "",
    });
  });
});

describe("exec", () => {
  function looping(again, options) {
    const app = cli("t");
    const sh = shell(app, { keepGoing: true, ...options });
    app.command("loop").action(() => again(() => sh.exec("loop")));
    app.command("down <n:int>").action(({ n }, ctx) =>
      n ? sh.exec(`down ${n - 1}`) : ctx.log("end")
    );
    return sh;
  }
  const tooDeep = "t: line 1: commands are nested more than 1000 deep\n";

  test.each([
    ["once", (exec) => exec()],
    ["twice in turn", (exec) => exec().then(exec)],
    ["twice at once", (exec) => Promise.all([exec(), exec()])],
  ])("a command that runs itself %s fails with one error, and the next works", async (_, again) => {
    expect(await capture(looping(again), [], { input: "loop\ndown 1000" })).toEqual({
      code: 1,
      stdout: "end\n",
      stderr: tooDeep,
    });
  });

  test("a command that starts itself and does not wait leaves the prompt alive", async () => {
    const screen = new Console();
    let isWanted = true;
    looping((exec) => void (isWanted && exec()), { host: screen.host }).start();
    screen.type("loop\r", "down 0\r");
    await screen.shows("end");
    isWanted = false;
  });

  test("a queue whose lines each start the next and do not wait may be of any length", async () => {
    const app = cli("t");
    const sh = shell(app, { host: new Console().host });
    const ended = new Promise((resolve) =>
      app.command("down <n:int>").action(({ n }) => {
        if (n) sh.exec(`down ${n - 1}`).then((code) => code && resolve("failed"));
        else resolve("end");
      })
    );
    sh.exec("down 3000");
    expect(await ended).toBe("end");
  });

  test("an onCommand that runs a command is stopped too", async () => {
    const sh = looping(() => {}, { onCommand: () => sh.exec("loop") });
    expect((await capture(sh, [], { input: "loop" })).stderr).toBe(tooDeep);
  });

  test("lines that are started together are not nested", async () => {
    const app = cli("t");
    app.command("one");
    app.command("all").action((_, ctx) =>
      Promise.all(Array.from({ length: 3000 }, () => ctx.shell.exec("one")))
    );
    expect(await capture(shell(app), ["all"])).toEqual(success(""));
  });
});
