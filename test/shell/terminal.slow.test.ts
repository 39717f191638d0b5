// The shell as a real process on a real pty.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { describe, expect, onTestFinished, test } from "vitest";
import { quote } from "../../mod.ts";
import { fixture, folder, lacks } from "../support/processes.ts";
import { deno, node20, runtimes } from "../support/runtimes.js";
import { ctrl, keys, paste, Pty } from "../support/terminal.ts";

describe.each(runtimes)("on $name", (runtime) => {
  const command = (flags) => runtime.command(fixture("shell.js"), flags);

  async function open(flags, options) {
    const pty = new Pty(command(flags), options);
    await pty.isAt("t> |");
    return pty;
  }

  test("output from a timer lands above a half-typed line, and typing goes on in place", async () => {
    const pty = await open();
    await pty.enter("when log");
    await pty.type("echo ab!");
    await pty.type(keys.left + keys.left);
    await pty.until(() => {
      expect(pty.text).toMatch("└");
      expect(pty.line).toBe("t> echo a|b!");
      expect(pty.rows.slice(0, 4)).toEqual([
        "t> when log",
        "from sh.log",
        "from console.log",
        "from console.error",
      ]);
      expect(pty.text.match(/echo/g).length).toBe(1);
    });
    await pty.enter("X", "t> |");
    await pty.endsWith("t> echo aXb!", '["aXb!"]', "t>");
  });

  test("output with no last newline is not overwritten", async () => {
    const pty = await open();
    await pty.enter("partial");
    await pty.enter("when write");
    await pty.type("!");
    await pty.endsWith("t> partial", "no newline", "t> when write", "from stdout.write", "t> !");
  });

  test("10,000 logs during typing arrive in order, with the line intact", async () => {
    const pty = await open();
    await pty.enter("when flood");
    await pty.type("echo !");
    await pty.shows("log 0");
    for (const letter of "abcdefghij") await pty.type(letter + keys.left);
    const logs = Array.from({ length: 10_000 }, (_, count) => `log ${count}`);
    await pty.until(() => {
      expect(pty.line).toBe("t> echo !|jihgfedcba");
      expect(pty.cursor.row).toBe(logs.length + 1);
      expect(pty.rows.slice(1)).toEqual([...logs, "t> echo !jihgfedcba"]);
    });
  });

  test("safeOutput leaves raw mode, and draws the line again", async () => {
    const pty = await open(["-A"]);
    await pty.enter("when safe");
    await pty.type("!");
    await pty.endsWith("t> when safe", " icanon", "t> !");
  });

  test("a paste waits for Enter, and then runs line by line", async () => {
    const pty = await open();
    await pty.type(paste("echo a\tb\necho 'c\nd'"));
    await pty.isAt("... d'|");
    await pty.type("\r");
    await pty.endsWith("... d'", '["a","b"]', '["c\\nd"]', "t>");
  });

  test("the line is wrapped anew when the window is resized", async () => {
    const pty = await open([], { columns: 30 });
    await pty.type("echo 0123456789 0123456789");
    await pty.isAt("t> echo 0123456789 0123456789|");
    await pty.resize(12, 24);
    await pty.shows(/^t> echo 0123\n456789 01234\n56789$/);
    await pty.type(keys.home + "x");
    await pty.shows(/^t> xecho 012\n3456789 0123\n456789$/);
  });

  test("Ctrl-C aborts a command's signal, and a second gives up on the command", async () => {
    const pty = await open();
    await pty.type("wait\r");
    await pty.endsWith("waiting");
    await pty.type(ctrl("c"));
    await pty.endsWith("^Caborted", "t>");
    await pty.type("stubborn\r");
    await pty.endsWith("t> stubborn", "waiting");
    await pty.type(ctrl("c"));
    await pty.endsWith("^Cignoring");
    await pty.type(ctrl("c"));
    await pty.isAt("t> |");
    await pty.enter("when release");
    await pty.type("!");
    await pty.endsWith("question: interrupted", "question: interrupted", "t> !");
  });

  test.each([["deaf", 130, "^C"], ["wait", 0, "^Caborted"]])(
    "from argv, Ctrl-C ends %s with %d",
    async (name, code, last) => {
      const pty = new Pty([...command(), name]);
      await pty.shows("waiting");
      await pty.type(ctrl("c"));
      expect([await pty.ended, pty.rows]).toEqual([code, ["waiting", last]]);
    },
  );

  test("what is typed ahead goes to the next prompt", async () => {
    const pty = await open();
    await pty.type("echo 1\rwait\rec");
    await pty.shows("waiting");
    await pty.type("ho 2");
    await pty.endsWith("ho 2");
    process.kill(pty.process.pid, "SIGINT");
    await pty.isAt("t> echo 2|");
  });

  test.each(["spawn", "spawn-sync"])(
    "a child of %s gets every key, and its Ctrl-C spares the shell",
    async (how) => {
      const pty = await open(["-A"]);
      await pty.type(`${how} sh -c 'echo ready; exec cat'\r`);
      await pty.endsWith("ready");
      await pty.type("one\rtwo\r");
      await pty.until(() => expect(pty.rows.slice(2).sort()).toEqual(["one", "one", "two", "two"]));
      await pty.type(ctrl("c"));
      await pty.isAt("t> |");
      await pty.enter("echo alive");
      await pty.endsWith('["alive"]', "t>");
    },
  );

  test.skipIf(lacks("vi"))("vi gets every key and hands the terminal back", async () => {
    const cwd = folder();
    const pty = await open(["-A"], { cwd });
    await pty.type("spawn vi -u NONE note\r");
    await pty.shows(/^~$/m);
    await pty.type("ihello\x1b:wq\r");
    await pty.isAt("t> |");
    await pty.type("ab" + keys.left);
    await pty.isAt("t> a|b");
    expect(readFileSync(join(cwd, "note"), "utf8")).toBe("hello\n");
  });

  test.each([
    ["TERM=dumb", "TERM=dumb exec %s"],
    ["stdout redirected", "%s | cat"],
  ])("with %s it works line by line, and still hides a secret", async (_, line) => {
    const pty = new Pty(["sh", "-c", line.replace("%s", command(["-E"]).map(quote).join(" "))]);
    await pty.isAt("t> |");
    await pty.enter("nope");
    await pty.type("echo 'a\r");
    await pty.isAt("... |");
    await pty.type("b'\r");
    await pty.shows('["a\\nb"]');
    await pty.shows(/(t>[^]*){3}/);
    await pty.type("login\r");
    await pty.shows("? Name?");
    await pty.type("ann\r");
    await pty.shows("? Password?");
    await pty.type("hunter2\r");
    await pty.shows("ann has 7 characters");
    await pty.shows(/Password[^]*t>/);
    await pty.type(ctrl("d"));
    expect(await pty.ended).toBe(0);
    // Deno itself clears the row as it starts.
    const written = pty.writes.join("").replace(/^[^]*?t> /, "");
    expect(written).not.toMatch(line.includes("dumb") ? /hunter2|\x1b/ : /hunter2/);
  });

  test("a thousand prompts and questions leave no listener behind", async () => {
    const pty = await open();
    await pty.type("many 1000\r");
    await pty.endsWith("same listeners: true, same console: true", "t>");
    expect(pty.text).not.toMatch("Warning");
  });

  describe("the terminal is as it was", () => {
    /** Runs the shell between two readings of the terminal's settings. */
    async function expectRestored(code, leave, flags) {
      const script =
        `before=$(stty -g); "$@"; code=$?; [ "$before" = "$(stty -g)" ] && echo "restored $code" || stty -a`;
      const pty = new Pty(["bash", "-c", script, "-", ...command(flags)]);
      await pty.isAt("t> |");
      await pty.enter("pid");
      await pty.until(() => expect(pty.xterm.modes.bracketedPasteMode).toBe(true));
      await leave(pty, Number(/pid (\d+)/.exec(pty.text)[1]));
      await pty.ended;
      expect([pty.rows.at(-1), pty.xterm.modes.bracketedPasteMode]).toEqual([
        `restored ${code}`,
        false,
      ]);
      expect(pty.writes.join("")).not.toMatch("\x1b[?25l");
      return pty;
    }

    test.each([["exit 3\r", 3], [ctrl("d"), 0], ["quit-now\r", 6]])(
      "after %j",
      (typed, code) => expectRestored(code, (pty) => pty.type(typed)),
    );

    test("after Ctrl-C twice", () =>
      expectRestored(130, async (pty) => {
        await pty.type("typed" + ctrl("c"));
        await pty.endsWith("t> typed^C", "t>");
        await pty.type(ctrl("c"));
        await pty.endsWith("Press Ctrl-C again, or Ctrl-D, to exit.", "t>");
        await pty.type(ctrl("c"));
      }));

    test.each([["stop", 5], ["exit", 6], ["throw", 1], ["reject", 1]])(
      "after a timer's %s, with a line half typed",
      async (event, code) => {
        const pty = await expectRestored(code, async (pty) => {
          await pty.enter(`when ${event}`);
          await pty.type("half!");
        });
        expect(pty.text).toMatch(/^t> half!/m);
      },
    );

    test("after SIGTERM during a command", () =>
      expectRestored(143, async (pty, pid) => {
        await pty.type("deaf\r");
        await pty.endsWith("waiting");
        process.kill(pid, "SIGTERM");
      }));

    test("after SIGTERM", () => expectRestored(143, (_, pid) => process.kill(pid, "SIGTERM")));
  });

  test("without job control, Ctrl-Z only redraws", async () => {
    const pty = await open(["-A"]);
    await pty.type("ab" + ctrl("z"));
    await pty.endsWith("t> ab", "t> ab");
    await pty.type(keys.left);
    await pty.isAt("t> a|b");
  });

  test("a program that handles SIGTERM goes on", async () => {
    const pty = await open();
    await pty.enter("graceful");
    await pty.type("half");
    await pty.isAt("t> half|");
    process.kill(pty.process.pid, "SIGTERM");
    await pty.endsWith("got SIGTERM", "t> half");
  });

  test("Ctrl-Z gives the terminal to the system shell, and fg redraws", async () => {
    const pty = new Pty(["dash", "-i"], { env: { PS1: "$ " } });
    await pty.isAt("$ |");
    await pty.enter("before=$(stty -g)");
    await pty.type(`sh -c '"$@"; :' - ${command(["-A"]).map(quote).join(" ")}\r`);
    await pty.isAt("t> |");
    await pty.type("half" + keys.left + ctrl("z"));
    await pty.isAt("$ |");
    await pty.until(() => expect(pty.xterm.modes.bracketedPasteMode).toBe(false));
    await pty.enter('[ "$before" = "$(stty -g)" ] && echo restored');
    await pty.endsWith("restored", "$");
    await pty.type("fg\r");
    await pty.isAt("t> hal|f");
    await pty.type(keys.left);
    await pty.isAt("t> ha|lf");
  });

  test.each([["a signal", ""], ["no signal", 'trap "" HUP;']])(
    "a hang-up with %s leaves no process",
    async (_, trap) => {
      const pty = new Pty(["sh", "-c", `${trap} exec "$@"`, "-", ...command()]);
      await pty.isAt("t> |");
      pty.process._socket.destroy(); // Closes the master side, and sends nothing itself.
      await pty.ended;
      expect(() => process.kill(pty.process.pid, 0)).toThrow("ESRCH");
    },
  );
});

test.skipIf(lacks("tmux"))(
  "in tmux, a resized window shows the line once, under all that was above it",
  async () => {
    const socket = join(folder(), "socket");
    const tmux = ["tmux", "-u", "-S", socket, "-f", "/dev/null"];
    onTestFinished(() => void spawnSync(tmux[0], [...tmux.slice(1), "kill-server"]));
    const pty = new Pty([
      ...tmux,
      "new",
      ...node20.command(fixture("shell.js")),
      ";",
      "set",
      "status",
      "off",
    ], { columns: 40 });
    await pty.isAt("t> |");
    // Tmux makes room for more rows by moving the top ones out of reach.
    for (let count = 0; count < 8; count++) await pty.enter("");
    await pty.enter("widths");
    const widths = ["t> widths"];
    await pty.type("echo 漢字漢字漢字 01234567");
    await pty.shows("01234567");
    for (
      const [columns, typed, ...rows] of [
        [15, keys.home + keys.end + "8", "t> echo 漢字漢", "字漢字 01234567", "8"],
        [10, keys.backspace, "t> echo 漢", "字漢字漢字", " 01234567"],
        [29, keys.home + "x", "t> xecho 漢字漢字漢字 0123456", "7"],
      ]
    ) {
      pty.resize(columns, 24);
      await pty.shows(`${columns} wide`); // Tmux takes a moment to tell the program.
      await pty.type(typed);
      await pty.endsWith(...widths.concat(`${columns} wide`).slice(-2), ...rows);
      widths.push(`${columns} wide`);
    }
  },
);

test("where Deno may not signal, Ctrl-Z does nothing", async () => {
  const pty = new Pty(deno.command(fixture("shell.js")));
  await pty.isAt("t> |");
  await pty.type("a" + ctrl("z") + "b");
  await pty.until(() => expect([pty.line, pty.rows]).toEqual(["t> ab|", ["t> ab"]]));
});
