import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkCost, typedPrograms } from "../bench/types.js";
import { project } from "../support/packages.ts";
import { fixture, folder, success } from "../support/processes.ts";
import { modules, root } from "../support/runtimes.js";
import { tsc } from "../support/typescript.ts";

test("every form of spec and config infers its exact type", async () => {
  expect(await tsc("--noEmit", "--skipLibCheck", fixture("types.ts"))).toEqual(success(""));
});

test("the public types have no any", () => {
  const code = readFileSync(join(root, "dist/argsh.d.ts"), "utf8").replace(/\/\*[^]*?\*\//g, "");
  expect(code).toMatch("interface Command");
  expect(code).not.toMatch(/\bany\b/);
});

test("the checker's work on 100 options stays small, and needs no type package", async () => {
  const options = Array.from(
    { length: 100 },
    (_, n) => `.option("--option-${n} <n:int>", "", { default: ${n} })`,
  );
  const code = `import { cli } from "${join(root, "dist/argsh.js")}";
    cli("t")${options.join("")}.action(({ option0, option99 }) => option0 * option99);`;
  const { code: status, stdout } = await tsc(
    "--noEmit",
    "--diagnostics",
    join(folder({ "app.mts": code }), "app.mts"),
  );
  expect(status, stdout).toBe(0);
  expect(Number(/Instantiations: +(\d+)/.exec(stdout)[1])).toBeLessThan(150_000);
});

test("the declaration of exported commands that share six options stays small", async () => {
  const options = [..."abcdef"].map((name) => `.option("-${name}, --${name}-opt <n:int>")`);
  const cwd = project({
    "app.mts": `import { cli } from "argsh";
      export const shared = cli()${options.join("")}.derive(() => ({ now: new Date() }));
      export const build = cli("t").command("build <dir>").use(shared).option("--watch");`,
  });
  expect(await tsc("--declaration", "--skipLibCheck", join(cwd, "app.mts"))).toEqual(success(""));
  const declaration = readFileSync(join(cwd, "app.d.mts"), "utf8");
  expect(declaration.match(/fOpt: number \| undefined/g)).toHaveLength(2);
  expect(declaration.length).toBeLessThan(2000);
});

test("a program can declare the type of ctx.shell.state", async () => {
  const cwd = project({
    "app.mts": `import { cli, shell, type ShellState } from "argsh";
      declare module "argsh" { interface ShellState { user: string } }
      const app = cli("t").action((_, ctx) => {
        ctx.shell?.state.user.toUpperCase();
        // @ts-expect-error: it is a string
        if (ctx.shell) ctx.shell.state.user = 1;
      });
      shell<ShellState>(app, { state: { user: "ann" } });`,
  });
  expect(await tsc("--noEmit", join(cwd, "app.mts"))).toEqual(success(""));
});

test("200 commands cost the checker less than in commander's extra typings", () => {
  const [own, peer] = Object.values(typedPrograms(200));
  const cwd = project({ "own.mts": own, "peer.mts": peer });
  symlinkSync(join(modules, "@commander-js"), join(cwd, "node_modules/@commander-js"));
  const countOf = (name) => checkCost(join(cwd, name)).instantiations;
  expect(countOf("own.mts")).toBeLessThan(countOf("peer.mts"));
});

test("a command's type shows its keys, and can be written under isolatedDeclarations", async () => {
  const cwd = project({
    "shown.mts": `import { cli } from "argsh";
      export const up = cli("t").option("--verbose").command("up <name>").option("--port <n:int>");`,
    "written.mts": `import { cli, type Command } from "argsh";
      export const app: Command<{ verbose: boolean }> = cli("t").option("--verbose");`,
  });
  expect(await tsc("--declaration", "--isolatedDeclarations", join(cwd, "written.mts"))).toEqual(
    success(""),
  );
  await tsc("--declaration", join(cwd, "shown.mts"));
  expect(readFileSync(join(cwd, "shown.d.mts"), "utf8").replace(/\s+/g, " "))
    .toContain(
      "Command<{ verbose: boolean; } & { port: number | undefined; }, { name: string; }, never, {}>",
    );
});
