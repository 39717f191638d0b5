// The package as users get it, in an empty folder outside the checkout.

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import process from "node:process";
import { expect, onTestFinished, test } from "vitest";
import { bundleOf, gzipped, ownInstalledSize } from "./bench/sizes.js";
import { tool } from "./support/packages.ts";
import { folder, library, run, success } from "./support/processes.ts";
import { allRuntimes, deno, modules, node20, root } from "./support/runtimes.js";

const usage = (from) =>
  `import { cli, shell } from "${from}";
  const app = cli("t");
  app.command("hi <name>").action(({ name }, ctx) => ctx.log("hi", name));
  await shell(app).run();`;

/** A copy of the working tree, so that no build disturbs the `dist` that other tests use. */
function checkout() {
  const place = folder();
  const names = [
    "src",
    "mod.ts",
    "package.json",
    "package-lock.json",
    "tsconfig.json",
    "README.md",
    "LICENSE",
    "docs",
    ".gitignore",
    ".config",
  ];
  for (const name of names) {
    cpSync(join(root, name), join(place, name), { recursive: true });
  }
  return place;
}

async function expectInstall(source) {
  const cwd = folder({ "package.json": '{ "type": "module" }', "app.js": usage("argsh") });
  await tool(cwd, "npm", "install", "--prefer-offline", source);
  expect(readdirSync(join(cwd, "node_modules")).filter((name) => name[0] !== ".")).toEqual([
    "argsh",
  ]);
  expect(readdirSync(join(cwd, "node_modules/argsh"), { recursive: true }).sort())
    .toEqual([
      "LICENSE",
      "README.md",
      "dist",
      "dist/argsh.d.ts",
      "dist/argsh.js",
      "dist/getopt.d.ts",
      "dist/getopt.js",
      "package.json",
    ]);
  for (const runtime of allRuntimes) {
    expect(await run([...runtime.command("app.js"), "hi", "a"], { cwd })).toEqual(
      success("hi a\n"),
    );
  }
  return cwd;
}

test("the tarball installs alone, runs, and passes publint and arethetypeswrong", async () => {
  const place = checkout();
  await tool(place, "ln", "-s", join(root, "node_modules"));
  await tool(place, "npm", "pack");
  const tarball = join(place, readdirSync(place).find((name) => name.endsWith(".tgz")));
  const cwd = await expectInstall(tarball);
  await tool(place, process.execPath, join(modules, ".bin/publint"), "--strict", tarball);
  await tool(
    place,
    process.execPath,
    join(modules, ".bin/attw"),
    tarball,
    "--profile",
    "esm-only",
    "--no-definitely-typed",
  );
  writeFileSync(join(cwd, "app.ts"), usage("argsh"));
  await tool(
    cwd,
    process.execPath,
    join(root, "node_modules/typescript/bin/tsc"),
    ..."--noEmit --strict --target es2022 --module nodenext app.ts".split(" "),
  );
});

test("a git URL installs alone, and runs", async () => {
  const place = checkout();
  await tool(
    place,
    "sh",
    "-c",
    "git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm test",
  );
  await expectInstall(`git+file://${place}`);
});

test("Deno runs mod.ts from a URL, with no other permission", async () => {
  const server = createServer((request, response) => {
    response.writeHead(200, { "content-type": "application/typescript" }).end(
      readFileSync(join(root, request.url)),
    );
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const address = `127.0.0.1:${server.address().port}`;
  const cwd = folder({ "app.ts": usage(`http://${address}/mod.ts`) });
  const command = deno.command("app.ts", ["--quiet", "--check=all", `--allow-import=${address}`]);
  expect(await run(command, { cwd, input: "hi a\n", env: { DENO_DIR: join(cwd, "cache") } }))
    .toEqual(success("hi a\n"));
});

test("the build imports nothing, and touches nothing when imported", async () => {
  const build = readFileSync(join(root, "dist/argsh.js"), "utf8");
  expect(build.match(/(^|[;}])import\s*["{*\w]|import\.meta|\brequire\(/gm)).toBe(null);
  const spy =
    `for (const name of ["stdin", "stdout", "stderr"]) Object.defineProperty(process, name, { get() { throw name; } });
    Intl.Segmenter = process.getBuiltinModule = undefined;
    (await import("${library}")).cli("t <a>").option("-v").parse(["-v", "x"]);`;
  expect(await run([node20.path, "--input-type=module", "-e", spy])).toEqual(success(""));
  expect(bundleOf("").length).toBe(0);
});

test("the build names itself, and has no line too long for an error report", () => {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const lines = readFileSync(join(root, "dist/argsh.js"), "utf8").split("\n");
  expect(lines[0]).toBe(`/*! argsh ${version} | MIT licence */`);
  // Only a long string, such as a completion script, or a list of names cannot be broken.
  const code = lines.map((line) => line.replace(/`.*`|\[("\w+",?)+\]/g, ""));
  expect(code.filter((line) => line.length > 500 && !line.startsWith("export{"))).toEqual([]);
});

test("the build is ASCII, which Node scans sooner", () => {
  expect(readFileSync(join(root, "dist/argsh.js"), "utf8").match(/[^\n -~]/g)).toBe(null);
});

// Each ceiling is just above today's size, so that any growth is a decision.
test.each([
  ["getopt", 4_200, /Global options|malformed spec/],
  ["cli", 18_750, /2004|setRaw|Segmenter|renameSync|child_process/],
  ["cli, progress", 23_600, /2004|Segmenter|reverse-i-search/],
  ["cli, shell", 42_700, /child_process|compdef|circular|Space marks/],
])(
  "a bundle of %s is at most %d bytes gzipped, and holds no more than it needs",
  (names, budget, foreign) => {
    const bundle = bundleOf(names);
    expect(gzipped(bundle)).toBeLessThanOrEqual(budget);
    expect(bundle).not.toMatch(foreign);
    expect(bundleOf("cli, shell, ask, completions, executable, createCli")).toMatch(foreign);
  },
);

test.each([
  ["mount", "a mounted program needs a name"],
  ["lazy", "default export is not a program"],
  ["defaultsFrom", "the setting {key}"],
  ["outline", "runnable"],
  ["manual", "Synopsis"],
  ["lint", "no-action"],
  ["progress", "{time} left"],
  ["redirection", "must follow |"],
  ["askMissing", "Which one?"],
])("%s is only in the bundle of a program that imports it", (name, text) => {
  expect(bundleOf(name)).toContain(text);
  expect(bundleOf("cli, shell, ask")).not.toContain(text);
});

test("the installed package is at most 263,000 bytes", () => {
  expect(ownInstalledSize()).toBeLessThanOrEqual(263_000);
});
