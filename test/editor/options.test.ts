// The options that `shell`, `readLine` and `text` share, and those for a chat client's shell.

import { expect, test } from "vitest";
import { capture, cli, defaultsFrom, readLine, shell } from "../../mod.ts";
import { alt, Console, ctrl, keys, paste } from "../support/terminal.ts";

function open(options) {
  const screen = new Console();
  return Object.assign(screen, { result: readLine({ host: screen.host, ...options }) });
}

test("the status row is redrawn with the prompt, and never left behind", async () => {
  const screen = open({ status: (line) => `\x1b[2m${line.length} typed`, initial: "ab" });
  screen.host.stdout.write("news\n");
  screen.type("c");
  await screen.until(() =>
    expect([screen.rows, screen.line]).toEqual([["news", "> abc", "3 typed"], "> abc|"])
  );
  screen.type("\r");
  await screen.until(() => expect(screen.rows).toEqual(["news", "> abc"]));
});

test("a prompt may be a function, and with suggest off the hint shows", async () => {
  let count = 0;
  const screen = open({
    prompt: () => `${count}> `,
    history: ["get all"],
    hint: () => " key",
    suggest: false,
  });
  count++;
  screen.type("get");
  await screen.isAt("1> get| key");
});

test("a key may see the menu, open it, and pass itself on", async () => {
  const screen = open({
    complete: ["@ann", "@bob"],
    keys: {
      "@": (line) => {
        line.text += "@";
        line.complete();
      },
      "enter": (line) =>
        line.isMenuOpen || line.text.includes("!") ? line.passOn() : line.text += "!",
    },
  });
  screen.type("hi @");
  await screen.endsWith("> hi @", "  @ann", "  @bob");
  screen.type(keys.down, "\r", "\r", "\r");
  expect(await screen.result).toBe("hi @ann !");
});

test.each([
  ["shift-enter", "\x1b[13;2u", "a b\n"],
  ["ctrl-enter", "\x1b[27;5;13~", "a b"],
  ["ctrl-j", "\n", "a b"],
  ["ctrl-backspace", "\b", "a "],
  ["ctrl-backspace", "\x1b[127;5u", "a "],
])("%s, sent as %j, may be bound, and otherwise has its usual effect", async (name, key, usual) => {
  const screens = [open({ keys: { [name]: (line) => line.text = "bound" } }), open()];
  for (const screen of screens) screen.type("a b", key, "x", keys.backspace, "\r");
  expect(await Promise.all(screens.map(({ result }) => result))).toEqual(["bound", usual]);
});

test("Ctrl-C may be bound, but a second in a row has its built-in effect", async () => {
  let count = 0;
  const screen = open({ keys: { "ctrl-c": () => count++ } });
  screen.type("a", ctrl("c"), "b", ctrl("c"));
  await screen.isAt("> ab|");
  screen.type(ctrl("c"));
  await expect(screen.result).rejects.toMatchObject({ code: "interrupted" });
  expect(count).toBe(2);
});

test.each([["कि", "क"], ["a👨‍👩‍👧", "a"], ["a❤️", "a"]])(
  "Backspace after %s leaves %s",
  async (text, left) => {
    const screen = open();
    screen.type(text, keys.backspace, "\r");
    expect(await screen.result).toBe(left);
  },
);

test("with whole, lines that were pasted or edited as one are run as one", async () => {
  const screen = new Console();
  const texts = [];
  const evaluator = { whole: true, run: (text) => texts.push(text) };
  const ended = shell(cli("t"), { host: screen.host, evaluator }).start();
  screen.type(paste("look:\n\n  exit\nthanks") + "\r", `a${alt("\r")}b\r`, "exit\r");
  await ended;
  expect(texts).toEqual(["look:\n\n  exit\nthanks", "a\nb"]);
});

test("word says what the word to complete is made of", async () => {
  const screen = new Console();
  const evaluator = { word: /[\w:]/g, complete: ["user:1:name"], run() {} };
  shell(cli("t"), { host: screen.host, evaluator }).start();
  screen.type("get user:1\t");
  await screen.isAt("t> get user:1:name |");
});

test("onStart is awaited once with the root options, and its failure opens no shell", async () => {
  const app = cli("t").option("--host <h>", "", { default: "local" }).option("--port <n:int>")
    .option("--user <u>", "", { env: "USER" }).option("--db <n:int>");
  defaultsFrom(app, () => ({ db: 2 })).command("ping").action((_, ctx) => ctx.log("pong"));
  const sh = shell(app, {
    async onStart(args, { log }) {
      if (await args.port === 0) throw new Error("no server");
      log(JSON.stringify(args));
    },
  });
  const options = { input: "ping\nping", env: { USER: "ann" } };
  expect((await capture(sh, ["--port", "1"], options)).stdout)
    .toBe('{"host":"local","port":1,"user":"ann","db":2}\npong\npong\n');
  expect((await capture(sh, ["ping"])).stdout).toBe("pong\n");
  expect(await capture(sh, ["--port", "0"], options)).toEqual({
    code: 1,
    stdout: "",
    stderr: "t: no server\n",
  });
});
