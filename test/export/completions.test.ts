// Tab, pressed in the real shells.

import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { describe, expect, test } from "vitest";
import { capture, cli, completions, shell } from "../../mod.ts";
import { folder, lacks, library } from "../support/processes.ts";
import { ctrl, Pty } from "../support/terminal.ts";

const awkward = [
  "a b",
  "b'c",
  'c"d',
  "d$HOME",
  "e:f",
  "f=g",
  "g$(touch ran)`touch ran`",
  "h\\i*",
  "i!j;k&",
  "j漢字",
];

const source = `#!${process.execPath}
import("${library}").then(({ cli, completions, completePaths }) => {
  const app = cli("my-tool")
    .before((_, ctx) => ctx.command.name === "pick" || require("fs").writeFileSync("ran", ""));
  app.command("pick <item> [file]", "Choose one: $(touch ran)")
    .argument("item", "", { complete: ${JSON.stringify([...awkward, "k\nl", "k\x1b[2J"])} })
    .argument("file", "", { complete: completePaths })
    .option("--size <size>", "", { choices: ["small", "x:large"] })
    .option("--key <key>", "", { complete: [{ value: "part", more: true }] })
    .action(({ item, file, size, key }) => console.log("got " + JSON.stringify([item, file, size, key].filter(Boolean))));
  app.command("pin", "Keep it");
  completions(app).run();
});`;

const shells = [
  {
    name: "bash",
    command: ["bash", "--norc"],
    setUp: "PS1='$ '; source <(my-tool completion bash)",
  },
  {
    name: "zsh",
    command: ["zsh", "-f"],
    setUp: "PS1='$ '; autoload compinit; compinit -u; source <(my-tool completion zsh)",
  },
  {
    name: "fish",
    command: ["fish", "-N"],
    setUp:
      "function fish_prompt; echo '$ '; end; set fish_autosuggestion_enabled 0; my-tool completion fish | source",
  },
];

describe.each(shells)("in $name", ({ name, command, setUp }) => {
  async function open() {
    const cwd = folder({ "bin/my-tool": source, "my dir/file.txt": "" });
    const pty = new Pty(command, {
      cwd,
      columns: 200,
      env: { HOME: cwd, PATH: `${cwd}/bin:${process.env.PATH}` },
    });
    await pty.shows(/\S/);
    await pty.type(setUp + "\r");
    await pty.isAt("$ |");
    return Object.assign(pty, { hasRun: () => existsSync(join(cwd, "ran")) });
  }

  test.skipIf(lacks(name))(
    "what Tab inserts arrives as it is, and nothing is evaluated",
    async () => {
      const pty = await open();
      const cases = [
        ...["", "'", '"'].flatMap((mark) => awkward.map((item) => [`${mark}${item[0]}\t`, [item]])),
        ["a\\ \t", ["a b"]],
        ["e:\t", ["e:f"]],
        ["f=\t", ["f=g"]],
        ["k\t", ["k"]],
        ["x --si\ts\t", ["x", "small"]],
        ["x --size=x\t", ["x", "x:large"]],
        ["x --size=x:l\t", ["x", "x:large"]],
        ["x --key p\tly", ["x", "partly"]],
        ["'x y' my\tf\t", ["x y", "my dir/file.txt"]],
      ];
      for (const [typed, words] of cases) {
        await pty.type(`my-tool pic\t${typed}\r`);
        await pty.endsWith(`got ${JSON.stringify(words)}`, "$");
        await pty.enter("true");
      }
      expect(pty.hasRun()).toBe(false);
    },
  );

  test.skipIf(lacks(name))(
    "several matches are listed, with descriptions where the shell has them",
    async () => {
      const pty = await open();
      await pty.type("my-tool pi\t" + (name === "bash" ? "\t" : ""));
      await pty.shows(
        name === "bash" ? /pick +pin/ : /pick.*Choose one: \$\(touch ran\)[^]*pin.*Keep it/,
      );
      await pty.type(ctrl("c"));
      expect(pty.hasRun()).toBe(false);
    },
  );
});

test("completion needs no required option, runs no init, and sees a shell's commands only", async () => {
  const app = completions(cli("t").option("--token <t>", "", { required: true }));
  app.command("add", "", { init: (sh) => sh.log("init") });
  app.command("ask");
  app.command("admin", "", { mode: "admin" });
  expect(await capture(shell(app, { disabled: ["ask"] }), ["completion", "fish", "--", "a"]))
    .toEqual({ code: 0, stdout: "add\n", stderr: "" });
});
