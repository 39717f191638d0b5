import { expect, test } from "vitest";
import { program, run, success } from "./support/processes.ts";
import { runtimes } from "./support/runtimes.js";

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
