import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { capture, cli, redirection, shell } from "../../mod.ts";
import { bundleOf } from "../bench/sizes.js";
import { fixture, folder, lacks, run, success } from "../support/processes.ts";
import { deno, node20, runtimes } from "../support/runtimes.js";
import { ctrl, Pty } from "../support/terminal.ts";

const commandOf = (runtime, flags = ["--allow-write", "--allow-read", "--allow-run"]) =>
  runtime.command(fixture("redirection.js"), flags);

/** Runs a script in a new folder, and gives the files that are there afterwards too. */
async function script(command, input, before = {}) {
  const cwd = folder(before);
  const result = await run(command, { input, cwd, env: { HOME: cwd } });
  const files = readdirSync(cwd, { withFileTypes: true }).filter((entry) => entry.isFile())
    .map(({ name }) => [name, readFileSync(join(cwd, name), "utf8")]);
  return { ...result, files: Object.fromEntries(files) };
}

async function open(runtime, files) {
  const pty = new Pty(commandOf(runtime), { cwd: folder(files) });
  await pty.isAt("t> |");
  return pty;
}

describe.each(runtimes)("on $name", (runtime) => {
  const command = commandOf(runtime);

  test("> replaces, >> appends, and | runs the system shell", async () => {
    const input = "echo a > f\necho b>>f\necho > 'e e'\necho 2 '$(1)' | sort | sed \"s,^,$0 ,\"";
    expect(await script(command, input, { "f": "older", "e e": "older" })).toEqual({
      ...success("/bin/sh $(1)\n/bin/sh 2\n"),
      files: { "f": "a\nb\n", "e e": "" },
    });
  });

  test("a pipeline follows the system shell's quotes, and reads a real pipe", async () => {
    const input =
      `echo 'a\\b' | tr -d "\\\\" 2>/dev/null\necho b a | sort /dev/stdin # it's\necho c | sed '\ns/c/d/'`;
    expect(await script(command, input)).toMatchObject(success("ab\na\nb\nd\n"));
  });

  test("takes all that the command prints to stdout, without colour", async () => {
    const { files, ...result } = await script(command, "exec every > f\necho after");
    expect(result).toEqual({ code: 0, stdout: "after\n", stderr: "! warning\n" });
    expect(files.f).toMatch(/^✓ ctx\nconsole { n: 1 }\n┌[^\x1b]*┘\nsh\nbytes\nhex\n$/);
  });

  test("a job that outlives its command prints to neither that file nor a later one", async () => {
    expect(await script(command, "job > f\nwake > g")).toEqual({
      ...success("job's ctx\njob's console\n"),
      files: { f: "started\n", g: "woke\n" },
    });
  });

  test("a reader that has had enough stops the command, and the script goes on", async () => {
    expect(await script(command, "rows | head -1\nrows 50000 | tail -1")).toMatchObject(
      success("row 1\nrow 50000\n"),
    );
  });

  test.each(["pipe", "callback", "host"])(
    "a reader sets the pace of a writer that waits: %s",
    async (way) => {
      const input = `flood ${way} | head -c 1 >/dev/null\nflood ${way} | wc -c`;
      expect(await script(command, input)).toMatchObject({
        code: 0,
        stdout: "20000000\n",
        stderr: "! held back\n",
      });
    },
  );

  test("all that a piped stream holds when its command ends goes to the pipeline", async () => {
    expect(await script(command, "fill 3 2 | wc -c\nfill 500 10000 | wc -c"))
      .toMatchObject(success("6\n5000000\n"));
  });

  test.skipIf(lacks("less"))("a pager has the keys until it ends", async () => {
    const pty = await open(runtime);
    await pty.type("rows 100 | cat | less\r");
    await pty.endsWith("row 23", ":");
    await pty.type("j");
    await pty.endsWith("row 24", ":");
    await pty.type("q");
    await pty.isAt("t> |");
  });

  test("a pager that outlives Ctrl-C keeps the terminal, however often that is pressed", async () => {
    const pty = await open(runtime, {
      pager: 'trap "" INT; cat; read key </dev/tty; echo "<$key>"',
    });
    await pty.type("rows 1 | cat | sh pager\r");
    await pty.endsWith("row 1");
    for (const count of [1, 2, 3]) {
      await pty.type(ctrl("c"));
      await pty.endsWith("^C".repeat(count));
    }
    await pty.type("q\r");
    await pty.endsWith("^C^C^Cq", "<q>", "t>");
  });

  test("Ctrl-C ends the command and its pipeline, and the terminal is as it was", async () => {
    const pty = await open(runtime);
    await pty.type("rows | sh -c 'stty -echo </dev/tty; echo reading; cat >/dev/null'\r");
    await pty.endsWith("reading");
    await pty.type(ctrl("c"));
    await pty.isAt("t> |");
    await pty.type("echo | stty -a </dev/tty | grep -o '.echo '\r");
    await pty.endsWith(" echo", "t>");
  });
});

const onNode = (input, files) => script(commandOf(node20), input, files);

test.each([
  [`echo '|' ">" a\\|b "\\" > f"`, '|\n>\na\\|b\n" > f\n'],
  ["say a > f | b", "a > f | b\n"],
  ["say > f", "> f\n"],
  [`say "a"|"b"`, "a|b\n"],
  ["# echo > f", ""],
  ["exec 'echo a > f'", "a\n>\nf\n"],
])("in %j the signs are text", async (line, stdout) => {
  expect(await onNode(line)).toEqual({ ...success(stdout), files: {} });
});

test.each([
  ["ehco > f", 2, 'unknown command "ehco"'],
  ["rows x > f", 2, 'invalid value "x"'],
  ["rows x > new", 2, 'invalid value "x"'],
  ["ehco | tee f", 2, 'unknown command "ehco"'],
  ["fail > f", 3, "no"],
  ["> f", 2, 'unknown command ">"'],
  ["every >", 2, "the name of one file must follow >"],
  ["every > f g", 2, "the name of one file must follow >"],
  ["every >f|cat", 2, "the name of one file must follow >"],
  ["every >>> f", 2, "the name of one file must follow >"],
  ["every >&2", 2, "the name of one file must follow >"],
  ["every 2> f", 2, "only the standard output can be redirected"],
  ["every | ", 2, "a command must follow |"],
  ["every || rm f", 2, "a command must follow |"],
  ["every > 'f", 2, "unclosed ' quote"],
  ["every > no/f", 1, 'cannot write to "no/f": ENOENT'],
  ["every > .", 1, 'cannot write to ".": EISDIR'],
  ["rows > /dev/full", 1, 'cannot write to "/dev/full": ENOSPC'],
  ["echo a | exit 7", 7, "failed with exit code 7"],
])("%j fails, and changes no file", async (line, code, message) => {
  const { stderr, ...result } = await onNode(line, { f: "kept" });
  expect(result).toEqual({ code, stdout: "", files: { f: "kept" } });
  expect(stderr.slice(0, `t: line 1: ${message}`.length)).toBe(`t: line 1: ${message}`);
});

test("help is redirected too, ~ is the home folder, and ctx.line is the whole line", async () => {
  expect((await onNode("rows --help > ~/f\n line  >g")).files).toEqual({
    f: expect.stringMatching(/^Usage: rows/),
    g: " line  >g\n",
  });
});

test("neither argv nor a custom host redirects", async () => {
  expect(await script([...commandOf(node20), "echo", ">", "f"], "")).toEqual({
    ...success(">\nf\n"),
    files: {},
  });
  const app = cli("t [words...]").action(({ words }, ctx) => ctx.log(words.join()));
  expect(await capture(shell(app, { redirect: redirection() }), [], { input: "a | cat" })).toEqual(
    success("a,|,cat\n"),
  );
});

test("a redirect that is not redirection() is refused", () => {
  expect(() => shell(cli("t"), { redirect: true })).toThrow("write redirect: redirection()");
});

test("only a program that imports it carries it", () => {
  const carries = (names) =>
    ["/bin/sh", "async_hooks", "readdirSync"].map((part) => String(bundleOf(names)).includes(part));
  expect(carries("cli, shell")).toEqual([false, false, false]);
  expect(carries("cli, shell, redirection")).toEqual([true, true, true]);
});

test("a sub-shell in a redirected command shows its prompt, and its output is redirected", async () => {
  const pty = await open(node20);
  await pty.type("sub | tr a-z A-Z\r");
  await pty.isAt("in> |");
  await pty.type("hello\rexit\r");
  // The pipeline and the sub-shell's second prompt print in either order.
  await pty.shows(/HELLO\n(in>\n)?t>$/);
});

test("on Deno, a redirected console formats values as Deno's own does", async () => {
  const text = '{ "%s": "a" } b 1 -0 [ 2n ] null\nc=3 d\n\n';
  expect(await script(commandOf(deno), "values\nvalues > f")).toEqual({
    ...success(text),
    files: { f: text },
  });
});

test("Deno names the permission that it lacks, before the action runs", async () => {
  expect((await script(commandOf(deno, []), "every > f\nevery | cat")).stderr).toBe(
    't: line 1: cannot write to "f": Deno needs --allow-write for f\n' +
      "t: line 2: Deno needs --allow-run for /bin/sh\n",
  );
});

test("the tail is no mistake, Tab completes its file, and a completion's signs are quoted", async () => {
  const pty = await open(node20, { "my notes": "" });
  await pty.type("line >m\t");
  await pty.until(() =>
    expect([pty.line, ...[3, 8, 9].map((column) => pty.cell(column).getFgColor())])
      .toEqual(["t> line >my\\ notes |", 2, -1, -1])
  );
  await pty.type(ctrl("u") + "echo a\tx\t\r");
  await pty.endsWith("a|b", "x > y", "t>");
});

test("a question comes before the pipeline starts", async () => {
  const pty = await open(node20);
  await pty.type("greet | echo started && tr a-z A-Z\r");
  await pty.isAt("? Name? |");
  await pty.type("ann\r");
  await pty.endsWith("✓ Name? ann", "started", "ANN", "t>");
});

test("a second Ctrl-C leaves a command that ignores the first", async () => {
  const pty = await open(node20);
  await pty.type("deaf | cat\r");
  await pty.endsWith("waiting");
  await pty.type(ctrl("c"));
  await pty.shows("ignoring");
  await pty.type(ctrl("c"));
  await pty.isAt("t> |");
  await pty.type("every\r");
  await pty.endsWith("bytes", "hex", "t>");
});
