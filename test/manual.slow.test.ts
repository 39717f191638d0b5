// The programs of the manual run, and print what it shows.

import { cpSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { expect, test } from "vitest";
import { blocksOf, page, Reader } from "./support/manual.ts";
import { project, tool } from "./support/packages.ts";
import { folder, lacks } from "./support/processes.ts";
import { bun, deno, node20, root } from "./support/runtimes.js";

const PAGES_THAT_RUN = [
  "getopt",
  "commands",
  "options",
  "large-programs",
  "typescript",
  "testing",
  "shipping",
];

const readerInProject = () =>
  new Reader(node20, project({ "package.json": '{ "type": "module" }' }));

/** A folder that holds only the package. `npm pack` would build anew, under the other tests. */
async function homeWithTarball() {
  const [staging, home] = [folder(), folder()];
  for (const name of ["package.json", "dist"]) {
    cpSync(join(root, name), join(staging, "package", name), { recursive: true });
  }
  const { version } = JSON.parse(page("package.json"));
  await tool(staging, "tar", "-czf", join(home, `argsh-${version}.tgz`), "package");
  return home;
}

/** The reader has a home of their own, but installs with this machine's settings and caches. */
function installerSettings() {
  const outer = Object.entries(process.env).filter(([name]) => /CERT|PROXY/i.test(name));
  return {
    ...Object.fromEntries(outer),
    npm_config_userconfig: join(homedir(), ".npmrc"),
    npm_config_cache: join(homedir(), ".npm"),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
    DENO_DIR: process.env.DENO_DIR ?? join(homedir(), ".cache/deno"),
  };
}

test.each([node20, deno, bun])("the guide leads to its end on $name", async (runtime) => {
  const settings = { env: installerSettings(), keepsTypeScript: true };
  const reader = new Reader(runtime, await homeWithTarball(), settings);
  await reader.follow(blocksOf(page("docs/guide.md")));
});

test("the README's program prints what it shows", async () => {
  // Its `sh` block starts and tests argsh itself, which package.slow.test.ts does.
  const blocks = blocksOf(page("README.md")).filter(({ language }) => language !== "sh");
  await readerInProject().follow(blocks);
});

for (const name of PAGES_THAT_RUN) {
  test.skipIf(name === "shipping" && lacks("man"))(`${name}.md prints what it shows`, async () => {
    const blocks = blocksOf(page(`docs/${name}.md`));
    expect(blocks.map(({ language }) => language)).toContain("console");
    await readerInProject().follow(blocks);
  });
}

test.each([
  ["a wrong word", "console", "$ echo one\ntwo", /to be '\$ echo one\\ntwo/],
  ["a line too few", "console", "$ echo one", /to be '\$ echo one\\n\$'/],
  ["a command that fails", "sh", "false", /expected '1' to be '0'/],
  ["a block that nothing would check", "", "$ echo one", /no file, program or transcript/],
])("a page with %s fails", async (_, language, code, failure) => {
  const blocks = blocksOf(["Try this:\n", "```" + language, code, "```"].join("\n"));
  await expect(readerInProject().follow(blocks)).rejects.toThrow(failure);
});
