import { describe, expect, test } from "vitest";
import { readLine } from "../../mod.ts";
import { alt, Console, ctrl, keys, paste } from "../support/terminal.ts";

const { up, down, left, right, home, backspace } = keys;

/** The line after some keys, with a bar where the cursor was. */
function edit(typed, options) {
  const screen = new Console();
  const line = readLine({ host: screen.host, ...options });
  screen.type(typed + "|\r");
  return line;
}

function open(options, size) {
  const screen = new Console(size);
  const line = readLine({ host: screen.host, ...options });
  return Object.assign(screen, { result: line });
}

test.each([
  [`ab${ctrl("a")}${ctrl("f")}`, "a|b"],
  [`ab${home}${ctrl("d")}${keys.end}${ctrl("b")}`, "|b"],
  [`one two-three${alt("b")}${alt("b")}`, "one |two-three"],
  [`один 二三${home}${alt("f")}`, "один| 二三"],
  [`a b-c${ctrl("w")}`, "a |"],
  [`a b-c${alt(backspace)}`, "a b-|"],
  [`a b c${ctrl("w")}${ctrl("w")}${home}${ctrl("y")}`, "b c|a "],
  [`one${ctrl("u")}two${ctrl("u")}${ctrl("y")}${alt("y")}`, "one|"],
  [`a b${home}${alt("d")}${ctrl("k")}${ctrl("y")}${ctrl("y")}`, "a ba b|"],
  [`ab${ctrl("t")}`, "ba|"],
  [`a😀b${left}${ctrl("t")}`, "ab😀|"],
  [`one two${ctrl("w")}${ctrl("_")}`, "one two|"],
  [`one${paste(" two")}${ctrl("_")}`, "one|"],
  [`a\x1b[15~\x1b[<0;1;1M${ctrl("o")}`, "a|"],
  [`${paste("one\ntwo\tthree")}${up}`, "one|\ntwo\tthree"],
  [`ab${alt("\r")}cd${left}${up}${down}${ctrl("u")}`, "ab\n|d"],
])("%j gives %j", async (typed, line) => expect(await edit(typed)).toBe(line));

test.each(["漢", "👨‍👩‍👧", "🇩🇪", "e\u0301", "👍🏽", "❤️", "\u1112\u1161\u11ab"])(
  "%s is one step, and one deletion",
  async (one) => {
    expect(await edit(one.repeat(3) + left)).toBe(`${one}${one}|${one}`);
    expect(await edit(one.repeat(101) + backspace)).toBe(one.repeat(100) + "|");
    expect(await edit(one.repeat(3) + home + right + keys.delete)).toBe(`${one}|${one}`);
  },
);

describe("history", () => {
  const history = () => ["git add", "ls", "git log\n--all", "git push", "ls"];

  test.each([
    [up, "ls|"],
    [up + up + down, "ls|"],
    [`git${up}`, "git push|"],
    [`git${up}${up}${up}`, "git l|og\n--all"],
    [`git${up}${up}${up}${up}${up}`, "git add|"],
    [`git${left}${up}${down}`, "gi|t"],
    [`none${up}`, "none|"],
    [`${ctrl("r")}git${ctrl("r")}${ctrl("r")}${ctrl("e")}`, "git add|"],
    [`${ctrl("r")}pux${backspace}${right}`, "git p|ush"],
    [`draft${ctrl("r")}ls${ctrl("g")}`, "draft|"],
    [`git p${right}`, "git push|"],
  ])(
    "%j gives %j",
    async (typed, line) => expect(await edit(typed, { history: history() })).toBe(line),
  );

  test("a search shows its query, and says when it fails", async () => {
    const screen = open({ history: history() });
    screen.type(ctrl("r") + "pu");
    await screen.isAt("(reverse-i-search)`pu': git |push");
    screen.type("z");
    await screen.isAt("(failed reverse-i-search)`puz': git |push");
    screen.type(keys.escape);
    await screen.isAt("> git |push");
  });

  test("an entry's control characters are shown escaped, and kept", async () => {
    const screen = open({ history: ["a\x1b[2Jb"], highlight: (line) => line });
    screen.type("a");
    await screen.isAt("> a|\\x1b[2Jb");
    screen.type(up, left);
    await screen.isAt("> a\\x1b[2J|b");
    screen.type("\r");
    expect(await screen.result).toBe("a\x1b[2Jb");
  });
});

describe("dim text", () => {
  test("is an inline completion, else a suggestion, else the hint, and is never left behind", async () => {
    const screen = open({
      history: ["apple pie", "banana"],
      complete: ["apricot"],
      completion: { style: "inline" },
      hint: () => " <hint>",
    });
    screen.type("ap");
    await screen.until(() => {
      expect(screen.line).toBe("> ap|ricot");
      expect([screen.cell(3).isDim(), screen.cell(4).isDim()].map(Boolean)).toEqual([false, true]);
    });
    screen.type("p");
    await screen.isAt("> app|le pie");
    screen.type("x");
    await screen.isAt("> appx| <hint>");
    screen.type(right, "\r");
    expect(await screen.result).toBe("appx");
    await screen.until(() => expect(screen.rows).toEqual(["> appx"]));
  });

  test.each([keys.end, left + right, ctrl("l")])(
    "%j keeps a late inline completion",
    async (key) => {
      const asked = [];
      const complete = (word) => Promise.resolve((asked.push(word), ["deploy"]));
      const screen = open({ history: ["destroy"], complete, completion: { style: "inline" } });
      screen.type("de");
      await screen.isAt("> de|ploy");
      screen.type(key, right, "\r");
      expect([await screen.result, asked]).toEqual(["deploy ", ["de"]]);
    },
  );

  test.each([right, "\t"])("%j accepts an inline completion", async (key) => {
    expect(
      await edit("ap" + key, { complete: ["apricot", "apt"], completion: { style: "inline" } }),
    ).toBe("apricot |");
  });
});

describe("Tab", () => {
  const complete = [{ value: "start", description: "Begin" }, "status", {
    value: "src/",
    more: true,
  }, "New York"];

  test.each([
    ["star\t", "start |"],
    ["x sr\t", "x src/|"],
    ["st\t", "sta|"],
    ["st\t\t\t\r", "status |"],
    [`st\t${keys.shiftTab}${keys.shiftRight}`, "status |"],
    [`star after${alt("b")}${left}\t`, "start |after"],
    ["New Y\t", "New York |"],
    ["zzz\t", "zzz|"],
  ])("%j gives %j", async (typed, line) => expect(await edit(typed, { complete })).toBe(line));

  test("ignoreCase corrects what was typed", async () => {
    expect(await edit("ST\t", { complete, completion: { ignoreCase: true } })).toBe("sta|");
  });

  test("the menu shows descriptions, closes with Esc, and lets Enter run the line", async () => {
    const screen = open({ complete });
    screen.type("st\t\t");
    await screen.endsWith("> sta", "> start   Begin", "  status");
    screen.type(keys.escape);
    await screen.endsWith("> sta");
    screen.type("\t\r");
    expect(await screen.result).toBe("sta");
  });

  test("the menu scrolls through 100,000 items, and escapes them", async () => {
    const items = Array.from(
      { length: 100_000 },
      (_, n) => ({ value: `${n}\x07`, description: "a\nb" }),
    );
    const screen = open({ complete: items, completion: { max: 2 } });
    screen.type("\t" + keys.shiftTab);
    await screen.endsWith(
      ">",
      "  99998\\x07  a\\nb",
      "> 99999\\x07  a\\nb",
      "  99999-100000 of 100000",
    );
  });

  test("format draws each row", async () => {
    const format = ({ value }, { index, selected, word }) =>
      `${index}${selected ? "*" : ""} ${value.slice(word.length)}`;
    const screen = open({ complete, completion: { format } });
    screen.type("st\t\t");
    await screen.endsWith("> sta", "0* art", "1 atus");
  });

  test("the list style prints columns, up to its cap", async () => {
    const screen = open({
      complete: [..."abcdefghijk"].map((letter) => letter.repeat(3)),
      completion: { style: "list", max: 2 },
    }, { columns: 20 });
    screen.type("\t");
    await screen.endsWith("aaa  ccc  eee  ggg", "bbb  ddd  fff  hhh", "and 3 more", ">");
  });

  test("a slow completer never blocks typing, and its stale answer is dropped", async () => {
    const answers = [];
    const screen = open({ complete: () => new Promise((resolve) => answers.push(resolve)) });
    screen.type("a\t", "b");
    await screen.isAt("> ab|");
    screen.type("\t");
    answers[0](["abstale"]);
    answers[1](["abfresh"]);
    await screen.isAt("> abfresh |");
  });

  test.each([["throws", () => JSON.parse("{")], [
    "rejects",
    () => Promise.reject(new Error("JSON")),
  ]])(
    "a completer that %s loses nothing",
    async (_, broken) => {
      const screen = open({ complete: broken });
      screen.type("abc\t");
      await screen.shows(/^> abc\n✗ .*JSON/);
      screen.type("d\r");
      expect(await screen.result).toBe("abcd");
    },
  );
});

describe("limits", () => {
  test("a paste of megabytes is taken whole", async () => {
    const text = "漢字 ".repeat(1_000_000);
    const screen = new Console();
    screen.host.stdout.write = () => {};
    const line = readLine({ host: screen.host });
    screen.type(...paste(text).match(/[^]{1,1000}/g), "\r");
    expect(await line === text).toBe(true);
  });

  test("a paste past the limit is refused, and the line stays", async () => {
    const screen = open();
    screen.type("keep", paste("x".repeat(2 ** 24 + 1)));
    await screen.endsWith("> keep", "✗ the paste would make the line longer than 16 MiB");
  });

  test("no part of a typed line past the limit runs", async () => {
    const screen = open();
    screen.type(...Array(17).fill("x".repeat(2 ** 20)), "tail\r");
    await screen.endsWith(">", "✗ the line is longer than 16 MiB");
    screen.type("next\r");
    expect(await screen.result).toBe("next");
  });
});

describe("an open menu", () => {
  const complete = ["start", "status", "stop"];

  test("narrows as one types, widens with Backspace, and closes where nothing matches", async () => {
    const screen = open({ complete });
    screen.type("s\t\t", "a");
    await screen.endsWith("> sta", "  start", "  status");
    screen.type(backspace);
    await screen.endsWith("> st", "  start", "  status", "  stop");
    screen.type("x");
    await screen.endsWith("> stx");
  });

  test("closes when another word begins", async () => {
    const screen = open({ complete });
    screen.type("s\t", " s");
    await screen.until(() => expect(screen.rows).toEqual(["> st s"]));
  });

  test.each([
    ["s\to\t", "stop |"],
    ["s\ta\t\t\r", "status |"],
    ["\tb\t", "bcd|"],
  ])("after narrowing, Tab completes what it can: %j gives %j", async (typed, line) => {
    const more = [...complete, "bcd1", "bcd2"];
    expect(await edit(typed, { complete: more })).toBe(line);
  });

  test("stays in view while a slow completer works, but cannot be picked from", async () => {
    const answers = [];
    const screen = open({ complete: () => new Promise((resolve) => answers.push(resolve)) });
    screen.type("st\t");
    answers[0](complete);
    await screen.endsWith("> st", "  start", "  status", "  stop");
    screen.type("\t", "a", "r");
    await screen.endsWith("> star", "  start", "  status", "  stop");
    answers[2](complete);
    answers[1](complete);
    await screen.endsWith("> star", "  start");
  });
});

describe("completion.match", () => {
  const complete = ["git-commit", "cargo", "a.GC", "gcc", "git-checkout"];
  const fuzzy = { complete, completion: { match: "fuzzy" } };

  test("fuzzy finds letters in order, the best first, and narrows", async () => {
    const screen = open(fuzzy);
    screen.type("gc\t");
    await screen.endsWith("> gc", "  gcc", "  a.GC", "  git-commit", "  git-checkout");
    screen.type("t");
    await screen.endsWith("> gct", "  git-commit", "  git-checkout");
  });

  test.each([
    ["gck\t", "git-checkout |"],
    ["gct\t", "gct|"],
    ["gi\t", "git-c|"],
    [".\t", "a.GC |"],
    ["[(\t", "[(|"],
    ["x CRG\t", "x cargo |"],
  ])("fuzzy: %j gives %j", async (typed, line) => expect(await edit(typed, fuzzy)).toBe(line));

  test("the inline style suggests only what continues the word", async () => {
    const screen = open({ complete, completion: { match: "fuzzy", style: "inline" } });
    screen.type("ca");
    await screen.isAt("> ca|rgo");
    screen.type("g");
    await screen.isAt("> cag|");
  });

  test("false trusts a function, but not a fixed list", async () => {
    const completion = { match: false };
    expect(await edit("colour\t", { complete: () => ["color"], completion })).toBe("color |");
    expect(await edit("colour\t", { complete: ["color"], completion })).toBe("colour|");
  });
});

test("the prompt is back when a terminal's suspend returns, whatever it returns", async () => {
  const screen = new Console();
  screen.host.terminal.suspend = () => new Promise(() => {});
  readLine({ host: screen.host });
  screen.type("a", ctrl("z"), "b");
  await screen.endsWith("> a", "> ab");
});
