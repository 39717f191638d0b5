import { Buffer } from "node:buffer";
import { chmodSync, chownSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { describe, expect, test } from "vitest";
import { folder, program, run, start, success } from "../support/processes.ts";
import { deno, node20, runtimes } from "../support/runtimes.js";

const fileWith = (content) =>
  join(folder(content === undefined ? {} : { history: content }), "history");

/** A real process whose shell takes its stdin as keys. */
const typist = (history, first = "") =>
  program(`import process from "node:process";
    const terminal = { isTTY: true, onData(listener) {
      const end = () => listener(null);
      process.stdin.on("data", listener).on("end", end).resume();
      if (process.stdin.readableEnded) queueMicrotask(end);
      return () => process.stdin.off("data", listener).off("end", end).pause();
    } };
    const app = argsh.cli("t");
    app.command("*").action((_, ctx) => ctx.log(ctx.rest.join(" ")));
    const host = { stdout: process.stdout, stderr: { write: (text) => text[0] === "!" && process.stderr.write(text) }, terminal };
    ${first}
    await argsh.shell(app, { host, history: ${JSON.stringify(history)} }).start();`);

test("a file far larger than the heap opens, and is trimmed to its last entries", async () => {
  const file = fileWith(Buffer.concat([Buffer.alloc(80_000_000, "old\n"), Buffer.from("last\n")]));
  const command = [node20.path, "--max-old-space-size=32", typist({ file, limit: 3 })];
  expect(await run(command, { input: "new\n" })).toEqual(success("new\n"));
  expect(readFileSync(file, "utf8")).toBe("old\nlast\nnew\n");
});

test("eight shells that write and trim at once lose no entry", async () => {
  const file = fileWith("old\n".repeat(1600));
  const script = typist({ file, limit: 800 });
  const linesOf = (shell) => Array.from({ length: 100 }, (_, line) => `s${shell} ${line}`);
  const shells = [...runtimes, ...runtimes];
  const results = await Promise.all(
    shells.map((runtime, index) =>
      run(runtime.command(script, ["-A"]), { input: linesOf(index).join("\n") })
    ),
  );
  expect(results.map(({ code, stderr }) => [code, stderr])).toEqual(Array(8).fill([0, ""]));
  const stored = readFileSync(file, "utf8").trimEnd().split("\n");
  expect(stored.length).toBeLessThan(1601);
  shells.forEach((_, index) =>
    expect(stored.filter((line) => line.startsWith(`s${index} `))).toEqual(linesOf(index))
  );
});

describe.each(runtimes)("on $name", (runtime) => {
  test("kill -9 loses no command that had begun", async () => {
    const file = fileWith();
    const { child, printed, ended } = start(runtime.command(typist({ file }), ["-A"]));
    child.stdin.write(Array.from({ length: 900 }, (_, line) => `c ${line}\n`).join(""));
    await printed("c 50\n");
    child.kill("SIGKILL");
    const { stdout } = await ended;
    expect(readFileSync(file, "utf8").slice(0, stdout.length)).toBe(stdout);
  });

  test("a full disk gives one warning, and leaves no half entry", async () => {
    const file = fileWith("x".repeat(1020) + "\n");
    const limited = [
      "bash",
      "-c",
      'trap "" XFSZ; ulimit -f 1; exec "$@"',
      "-",
      ...runtime.command(typist({ file }), ["-A", "--no-code-cache"]),
    ];
    expect(await run(limited, { input: "first\nsecond\n", env: { DENO_DIR: "/dev/null/none" } }))
      .toEqual({
        code: 0,
        stdout: "first\nsecond\n",
        stderr: expect.stringMatching(/^! cannot write the history file: .*\n$/),
      });
    expect(statSync(file).size).toBe(1021);
  });

  test("a read-only folder gives one warning", async () => {
    const file = fileWith();
    chmodSync(join(file, ".."), 0o555);
    // Root may write anywhere, so the shell gives that up.
    const script = typist({ file }, process.getuid() ? "" : "process.setuid(65534);");
    expect(await run(runtime.command(script, ["-A"]), { input: "first\nsecond\n" }))
      .toEqual({
        code: 0,
        stdout: "first\nsecond\n",
        stderr: expect.stringMatching(/^! cannot write the history file: .*denied.*\n$/i),
      });
  });
});

test("on Deno the warning names the permission, and the file's own is enough", async () => {
  const file = fileWith();
  const stderrWith = async (...flags) =>
    (await run(deno.command(typist({ file }), flags), { input: "one\n" })).stderr;
  expect(await stderrWith()).toBe(
    `! cannot use the history file: Deno needs --allow-read for ${file}\n`,
  );
  expect(await stderrWith("-R")).toBe(
    `! cannot write the history file: Deno needs --allow-write for ${file}\n`,
  );
  expect(await stderrWith(`-R=${file}`, `-W=${file}`)).toBe("");
  expect(readFileSync(file, "utf8")).toBe("one\n");
});

const NOBODY = 65534;
const isRoot = process.getuid() === 0;

// Only root can give a file away.
test.runIf(isRoot).each(runtimes)(
  "on $name a file that root trims keeps its owner",
  async (runtime) => {
    const file = fileWith("old\n".repeat(9));
    chownSync(file, NOBODY, NOBODY);
    await run(runtime.command(typist({ file, limit: 2 }), ["-A"]), { input: "new\n" });
    expect([readFileSync(file, "utf8"), statSync(file).uid]).toEqual(["old\nnew\n", NOBODY]);
  },
);

test("a stale lock that cannot be removed costs one warning, and no entry", async () => {
  const file = fileWith("");
  const place = dirname(file);
  // Root may write anywhere, so it gives that up, once the script has been loaded.
  const script = typist({ file }, isRoot ? `process.setuid(${NOBODY});` : "");
  writeFileSync(file + ".lock", "");
  utimesSync(file + ".lock", 0, 0);
  chmodSync(file, 0o666);
  chmodSync(place, 0o555);
  const { stderr } = await run(node20.command(script), { input: "a\nb\n" });
  chmodSync(place, 0o755);
  expect(stderr).toMatch(/^! .*EACCES.*history\.lock'\n$/);
  expect(readFileSync(file, "utf8")).toBe("a\nb\n");
});
