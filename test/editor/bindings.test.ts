import { expect, test } from "vitest";
import { readLine } from "../../mod.ts";
import { alt, Console, ctrl, keys, paste } from "../support/terminal.ts";

function open(bound) {
  const screen = new Console();
  return Object.assign(screen, { result: readLine({ host: screen.host, keys: bound }) });
}

const bound = {
  "ctrl-o": (line) => line.text = line.text.toUpperCase(),
  "alt-s"(line) {
    line.text = "sudo " + line.text;
    line.cursor += 5;
  },
  "ctrl-a": (line) => line.cursor = 1,
  "ctrl-x ctrl-e": (line) => line.text = "edited",
  "ctrl-g g": (line) => line.text += "!",
  "?": (line) => line.text += "<help>",
  "f2": (line) => line.text += "<f2>",
  "f12": (line) => line.text += "<f12>",
  "ctrl-space": () => {},
};

test.each([
  [`ab${keys.left}${ctrl("o")}`, "AB|"],
  [`ab${ctrl("o")}${ctrl("_")}`, "ab|"],
  [`ab${keys.left}${alt("s")}`, "sudo a|b"],
  [`abc${ctrl("a")}`, "a|bc"],
  [`😀${ctrl("a")}`, "|😀"],
  [`ab${keys.left}\0`, "a|b"],
  [`a${ctrl("x")}${ctrl("e")}`, "edited|"],
  [`a${ctrl("g")}gone`, "a!one|"],
  ["a?b??", "a<help>b<help><help>|"],
  [paste("a?"), "a?|"],
  ["\x1bOQ\x1b[12~\x1b[[B\x1b[24~\x1b[23~", "<f2><f2><f2><f12>|"],
  [`one two${ctrl("w")}${ctrl("x")}${ctrl("u")}`, "one two|"],
  [`one${ctrl("x")}${ctrl("w")}`, "one|"],
  [`one${ctrl("x")}\r`, "one|"],
  [`one${ctrl("x")}xtwo`, "onetwo|"],
  [`one${ctrl("x")}${paste("two")}`, "onetwo|"],
])("%j gives %j", async (typed, line) => {
  const screen = open(bound);
  screen.type(typed + "|\r");
  expect(await screen.result).toBe(line);
});

test.each(["ctlr-o", "Ctrl-O", "ctrl-i", "ctrl-m", "f13", "alt-B", "ctrl-x  e", "", "constructor"])(
  "the key name %j is refused",
  (name) =>
    expect(open({ [name]: () => {} }).result).rejects.toThrow(/is no key that can be bound/),
);

test("a key cannot both act and start a chord", () =>
  expect(open({ "ctrl-g": () => {}, "ctrl-g g": () => {} }).result).rejects.toThrow(
    '"ctrl-g" is bound by itself and as the start of a chord',
  ));

test("keys wait for an async handler, and after its submit for the next line", async () => {
  const screen = open({
    "ctrl-o": async (line) => line.text += await Promise.resolve("2"),
    async "ctrl-s"(line) {
      line.text += await Promise.resolve("4");
      line.submit();
    },
  });
  screen.type(`1${ctrl("o")}3${ctrl("s")}next\r`, null);
  expect([await screen.result, await readLine(screen)]).toEqual(["1234", "next"]);
});

test("Ctrl-C gets through to a line whose handler never ends", async () => {
  const screen = open({ "ctrl-o": () => new Promise(() => {}) });
  screen.type(ctrl("o"), "dropped", ctrl("c"), "next\r");
  await expect(screen.result).rejects.toMatchObject({ code: "interrupted" });
  expect(await readLine(screen)).toBe("next");
});

function spoil(line) {
  line.text = "";
  line.submit();
  throw new Error("broken");
}

test.each([["throws", spoil], ["rejects", (line) => Promise.resolve(line).then(spoil)]])(
  "a handler that %s loses no text",
  async (_, handler) => {
    const screen = open({ "ctrl-o": handler });
    screen.type("abc" + ctrl("o"));
    await screen.endsWith("> abc", "✗ broken");
    screen.type("d\r");
    expect(await screen.result).toBe("abcd");
  },
);
