// The package under the bundlers, compilers and test runners that users have.

import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import process from "node:process";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import webpack from "webpack";
import { bundleOf, gzipped } from "./bench/sizes.js";
import { project } from "./support/packages.ts";
import { fixture, run, success } from "./support/processes.ts";
import { bun, deno, modules, node20, node22, node24, root } from "./support/runtimes.js";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

describe("webpack", () => {
  /** Bundles `app.mjs` for production, which must give no warning. */
  async function bundled(files) {
    const cwd = project(files);
    const output = { path: cwd, filename: "bundle.js" };
    const config = { mode: "production", target: "node", entry: join(cwd, "app.mjs"), output };
    const { warnings, errors } = (await promisify(webpack)(config)).toJson();
    expect([...warnings, ...errors].map(({ message }) => message)).toEqual([]);
    return { cwd, code: readFileSync(join(cwd, "bundle.js"), "utf8") };
  }

  test("a bundle loads commands that were not bundled", async () => {
    const { cwd } = await bundled({
      "app.mjs": `import { cli, loadCommands, shell } from "argsh";
        const app = cli("t");
        loadCommands(app, "commands").then(() => shell(app).run());`,
      "commands/hi.mjs": `export default (app) => app.command("hi").action((_, c) => c.log("hi"));`,
    });
    expect(await run(node20.command("bundle.js"), { cwd, input: "hi" })).toEqual(success("hi\n"));
  });

  test.each(["getopt", "cli", "ask"])(
    "a bundle of %s is about as small as esbuild's",
    async (name) => {
      const { code } = await bundled({
        "app.mjs": `import { ${name} } from "argsh"; console.log(${name});`,
      });
      expect(gzipped(code)).toBeLessThan(1.1 * gzipped(bundleOf(name)) + 100);
    },
  );
});

describe("TypeScript", () => {
  const current = join(root, "node_modules/typescript/bin/tsc");
  const oldest = join(modules, "typescript-oldest/bin/tsc");
  const compile = (compiler, cwd, line) =>
    run([process.execPath, compiler, "--strict", "--target", "es2022", ...line.split(" ")], {
      cwd,
    });

  test("the oldest that the manual names infers the same types", async () => {
    const [, version] = /Version (\d+\.\d+)/.exec((await compile(oldest, root, "-v")).stdout);
    expect(readFileSync(join(root, "docs/runtimes.md"), "utf8")).toMatch(`TypeScript ${version} `);
    const cwd = project({
      "package.json": '{ "type": "module" }',
      "program.ts": readFileSync(fixture("released/program.ts")),
    });
    const settings = "--noEmit --module nodenext";
    expect(await compile(oldest, cwd, `${settings} program.ts`)).toEqual(success(""));
    // The schema libraries that this fixture imports need not be fit for an old compiler.
    expect(await compile(oldest, root, `${settings} --skipLibCheck test/fixtures/types.ts`))
      .toEqual(success(""));
  });

  test("with module commonjs it finds the types, and the result runs", async () => {
    const cwd = project({
      "app.ts": `import { cli } from "argsh";
        cli("t <n:int>").action(({ n }, ctx) => ctx.log(n * 2)).run();`,
    });
    expect(await compile(current, cwd, "--module commonjs app.ts")).toEqual(success(""));
    for (const runtime of [node22, node24, bun]) {
      expect(await run([...runtime.command("app.js"), "4"], { cwd })).toEqual(success("8\n"));
    }
  });
});

test("CommonJS on a Node that cannot require a module imports it", async () => {
  const cwd = project({
    "app.js": `import("argsh").then(({ cli }) => cli().action((_, ctx) => ctx.log("hi")).run());`,
  });
  expect(await run(node20.command("app.js"), { cwd })).toEqual(success("hi\n"));
});

describe("jest", () => {
  const body = `test("runs", async () => {
    const app = cli("t <n:int>").action((args, ctx) => ctx.log(args));
    expect(app.parse(["1"]).args).toStrictEqual({ n: 1 });
    expect(await capture(app, ["1"])).toEqual({ code: 0, stdout: "{ n: 1 }\\n", stderr: "" });
  });`;
  const required = `const { capture, cli } = require("argsh"); ${body}`;
  const babel = { plugins: [join(modules, "@babel/plugin-transform-modules-commonjs")] };
  const jest = { transformIgnorePatterns: ["/node_modules/(?!.*argsh)"] };

  test.each([
    ["modules", [node20.path, "--experimental-vm-modules"], {
      "a.test.mjs": `import { capture, cli } from "argsh"; ${body}`,
    }],
    ["CommonJS on Node 24", [node24.path, "--experimental-vm-modules"], { "a.test.js": required }],
    ["CommonJS through Babel", [node20.path], {
      "a.test.js": required,
      "babel.config.json": JSON.stringify(babel),
      "package.json": JSON.stringify({ jest }),
    }],
  ])("runs tests that are %s", async (_, node, files) => {
    const flags = ["--runInBand", "--no-watchman", "--cacheDirectory=cache"];
    const { code, stderr } = await run([...node, join(modules, "jest/bin/jest.js"), ...flags], {
      cwd: project(files),
    });
    expect([code, stderr]).toEqual([0, expect.stringMatching(/Tests: +1 passed, 1 total/)]);
  });
});

test("deno publish accepts the source, under the package's version", async () => {
  // A dry run sends nothing. Should it ask a registry anything, it is this one that it asks.
  const registry = createServer((_, response) => response.writeHead(404).end());
  await new Promise((resolve) => registry.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void registry.close());
  const env = { JSR_URL: `http://127.0.0.1:${registry.address().port}/`, NO_COLOR: "1" };
  const command = [deno.path, "publish", "--dry-run", "--allow-dirty"];
  const { code, stderr } = await run(command, { cwd: root, env });
  expect([code, stderr]).toEqual([0, expect.stringContaining(`argsh@${manifest.version} `)]);
});
