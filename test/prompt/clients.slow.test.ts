// The scaffolder and the chat client, and what keeps questions safe on a real terminal.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { describe, expect, test } from "vitest";
import { example, folder, program, run } from "../support/processes.ts";
import { node20, runtimes } from "../support/runtimes.js";
import { alt, ctrl, keys, paste, Pty } from "../support/terminal.ts";

describe.each(runtimes)("on $name", (runtime) => {
  const commandOf = (script) => runtime.command(script, ["-A"]);

  test("the scaffolder leaves a record of its answers, as the manual shows", async () => {
    const cwd = folder();
    const pty = new Pty(commandOf(example("create.js")), { cwd });
    const answer = async (question, typed) => {
      await pty.shows(question);
      await pty.type(typed);
    };
    await answer("? Project name?", "Shop\r");
    await answer("✗ use small letters", `${keys.home}${keys.delete}s\r`);
    await answer("? Template?", "\r");
    await answer("? Port?", "\r");
    await answer("? Token?", "hunter22\r");
    await answer("? Features?", keys.down);
    await pty.shows("❯ ○ Tests");
    await pty.until(() =>
      expect(readFileSync(example("../questions.md"), "utf8")).toContain(pty.text)
    );
    await pty.type(" \r");
    await answer("? Create it?", "y");
    expect(await pty.ended).toBe(0);
    expect(pty.rows).toEqual([
      "✓ Project name? shop",
      "✓ Template? Server",
      "✓ Port? 3000",
      "✓ Token? ••••••••",
      "✓ Features? TypeScript, Tests",
      "✓ Create it? yes",
      "✓ Created shop. Next: cd shop",
    ]);
    expect(JSON.parse(readFileSync(join(cwd, "shop/package.json"), "utf8")).config)
      .toEqual({ template: "server", port: 3000, chosen: ["typescript", "tests"] });
  });

  test("the scaffolder takes its answers from a pipe", async () => {
    const cwd = folder();
    const { code } = await run(commandOf(example("create.js")), {
      cwd,
      input: "lib\n2\nt\ntests\ny\n",
    });
    expect([code, existsSync(join(cwd, "lib/.env"))]).toEqual([0, true]);
  });

  test("the chat client streams exactly, and Ctrl-C stops the reply and keeps the draft", async () => {
    const pty = new Pty(commandOf(example("chat.js")), { reflowCursorLine: false });
    const idle = "Alt-Enter adds a line · /quit leaves";
    await pty.endsWith("you>", idle);
    await pty.type(paste("if (a) {\n\treturn 漢;") + alt("\r") + "}\r");
    await pty.endsWith(
      "You said:",
      "        if (a) {",
      "                return 漢;",
      "        }",
      "you>",
      idle,
    );
    await pty.type("count\r");
    await pty.shows(/count 1 2/);
    await pty.type("a draft");
    await pty.endsWith("you> a draft", "Replying · Ctrl-C stops it");
    await pty.type(ctrl("c"));
    await pty.endsWith(
      expect.stringMatching(/^ {8}count 1 2[ \d]* \[stopped\]$/),
      "you> a draft",
      idle,
    );
    await pty.type(ctrl("u") + "/quit\r");
    expect([await pty.ended, pty.text.includes("leaves")]).toEqual([0, false]);
  });

  describe("keys that wait in the terminal while a command works", () => {
    async function typeAhead(question, typed) {
      const script = program(`const app = argsh.cli("t");
        app.command("go").action(async (_, ctx) => {
          const signalled = new Promise((resolve) => process.once("SIGUSR2", resolve));
          ctx.log("working");
          await signalled;
          ctx.log("got", await argsh.ask(ctx).${question});
        });
        argsh.shell(app).run();`);
      const pty = new Pty(commandOf(script));
      await pty.isAt("t> |");
      await pty.type("go\r");
      await pty.endsWith("working");
      await pty.type(typed + "ec");
      await pty.shows(/ec$/);
      process.kill(pty.process.pid, "SIGUSR2");
      await pty.shows("? Q?");
      return pty;
    }

    test("do not answer a question, and go to the next prompt", async () => {
      const pty = await typeAhead('confirm("Q?", { default: true })', "\r");
      await pty.type("n\r");
      await pty.endsWith("✓ Q? no", "got false", "t> ec");
    });

    test("are dropped before a secret", async () => {
      const pty = await typeAhead('secret("Q?")', "hunter2\r");
      await pty.type("typed\r");
      await pty.endsWith(
        expect.stringMatching(/^! .* dropped$/),
        "✓ Q? ••••••••",
        "got typed",
        "t>",
      );
    });
  });
});

test("a Node with small ICU, whose segmenter would crash, edits without it", async () => {
  const pty = new Pty(node20.command(program(`
    Object.defineProperty(process, "config", { value: { variables: { icu_small: true } } });
    Intl.Segmenter = class { segment = () => process.kill(process.pid, "SIGSEGV") };
    await argsh.readLine();`)));
  await pty.isAt("> |");
  await pty.type(`é👨‍👩‍👧漢${keys.left}${keys.backspace}`);
  await pty.isAt("> é|漢");
});
