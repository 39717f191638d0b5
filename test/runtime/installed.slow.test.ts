// The name of a program that gives none.

import { join } from "node:path";
import process from "node:process";
import { expect, test } from "vitest";
import { cli } from "../../mod.ts";
import { tool } from "../support/packages.ts";
import { folder, library, run, success } from "../support/processes.ts";
import { allRuntimes, bun, deno, modules } from "../support/runtimes.js";

const printsName = `import { cli } from "${library}"; console.log(cli().name);`;

test.each([
  ["npm", "node", ["npm", "install", "--offline", "--no-audit"]],
  ["pnpm", "node", [
    process.execPath,
    join(modules, "pnpm/bin/pnpm.cjs"),
    ...["add", "--offline", "--store-dir=store", "--config.update-notifier=false"],
  ]],
  ["Bun", bun.path, [bun.path, "add", "--cache-dir=cache"]],
])("a bin that %s installs has the bin's name", async (_, runtime, install) => {
  const bin = `#!/usr/bin/env ${runtime}\n${printsName}`;
  const manifest = (name, bin) => JSON.stringify({ name, version: "1.0.0", type: "module", bin });
  const cwd = folder({
    "package.json": "{}",
    "one/package/package.json": manifest("@acme/ship", "./dist/cli.js"),
    "one/package/dist/cli.js": bin,
    "two/package/package.json": manifest("toolbox", { saw: "index.js", drill: "./bin/main.js" }),
    "two/package/index.js": bin,
    "two/package/bin/main.js": bin,
  });
  for (const name of ["one", "two"]) {
    await tool(cwd, "tar", "-czf", `${name}.tgz`, "-C", name, "package");
  }
  await tool(cwd, ...install, "./one.tgz", "./two.tgz");
  for (const name of ["ship", "saw", "drill"]) {
    expect(await run([join(cwd, "node_modules/.bin", name)])).toEqual(success(name + "\n"));
  }
});

test.each([
  ["node_modules/tool/lib/index.js", "tool"],
  ["node_modules/tool/lib/tool-install.js", "tool-install"],
  ["node_modules/tool/node_modules/.bin/other", "other"],
  ["node_modules/broken/index.js", "broken"],
  ["node_modules\\@acme\\absent\\index.js", "absent"],
  ["src/index.js", "index"],
  ["100%.js", "100%"],
])("a script that is no bin, %s, is named %s", (path, name) => {
  const place = folder({
    "node_modules/tool/package.json": '{ "bin": "cli.js" }',
    "node_modules/broken/package.json": "{",
  });
  const host = { script: join(place, path), stdout: {}, stderr: {} };
  expect(cli().help({ host })).toMatch(`Usage: ${name}\n`);
});

test("on Deno a package's script has its folder's name, with no permission", async () => {
  const script = "node_modules/tool/index.mjs";
  expect(await run(deno.command(script), { cwd: folder({ [script]: printsName }) }))
    .toEqual(success("tool\n"));
});

test.each(allRuntimes)("on $name a script's name may hold any character", async (runtime) => {
  const cwd = folder({ "my é 100%.mjs": printsName });
  expect(await run(runtime.command("my é 100%.mjs"), { cwd })).toEqual(success("my é 100%\n"));
});
