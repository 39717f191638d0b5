// The programs in docs/examples/from for yargs, vorpal, inquirer and node:readline.

import { join } from "node:path";
import { expect, test } from "vitest";
import { split } from "../../mod.ts";
import { example, folder, run, success } from "../support/processes.ts";
import { node20 } from "../support/runtimes.js";
import { ctrl, keys, Pty } from "../support/terminal.ts";

const from = (name) => node20.command(example(`from/${name}.js`));

test("from yargs: a config file, a variable, a list and a derived value", async () => {
  const config = join(folder({ "c.json": '{ "level": 9, "user": "ann" }' }), "c.json");
  const argv = ["a", "b", "out", "--full", "--config", config, "--skip", "*.o", "*.a"];
  const args = { from: ["a", "b"], to: "out", level: 9, skip: ["*.o", "*.a"], account: "ann" };
  expect(await run([...from("yargs"), ...argv], { env: { BACKUP_TOKEN: "t" } }))
    .toEqual(success(JSON.stringify(args) + "\n"));
});

test.each([
  ["a b", 2, /--full or --since/],
  ["a b --full --since 2020", 2, /cannot be used with/],
  ["a b --since soon", 2, /invalid value "soon"/],
  ["copy a b --full --user ann", 2, /--user .* --token/],
  ["a a --full", 1, /a cannot be copied to itself/],
])("from yargs: %s is refused", async (line, code, message) => {
  expect(await run([...from("yargs"), ...split(line)]))
    .toEqual({ code, stdout: "", stderr: expect.stringMatching(message) });
});

test("from vorpal: completion, a question, a pipe, Ctrl-C, a mode and a catch-all", async () => {
  const pty = new Pty(from("vorpal"));
  await pty.isAt("zoo$ |");
  await pty.type("feed z\t");
  await pty.shows("feed zebra");
  await pty.type("oats -k 20\r");
  await pty.shows("That much?");
  await pty.type("y\r");
  await pty.endsWith("✓ the zebra got 20 kg of oats", "zoo$");
  await pty.type("ls | sort\r");
  await pty.endsWith("lemur", "lion", "zebra", "zoo$");
  await pty.type("watch\r");
  await pty.shows("watching");
  await pty.type(ctrl("c"));
  await pty.isAt("zoo$ |");
  await pty.enter("parrot", "parrot> |");
  await pty.type("it's me\r");
  await pty.endsWith("it's me! it's me!", "parrot>");
  await pty.enter("exit", "zoo$ |");
  await pty.type("fly away\r");
  await pty.endsWith("nobody here can fly", "zoo$");
  await pty.type(ctrl("d"));
  expect(await pty.ended).toBe(0);
});

test("from inquirer: each kind of question, and a spinner that leaves nothing", async () => {
  const pty = new Pty(from("inquirer"));
  for (
    const [shown, typed] of [
      ["my-app", "2\r"],
      ["Port?", "x\r"],
      [/\? Port\?.*\n✗ a number is needed/, keys.backspace + "\r"],
      ["TypeScript", keys.down + "\r"],
      ["○ test", ` ${keys.down} \r`],
      ["Private?", "y\r"],
      ["Token?", "hush\r"],
    ]
  ) {
    await pty.shows(shown);
    await pty.type(typed);
  }
  await pty.endsWith("✓ my-app2:8080 in ts, with lint and test", "• the token has 4 characters");
  expect(await pty.ended).toBe(0);
  expect(pty.writes.join("")).toMatch(/Installing|Linking/);
  expect(pty.text).not.toMatch(/Installing|Linking|hush/);
});

test("from node:readline: history, completion, a key, Ctrl-C and Ctrl-D", async () => {
  const pty = new Pty(from("readline"));
  await pty.isAt("Your name? |");
  await pty.enter("ann", "ann> |");
  await pty.type(keys.up + ctrl("o") + "\r");
  await pty.endsWith("ann said HELLO", "ann>");
  await pty.type("g\t\r");
  await pty.endsWith("ann said goodbye", "ann>");
  await pty.type(ctrl("c"));
  await pty.endsWith("Ctrl-D leaves", "ann>");
  await pty.type(ctrl("d"));
  expect(await pty.ended).toBe(0);
  expect(await run(from("readline"), { input: "bo\nhi\n" })).toEqual(success("bo said hi\nbye\n"));
});
