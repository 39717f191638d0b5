// Projects that depend on argsh, and the package managers and tools that work in them.

import { cpSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { expect } from "vitest";
import { folder, run } from "./processes.ts";
import { root } from "./runtimes.js";

/** A folder with some files, and the built package in its `node_modules`. */
export function project(files) {
  const place = folder({ "package.json": "{}", ...files });
  for (const name of ["package.json", "dist"]) {
    cpSync(join(root, name), join(place, "node_modules/argsh", name), { recursive: true });
  }
  return place;
}

/** Runs a tool that must succeed. It gets the real environment, since npm needs its settings. */
export async function tool(cwd, ...command) {
  const outer = Object.entries(process.env).filter(([name]) =>
    !/^npm_(config_local_prefix|package|lifecycle)/i.test(name)
  );
  const { code, stdout, stderr } = await run(command, { cwd, env: Object.fromEntries(outer) });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}
