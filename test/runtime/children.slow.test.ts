// Executables of programs that are not an ordinary script.

import { copyFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { buildSync } from "esbuild"; // The one that tsup brings.
import { expect, test } from "vitest";
import { project, tool } from "../support/packages.ts";
import { run, success } from "../support/processes.ts";
import { bun, deno, modules, node20, node24 } from "../support/runtimes.js";

const source = `import { cli, executable } from "argsh";
  const app = cli("tool");
  for (const name of ["native", "script"]) executable(app, name);
  app.run();`;

const install = (files) =>
  project({
    "app.mjs": source,
    "bin/tool-native": '#!/bin/sh\necho native "$@"',
    "bin/tool-script.mjs": `console.log("script", ...process.execArgv, ...process.argv.slice(2));`,
    ...files,
  });

/** Runs both of a program's executables. */
async function expectChildren(command, options) {
  for (const name of ["native", "script"]) {
    expect(await run([...command, name, "a"], options)).toEqual(success(`${name} a\n`));
  }
}

test("a binary from bun build --compile finds them beside itself, also through a link", async () => {
  const cwd = install();
  await tool(cwd, bun.path, "build", "--compile", "app.mjs", "--outfile", "bin/tool");
  symlinkSync(join(cwd, "bin/tool"), join(cwd, "link"));
  const options = { env: { PATH: cwd } };
  expect(await run([join(cwd, "link"), "script"], options)).toMatchObject({
    code: 126,
    stderr: expect.stringMatching(/^tool: cannot run .*tool-script.mjs: .*bun/),
  });
  symlinkSync(bun.path, join(cwd, "bun"));
  await expectChildren([join(cwd, "link")], options);
});

test("so does a Node single executable, run from PATH", async () => {
  const config = { main: "app.cjs", output: "app.blob", disableExperimentalSEAWarning: true };
  const cwd = install({ "sea.json": JSON.stringify(config) });
  const outfile = join(cwd, "app.cjs");
  buildSync({ entryPoints: [join(cwd, "app.mjs")], bundle: true, format: "cjs", outfile });
  // conda-forge builds Node as a shared library, from which no single executable can be made.
  await tool(cwd, node20.path, "--experimental-sea-config", "sea.json");
  copyFileSync(node20.path, join(cwd, "bin/tool"));
  await tool(
    cwd,
    process.execPath,
    join(modules, "postject/dist/cli.js"),
    ...["bin/tool", "NODE_SEA_BLOB", "app.blob"],
    ...["--sentinel-fuse", "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2"],
  );
  await expectChildren(["tool"], { env: { PATH: `${cwd}/bin:${dirname(node20.path)}` } });
});

// `deno compile` downloads a runtime that no package holds, so `Deno` is made to say what it would.
test("so does a stand-in for a binary from deno compile", async () => {
  const cwd = install({ "bin/tool": "" });
  const standIn = `const build = { ...Deno.build, standalone: true };
    const value = { ...Deno, build, execPath: () => "${cwd}/bin/tool" };
    Object.defineProperty(globalThis, "Deno", { value });`;
  writeFileSync(join(cwd, "app.mjs"), standIn + source);
  const env = { PATH: dirname(deno.path) };
  await expectChildren(deno.command("app.mjs", ["-A", "--node-modules-dir=manual"]), { cwd, env });
});

test("so does a stand-in for a packaged Electron app", async () => {
  const cwd = install({ "bin/tool": "" });
  const standIn = `process.versions.electron = "30.0.0";
    process.execPath = "${cwd}/bin/tool";
    process.argv.splice(1, 1);`;
  writeFileSync(join(cwd, "app.mjs"), standIn + source);
  await expectChildren(node20.command("app.mjs"), { cwd });
});

test.each([
  ["node --input-type=module -e", [node20.path, "--input-type=module", "-e", source]],
  ["node --input-type module --eval=", [node24.path, "--input-type", "module", `--eval=${source}`]],
  ["bun -e", [bun.path, "-e", source]],
])("under %s they lie in the working folder, and the text runs once", async (_, command) => {
  await expectChildren(command, { cwd: join(install(), "bin") });
});

test("under -p, the runtime's other flags are kept", async () => {
  const text = source.replace(/import (.*) from "argsh"/, 'const $1 = require("argsh")') + "''";
  const command = [node24.path, "-p", "-e", text, "--no-warnings", "script"];
  const { stdout } = await run(command, { cwd: join(install(), "bin") });
  expect(stdout.trim()).toBe("script --no-warnings");
});
