import { Buffer } from "node:buffer";
import { describe, expect, test } from "vitest";
import { ask, capture, cli, CliError, shell } from "../../mod.ts";
import { success } from "../support/processes.ts";

function program() {
  const app = cli("t").option("--env <name>", "", { default: "dev" });
  app.command("echo [words...]").action(({ words }, ctx) => ctx.log(JSON.stringify(words)));
  app.command("say <what:text>").option("-l").action(({ what, l }, ctx) =>
    ctx.log(l ? `${what}!` : what)
  );
  app.command("env").action(({ env }, ctx) => ctx.log(env));
  app.command("fail <code:int>").action(({ code }) =>
    Promise.reject(new CliError("no", { exitCode: code }))
  );
  app.command("quiet").action((_, ctx) => ctx.host.exitCode = 4);
  return app;
}

const script = (input, options, argv = []) => capture(shell(program(), options), argv, { input });

test("lines run in order, with comments and continuations, and no prompt", async () => {
  expect(await script("# it's a comment\n\necho a \\\n #b 'c\n\nd' | ;\necho C:\\\n"))
    .toEqual(success('["a","#b","c\\n\\nd","|",";"]\n["C:\\\\"]\n'));
});

test.each([
  ["say don't  stop - now ", "don't  stop - now"],
  ['say -l "hi" there -l', '"hi" there -l!'],
  ["say -- -5 degrees \\", "-5 degrees \\"],
  ["say 'one  word'", "one  word"],
  ["say 'tis", "'tis"],
  ["say -l \\\nlater", "later!"],
])(":text takes the rest of %j as typed", async (line, text) => {
  expect(await script(line + "\nsay next")).toEqual(success(`${text}\nnext\n`));
});

test.each([
  ["fail 3", 3, "t: line 3: no\n"],
  ["quiet", 4, "t: line 3: failed with exit code 4\n"],
  ["ehco", 2, 't: line 3: unknown command "ehco" (did you mean "echo"?)\n'],
  ["say", 2, "t: line 3: missing argument <what>\nUsage: say [options] <what>\n"],
  ["echo 'open", 2, "t: line 3: unclosed ' quote\n"],
  ["exit 9", 9, ""],
])("%j stops the script and names its line", async (line, code, stderr) => {
  expect(await script(`say 1\n\n${line}\nsay 2\n`)).toEqual({ code, stdout: "1\n", stderr });
});

test("keepGoing runs on, and exits with the last failure's code", async () => {
  expect(await script("fail 3\nfail 5\nsay end\n", { keepGoing: true })).toMatchObject({
    code: 5,
    stdout: "end\n",
  });
});

describe("as people save them", () => {
  const clean = "say é 漢\u0a0a\necho 'a\nb'\n";

  test.each([
    ["a BOM", "\ufeff" + clean],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR", clean.replaceAll("\n", "\r")],
    ["no last newline", clean.trimEnd()],
    ["UTF-16LE", Buffer.from("\ufeff" + clean.replaceAll("\n", "\r\n"), "utf16le")],
    ["UTF-16BE", Buffer.from("\ufeff" + clean, "utf16le").swap16()],
  ])("%s makes no difference", async (_, input) => {
    expect(await script(input)).toEqual(success('é 漢\u0a0a\n["a\\nb"]\n'));
  });

  test.each([
    [
      Buffer.from("say 1\nsay caf\xe9\nsay 3", "latin1"),
      "1\n",
      "line 2: the text is not valid UTF-8",
    ],
    [Buffer.from(clean, "utf16le"), "", "line 1: the text has NUL bytes"],
    [
      Buffer.from("\ufeffsay 1\nsay 2", "utf16le").subarray(0, -1),
      "1\n",
      "line 2: the text is not valid UTF-16LE",
    ],
  ])(
    "what is no text is an error that says so, even with keepGoing: %#",
    async (input, stdout, cause) => {
      expect(await script(input, { keepGoing: true })).toEqual({
        code: 2,
        stdout,
        stderr: expect.stringContaining(cause),
      });
    },
  );

  test("a quote may run over 100,000 lines", async () => {
    const { stdout } = await script(`echo "${'\\"\n'.repeat(100_000)}"`);
    expect(stdout === JSON.stringify(['"\n'.repeat(100_000)]) + "\n").toBe(true);
  });
});

describe("the session", () => {
  test("root options hold for it, and a line overrides them for itself alone", async () => {
    expect(await script("env\nenv --env test\nenv", {}, ["--env", "prod"])).toEqual(
      success("prod\ntest\nprod\n"),
    );
  });

  test("a root option's parse and action run once for it", async () => {
    const app = program().option("-n <n>", "", {
      parse: () => count++,
      action: (n, ctx) => ctx.log("set", n),
    });
    let count = 1;
    expect(await capture(shell(app), ["-n", "x"], { input: "say a\nsay b" })).toEqual(
      success("set 1\na\nb\n"),
    );
  });

  test("a command in argv runs once, and no words start the loop even with a default command", async () => {
    const app = program();
    app.command("[file]").action(({ file }, ctx) => ctx.log("default", file));
    expect(await capture(shell(app), ["x"], { input: "say no" })).toEqual(success("default x\n"));
    expect(await capture(shell(app), [], { input: "say yes\ny" })).toEqual(
      success("yes\ndefault y\n"),
    );
  });

  test("built-in commands exist only in the shell, need no option, and yield to the author's", async () => {
    const app = program().option("--token <t>", "", { required: true }).before(() =>
      Promise.reject(new Error())
    );
    expect(await capture(shell(app), [], { input: "clear\nhistory\nquit 7" })).toEqual({
      code: 7,
      stdout: "",
      stderr: "",
    });
    expect((await script("", {}, ["exit"])).stderr).toMatch('unknown command "exit"');
    expect((await script("exit 256")).code).toBe(2);
    const own = program();
    own.command("exit").action((_, ctx) => ctx.log("own"));
    expect(await capture(shell(own), [], { input: "exit\nquit\nexit" })).toEqual(success("own\n"));
  });

  test("help lists the shell's commands too, without the program's name", async () => {
    expect((await script("help")).stdout).toMatch(
      /^Type a command, .*it\.\n\nCommands:.*echo.*Shell commands:.*exit, quit/s,
    );
    expect((await script("help say")).stdout).toMatch(/^Usage: say \[options\] <what>/);
  });

  test.each(["env", "quit", "help", "help env"])("disabled takes %s away", async (line) => {
    const disabled = ["env", "exit", "help"];
    for (
      const result of [
        await script(line, { disabled }),
        await script("", { disabled }, line.split(" ")),
      ]
    ) {
      expect(result).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(
          /unknown command "\w+"(?! \(did you mean "(env|exit|quit|help)")/,
        ),
      });
    }
  });

  test("init runs once before the first command, also for a command added later, but not for help", async () => {
    const app = program();
    const init = async (sh) => sh.log(await Promise.resolve("init"));
    app.command("grow", "", { init }).action(() => app.command("new", "", { init }));
    expect(await capture(shell(app), ["--help"])).toEqual(
      success(expect.not.stringContaining("init")),
    );
    expect(await capture(shell(app), [], { input: "say 1\ngrow\nnew\nsay 2" })).toEqual(
      success("init\n1\ninit\n2\n"),
    );
  });

  test("exec runs a line from inside a command, and onCommand hears of each", async () => {
    const events = [];
    const app = program();
    app.command("outer").action(async (
      _,
      ctx,
    ) => [await ctx.shell.exec("quiet"), await ctx.shell.exec("echo 'x")]);
    const { code } = await capture(shell(app, { onCommand: (event) => events.push(event) }), [], {
      input: "outer",
    });
    expect(code).toBe(0);
    expect(events).toMatchObject([
      { line: "quiet", code: 4 },
      { line: "echo 'x", code: 2, error: { code: "unclosed-quote" } },
      { line: "outer", code: 0, result: [4, 2], error: undefined },
    ]);
  });

  test("its own words are translated", async () => {
    const messages = {
      "line {number}": "Zeile {number}",
      "unclosed {quote} quote": "{quote} ist offen",
      "Shell commands": "Befehle",
      "Clear the screen": "Leeren",
      "[code]": "[Zahl]",
    };
    expect(await capture(shell(cli("t", { messages })), [], { input: "help\n'" })).toEqual({
      code: 2,
      stdout: expect.stringMatching(/Befehle:.*clear +Leeren.*quit \[Zahl\]/s),
      stderr: "t: Zeile 2: ' ist offen\n",
    });
  });

  test("a question takes the script's next line, and later lines keep their numbers", async () => {
    const app = program();
    app.command("greet").action(async (_, ctx) => ctx.log(await ask(ctx).text("Name?")));
    expect(await capture(shell(app), [], { input: "greet\nann\nfail 1" })).toEqual({
      code: 1,
      stdout: "ann\n",
      stderr: "t: line 3: no\n",
    });
  });
});

describe("modes", () => {
  function modal(options) {
    const app = program();
    const add = (spec, config) =>
      app.command(spec, "", config).action((_, ctx) => ctx.log(spec, config.mode ?? "all"));
    add("who", {});
    add("who", { mode: "admin" });
    add("wipe", { mode: "admin", alias: "w" });
    add("db drop", { mode: "admin" });
    add("trace", { mode: ["debug", "admin"] });
    app.command("sudo").action((_, ctx) => ctx.shell.mode = "admin");
    return shell(app, { openModes: ["main", "debug"], ...options });
  }

  test("a mode has its own commands, and its own wins", async () => {
    expect(await capture(modal(), [], { input: "who\nsudo\nwho\nw\ndb drop\nmode" }))
      .toEqual(success("who all\nwho admin\nwipe admin\ndb drop admin\nadmin\n"));
  });

  test("an open mode is entered with mode, and visited with @, from argv too", async () => {
    const trace = "trace [ 'debug', 'admin' ]\n";
    expect(await capture(modal(), [], { input: "debug@trace\nmode\nmode debug\ntrace" })).toEqual(
      success(`${trace}main\n${trace}`),
    );
    expect(await capture(modal(), ["--env", "x", "debug@trace"])).toEqual(success(trace));
  });

  test.each([
    "wipe",
    "w",
    "wip",
    "db",
    "db drop",
    "admin@wipe",
    "'admin'@who",
    "main@wipe",
    "debug@admin@wipe",
    "-- wipe",
    "help wipe",
    "help admin@wipe",
    "mode admin",
  ])(
    "a mode that is not open cannot be reached by %j",
    async (line) => {
      const fromShell = await capture(modal(), [], { input: line });
      const fromArgv = await capture(modal(), line.replaceAll("'", "").split(" "));
      for (const result of [fromShell, fromArgv]) {
        expect(result).toEqual({
          code: 2,
          stdout: "",
          stderr: expect.not.stringMatching(/mean "(wipe|w|db|admin)"/),
        });
      }
    },
  );

  test("help --all covers the open modes alone", async () => {
    const { stdout } = await capture(modal(), [], { input: "help --all" });
    expect(stdout).toMatch(/In debug mode:\n {2}debug@trace\n$/);
    expect(stdout).not.toMatch(/wipe|db/);
  });
});

test("openModes may be null", async () => {
  const app = cli("t");
  app.command("one");
  expect(await capture(shell(app, { openModes: null }), [], { input: "zzzz" }))
    .toEqual({ code: 2, stdout: "", stderr: 't: line 1: unknown command "zzzz"\n' });
});

test("a read that fails after a command of several lines names the last of them", async () => {
  const app = cli("t");
  app.command("say <text>");
  const reads = [Buffer.from("say 'a\nb\nc'\n")];
  const terminal = {
    onData(listener, onError) {
      queueMicrotask(() => reads.length ? listener(reads.shift()) : onError(new Error("EIO")));
      return () => {};
    },
  };
  const errors = [];
  const stderr = { write: (text) => errors.push(text) };
  await shell(app, { host: { stdout: stderr, stderr, terminal } }).start();
  expect(errors).toEqual(["t: line 3: cannot read the input: EIO\n"]);
});

test("a quote that is still open when the input ends later names its first line", async () => {
  const reads = [Buffer.from("help 'a\nb\nc\n"), null];
  const terminal = {
    onData(listener) {
      const timer = setTimeout(() => listener(reads.shift()));
      return () => clearTimeout(timer);
    },
  };
  const errors = [];
  const stderr = { write: (text) => errors.push(text) };
  await shell(cli("t"), { host: { stdout: stderr, stderr, terminal } }).start();
  expect(errors).toEqual([expect.stringMatching(/^t: line 1: /)]);
});
