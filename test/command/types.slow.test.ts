import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project } from "../support/packages.ts";
import { fixture, folder, success } from "../support/processes.ts";
import { root } from "../support/runtimes.js";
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
  expect(declaration.match(/fOpt", number \| undefined/g)).toHaveLength(2);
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
