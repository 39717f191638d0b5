// How questions look in each state, and what keeps them safe.

import { describe, expect, test } from "vitest";
import { z } from "zod";
import { ask, capture, cli, progress, shell } from "../../mod.ts";
import { stage } from "../editor/stage.ts";
import { Console, ctrl, keys, paste } from "../support/terminal.ts";

const features = [
  "TypeScript",
  { value: "Tests", description: "With vitest" },
  { value: "Docker", disabled: "not installed" },
];

const hasRows = (screen, ...rows) => screen.until(() => expect(screen.rows).toEqual(rows));

test("a refusal stands under the answer, which stays, and the record keeps no trace of it", async () => {
  const screen = new Console();
  const validate = (name) => /^[a-z]+$/.test(name) || "use small letters";
  const answer = ask(screen).text("Name?", { validate, placeholder: "my-app" });
  await screen.isAt("? Name? |my-app");
  screen.type("shoP\r");
  await hasRows(screen, "? Name? shoP", "✗ use small letters");
  screen.type(keys.backspace);
  await hasRows(screen, "? Name? sho");
  screen.type("p\r");
  expect(await answer).toBe("shop");
  await hasRows(screen, "✓ Name? shop");
});

test("an error in validate cancels the question, and Ctrl-C ends a slow one", async () => {
  const screen = new Console();
  const broken = ask(screen).text("A?", { validate: () => Promise.reject(new Error("bug")) });
  screen.type("a\r");
  await expect(broken).rejects.toThrow("bug");
  const slow = ask(screen).text("B?", { validate: () => new Promise(() => {}) });
  screen.type("b\r", ctrl("c"));
  await expect(slow).rejects.toMatchObject({ code: "interrupted" });
  await hasRows(screen, "✗ A? a", "✗ B? b");
});

test.each([
  [Number, "expected a number"],
  [z.string().regex(/^\d+$/, "digits only").transform(Number), "digits only"],
])("parse gives the answer, or the reason for a refusal %#", async (parse, reason) => {
  const screen = new Console();
  const answer = ask(screen).text("Port?", { parse, default: 3000 });
  screen.type("x\r");
  await hasRows(screen, "? Port? (3000) x", `✗ ${reason}`);
  screen.type(keys.backspace + "\r");
  expect(await answer).toBe(3000);
});

test("a mask shows a sign for each character, and oneKey needs no Enter", async () => {
  const screen = new Console();
  const { secret, confirm } = ask(screen);
  const answers = Promise.all([secret("PIN?", { mask: "*" }), confirm("Sure?", { oneKey: true })]);
  screen.type("1é3", keys.left);
  await screen.isAt("? PIN? **|*");
  screen.type("\r");
  await screen.isAt("? Sure? (y/n) |");
  screen.type("Y");
  expect(await answers).toEqual(["1é3", true]);
  await hasRows(screen, "✓ PIN? ***", "✓ Sure? yes");
});

test("text takes the editor's options", async () => {
  const screen = new Console();
  const history = ["earlier"];
  const answer = ask(screen).text("Q?", { history, status: (line) => `${line.length} typed` });
  screen.type(keys.up, "!");
  await hasRows(screen, "? Q? earlier!", "8 typed");
  screen.type("\r");
  expect([await answer, history]).toEqual(["earlier!", ["earlier", "earlier!"]]);
});

describe("a list", () => {
  test.each([
    [{}, {}, [
      "? Features?  ↑↓ move · Space marks · Ctrl-A all · Enter accepts",
      "  ◉ TypeScript",
      "❯ ○ Tests      With vitest",
      "  ○ Docker (not installed)",
    ]],
    [{ columns: 40, env: { LANG: "C" } }, {}, [
      "? Features?",
      "  [x] TypeScript",
      "> [ ] Tests      With vitest",
      "  [ ] Docker (not installed)",
      "  Up/Down move, Space marks,",
      "  Ctrl-A all, Enter accepts",
    ]],
    [{}, { open: "◆", pointer: "=>", marked: "■", unmarked: "□", accent: (text) => `<${text}>` }, [
      "◆ Features?  ↑↓ move · Space marks · Ctrl-A all · Enter accepts",
      "   ■ TypeScript",
      "=> □ <Tests>    With vitest",
      "   □ Docker (not installed)",
    ]],
  ])("is drawn with the cursor on the current choice: %j %j", async (size, theme, rows) => {
    const screen = new Console(size);
    ask(screen, { theme }).multiselect("Features?", features);
    screen.type(" ", keys.down);
    await screen.until(() =>
      expect([screen.rows, screen.cursor]).toEqual([rows, { row: 2, column: 0 }])
    );
  });

  test.each([
    ["new york \r", ["New York"]],
    [`new${keys.down} \r`, ["New York"]],
    ["new\t\r", ["New Delhi"]],
    ["oslo \r", ["Oslo"]],
    [`${ctrl("a")}\r`, ["New Delhi", "New York", "Oslo"]],
    [`${ctrl("a")}new${ctrl("a")}\r`, ["Oslo"]],
    [`${keys.up} \r`, ["Oslo"]],
    ["rome \r", []],
  ])("of several takes %j", async (typed, answer) => {
    const screen = new Console();
    const cities = ["New Delhi", "New York", "Oslo", { value: "Rome", disabled: true }];
    const picked = ask(screen).multiselect("Where?", cities);
    screen.type(typed);
    expect(await picked).toEqual(answer);
  });

  test("shows the current label whole", async () => {
    const screen = new Console({ columns: 24 });
    ask(screen).select("?", ["the first of two long labels", "the second of two long labels"]);
    screen.type(keys.down);
    await screen.shows("  the first of two lon…\n❯ the second of two\n  long labels\n");
  });

  test("lets no pipe pick a disabled choice", async () => {
    const app = cli("t").action((_, ctx) => ask(ctx).select("Q?", features));
    expect((await capture(app, [], { input: "3" })).stderr)
      .toBe('t: invalid answer to "Q?": "Docker" cannot be chosen: not installed\n');
  });

  test("is plain numbered lines under ACCESSIBLE", async () => {
    const screen = new Console({ env: { ACCESSIBLE: "1" } });
    const answer = ask(screen).select("Q?", features);
    await hasRows(screen, "  1) TypeScript", "  2) Tests", "  3) Docker (not installed)", "? Q?");
    screen.type("2\n");
    expect([await answer, screen.writes.join("").includes("\x1b")]).toEqual(["Tests", false]);
  });
});

test("what is left of a paste is dropped before a secret, and the person is told", async () => {
  const screen = new Console();
  const app = cli("t");
  app.command("login").action((_, ctx) => ask(ctx).secret("Password?"));
  shell(app, { host: screen.host }).start();
  screen.type(paste("login\nhunter2") + "\r");
  await screen.endsWith(
    "! what was typed or pasted before this question is dropped",
    "? Password?",
  );
  screen.type("\r");
  await screen.isAt("t> |");
  screen.type("history\r");
  await screen.endsWith("✓ Password?", "t> history", "1  login", "2  history", "t>");
});

test("a question is shown while a pipe stays silent, and not if it answers at once", async () => {
  const screen = stage();
  screen.host.terminal.isTTY = false;
  const { text } = ask(screen);
  screen.type("quick\n");
  expect([await text("A?"), await screen.after(1000)]).toEqual(["quick", []]);
  const answer = text("B?");
  expect(await screen.after(1000)).toEqual(["? B?"]);
  screen.type("late\n");
  expect(await answer).toBe("late");
});

describe("progress", () => {
  test.each(["CI", "ACCESSIBLE"])("prints plain lines under %s", async (name) => {
    const screen = stage({ env: { [name]: "true" } });
    const job = progress(screen, "uploading");
    await screen.after(500);
    job.stop();
    expect(screen.writes).toEqual(["uploading\r\n", "uploading: done\r\n"]);
  });

  test("has ASCII shapes, and keeps a link, which a cut ends", async () => {
    const screen = stage({ columns: 24, env: { TERM: "linux" } });
    const link = "\x1b]8;;https://example.com\x07";
    progress(screen, `${link}a text that is too long`, { total: 2 }).update(1);
    expect((await screen.after(50))[0]).toMatch(" ###---  50% a text th");
    expect(screen.writes.at(-1)).toMatch(/example.com\x07a text.*\x1b\]8;;\x07/);
  });
});
