// The programs in docs/examples.

import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { split } from "../mod.ts";
import { example, folder, lacks, library, run, start, success } from "./support/processes.ts";
import { bun, deno, node20, node24, runtimes } from "./support/runtimes.js";
import { ctrl, Emulator, keys, Pty } from "./support/terminal.ts";
import { tsc } from "./support/typescript.ts";

describe.each(runtimes)("the task list on $name", (runtime) => {
  const tasks = runtime.command(example("tasks.js"), ["-A"]);
  const home = () => ({ env: { TASKS_HOME: folder() } });
  const dialogue = [
    ["add -p low -t home buy milk", '✓ Added "buy milk"'],
    ["add -p high 漢字 report", '✓ Added "漢字 report"'],
    ["tag add work 漢字 report", '✓ Tagged "漢字 report" #work'],
    ["done buy milk", '✓ Finished "buy milk"'],
    ["ls --all", "[ ] 漢字 report  high #work", "[x] buy milk  low #home"],
    ["drop buy milk", '✓ Dropped "buy milk"'],
    ["trash@list", "[-] buy milk"],
  ];

  test("gives the same results from argv, from a script and at the prompt", async () => {
    const homes = [home(), home(), home()];
    const pty = new Pty(tasks, homes[2]);
    await pty.isAt("tasks> |");
    for (const [line, ...rows] of dialogue) {
      expect(await run([...tasks, ...split(line)], homes[0])).toEqual(
        success(rows.join("\n") + "\n"),
      );
      await pty.type(line + "\r");
      await pty.endsWith(`tasks> ${line}`, ...rows, "tasks>");
    }
    const input = dialogue.map(([line]) => line).join("\n");
    expect(await run(tasks, { ...homes[1], input })).toEqual(
      success(dialogue.flatMap(([, ...rows]) => rows).join("\n") + "\n"),
    );
    const files = homes.map(({ env }) => readFileSync(join(env.TASKS_HOME, "tasks.json"), "utf8"));
    expect(files).toEqual(Array(3).fill(files[0]));
  });

  test("has a wizard, completes its titles, reports a timer, and remembers", async () => {
    const options = home();
    const pty = new Pty(tasks, options);
    for (
      const [shown, typed] of [["tasks>", "new\r"], ["Title?", "don't stop\r"], [
        "❯ normal",
        keys.up + "\r",
      ], ["○ work", " \r"]]
    ) {
      await pty.shows(shown);
      await pty.type(typed);
    }
    await pty.endsWith(`✓ Added "don't stop"`, "tasks>");
    await pty.type("timer 0.001 d\t\rls");
    await pty.endsWith(`• Time is up for "don't stop"`, "tasks> ls");
    await pty.type("\r");
    await pty.endsWith("[ ] don't stop  high #home", "tasks>");
    await pty.type("timer 60\r");
    await pty.endsWith("✓ Timer set for 60 min", "tasks>");
    await pty.type(ctrl("d"));
    expect(await pty.ended).toBe(0);

    const again = new Pty(tasks, options);
    await again.isAt("tasks> |");
    await again.type(keys.up);
    await again.isAt("tasks> timer 60| [title]");
  });
});

test("the task list shows a bar for a task's timer", async () => {
  const pty = new Pty(node20.command(example("tasks.js")), { env: { TASKS_HOME: folder() } });
  await pty.isAt("tasks> |");
  await pty.type("timer 60 tea\r");
  await pty.endsWith("✓ Timer set for 60 min", expect.stringMatching(/░ +0% tea/), "tasks>");
});

test("the task list does what a first try means", async () => {
  const dialogue = [
    ["add buy milk -p low", '✓ Added "buy milk"'],
    ["add mom's gift --tag 'my home' --priority high", `✓ Added "mom's gift"`],
    [`add "don't stop" -t work`, `✓ Added "don't stop"`],
    ["done Milk", '✓ Finished "buy milk"'],
    ["rm stop", `✓ Dropped "don't stop"`],
    ["list -a | sort", "[ ] mom's gift  high #my home", "[x] buy milk  low"],
  ];
  const input = dialogue.map(([line]) => line).join("\n");
  expect(await run(node20.command(example("tasks.js")), { input, env: { TASKS_HOME: folder() } }))
    .toEqual(success(dialogue.flatMap(([, ...rows]) => rows).join("\n") + "\n"));
});

describe("the SQL client", () => {
  const sql = node24.command(example("sql.js"));
  const SCHEMA =
    "create table orders (id, name);\ninsert into orders values (1, 'a;b'), (2, null);\n";

  async function shop() {
    const cwd = folder({ editor: "#!/bin/sh\nsed -i 's/+$/+ 41 as sum;/' \"$1\"" });
    const options = { cwd, env: { SQL_HISTORY: join(cwd, "history"), EDITOR: "./editor" } };
    expect(await run([...sql, "-d", "db"], { ...options, input: SCHEMA })).toEqual(success(""));
    return options;
  }

  async function open() {
    const pty = new Pty([...sql, "-d", "db"], await shop());
    await pty.isAt("db> |");
    return pty;
  }

  test("runs a statement from argv, and a script with comments and a trigger", async () => {
    const options = await shop();
    expect(await run([...sql, "select * from orders", "-d", "db", "-m", "csv"], options)).toEqual(
      success("id,name\n1,a;b\n2,\n"),
    );
    const input = [
      "-- drop table orders;",
      "create trigger t after delete on orders begin",
      "  insert into orders values (3, '",
      ".tables;');",
      "end;",
      "delete from orders where id = 1; select name from orders where id = 3; -- two",
      "delete from orders",
    ].join("\n");
    expect(await run([...sql, "-d", "db"], { ...options, input })).toEqual({
      code: 2,
      stdout: "name\n----------\n\\n.tables;\n",
      stderr: "sql: line 7: the statement is unfinished\n",
    });
  });

  test("completes tables and columns in a statement of several lines", async () => {
    const pty = await open();
    await pty.type("select count(na\t) from ord\t\rwhere i\t");
    await pty.shows(/\n {2}id +orders\n/);
    await pty.type("d > 0;\r");
    await pty.endsWith(
      "db> select count(name) from orders",
      "...> where id > 0;",
      "count(name)",
      "-----------",
      "1",
      "db>",
    );
    await pty.type(".tabels\r.t\t\r");
    await pty.endsWith(
      'sql: unknown command ".tabels" (did you mean ".tables"?)',
      "db> .tables",
      "orders",
      "db>",
    );
  });

  test.skipIf(lacks("less"))("opens a statement in the editor, and pages a result", async () => {
    const pty = await open();
    await pty.type("select 1 +" + ctrl("x") + ctrl("e"));
    await pty.isAt("db> select 1 + 41 as sum;|");
    await pty.enter("", "db> |");
    await pty.type(".last csv | less\r");
    await pty.endsWith("sum", "42", "(END)");
    await pty.type("q");
    await pty.endsWith("42", "db> .last csv | less", "db>");
  });
});

test.each(runtimes)(
  "the operations tool asks, shows jobs and connects on $name",
  async (runtime) => {
    const pty = new Pty(runtime.command(example("ops.js"), ["-A"]));
    const bar = (name) => expect.stringMatching(new RegExp(`^ [█░]+ +\\d+% ${name}`));
    await pty.isAt("ops> |");
    await pty.type("deploy --takes 600\r");
    await pty.shows(/Service[^]*worker/);
    await pty.type(keys.down + "\r");
    await pty.shows(/Environment[^]*prod/);
    await pty.type("\r");
    await pty.endsWith(bar("web → staging"), "ops>");

    await pty.type("deploy api -e prod -y --takes 0.2\rconn");
    await pty.endsWith("✓ api is live in prod", bar("web"), "ops> conn");
    await pty.type("\ta\t\r");
    await pty.endsWith(bar("web"), "ops@alpha>");
    await pty.type("logs | head -1\r");
    await pty.endsWith("alpha web: request 1", bar("web"), "ops@alpha>");
    await pty.type("logs\r");
    await pty.shows("request 2");
    await pty.type(ctrl("c"));
    await pty.endsWith(bar("web"), "ops@alpha>");
    await pty.type(ctrl("d"));
    await pty.endsWith("• Disconnected from alpha", bar("web"), "ops>");

    await pty.type("cancel \t\r");
    await pty.endsWith("ops> cancel web", "✗ web: cancelled", "ops>");
    await pty.type(ctrl("d"));
    expect(await pty.ended).toBe(0);
  },
);

test.each(runtimes)("the socket example serves two sessions at once on $name", async (runtime) => {
  const server = start(runtime.command(example("socket.js"), ["-A"]));
  const port = Number(/:(\d+)/.exec(await server.printed("no authentication"))[1]);
  const [one, two] = [0, 1].map(() => {
    const client = new Emulator();
    const socket = connect(port, "127.0.0.1").setEncoding("utf8").on(
      "data",
      (text) => client.show(text),
    );
    onTestFinished(() => void socket.on("error", () => {}).destroy());
    return Object.assign(client, { socket, type: (text) => socket.write(text) });
  });
  one.type("add 5\rmode admin\r");
  two.type("add 1\rreset\r");
  await one.endsWith("total 5", "counter> mode admin", "counter:admin>");
  await two.endsWith("total 1", "counter> reset", 'counter: unknown command "reset"', "counter>");
  two.socket.destroy();
  one.type("res\t\r");
  await one.endsWith("total 0", "counter:admin>");
});

const from = (name) => node20.command(example(`from/${name}.js`));
const printed = (stdout, code = 0, stderr = "") => ({ code, stdout, stderr });
const matching = (pattern) => expect.stringMatching(pattern);
const json = (value) => JSON.stringify(value) + "\n";

test.each([
  [
    "commander",
    "o big ham egg -vvst4 -c --no-sauce --note a --note b --tip 1 --tip 2 --sides x,y --coupon SAVE",
    printed(json({
      size: "big",
      toppings: ["ham", "egg"],
      verbose: 2,
      trace: false,
      table: 4,
      spicy: true,
      cheese: true,
      crust: "thin",
      sauce: false,
      note: ["a", "b"],
      tip: 3,
      sides: ["x", "y"],
      coupon: "SAVE",
    })),
  ],
  ["commander", "order big", printed("sorry (missing-option): missing option --table\n", 64)],
  ["commander", "order big -t1 --coupon x", printed(matching(/invalid-value/), 64)],
  ["commander", "--trace", printed("• before menu\n• tracing\nmargherita\n• after menu\n")],
  ["commander", "recipe", printed("basil\n")],
  ["commander", "sushi rolls", printed("we have no sushi rolls\n")],
  ["commander", "deliver --fast 1 High St", printed("racing to 1 High St\n")],
  ["commander", "-r", printed("2.0.0\n")],
  [
    "commander",
    "-?",
    printed(
      matching(/^Usage: pizza <command> \[toppings and more\](?!.*recipe).*Open daily\.\n$/s),
    ),
  ],
  ["commander", "manual", printed(matching(/^Usage: pizza.*Open daily/s))],
  [
    "cac",
    "build a b --env.A.b 1 --external x --external y --clearScreen --what",
    printed(
      "about to build\n" + json({
        files: ["a", "b"],
        env: { A: { b: "1" } },
        external: ["x", "y"],
        clearScreen: true,
        unknown: ["--what"],
      }),
    ),
  ],
  ["cac", "--help", printed(matching(/COMMANDS:.*EXAMPLES:\n {2}bundle build --env/s))],
  ["sade", "remote add up url --depth 1", printed("up url 2\n")],
  ["sade", "--help", printed(matching(/remote add <name> <url> +Add a remote\.\n/))],
  ["sade-single", "www -p 1", printed("www on 1\n")],
  [
    "stdio",
    "in -qo out --size 1 2 -f a -f b --labels x y",
    printed(json({
      out: "out",
      size: [1, 2],
      filter: ["a", "b"],
      labels: ["x", "y"],
      quiet: true,
      args: ["in"],
    })),
  ],
  ["stdio", "-o out", printed("", 2, matching(/^stdio: missing argument/))],
  ["shellcraft", "where --region eu", printed("• using eu\neu\n")],
  ["shellcraft", "db@vacuum", printed("✓ tidy\n")],
])("from %s: %s", async (name, line, expected) => {
  expect(await run([...from(name), ...split(line)])).toEqual(expected);
});

test.each([["print", printed("null\n", 0, matching(/missing option --out/))], [
  "throw",
  printed("caught missing-option\n"),
]])(
  "from stdio: %s on failure",
  async (ON_FAILURE, expected) =>
    expect(await run(from("stdio"), { env: { ON_FAILURE } })).toEqual(expected),
);

describe("from covenus-commander", () => {
  const source = example("from/covenus-commander.ts");

  async function compiled(...flags) {
    const text = readFileSync(source, "utf8").replace(
      '"argsh"',
      JSON.stringify(new URL(library).pathname),
    );
    const place = folder({ "store.mts": text });
    expect(await tsc("--skipLibCheck", ...flags, join(place, "store.mts"))).toEqual(success(""));
    return node20.command(join(place, "store.mjs"));
  }

  test.each([
    ["standard decorators", () => compiled()],
    ["experimentalDecorators", () => compiled("--experimentalDecorators")],
    ["Deno", () => deno.command(source, ["-E"])],
    ["Bun", () => bun.command(source)],
  ])("with %s", async (_, prepare) => {
    const command = await prepare();
    const store = (line, env) => run([...command, ...split(line)], { env });
    expect(await store("take pens -n 2 --desk B12")).toEqual(printed("3 left\n"));
    expect(await store("take pens --desk 12")).toEqual(printed("", 2, matching(/as in B12/)));
    expect(await store("take pens -n 0")).toEqual(printed("", 3, "✗ count: at least one\n"));
    expect(await store("take pens -n 9")).toEqual(printed("", 4, "! reordering pens\n"));
    expect(await store("take ink")).toEqual(
      printed("", 1, "✗ no such item: ink; ask the caretaker\n"),
    );
    expect(await store("audit", { DEBUG: "1" })).toEqual(
      printed("", 1, matching(/missing\n +at /)),
    );
    expect(await store("take --help")).toEqual(printed(matching(/Closed on Sundays/)));
  });
});

/** Each step is what to type, and the rows that the screen must then end with. */
async function converse(command, prompt, steps, code = 0) {
  const pty = new Pty(command);
  await pty.endsWith(prompt);
  for (const [typed, ...rows] of steps) {
    await pty.type(typed);
    if (rows.length) await pty.endsWith(...rows);
  }
  expect(await pty.ended).toBe(code);
}

test("from comrade", () =>
  converse(from("comrade"), "chat>", [
    ["post w\tl\tit's  noon\r", "✓ work/lunch: it's  noon", "chat>"],
    ["join a b --c\r", "joined a, left over: b,--c", "chat>"],
    ["nope\r", '• "nope" gave 2', "chat>"],
    ["status\r", "here", "chat>"],
    ["leave 0.05\rstatus", "zzz", "✗ connection lost", "chat:away> status"],
    ["\r", "away", "chat:away>"],
    [ctrl("c"), "Press Ctrl-C again, or Ctrl-D, to exit.", "chat:away>"],
    [ctrl("c")],
  ], 130));

test("from corporal", async () => {
  await converse(from("corporal"), "guest$", [
    ["balance\r", 'bank: unknown command "balance"', "guest$"],
    ["history\r", 'bank: unknown command "history"', "guest$"],
    ["login ann\r", "ann$"],
    ["balance 'a\r", "ann$ balance 'a", "   >"],
    ["'\r", "120 coins", "ann$"],
    [
      "help balance\r",
      "Payments of today may be missing.",
      "",
      "Options:",
      "  -h, --help  Show this help",
      "ann$",
    ],
    ["clear\rquit\r"],
  ]);
  expect(await run(from("corporal"), { input: "login root\nlogin ann" })).toEqual(
    printed("", 77, "✗ root may not sign in\n"),
  );
});

test("from readcommand", () =>
  converse(from("readcommand"), "first>", [
    [keys.up + " 'a\rb'\r", '["open","door","a\\nb"]', ">"],
    ["cl\t", "> close"],
    ["w\t", "> close window"],
    ["\r", '["close","window"]', ">"],
    [ctrl("c"), "> ^C", "interrupted"],
  ]));

test.each([
  ["menu", [
    ["dep\t\t", "red> Deploy-w", "* …-web (the site)", "- …-worker (the queue)", "  1-2 of 3"],
    ["\r\r", "red: Deploy-web", "blue>"],
    [keys.up + "token 1\r", "blue: token 1", "red>"],
    [keys.up, "red> Deploy-web  [11/20]"],
    ["0123456789\r", "✗ at most 20 characters", "red> Deploy-web 0123456789 [21/20]"],
    [ctrl("u") + "\r" + keys.up + "x", "blue> x [1/20]"],
  ]],
  ["list", [[
    "dep\t",
    "- …-web (the site)      - …-worker (the queue)  - …-wiki (the notes)",
    "red> Deploy-w [8/20]",
  ]]],
  ["inline", [["deploy-wo", "red> deploy-worker"], [keys.right, "red> Deploy-worker  [14/20]"]]],
])(
  "from inquirer-command-prompt, in the %s style",
  (style, steps) =>
    converse([...from("inquirer-command-prompt"), style], "red>", [...steps, [
      ctrl("u") + ctrl("d"),
    ]]),
);

test("from shellcraft", async () => {
  await converse([...from("shellcraft"), "--region", "eu"], "craft>", [
    ["where\r", "• using eu", "craft> where", "eu", "craft>"],
    ["plug\rhello\r", "hello", "craft>"],
    ["unplug\r", "goodbye", "craft>"],
    ["hello\r", 'craft: unknown command "hello" (did you mean "help"?)', "craft>"],
    ["help --all\r", "In db mode:", "  db@vacuum  Tidy the database", "craft>"],
    ["mode db\rvacuum\r", "✓ tidy", "craft:db>"],
    ["tick\rsetup", "tock", "craft:db> setup"],
    ["\r", "? Name? (demo)"],
    ["\r", "? Public? (y/N)"],
    ["y\r", "✓ demo is public", "craft:db>"],
    [ctrl("d")],
  ]);
  expect(await run([...from("shellcraft"), "setup"], { input: "x\n\n" })).toEqual(
    printed("✓ x is private\n"),
  );
});
