import { describe, expect, test } from "vitest";
import { capture, cli, shell } from "../../mod.ts";
import { success } from "../support/processes.ts";
import { Console, ctrl, keys, paste } from "../support/terminal.ts";

function client(evaluator = {}, options = {}) {
  const app = cli("t").option("--db <file>");
  app.command("list [kind]").action(({ kind = "all" }, ctx) => ctx.log(`list ${kind}`));
  app.command(".tables").action((_, ctx) => ctx.log("tables"));
  const sh = shell(app, {
    ...options,
    evaluator: {
      run: (text, ctx) => ctx.log(JSON.stringify(text)),
      isComplete: (text) => text.endsWith(";"),
      complete: ["orders", "naïve", "limit"],
      ...evaluator,
    },
  });
  return { app, sh };
}

const script = (input, ...settings) => capture(client(...settings).sh, [], { input });
const statements = (...texts) => success(texts.map((text) => JSON.stringify(text) + "\n").join(""));
const failure = (code, stderr) => ({ code, stdout: "", stderr });

function open(evaluator, options) {
  const screen = new Console();
  client(evaluator, { host: screen.host, ...options }).sh.start();
  return screen;
}

function fail() {
  throw new Error("broken");
}

describe("in a script", () => {
  test.each([
    "-- drop table t;",
    "# it's \\\n;",
    '  "list"  --help ;',
    "select a,\n  list\n\nexit\nfrom t;",
    "--db x list;",
    "list;",
  ])("%j arrives as it was typed", async (text) => {
    expect(await script(`\n${text}\n  \nnext;`)).toEqual(statements(text, "next;"));
  });

  test("a line that starts with a command's name is read as ever", async () => {
    expect(await script(" list 'a\nb'\n.tables\nexit\nno;")).toEqual(
      success("list a\nb\ntables\n"),
    );
  });

  test("with no isComplete, each line is a statement", async () => {
    expect(await script("a\n'b", { isComplete: undefined })).toEqual(statements("a", "'b"));
  });

  test("isCommand overrules the first word, unless it gives undefined", async () => {
    const isCommand = (line) => line.startsWith(".") || (line.endsWith(";") ? false : undefined);
    expect(await script("list a;\nlist b\n.tabels", { isCommand })).toEqual({
      code: 2,
      stdout: '"list a;"\nlist b\n',
      stderr: 't: line 3: unknown command ".tabels" (did you mean ".tables"?)\n',
    });
  });

  test("an unfinished last statement is an error, and does not run", async () => {
    expect(await script("\ndelete\nfrom t\n")).toEqual(
      failure(2, "t: line 2: the statement is unfinished\n"),
    );
  });

  test.each(["run", "isComplete", "isCommand"])("an error of %s names the line", async (name) => {
    expect(await script("\na\n;\nlist", { [name]: fail })).toEqual(
      failure(1, "t: line 2: broken\n"),
    );
  });

  test("the program's options, hooks and handlers apply, and onCommand hears of it", async () => {
    const events = [];
    const run = (_, { line }) => Promise.reject(new RangeError(line));
    const { app, sh } = client({ run }, { onCommand: (event) => events.push(event) });
    app.before(({ db }, ctx) => ctx.log(db)).catch(RangeError, () => 5);
    expect(await capture(sh, ["--db", "x"], { input: "a\n;" })).toMatchObject({
      code: 5,
      stdout: "x\n",
    });
    expect(events).toMatchObject([{ line: "a\n;", code: 5, error: { message: "a\n;" } }]);
  });

  test("exec runs a statement as it is, complete or not", async () => {
    const { app, sh } = client();
    app.command("count").action(() => sh.exec("select\nlist"));
    expect(await capture(sh, [], { input: "count" })).toEqual(statements("select\nlist"));
  });
});

test.each([
  [["select 1"], statements("select 1")],
  [["select 1", "--db", "x"], statements("select 1")],
  [["--", "-- a\nb"], statements("-- a\nb")],
  [["--db", "x", "list", "a"], success("list a\n")],
  [["select", "1"], failure(2, expect.stringContaining('unexpected argument "1"'))],
  [["--help"], success(expect.stringContaining("Usage: t"))],
])("from argv, %j", async (argv, result) => {
  expect(await capture(client().sh, argv)).toEqual(result);
});

test("from argv, an error of isCommand is a failure, and no rejection", async () => {
  expect(await capture(client({ isCommand: fail }).sh, ["a"])).toEqual(failure(1, "t: broken\n"));
});

describe("at the prompt", () => {
  test.each([
    ["typed", "select a,\r  list\rfrom t;\r"],
    ["pasted", paste("select a,\n  list\nfrom t;") + "\r"],
  ])("a statement that is %s is one text and one history entry", async (_, typed) => {
    const screen = open();
    screen.type(typed, "history\r");
    await screen.endsWith(
      "t> select a,",
      "...   list",
      "... from t;",
      String.raw`"select a,\n  list\nfrom t;"`,
      "t> history",
      String.raw`1  select a,\n  list\nfrom t;`,
      "2  history",
      "t>",
    );
  });

  test("an earlier line can be changed, and Ctrl-C drops them all", async () => {
    const screen = open();
    screen.type("a\rb", ctrl("c"), "xlist\r", keys.up, keys.delete, "\r");
    await screen.endsWith("t> a", "... b^C", "t> list", "...", "list all", "t>");
  });

  test("a key of the author's may finish a statement on a further line", async () => {
    const screen = open({}, { keys: { "ctrl-o": (line) => line.text += ";" } });
    screen.type("a\rb" + ctrl("o") + "\r");
    await screen.endsWith(String.raw`"a\nb;"`, "t>");
  });

  test("a paste may mix statements and commands, and end in an open one", async () => {
    const screen = open();
    screen.type(paste("a;\nlist\nb") + "\r", ";\r");
    await screen.endsWith('"a;"', "list all", String.raw`"b\n;"`, "t>");
  });

  test.each([
    ["select * from ord\t", "t> select * from orders |"],
    ["count(ord\t", "t> count(orders |"],
    ["a,o.naï\t", "t> a,o.naïve |"],
    ["a\rlis\t\t", "... lis|"],
    ["a\rli\t", "... limit |"],
    [`a ord b${keys.left.repeat(2)}\t`, "t> a orders |b"],
    ["lis\t", "t> list |[kind]"],
    ["lim\t", "t> limit |"],
    [".t\t", "t> .tables |"],
  ])("after %j the line is %j", async (typed, line) => {
    const screen = open();
    screen.type(typed);
    await screen.isAt(line);
  });

  test("the completer gets the name and the statement so far, and may be async", async () => {
    const complete = (word, before) => Promise.resolve([word + JSON.stringify(before)]);
    const screen = open({ complete });
    screen.type(paste("a;\nb\n(c") + "\t");
    await screen.isAt(String.raw`... (c"b\n(c" |`);
  });

  test("a statement is no mistake, and has only the evaluator's colours", async () => {
    const screen = open({ highlight: (text) => text.replace("b", "\x1b[35mb\x1b[0m") });
    screen.type(paste("list\na b\nlist"));
    await screen.until(() =>
      expect([[3, 0], [4, 1], [6, 1], [4, 2]].map((at) => screen.cell(...at).getFgColor()))
        .toEqual([2, -1, 5, -1])
    );
  });

  test.each([["isComplete", "\r"], ["isCommand", "\r"], ["complete", "\t"]])(
    "when %s throws, the text stays",
    async (name, key) => {
      const screen = open({ [name]: fail }, { hint: false, highlight: false });
      screen.type("a b" + key);
      await screen.endsWith("t> a b", "✗ broken");
      screen.type("c");
      await screen.isAt("t> a bc|");
    },
  );

  test("when run throws, Up brings the statement back", async () => {
    const screen = open({ run: fail });
    screen.type("a\r;\r", keys.up);
    await screen.endsWith("t: broken", "t> a", "... ;");
  });

  test.each([
    ["typed", (text) => text.replaceAll("\n", "\r")],
    ["pasted", paste],
  ])("each line that is %s is asked about at most twice", async (_, enter) => {
    let calls = 0;
    const screen = open({
      run: (text, ctx) => ctx.log(`${text.length} characters`),
      isComplete(_, line) {
        calls++;
        return line === ";";
      },
    }, { hint: false, highlight: false });
    screen.type(enter("a\n".repeat(1999) + ";") + "\r");
    await screen.endsWith("3999 characters", "t>");
    expect(calls).toBe(4000);
  });
});
