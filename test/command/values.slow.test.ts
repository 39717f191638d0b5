import { expect, test } from "vitest";
import * as yup from "yup";
import { capture, cli, lint } from "../../mod.ts";
import { program, run } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";

test.each(runtimes)(
  "on $name a promise from parse reaches the action, and may reject",
  async (runtime) => {
    const script = program(`const app = argsh.cli("t")
      .option("--url <u>", "", { parse: () => Promise.reject(new Error("down")) });
    const later = () => new Promise((resolve) => setTimeout(resolve));
    app.command("skip").action(later);
    app.command("use").action(({ url }) => later().then(() => url));
    await argsh.shell(app, { keepGoing: true }).run();`);
    expect(await run(runtime.command(script), { input: "skip --url x\nuse --url x\n" }))
      .toEqual({ code: 1, stdout: "", stderr: "t: line 2: down\n" });
  },
);

test("a Yup schema, which is always async, is the author's mistake", async () => {
  const app = cli("t").option("-x <x>", "", { parse: yup.string() });
  expect(await capture(app, ["-x", "a"])).toEqual({
    code: 1,
    stdout: "",
    stderr: "t: the schema of -x must be synchronous; use derive for an async one\n",
  });
  expect(await lint(app)).toMatchObject([{ code: "unknown-type" }]);
});
