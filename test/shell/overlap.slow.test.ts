// Lines, timers, children and signals that overlap, in real processes.

import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { describe, expect, test } from "vitest";
import { quote } from "../../mod.ts";
import { fixture, folder, lacks, program, run, success } from "../support/processes.ts";
import { node20, runtimes } from "../support/runtimes.js";
import { ctrl, keys, Pty } from "../support/terminal.ts";

const shellWith = (code) =>
  program(`const app = argsh.cli("t");
    app.command("echo <word>").action(({ word }, ctx) => ctx.log(word));
    app.command("pid").action((_, ctx) => ctx.log("pid", String(process.pid)));
    ${code}
    argsh.shell(app, { redirect: argsh.redirection() }).run();`);

describe.each(runtimes)("on $name", (runtime) => {
  const commandOf = (script) => runtime.command(script, ["-A"]);

  test("under timers, redirections and Ctrl-C, each line keeps its code and its output", async () => {
    const job = fc.record({
      giver: fc.constantFrom("typed", "file", "pipe", "timer"),
      way: fc.constantFrom("set", "throw", "nest", "interrupt"),
      code: fc.nat(3),
      wait: fc.nat(8),
    }).filter(({ giver, way }) => !(giver === "timer" && way === "interrupt"));
    const seed = Number(process.env.FUZZ_SEED ?? 1);
    const jobs = fc.sample(job, { seed, numRuns: 60 }).map((one, at) => ({ ...one, id: `j${at}` }));
    const cwd = folder();
    const pty = new Pty(commandOf(fixture("overlap.js")), { cwd, env: { NO_COLOR: "1" } });
    await pty.isAt("t> |");
    for (const { giver, id, way, code, wait } of jobs) {
      const line = `job ${id} ${way} ${code} ${wait}`;
      const tail = { file: `> ${id}`, pipe: `| cat > ${id}` }[giver] ?? "";
      await pty.enter(giver === "timer" ? `later ${wait * 3} ${line}` : `${line} ${tail}`);
    }
    await pty.enter("join");
    await pty.type(ctrl("d"));
    expect(await pty.ended).toBe(0);

    const printed = (rows, id) => rows.filter((row) => row.replace("-inner", "") === id);
    for (const { giver, id, way, code } of jobs) {
      const inner = way === "nest" ? Array(3).fill(`${id}-inner`) : [];
      const own = [id, id, ...inner, id];
      const isRedirected = giver === "file" || giver === "pipe";
      expect(printed(pty.rows, id)).toEqual(isRedirected ? [] : own);
      if (isRedirected) expect(readFileSync(join(cwd, id), "utf8")).toBe(own.join("\n") + "\n");
      expect(pty.rows).toContain(`! ${id} ${way === "interrupt" ? 130 : code}`);
    }
  });

  test.each([
    ["throws", 'throw new argsh.CliError("no")'],
    ["sets its host's code", "ctx.host.exitCode = 1"],
    ["sets the process's code", "process.exitCode = 1"],
  ])("a run that %s does not fail the one beside it", async (_, failure) => {
    const script = program(`const app = argsh.cli("t");
      app.command("ok").action(() => new Promise((resolve) => setTimeout(resolve, 5)));
      app.command("fail").action((_, ctx) => { ${failure} });
      console.log(String(await Promise.all([app.run(["ok"]), app.run(["fail"])])));`);
    expect(await run(commandOf(script))).toMatchObject({ code: 1, stdout: "0,1\n" });
  });

  test.each([["app.run()"], ['argsh.shell(app).run(["wait"])'], ["argsh.shell(app).start()"]])(
    "an action that never settles fails under %s",
    async (start) => {
      const script = program(`const app = argsh.cli("t");
        app.command("wait", "", { default: true }).action(() => new Promise(() => {}));
        ${start};`);
      expect(await run(commandOf(script), { input: "wait\n" })).toEqual({
        code: 1,
        stdout: "",
        stderr: "t: the command awaits something that can never happen\n",
      });
    },
  );

  describe("a pipeline that ends stdout", () => {
    const script = () =>
      shellWith(`import { createReadStream } from "node:fs";
        import { pipeline } from "node:stream/promises";
        app.command("cat").action(() => pipeline(createReadStream("f"), process.stdout));`);

    test("does not end a script", async () => {
      const cwd = folder({ f: "text\n" });
      const input = "cat\ncat\ncat > g\necho after\n";
      expect(await run(commandOf(script()), { cwd, input })).toEqual(
        success("text\ntext\nafter\n"),
      );
      expect(readFileSync(join(cwd, "g"), "utf8")).toBe("text\n");
    });

    test("does not end the prompt", async () => {
      const pty = new Pty(commandOf(script()), { cwd: folder({ f: "text\n" }) });
      await pty.isAt("t> |");
      for (const line of ["cat", "cat", "echo after"]) await pty.enter(line);
      await pty.endsWith("t> cat", "text", "t> cat", "text", "t> echo after", "after", "t>");
    });
  });

  test("a pipeline's output comes after what a slow reader has yet to take", async () => {
    const script = shellWith('app.command("big").action((_, { log }) => log("x".repeat(3e5)));');
    const command = ["sh", "-c", '"$@" | (sleep 0.5; cat)', "-", ...commandOf(script)];
    const { stdout } = await run(command, { input: "big\necho END | cat\n" });
    expect(stdout.indexOf("END")).toBe(300_001);
  });

  test("a named pipe is written, and Ctrl-C ends the wait for its reader or for room", async () => {
    const cwd = folder();
    execFileSync("mkfifo", ["f"], { cwd });
    const script = shellWith(`app.command("big").action((_, ctx) => {
      ctx.log("x".repeat(3e5));
      ctx.warn("written");
    });`);
    const pty = new Pty(commandOf(script), { cwd });
    await pty.isAt("t> |");
    await pty.type("big > f\r");
    await pty.isAt("|");
    // The key could come while the terminal is still raw, and would then be for the next prompt.
    process.kill(pty.process.pid, "SIGINT");
    await pty.endsWith("t> big > f", "t>");
    const counted = run(["wc", "-c", "f"], { cwd });
    await pty.enter("big > f", "t> |");
    expect((await counted).stdout).toBe("300001 f\n");
    run(["sh", "-c", "exec sleep 300 < f"], { cwd });
    await pty.type("big > f\r");
    await pty.endsWith("! written");
    await pty.type(ctrl("c"));
    await pty.isAt("t> |");
    expect(readdirSync(cwd)).toEqual(["f"]);
  });

  test.skipIf(lacks("less"))(
    "SIGTERM ends a pager too, and the terminal is as it was",
    async () => {
      const script = `before=$(stty -g); "$@"; code=$?
      [ "$before" = "$(stty -g)" ] && echo "restored $code"; read key; echo "got $key"`;
      const pty = new Pty(["bash", "-c", script, "-", ...commandOf(shellWith(""))]);
      await pty.isAt("t> |");
      await pty.enter("pid");
      const pid = Number(/pid (\d+)/.exec(pty.text)[1]);
      await pty.type("echo paged | cat | less\r");
      await pty.shows("(END)");
      process.kill(pid, "SIGTERM");
      await pty.shows("restored 143");
      await pty.type("all keys\r");
      await pty.endsWith("got all keys");
    },
  );

  test("after a stop from outside, fg brings raw mode and the line back", async () => {
    const pty = new Pty(["bash", "--norc", "-i"], { env: { PS1: "$ ", HISTFILE: "/dev/null" } });
    await pty.isAt("$ |");
    await pty.enter(commandOf(shellWith("")).map(quote).join(" "), "t> |");
    await pty.enter("pid", "t> |");
    await pty.type("half");
    await pty.isAt("t> half|");
    process.kill(Number(/pid (\d+)/.exec(pty.text)[1]), "SIGTSTP");
    await pty.isAt("$ |");
    await pty.enter("fg", "t> half|");
    await pty.type(keys.left);
    await pty.isAt("t> hal|f");
    expect([pty.text.includes("$ fg"), pty.xterm.modes.bracketedPasteMode]).toEqual([true, true]);
  });
});

test("a shell works where the intrinsics are frozen", async () => {
  const [node, script] = node20.command(shellWith(""));
  const pty = new Pty([node, "--frozen-intrinsics", "--no-warnings", script], { cwd: folder() });
  await pty.isAt("t> |");
  for (const line of ["echo a > f", "echo b | cat", "nope"]) await pty.enter(line);
  await pty.endsWith("b", "t> nope", 't: unknown command "nope"', "t>");
});
