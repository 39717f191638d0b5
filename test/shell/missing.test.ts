import { expect, test } from "vitest";
import { askMissing, capture, cli, defaultsFrom, shell } from "../../mod.ts";
import { errorOf } from "../support/parsing.ts";
import { Console, ctrl, keys } from "../support/terminal.ts";

const show = (args, ctx) => ctx.log(JSON.stringify(args));

function deploy() {
  const app = askMissing(cli("t"));
  app.command("up <region> <service> <count:int> [note]")
    .argument("region", "Where", { choices: ["eu", "us"] })
    .argument("service", "Which", { complete: (_, { region }) => [`web-${region}`] })
    .action(show);
  return app;
}

/** Runs a program on a terminal, and types each answer once its question shows. */
async function converse(app, argv, ...turns) {
  const screen = new Console();
  const ended = app.run(argv, { host: screen.host });
  for (const [question, answer] of turns) {
    await screen.shows(question);
    screen.type(answer);
  }
  return { code: await ended, screen };
}

test("it asks by description, choices, completer and checks, for required values alone", async () => {
  const { code, screen } = await converse(
    deploy(),
    ["up"],
    ["? Where", keys.down + "\r"],
    ["? Which", "\r"],
    ["✗ expected <service>", "w\t" + keys.backspace + "\r"],
    ["? <count>", "x\r"],
    ['✗ invalid value "x" for <count> (expected a whole number)', ctrl("u") + "2\r"],
  );
  await screen.endsWith('{"region":"us","service":"web-us","count":2}');
  expect(code).toBe(0);
});

test("lists, tuples and flags are asked for, and each parse and action runs once", async () => {
  const steps = [];
  const app = cli("t <files...>")
    .option("--at <x:int> <y:int>", "", { required: true })
    .option("--kinds <k>", "", { required: true, multiple: true, choices: ["a", "b"] })
    .option("--sure", "Sure?", { required: true })
    .option("--id <id>", "", {
      required: true,
      parse: () => steps.push("parse"),
      action: () => steps.push("action"),
    })
    .action(show);
  const { screen } = await converse(
    askMissing(app),
    [],
    ["? <files...>", "a 'b c'\r"],
    ["? --at", "1 2\r"],
    ["? --kinds", " \r"],
    ["? Sure?", "y\r"],
    ["? --id", "x\r"],
  );
  await screen.endsWith('{"files":["a","b c"],"at":[1,2],"kinds":["a"],"sure":true,"id":1}');
  expect(steps).toEqual(["parse", "action"]);
});

test("of options that excuse each other, it asks for one", async () => {
  const app = cli("t").option("--file <f>", "", { required: true, conflicts: "url" })
    .option("--url <u>", "", { required: true }).action(show);
  const { screen } = await converse(askMissing(app), [], ["Which one?", keys.down + "\r"], [
    "? --url",
    "x\r",
  ]);
  await screen.endsWith('{"url":"x"}');
});

test("a layer of defaults comes first, whenever it was added", async () => {
  const app = defaultsFrom(deploy(), () => ({ region: "eu", count: 1 }));
  const { screen } = await converse(app, ["up"], ["? Which", "db\r"]);
  await screen.endsWith("✓ Which db", '{"region":"eu","service":"db","count":1}');
});

test("Ctrl-C runs no action, and a shell goes on", async () => {
  const { code, screen } = await converse(deploy(), ["up"], ["? Where", ctrl("c")]);
  expect([code, screen.text.includes("region")]).toEqual([130, false]);
  const session = await converse(shell(deploy()), [], ["t>", "up\r"], ["? Where", ctrl("c")], [
    /\nt>$/,
    "exit 3\r",
  ]);
  expect(session.code).toBe(3);
});

test("with no terminal, and for parse, the usage error stays", async () => {
  expect(await capture(deploy(), ["up"], { input: "eu\n" }))
    .toMatchObject({ code: 2, stderr: expect.stringMatching(/^t: missing argument <region>\n/) });
  expect(errorOf(deploy(), "up")).toBe("missing-argument: missing argument <region>");
});
