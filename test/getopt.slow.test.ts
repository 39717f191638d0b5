import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { project } from "./support/packages.ts";
import { folder, program, run, success } from "./support/processes.ts";
import { deno, root, runtimes } from "./support/runtimes.js";
import { tsc } from "./support/typescript.ts";

describe("argsh/getopt", () => {
  const built = (name) => readFileSync(join(root, "dist", name), "utf8");
  const tool = (from) =>
    `import { getopt } from "${from}";
    const given = getopt({
      _meta_: { name: "t", commands: { add: { n: { args: 1, type: "int", default: 0 } }, list: {} } },
    });
    if (given.command === "add") console.log((given.n + 1).toFixed(1));`;

  async function expectTool(command, options) {
    expect(await run([...command, "add", "--n", "1"], options)).toEqual(success("2.0\n"));
    expect(await run(command, options)).toEqual({
      code: 2,
      stdout: "",
      stderr: "Usage: t [options] <command>\n\nCommands:\n  add\n  list\n",
    });
  }

  test.each(runtimes)(
    "on $name it works installed, and copied beside a script",
    async (runtime) => {
      const installed = project({ "t.mjs": tool("argsh/getopt") });
      await expectTool(runtime.command("t.mjs"), { cwd: installed });
      const copied = folder({ "t.mjs": tool("./getopt.mjs"), "getopt.mjs": built("getopt.js") });
      await expectTool(runtime.command("t.mjs"), { cwd: copied });
    },
  );

  test("its types are found, and narrow on the command", async () => {
    const wrong = "\n// @ts-expect-error: only add has it\ngiven.n;";
    const cwd = project({ "t.mts": tool("argsh/getopt") + wrong });
    expect(await tsc("--noEmit", join(cwd, "t.mts"))).toEqual(success(""));
  });

  test.each(["getopt.js", "argsh.js"])("Deno imports %s by URL, with its types", async (name) => {
    const server = createServer(({ url }, response) => {
      const type = url.endsWith(".ts") ? "application/typescript" : "text/javascript";
      response.writeHead(200, { "content-type": type }).end(built(url));
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close());
    const address = `127.0.0.1:${server.address().port}`;
    const wrong = "\n// @ts-expect-error: there is no such command\ngiven.command === 'no';";
    const cwd = folder({ "t.ts": tool(`http://${address}/${name}`) + wrong });
    const command = deno.command("t.ts", ["--quiet", "--check", `--allow-import=${address}`]);
    await expectTool(command, { cwd, env: { DENO_DIR: join(cwd, "cache") } });
  });
});

test.each(runtimes)(
  "on $name a failure ends the process, its output written first",
  async (runtime) => {
    const script = program(
      `argsh.getopt({ a: { description: "x".repeat(1e6) } }); console.log("went on");`,
    );
    const help = await run([...runtime.command(script), "--help"]);
    expect([help.code, help.stdout.length > 1e6, help.stdout.slice(-2)]).toEqual([0, true, "x\n"]);
    expect(await run([...runtime.command(script), "-b"])).toEqual({
      code: 2,
      stdout: "",
      stderr: 'app: unknown option "-b"\nUsage: app [options] [args...]\n',
    });
    expect(await run(runtime.command(script))).toEqual(success("went on\n"));
  },
);

test.each(runtimes)(
  "on $name long help arrives whole through a non-blocking pipe, and a closed one is no error",
  async (runtime) => {
    const script = program(`const option = { description: "x".repeat(99) };
      argsh.getopt(Object.fromEntries(Array.from({ length: 5000 }, (_, n) => ["o" + n, option])));`);
    const nonBlocking = `perl -MFcntl -e 'fcntl STDOUT, F_SETFL, O_NONBLOCK; exec @ARGV' "$@" -h`;
    const through = (reader) =>
      run([
        "bash",
        "-o",
        "pipefail",
        "-c",
        `${nonBlocking} | ${reader}`,
        "-",
        ...runtime.command(script),
      ]);
    expect(await through("while read -r line; do echo; done | wc -l")).toEqual(success("5003\n"));
    expect(await through("head -c 5")).toEqual(success("Usage"));
  },
);

test.each(runtimes)("on $name long lines of help pass a full pipe once", async (runtime) => {
  const script = program(`const option = { description: "#".repeat(9000) };
    argsh.getopt(Object.fromEntries(Array.from({ length: 20 }, (_, n) => ["o" + n, option])));`);
  const nonBlocking = `perl -MFcntl -e 'fcntl STDOUT, F_SETFL, O_NONBLOCK; exec @ARGV' "$@" -h`;
  const slowCount =
    `while read -r -n 1000 part; do echo -n "$part"; done | tr -cd '#' | head -c 180001 | wc -c`;
  expect(
    await run(["bash", "-c", `${nonBlocking} | ${slowCount}`, "-", ...runtime.command(script)]),
  )
    .toEqual(success("180000\n"));
});
