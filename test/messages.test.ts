import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { french } from "../docs/examples/french.ts";
import {
  ask,
  askMissing,
  capture,
  cli,
  completions,
  defaultsFrom,
  lazy,
  manual,
  progress,
  shell,
} from "../mod.ts";
import { errorOf, words } from "./support/parsing.ts";
import { root } from "./support/runtimes.js";
import { Console, ctrl } from "./support/terminal.ts";

test("a message is replaced by a text or a function, with the values that it names", async () => {
  const messages = {
    "unknown option {flag}": "{flag} : option inconnue",
    "did you mean {name}?": ({ name }) => `${name.toUpperCase()} ?`,
    "Usage:": "Utilisation :",
  };
  const app = cli("t", { messages }).option("--force");
  expect(await capture(app, ["--forse"])).toEqual({
    code: 2,
    stdout: "",
    stderr: 't: "--forse" : option inconnue ("--FORCE" ?)\nUtilisation : t [options]\n',
  });
  expect(errorOf(app, "x")).toBe('extra-argument: unexpected argument "x"');
});

test("a user's word is never taken for a name in braces", () => {
  expect(errorOf(cli("t <n:int>"), "{name}")).toMatch('invalid value "{name}" for <n>');
});

describe("the French translation", () => {
  const namesIn = (text) => text.match(/\{\w+\}/g)?.sort() ?? [];

  test("has the texts that the source says, and no others, with the same names", () => {
    const source = readdirSync(join(root, "src"), { recursive: true })
      .filter((path) => path.endsWith(".ts"))
      .map((path) => readFileSync(join(root, "src", path), "utf8")).join("\n");
    const said = [...source.matchAll(/\bsay\(\s*(["'])(.*?)\1\s*[,)]/g)].map((match) => match[2]);
    expect(Object.keys(french).sort()).toEqual([...new Set(said)].sort());
    for (const [text, message] of Object.entries(french)) {
      if (typeof message === "string") expect(namesIn(message), text).toEqual(namesIn(text));
    }
  });

  test("sets help in French", () => {
    const app = cli("outil <fichier>", { messages: french })
      .option("--mode <m>", "Le mode", { choices: ["a", "b"], default: "a" });
    expect(app.help({ host: { stdout: {} } })).toBe(`Utilisation : outil [options] <fichier>

Options:
      --mode <m>  Le mode (choix : a, b; par défaut : a)
  -h, --help      Afficher cette aide`);
  });
});

// The program's own words, and a translation of every text, are in Cyrillic. So a Latin word is
// argsh's, and may only be the name of a built-in command, flag or system shell.
describe("under a whole translation no English is left", () => {
  const BUILT_IN =
    /--help|--version|--all|-[hV]\b|\b(help|history|clear|exit|quit|mode|completion|bash|zsh|fish|powershell|nushell)\b(?! mode)/g;
  const messages = Object.fromEntries(
    Object.keys(french).map((text) => [text, ["ж", ...text.match(/\{\w+\}/g) ?? []].join(" ")]),
  );
  const englishIn = (text) => text.replace(BUILT_IN, "").match(/[a-z]+/gi);

  function program() {
    const app = cli("т", { version: "1", messages }).option("-в", "", { count: true }).example(
      "а 1",
    );
    app.command("а <н:int> [имя]", "", { alias: "б" }).argument("имя", "", { default: "я" })
      .option("--цвет <ц>", "", { choices: ["к", "с"], env: "Ц", multiple: true, conflicts: "дом" })
      .option("--дом <д>", "", { requires: "ключ", match: /д/ }).option("--ключ <к:number>")
      .option("--ф.* <з>").option("-в <з>", "", { override: true });
    app.command("группа один", "", { default: true }).option("--надо", "", {
      required: true,
      env: "Н",
    });
    app.command("пусто внутри");
    app.command("там", "", { mode: "р" });
    app.command("тихо").action((_, ctx) => ctx.host.exitCode = 3);
    defaultsFrom(app.command("слой [н:int]"), () => ({ н: "ы" }));
    lazy(app, "лень", "", () => ({}));
    app.command("вопрос").action(async (_, ctx) => {
      progress(ctx, "п", { total: 2 }).stop();
      await ask(ctx).confirm("да?");
      await ask(ctx).multiselect("что?", ["к", "с"], { validate: () => false });
    });
    return completions(app);
  }

  test.each([
    ..."--help|а --help|группа --help|группа один --help|completion --help|пусто|тихоо|а|а ы|а 1.000"
      .split("|"),
    ..."а 1 я ы|а 1 я ы ы|а 1 --цвте|а 1 --цвет|а 1 --цвет -в|а 1 --цвет з|а 1 --цвет к --дом д"
      .split("|"),
    ..."а 1 --дом д|а 1 --дом ы|а 1 --ключ ы|а 1 --ф. 1|-в а 1|группа|группа --надо=ы|слой|лень|вопрос"
      .split("|"),
  ])("in %s", async (line) => {
    const { stdout, stderr } = await capture(program(), words(line));
    expect(stdout + stderr).toMatch("ж");
    expect(englishIn(stdout + stderr)).toBe(null);
  });

  test("in a script and a manual", async () => {
    const sh = shell(program(), { openModes: ["р"], mode: "о", keepGoing: true });
    const input = "help --all\nhelp exit\nhelp help\nexit 999\nтихо\nвопрос\nы\nа '";
    const { stdout, stderr } = await capture(sh, [], { input });
    expect(stderr.match(/^т: ж \d/gm)).toHaveLength(4);
    const app = program().remove("лень");
    expect(englishIn(stdout + stderr + await manual(app, "markdown"))).toBe(null);
  });

  test("at a prompt and in questions", async () => {
    const screen = new Console();
    const options = { host: screen.host, openModes: ["р"], mode: "о", completion: { max: 2 } };
    const ended = shell(askMissing(program()), options).start();
    for (
      const [typed, shown] of [
        ["\t", /ж 1 2 \d+$/],
        ["р" + ctrl("u") + ctrl("r") + "ы", /ж ы$/],
        [ctrl("g") + ctrl("c"), /\^C\nж\nт:о>$/],
        ["а\r", /\? <н>$/],
        ["ы\r", /✗ ж "ы"/],
        [ctrl("c"), /\nт:о>$/],
        ["вопрос\r", /да\? \(ж\/ж\)$/],
        ["ы\r", /✗ ж ж ж/],
        [ctrl("u") + "ж\r", /что\? +ж/],
        ["ы", / {2}ж$/],
        [ctrl("u") + "\r", /✗ ж$/],
        [ctrl("c"), /\nт:о>$/],
      ]
    ) {
      screen.type(typed);
      await screen.shows(shown);
    }
    screen.type(null);
    await ended;
    const written = screen.writes.join("").replace(/\x1b\[[\d;?]*\w|\^C/g, " ");
    expect(englishIn(written)).toBe(null);
  });
});
