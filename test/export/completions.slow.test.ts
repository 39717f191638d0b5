// Tab, pressed in the real shells.

import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { describe, expect, test } from "vitest";
import { capture, cli, completions, shell } from "../../mod.ts";
import { condaFolder } from "../support/conda.js";
import { condaShells } from "../support/runtimes.js";
import { folder, lacks, library, run } from "../support/processes.ts";
import { ctrl, keys, Pty } from "../support/terminal.ts";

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
  "l,m’n",
];

const source = `#!${process.execPath}
import("${library}").then(({ cli, completions, completePaths }) => {
  const app = cli("my-tool")
    .before((_, ctx) => ["pick", "read"].includes(ctx.command.name) || require("fs").writeFileSync("ran", ""));
  app.command("pick <item> [file]", "Choose one: $(touch ran)")
    .argument("item", "", { complete: ${JSON.stringify([...awkward, "k\nl", "k\x1b[2J"])} })
    .argument("file", "", { complete: completePaths })
    .option("--size <size>", "", { choices: ["small", "x:large"] })
    .option("--key <key>", "", { complete: [{ value: "part", more: true }] })
    .action(({ item, file, size, key }) => console.log("got " + JSON.stringify([item, file, size, key].filter(Boolean))));
  app.command("pin", "Keep it");
  app.command("read <file> [count:int]").option("--out <file>").option("--size <size>", "", { choices: ["big"] })
    .action(({ file, count, out, size }) => console.log("got " + JSON.stringify([file, count, out, size].filter(Boolean)).replace('"./', '"')));
  completions(app).run();
});`;

const shells = [
  {
    name: "bash",
    command: ["bash", "--norc"],
    setUp: `PS1='$ '; eval "$(my-tool completion bash)"`,
  },
  {
    // A stand-in for the bash 3.2 of macOS.
    name: "bash without compopt",
    isVariant: true,
    command: ["bash", "--norc"],
    setUp: `PS1='$ '; enable -n compopt; eval "$(my-tool completion bash)"`,
  },
  {
    name: "zsh",
    command: ["zsh", "-f"],
    setUp: "PS1='$ '; autoload compinit; compinit -u; source <(my-tool completion zsh)",
  },
  {
    name: "zsh, from a file on $fpath",
    isVariant: true,
    command: ["zsh", "-f"],
    setUp: "PS1='$ '; my-tool completion zsh > bin/_my-tool; " +
      "fpath=(~/bin $fpath); autoload compinit; compinit -u",
  },
  {
    name: "fish",
    command: ["fish", "-N"],
    setUp:
      "function fish_prompt; echo '$ '; end; set fish_autosuggestion_enabled 0; my-tool completion fish | source",
  },
  {
    name: "PowerShell",
    command: [join(condaFolder(condaShells.pwsh), "bin/pwsh"), "-NoProfile", "-NoLogo"],
    setUp: "function prompt { '$ ' }; Set-PSReadLineOption -PredictionSource None; " +
      "Set-PSReadLineKeyHandler Ctrl+o MenuComplete; " +
      "my-tool completion powershell | Out-String | Invoke-Expression",
    isPosix: false,
    blank: "a` ",
    listing: [ctrl("o"), /pick +pin[^]*Choose one: \$\(touch ran\)/],
  },
  {
    name: "nushell",
    command: [join(condaFolder(condaShells.nu), "bin/nu"), "--no-config-file", "--no-history"],
    setUp: "source tool.nu; $env.PROMPT_COMMAND = '$'; $env.PROMPT_INDICATOR = ' '; " +
      "$env.PROMPT_COMMAND_RIGHT = ''",
    isPosix: false,
    blank: "'a ",
  },
];

/** Nushell drops a Tab that comes among other keys, and shows an empty menu until it is closed. */
async function typeInSteps(pty, typed) {
  const isEmptyMenu = () => pty.text.includes("NO RECORDS FOUND");
  for (const [index, part] of typed.split("\t").entries()) {
    if (index) {
      const before = pty.line;
      await pty.type("\t");
      await pty.until(() => expect(pty.line !== before || isEmptyMenu()).toBe(true));
      if (isEmptyMenu()) await pty.type(keys.escape);
      await pty.until(() => expect(isEmptyMenu()).toBe(false));
    }
    await pty.type(part);
    await pty.until(() => expect(pty.line).toContain(part.split(keys.backspace).at(-1) + "|"));
  }
}

describe.each(shells)(
  "in $name",
  ({ command, setUp, isVariant, listing, isPosix = true, blank = "a\\ " }) => {
    const [shellName] = command;
    const isNushell = shellName.endsWith("/nu");

    async function open() {
      const cwd = folder({ "bin/my-tool": source, "my dir/file.txt": "", "surplus": "" });
      const pty = new Pty(command, {
        cwd,
        columns: 200,
        env: {
          HOME: cwd,
          PATH: `${cwd}/bin:${process.env.PATH}`,
          T: `${cwd}/bin`,
          POWERSHELL_TELEMETRY_OPTOUT: "1",
          POWERSHELL_UPDATECHECK: "Off",
        },
      });
      await pty.shows(/\S/);
      // Nushell reads a sourced file before it runs the line.
      if (isNushell) {
        writeFileSync(
          join(cwd, "tool.nu"),
          (await run([join(cwd, "bin/my-tool"), "completion", "nushell"])).stdout,
        );
      }
      await pty.type(setUp + "\r");
      await pty.isAt("$ |");
      /** Types a line, and waits for the program to say that it got these words. */
      const gives = async (typed, words) => {
        await (isNushell ? typeInSteps(pty, typed) : pty.type(typed));
        await pty.type("\r");
        await pty.endsWith(`got ${JSON.stringify(words)}`, "$");
        await pty.enter("");
      };
      return Object.assign(pty, { gives, home: cwd, hasRun: () => existsSync(join(cwd, "ran")) });
    }

    test.skipIf(lacks(shellName))(
      "what Tab inserts arrives as it is, and nothing is evaluated",
      async () => {
        const pty = await open();
        const marks = isVariant ? [] : ["", "'", '"'];
        const cases = [
          ...marks.flatMap((mark) => awkward.map((item) => [`${mark}${item[0]}\t`, [item]])),
          [blank + "\t", ["a b"]],
          ["e:\t", ["e:f"]],
          ["f=\t", ["f=g"]],
          ["k\t", ["k"]],
          ["x --si\ts\t", ["x", "small"]],
          ["x --size=x\t", ["x", "x:large"]],
          ["x --size=x:l\t", ["x", "x:large"]],
          ["x --key p\tly", ["x", "partly"]],
          ["'x y' my\tf\t", ["x y", "my dir/file.txt"]],
        ];
        for (const [typed, words] of cases) await pty.gives(`my-tool pic\t${typed}`, words);
        expect(pty.hasRun()).toBe(false);
      },
    );

    test.skipIf(lacks(shellName))(
      "the shell offers files where the program has no offer",
      async () => {
        const pty = await open();
        await pty.gives("my-tool read sur\t", ["surplus"]);
        await pty.gives("my-tool read my\tf\t", ["my dir/file.txt"]);
        await pty.gives("my-tool read x --out sur\t", ["x", "surplus"]);
        await pty.gives("my-tool read x --out=sur\t", ["x", "surplus"]);
        await pty.gives("my-tool pick x --key p\tly", ["x", "partly"]);
        await pty.gives("my-tool pick x ~/sur\t", ["x", `${pty.home}/surplus`]);
        // A completer, choices and a number type each say what fits, so no file is offered.
        await pty.gives("my-tool pick su\t", ["su"]);
        const erase = keys.backspace.repeat(2);
        await pty.gives(`my-tool read x --size su\t${erase}big`, ["x", "big"]);
        await pty.gives(`my-tool read x su\t${erase}2`, ["x", 2]);
      },
    );

    test.skipIf(lacks(shellName))("a redirection takes a file, and is no argument", async () => {
      const pty = await open();
      if (!isPosix) {
        const sign = isNushell ? "e>" : "2>";
        await pty.gives(`my-tool pick x ${sign} sur\t`, ["x"]);
        return expect(existsSync(join(pty.home, "sur"))).toBe(false);
      }
      await pty.gives("my-tool pick x < sur\t", ["x"]);
      await pty.gives("my-tool pick x <sur\t", ["x"]);
      // Fish hands over the file of a redirection as a word like any other.
      if (shellName !== "fish") await pty.gives("my-tool pick 2>/dev/null e\t", ["e:f"]);
    });

    test.skipIf(lacks(shellName))("the program may be named by a path or an alias", async () => {
      const pty = await open();
      if (!isPosix) return await pty.gives("./bin/my-tool pic\te\t", ["e:f"]);
      for (const path of ["./bin", "~/bin", "$T"]) {
        await pty.gives(`${path}/my-tool pic\te\t`, ["e:f"]);
      }
      await pty.enter("alias m=my-tool; alias p='my-tool pick'");
      if (shellName === "bash") await pty.enter("complete -o default -F _my_tool_complete m p");
      await pty.gives("m pic\te\t", ["e:f"]);
      await pty.gives("p e\t", ["e:f"]);
    });

    test.skipIf(lacks(shellName))(
      "several matches are listed, with descriptions where the shell has them",
      async () => {
        const pty = await open();
        const [key, listed] = listing ??
          (shellName === "bash"
            ? ["\t\t", /pick +pin/]
            : ["\t", /pick.*Choose one: \$\(touch ran\)[^]*pin.*Keep it/]);
        await pty.type("my-tool pi" + key);
        await pty.shows(listed);
        await pty.type(ctrl("c"));
        expect(pty.hasRun()).toBe(false);
      },
    );
  },
);

test.skipIf(lacks("bash"))(
  "in bash, a value after = completes behind sudo as it does without",
  async () => {
    const cwd = folder({ "bin/my-tool": source, "bin/sudo": '#!/bin/sh\nexec "$@"' });
    const pty = new Pty(["bash", "--norc"], {
      cwd,
      env: { PS1: "$ ", HOME: cwd, PATH: `${cwd}/bin:${process.env.PATH}` },
    });
    await pty.isAt("$ |");
    await pty.enter(
      '. /usr/share/bash-completion/bash_completion; eval "$(my-tool completion bash)"',
    );
    await pty.type("sudo my-tool read x --size=\t");
    await pty.isAt("$ sudo my-tool read x --size=big |");
  },
);

test("completion needs no required option, runs no init, and sees a shell's commands only", async () => {
  const app = completions(cli("t").option("--token <t>", "", { required: true }));
  app.command("add", "", { init: (sh) => sh.log("init") });
  app.command("ask");
  app.command("admin", "", { mode: "admin" });
  expect(await capture(shell(app, { disabled: ["ask"] }), ["completion", "fish", "--", "a"]))
    .toEqual({ code: 0, stdout: "add\n", stderr: "" });
});

test("the command's own words can be translated", async () => {
  const messages = {
    "<shell>": "<Schale>",
    "Print a completion script": "Gibt ein Skript aus",
    "In bash or zsh, eval its output. In fish, pipe it to source.": "Mit eval laden.",
  };
  const app = completions(cli("t", { messages }));
  const { stdout } = await capture(app, ["completion", "--help"]);
  expect(stdout).toMatch(/completion <Schale>.*Gibt ein Skript aus.*Mit eval laden.* {2}<Schale>/s);
  expect((await capture(app, ["completion"])).stderr).toMatch("missing argument <Schale>");
  expect((await capture(app, ["completion", "x"])).stderr).not.toMatch("<shell>");
});
