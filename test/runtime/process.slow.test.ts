import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { quote } from "../../mod.ts";
import { fixture, folder, library, program, run, start, success } from "../support/processes.ts";
import { allRuntimes, bun, deno, node20, node22, node24 } from "../support/runtimes.js";
import { ctrl, keys, Pty } from "../support/terminal.ts";

const pipeline = (line, command, options) =>
  run(["bash", "-o", "pipefail", "-c", line.replace("%s", command.map(quote).join(" "))], options);

/** Reads 64 KiB at a time, each by a new process. */
const SLOW_READER = `while n=$(head -c 65536 | tee -a out | wc -c); [ $n -gt 0 ]; do :; done`;
const NON_BLOCKING = `perl -MFcntl -e 'fcntl STDOUT, F_SETFL, O_NONBLOCK; exec @ARGV'`;

describe.each(allRuntimes)("on $name", (runtime) => {
  const action = (code) =>
    runtime.command(program(`await argsh.cli().action(async (_, ctx) => { ${code} }).run();`));

  test("the words, the name and the exit code are the process's", async () => {
    const script = program(
      `argsh.cli("[words...]").action(({ words }, ctx) => ctx.log(words)).run(process.argv);`,
    );
    expect(await run([...runtime.command(script), "a b", "", "-5"])).toEqual(
      success("[ 'a b', '', '-5' ]\n"),
    );
    expect(await run([...runtime.command(script), "-x"])).toEqual({
      code: 2,
      stdout: "",
      stderr: 'app: unknown option "-x"\nUsage: app [words...]\n',
    });
  });

  test("an exit code that the action set is kept, and an earlier run's is not", async () => {
    expect((await run(action("process.exitCode = 7"))).code).toBe(7);
    const twice = program(`await argsh.cli().run(["-x"]); await argsh.cli().run([]);`);
    expect((await run(runtime.command(twice))).code).toBe(0);
  });

  test.each([["a slow", ""], ["a slow, non-blocking", NON_BLOCKING]])(
    "10 MB arrive whole through %s pipe",
    async (_, wrapper) => {
      const cwd = folder();
      const lineOf = (n) => `${n} é`.padEnd(n % 7 ? 99 : 5000, ".");
      const command = action(
        `for (let n = 0; n < 13_000; n++) ctx.log((${lineOf})(n)); throw new Error("end")`,
      );
      expect(await pipeline(`${wrapper} %s | (${SLOW_READER})`, command, { cwd })).toEqual({
        code: 1,
        stdout: "",
        stderr: "app: end\n",
      });
      const expected = Array.from({ length: 13_000 }, (_, n) => lineOf(n) + "\n").join("");
      expect([expected.length > 1e7, readFileSync(join(cwd, "out"), "utf8") === expected]).toEqual([
        true,
        true,
      ]);
    },
  );

  test.each(["ctx.log", "console.log"])("a closed pipe ends %s quietly", async (log) => {
    const command = action(
      `for (let n = 0; n < 300; n++) { ${log}("x".repeat(999)); await new Promise((go) => setTimeout(go)); }`,
    );
    expect(await pipeline("%s | head -c 1", command)).toEqual(success("x"));
  });

  test("a closed pipe ends an endless loop", async () => {
    const command = action(`for (;;) { ctx.log("y"); await new Promise((go) => setTimeout(go)); }`);
    expect(await pipeline("%s | head -1", command)).toEqual(success("y\n"));
  });

  test("a full disk is an error, not silence", async () => {
    expect(await pipeline("%s > /dev/full", action(`ctx.log("x")`))).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/space/i),
    });
  });

  const piped = runtime.command(fixture("shell.js"));

  test("a script from a file runs to its end", async () => {
    const cwd = folder({ script: "echo 1\n".repeat(20_000) + "exit 3" });
    expect(await pipeline("%s < script | uniq -c", piped, { cwd })).toEqual({
      code: 3,
      stdout: '  20000 ["1"]\n',
      stderr: "",
    });
  });

  test("exit ends the process while its input is still open", async () => {
    const { child, ended, printed } = start(piped);
    child.stdin.write("echo 1\n");
    await printed("1");
    child.stdin.write("exit 4\n");
    expect((await ended).code).toBe(4);
  });

  test("stop from a timer ends the process while it waits for input", async () => {
    const script = program(
      `const sh = argsh.shell(argsh.cli()); setTimeout(() => sh.stop(5), 20); await sh.run();`,
    );
    expect((await start(runtime.command(script)).ended).code).toBe(5);
  });

  test("after a question, the program can wait on stdin itself", async () => {
    const code = `await argsh.ask(ctx).text("Q?");
      process.stdin.on("data", (data) => ctx.log("got " + data)).resume();
      setTimeout(() => ctx.log("listening"));`;
    const { child, ended, printed } = start(action(code));
    child.stdin.write("answer\n");
    await printed("listening");
    child.stdin.end("more");
    expect(await ended).toEqual(success("listening\ngot more\n"));
  });

  test("Ctrl-C stops a script, even if the command takes it", async () => {
    const { child, ended, printed } = start(piped);
    child.stdin.end("wait\necho after\n");
    await printed("waiting");
    child.kill("SIGINT");
    expect(await ended).toEqual({ code: "SIGINT", stdout: "waiting\naborted\n", stderr: "" });
  });

  test.each([["line", "yes | tr -d '\\n'", "the line is longer than 16 MiB"], [
    "quote",
    `(echo "echo '"; yes ${"y".repeat(99)})`,
    "unclosed ' quote",
  ]])(
    "an endless %s is refused under a cap on memory",
    async (_, source, message) => {
      const { code, stderr } = await pipeline(
        `${source} 2>/dev/null | (ulimit -d 1500000; %s); exit \${PIPESTATUS[-1]}`,
        piped,
      );
      expect([code, stderr]).toEqual([2, `t: line 1: ${message}\n`]);
    },
  );
});

test("a script of 1,000,000 lines runs in a small heap, with a slow reader", async () => {
  const command = [node24.path, "--max-old-space-size=24", fixture("shell.js")];
  const cwd = folder();
  expect(
    await pipeline(
      `(yes 'echo 123456789' || :) | head -1000000 | %s | (${SLOW_READER}); uniq -c out`,
      command,
      { cwd },
    ),
  )
    .toEqual(success('1000000 ["123456789"]\n'));
});

test.each([[node20, "--input-type=module"], [node24, "--input-type=module"], [bun, "--silent"]])(
  "under -e no word is lost on $name",
  async ({ path }, flag) => {
    const code =
      `import { cli } from "${library}"; console.log(cli("[w...]").parse().args.w.join())`;
    expect(await run([path, flag, "-e", code, "a", "b"])).toEqual(success("a,b\n"));
  },
);

// Electron cannot run here. These follow its documentation of `process`.
test.each([
  ["a packaged app", "process.argv.splice(1, 1);", {}],
  ["an app that was given as a script", "process.defaultApp = true;", {}],
  ["a packaged app that acts as Node", "", { ELECTRON_RUN_AS_NODE: "1" }],
])("in a stand-in for Electron, %s gets all its words", async (_, setUp, env) => {
  const script = program(`process.versions.electron = "30.0.0"; ${setUp}
    console.log(argsh.cli("[w...]").parse().args.w.join(), argsh.getopt({}).args.join());`);
  expect(await run([...node20.command(script), "a", "b"], { env })).toEqual(success("a,b a,b\n"));
});

test("on Deno a variable that may not be read is unset", async () => {
  const script = program(
    `argsh.cli().option("-x <x>", "", { env: "X" }).action(({ x }, ctx) => ctx.ok(x)).run();`,
  );
  const env = { X: "set", FORCE_COLOR: "1" };
  expect((await run(deno.command(script), { env })).stdout).toMatch(/^\x1b\[32m✓.*undefined/);
  expect(await run(deno.command(script, ["--allow-env=X"]), { env: { X: "set" } })).toEqual(
    success("✓ set\n"),
  );
});

test("a write that the stream refuses is the command's error, and does not end the process", async () => {
  const script = program(`const app = argsh.cli("t");
    app.command("bad").action((_, ctx) => ctx.host.stdout.write({}));
    app.command("good").action((_, ctx) => ctx.log("alive"));
    await argsh.shell(app, { keepGoing: true }).run();`);
  expect(await run(node24.command(script), { input: "bad\ngood\n" }))
    .toEqual({ code: 1, stdout: "alive\n", stderr: expect.stringMatching(/^t: line 1: .*chunk/) });
});

// The other tests on a pty leave out this version.
test("on Node 22 a shell edits a line, takes Ctrl-C, and restores the terminal", async () => {
  const script = `before=$(stty -g); "$@"; [ "$before" = "$(stty -g)" ] && echo restored`;
  const pty = new Pty(["bash", "-c", script, "-", ...node22.command(fixture("shell.js"))]);
  await pty.isAt("t> |");
  await pty.enter(`echo b${keys.left}a`);
  await pty.endsWith('["ab"]', "t>");
  await pty.type("wait\r");
  await pty.endsWith("waiting");
  await pty.type(ctrl("c"));
  await pty.endsWith("^Caborted", "t>");
  await pty.type(ctrl("d"));
  await pty.endsWith("restored");
});

test.each([node20, bun])(
  "on $name a made-up process.argv may have an empty script",
  async (runtime) => {
    const script = program(`process.argv = ["", "", "--port", "80"];
    const { args } = argsh.cli("t [file]").option("--port <n>").parse();
    console.log(JSON.stringify([args, argsh.getopt({ port: { args: 1 } })]));`);
    expect(await run(runtime.command(script)))
      .toEqual(success('[{"port":"80"},{"port":"80","args":[]}]\n'));
  },
);
