import { expect, test } from "vitest";
import { cli, shell } from "../../mod.ts";
import { Console, ctrl, keys, paste } from "../support/terminal.ts";

function open(options, define = () => {}) {
  const screen = new Console({ env: options?.env });
  const app = cli("t").option("-v");
  const items = ["my file", "it's", "C:\\dir\\", "#1"];
  app.command("copy <from> [to]").argument("from", "", { complete: items })
    .option("--mode <how>", "", { choices: ["fast", "safe"] }).action(({ from }, ctx) =>
      ctx.log(`[${from}]`)
    );
  app.command("say <what:text>").argument("what", "", { complete: items }).action(({ what }, ctx) =>
    ctx.log(`[${what}]`)
  );
  app.command("remote add");
  define(app);
  const sh = shell(app, { host: screen.host, ...options });
  return Object.assign(screen, { sh, ended: sh.start() });
}

test.each([
  ["copy", "t> copy| <from> [to]"],
  ["copy a ", "t> copy a |[to]"],
  ["copy --mode ", "t> copy --mode |<how>"],
  ["remote ", "t> remote |<command>"],
  ["say don't ", "t> say don't |"],
  ["co\t", "t> copy |<from> [to]"],
  ["copy --m\t", "t> copy --mode |<how>"],
  ["copy --mode=f\t", "t> copy --mode=fast |<from> [to]"],
  ["help rem\t\t", "t> help remote add |"],
  [`copy "my" b${keys.left.repeat(3)}\t`, 't> copy "my file" |b'],
  [paste("say don't\nco") + "\t", "... copy |<from> [to]"],
  ["say my f\t", "t> say my file |"],
])("after %j the line is %j", async (typed, line) => {
  const screen = open();
  await screen.isAt("t> |");
  screen.type(typed);
  await screen.isAt(line);
});

test.each([["co\t", "t> copy |<from> [to]"], ["cou\tre\t", "t> counting@remote |<command>"]])(
  "an open mode completes where no command does: %j",
  async (typed, line) => {
    const screen = open({ openModes: ["counting"] });
    screen.type(typed);
    await screen.isAt(line);
  },
);

const completed = [["m", "my file"], ["i", "it's"], ["C", "C:\\dir\\"], ["#", "#1"]];
test.each(
  ["copy ", "copy '", 'copy "', "say ", "say '"].flatMap((start) =>
    completed.map(([typed, value]) => [start + typed, value])
  ),
)(
  "Tab after %j quotes %j so that it arrives",
  async (typed, value) => {
    const screen = open();
    screen.type(typed + "\t\r");
    await screen.endsWith(`[${value}]`, "t>");
  },
);

test("commands, flags, strings and mistakes have colours, unless NO_COLOR is set", async () => {
  const expectColors = async (env, ofWords, ofMistake) => {
    const screen = open({ env });
    const showsColors = (line, columns, colors) =>
      screen.until(() => {
        expect(screen.line).toBe(line);
        expect(columns.map((column) => screen.cell(column).getFgColor())).toEqual(colors);
      });
    screen.type("copy -v 'a' b --nope");
    await showsColors("t> copy -v 'a' b --nope|", [3, 8, 11, 15, 17], ofWords);
    screen.type(keys.home + "x");
    await showsColors("t> x|copy -v 'a' b --nope", [3], [ofMistake]);
  };
  await expectColors({}, [2, 6, 3, -1, 1], 1);
  await expectColors({ NO_COLOR: "1" }, [-1, -1, -1, -1, -1], -1);
});

test("a continued command is one history entry", async () => {
  const screen = open({ continuation: "~ " });
  screen.type("copy 'a\r", "b' \\\r", "c\r");
  await screen.endsWith("t> copy 'a", "~ b' \\", "~ c", "[a", "b]", "t>");
  screen.type("history\r");
  await screen.endsWith("1  copy 'a\\nb' \\\\nc", "2  history", "t>");
});

test("the author's keys work at the prompt, and an unknown one throws at once", async () => {
  const screen = open({ keys: { "ctrl-o": (line) => line.text = line.text.toUpperCase() } });
  screen.type("xy" + ctrl("o"));
  await screen.isAt("t> XY|");
  expect(() => shell(cli("t"), { keys: { "crtl-o": () => {} } })).toThrow("crtl-o");
});

test("assigning mode or state redraws the prompt", async () => {
  const screen = open();
  screen.type("xy" + keys.left);
  await screen.isAt("t> x|y");
  screen.sh.mode = "admin";
  await screen.isAt("t:admin> x|y");
  const other = open({ state: { user: "ann" }, prompt: ({ state }) => `${state.user}$ ` });
  await other.isAt("ann$ |");
  other.sh.state = { user: "bob" };
  await other.isAt("bob$ |");
});

test("no error of the author's code ends the session", async () => {
  const fail = (name) => () => {
    throw new Error(`bad ${name}`);
  };
  const options = {
    prompt: fail("prompt"),
    hint: fail("hint"),
    highlight: fail("highlight"),
    onCommand: fail("onCommand"),
    history: { filter: fail("filter") },
  };
  const screen = open(
    options,
    (app) => app.command("x", "", { init: fail("init") }).before(fail("hook")),
  );
  screen.type("x\r", "say alive\r");
  await screen.shows("[alive]");
  for (const name of ["prompt", "hint", "onCommand", "filter", "init", "hook"]) {
    await screen.shows(`bad ${name}`);
  }
  screen.type(ctrl("d"));
  expect(await screen.ended).toBe(0);
});

test("an async safeOutput keeps the prompt away until it ends", async () => {
  const screen = open();
  screen.type("xy");
  await screen.isAt("t> xy|");
  let finish;
  const result = screen.sh.safeOutput(() => new Promise((resolve) => finish = resolve));
  await screen.isAt("|");
  expect([screen.isRaw, screen.isListening]).toEqual([false, false]);
  finish(7);
  expect(await result).toBe(7);
  await screen.isAt("t> xy|");
});

test("with no signals, Ctrl-C in the input aborts a command and drops the rest of a paste", async () => {
  const screen = open({}, (app) =>
    app.command("wait").action((_, { signal, log }) => {
      log("waiting");
      return new Promise((resolve) => signal.addEventListener("abort", resolve));
    }));
  screen.type(paste("wait\nsay dropped") + "\r");
  await screen.shows("waiting");
  screen.type("ahead" + ctrl("c"));
  await screen.endsWith("waiting", "t> ahead");
});

test("stop frees the terminal, and the shell can start again", async () => {
  const screen = open();
  const { write } = screen.host.stdout;
  await screen.isAt("t> |");
  screen.sh.stop(3);
  expect([await screen.ended, screen.isRaw, screen.isListening, screen.host.stdout.write]).toEqual([
    3,
    false,
    false,
    write,
  ]);
  screen.type("exit\r");
  expect(await screen.sh.start()).toBe(0);
});
