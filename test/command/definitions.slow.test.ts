import { describe, expect, test } from "vitest";
import { program, run } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";

describe.each(runtimes)("on $name", (runtime) => {
  test.each([
    'argsh.cli("t <a")',
    'argsh.cli("t").command("a [x] <y>")',
    'argsh.cli("t").option("-v").option("-v")',
    'argsh.cli("t").argument("nope")',
    'argsh.cli("t").remove("nope")',
    'argsh.executable(argsh.cli("t"), "a <")',
    "argsh.getopt({ args: {} })",
  ])("the report of %s is short, and its first frame is the author's line", async (code) => {
    const { stderr } = await run(runtime.command(program(code)), { env: { NO_COLOR: "1" } });
    expect(/^ +at .*/m.exec(stderr)[0]).toMatch(/app\.mjs:2:/);
    expect(stderr).toMatch("TypeError");
    expect(stderr.length).toBeLessThan(1500);
  });
});
