import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { example, folder, program, run } from "../support/processes.ts";
import { node24 } from "../support/runtimes.js";

const examples = readdirSync(example(""), { recursive: true })
  .filter((name) => name.endsWith(".js") && /\bcli\(/.test(readFileSync(example(name), "utf8")));

test.each(examples)("the example %s has no findings", async (name) => {
  // An example exports nothing, so its program is noted when it gets an action.
  const script = program(`
    const methods = Object.getPrototypeOf(argsh.cli());
    const { action } = methods;
    let first;
    methods.action = function (handler) {
      first ??= this;
      return action.call(this, handler);
    };
    await import(${JSON.stringify(example(name))});
    console.log("\\nfindings:", JSON.stringify(await argsh.lint(first)));
    process.exit();
  `);
  const home = folder();
  const { stdout } = await run(node24.command(script), { cwd: home, env: { HOME: home } });
  expect(stdout).toMatch(/^findings: \[\]$/m);
});
