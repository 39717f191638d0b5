import { describe, expect, test } from "vitest";
import { ask, capture, cli, shell } from "../../mod.ts";
import { success } from "../support/processes.ts";
import { Console, ctrl, keys, paste } from "../support/terminal.ts";

const { up, down } = keys;
const sizes = [{ value: 1, label: "small" }, {
  value: 2,
  label: "extra large",
  description: "Big",
}];
const questions = {
  text: (q) => q.text("Q?", { default: "usual", validate: (text) => text !== "bad" || "not that" }),
  initial: (q) => q.text("Q?", { initial: "draft" }),
  secret: (q) => q.secret("Q?"),
  confirm: (q) => q.confirm("Q?", { default: false }),
  strict: (q) => q.confirm("Q?"),
  select: (q) => q.select("Q?", ["dev", "test", "prod"], { default: "test" }),
  multiselect: (q) => q.multiselect("Q?", sizes, { default: [1] }),
};

function program() {
  const app = cli("t");
  app.command("ask <kind>").action(async ({ kind }, ctx) =>
    ctx.log(JSON.stringify(await questions[kind](ask(ctx))))
  );
  return app;
}

describe("on a terminal", () => {
  async function open(kind, ahead = "") {
    const screen = new Console();
    shell(program(), { host: screen.host }).start();
    screen.type(`ask ${kind}\r${ahead}`);
    await screen.shows("Q?");
    return screen;
  }

  test.each([
    ["text", "\r", "✓ Q? usual", '"usual"'],
    ["text", `bad\r${ctrl("u")}good\r`, "✓ Q? good", '"good"'],
    ["secret", paste("pw\n") + "\r", "✓ Q? ••••••••", '"pw"'],
    ["confirm", "\r", "✓ Q? no", "false"],
    ["strict", "\rYes\r", "✓ Q? yes", "true"],
    ["select", "\r", "✓ Q? test", '"test"'],
    ["select", `${down}${down}\r`, "✓ Q? dev", '"dev"'],
    ["select", `zz\r${ctrl("u")}RO\r`, "✓ Q? prod", '"prod"'],
    ["multiselect", `${up} \r`, "✓ Q? small, extra large", "[1,2]"],
    ["multiselect", "LA \r", "✓ Q? small, extra large", "[1,2]"],
    ["multiselect", "zz \r", "✓ Q? small", "[1]"],
    ["select", `${keys.end}\r`, "✓ Q? prod", '"prod"'],
    ["select", `${keys.home}\r`, "✓ Q? dev", '"dev"'],
    ["multiselect", " \r", "✓ Q?", "[]"],
  ])("%s answered with %j", async (kind, typed, left, answer) => {
    const screen = await open(kind);
    screen.type(typed);
    await screen.endsWith(left, answer, "t>");
  });

  test("Page Up and Page Down move by what the window shows, and stop at the ends", async () => {
    const screen = new Console({ rows: 9 });
    ask(screen).select("Q?", [..."abcdefgh"]);
    await screen.endsWith("❯ a", "  b", "  c", "  1-3 of 8");
    screen.type("\x1b[6~");
    await screen.endsWith("  c", "❯ d", "  e", "  3-5 of 8");
    screen.type("\x1b[6~\x1b[6~\x1b[5~");
    await screen.endsWith("  d", "❯ e", "  f", "  4-6 of 8");
  });

  test("a label keeps its colours but no other escape, and is found without them", async () => {
    const screen = new Console();
    const choices = ["plain", { value: 1, label: "\x1b[31mre\x1b[1md" }, "m\x1b[2J"];
    const answer = ask(screen).select("Q?", choices);
    await screen.until(() => {
      expect(screen.rows).toEqual([
        "? Q?  ↑↓ move · Enter accepts",
        "❯ plain",
        "  red",
        "  m\\x1b[2J",
      ]);
      expect([screen.cell(2, 2).getFgColor(), screen.cell(2, 3).isFgDefault()]).toEqual([1, true]);
    });
    screen.type("red\r");
    expect(await answer).toBe(1);
    await screen.endsWith("✓ Q? red");
  });

  test.each([["xterm.js", false], ["tmux", true]])(
    "a list stays one when %s narrows",
    async (_, keepsCursor) => {
      const screen = new Console({ columns: 40 });
      if (!keepsCursor) {
        screen.xterm.options.reflowCursorLine = false;
        screen.reflow = (columns, rows) => screen.xterm.resize(columns, rows);
      }
      screen.host.stdout.write("earlier\n");
      ask(screen).select("Which of them?", ["the first long label", "the second long label"]);
      await screen.shows("  the second long label");
      screen.resize(14, 24);
      const rows = [
        "earlier",
        "? Which of the",
        "m?",
        "❯ the first",
        "  long label",
        "  the second…",
        "  ↑↓ move ·",
        "  Enter accep",
        "  ts",
      ];
      await screen.until(() => expect(screen.rows).toEqual(rows));
    },
  );

  test("initial is a text to edit, and so is an answer that is refused", async () => {
    const screen = new Console();
    const validate = (text) => text.endsWith("!") || "no";
    const answer = ask(screen).text("Q?", { initial: "draft", validate });
    await screen.isAt("? Q? draft|");
    screen.type("s\r");
    await screen.endsWith("? Q? drafts", "✗ no");
    screen.type("!\r");
    expect(await answer).toBe("drafts!");
  });

  test.each(["text", "secret", "confirm", "select", "multiselect"])(
    "a signal ends a %s",
    async (kind) => {
      const screen = new Console();
      const controller = new AbortController();
      const { signal } = controller;
      const rest = kind.endsWith("select") ? [["a"], { signal }] : [{ signal }];
      const answer = ask(screen)[kind]("Q?", ...rest);
      await screen.shows("Q?");
      controller.abort("why");
      await expect(answer).rejects.toBe("why");
      await expect(ask(screen)[kind]("Q?", ...rest)).rejects.toBe("why");
      expect(screen.isRaw).toBe(false);
    },
  );

  test("questions asked at once come in order, each until it is answered", async () => {
    const screen = new Console();
    const { text, confirm } = ask(screen);
    const controller = new AbortController();
    const first = text("1?", { validate: () => confirm("Sure?") });
    const dropped = text("2?", { signal: controller.signal });
    const last = text("3?");
    controller.abort("why");
    await expect(dropped).rejects.toBe("why");
    const [one, sure] = ["? 1? |", "? Sure? (y/n) |"];
    for (
      const [line, typed] of [[one, "a"], [sure, "n"], ["? 1? a|", keys.backspace + "b"], [
        sure,
        "y",
      ], ["? 3? |", "c"]]
    ) {
      await screen.isAt(line);
      screen.type(typed + "\r");
    }
    expect([await first, await last]).toEqual(["b", "c"]);
  });

  test("a list shows its marks and descriptions, on stderr", async () => {
    const screen = new Console();
    screen.host.stdout = {};
    questions.multiselect(ask(screen));
    await screen.endsWith(
      "? Q?  ↑↓ move · Space marks · Ctrl-A all · Enter accepts",
      "❯ ◉ small",
      "  ○ extra large  Big",
    );
  });

  test.each(Object.keys(questions))("Ctrl-C cancels the command at a %s", async (kind) => {
    const screen = await open(kind);
    screen.type(ctrl("c"));
    await screen.shows(/\n✗ Q\?.*\nt>$/);
  });

  test("input that was read before the question does not answer it, and is not lost", async () => {
    const screen = await open("confirm", "y");
    screen.type("\r");
    await screen.endsWith("false", "t> y");
  });

  test("a secret reaches neither the screen, nor history, nor the kill ring", async () => {
    const screen = await open("secret", "hunter1");
    screen.type(`hunter2${ctrl("u")}ok\r`);
    await screen.endsWith("✓ Q? ••••••••", '"ok"', "t>");
    screen.type(`${ctrl("y")}history\r`);
    await screen.endsWith("1  ask secret", "2  history", "t>");
    expect(screen.writes.join("")).not.toMatch("hunter");
  });

  test("what was typed ahead of a secret is dropped even if the question never shows", async () => {
    const screen = new Console();
    const app = cli("t");
    app.command("login").action(async (_, ctx) => {
      ctx.log("connecting");
      await new Promise((resolve) => ctx.signal.addEventListener("abort", resolve));
      await ask(ctx).secret("Password?");
    });
    shell(app, { host: screen.host }).start();
    screen.type("login\rhunter2\r");
    await screen.shows("connecting");
    screen.type(ctrl("c"));
    await screen.isAt("t> |");
    screen.type("history\r");
    await screen.endsWith("1  login", "2  history", "t>");
    expect(screen.writes.join("")).not.toMatch("hunter");
  });

  test("a question from a timer covers the prompt, and gives the typed line back", async () => {
    const screen = new Console();
    shell(program(), { host: screen.host }).start();
    screen.type("half");
    await screen.isAt("t> half|");
    const answer = ask(screen).text("Q\x07?");
    screen.type("x\r");
    expect(await answer).toBe("x");
    await screen.until(() => expect(screen.rows).toEqual(["✓ Q\\x07? x", "t> half"]));
  });
});

describe("from a pipe", () => {
  test.each([
    ["text", "\n", '"usual"'],
    ["initial", "\n", '"draft"'],
    ["secret", "pw", '"pw"'],
    ["confirm", "y\r\n", "true"],
    ["select", "prod", '"prod"'],
    ["select", "1", '"dev"'],
    ["multiselect", "extra large, small", "[1,2]"],
    ["multiselect", "\n", "[1]"],
  ])("%s takes %j", async (kind, input, answer) => {
    expect(await capture(program(), ["ask", kind], { input })).toEqual(success(answer + "\n"));
  });

  test.each([
    ["confirm", "", 1, 'the input ended with no answer to "Q?"'],
    ["text", "bad\ngood", 2, 'invalid answer to "Q?": not that'],
    ["strict", "\n", 2, 'invalid answer to "Q?": answer yes or no'],
    ["select", "prd", 2, 'invalid answer to "Q?": choose dev, test or prod; did you mean "prod"?'],
  ])("%s refuses %j", async (kind, input, code, message) => {
    expect(await capture(program(), ["ask", kind], { input })).toEqual({
      code,
      stdout: "",
      stderr: `t: ${message}\n`,
    });
  });
});

test("a confirm takes its translated words, and the English ones", async () => {
  const messages = { y: "j", yes: "ja", no: "nein", "answer {yes} or {no}": "{yes} oder {no}" };
  const app = cli("t", { messages }).action(async (_, ctx) =>
    ctx.log(await ask(ctx).confirm("Q?"))
  );
  const answers = ["J", "ja", "yes", "nein", "n", "was"].map((input) =>
    capture(app, [], { input })
  );
  expect((await Promise.all(answers)).map(({ stdout, stderr }) => stdout + stderr).join(""))
    .toBe('true\ntrue\ntrue\nfalse\nfalse\nt: invalid answer to "Q?": ja oder nein\n');
});
