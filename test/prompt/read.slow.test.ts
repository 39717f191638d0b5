import { expect, test } from "vitest";
import { program, run } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";

test.each(runtimes)("on $name, a folder as stdin is one clear error", async (runtime) => {
  const script = program(`await argsh.cli("t").action(() => argsh.readLine()).run();`);
  expect(await run(["sh", "-c", '"$@" < /', "-", ...runtime.command(script)])).toEqual({
    code: 2,
    stdout: "",
    stderr: "t: the input is a folder, not a file or a pipe\n",
  });
});
