// The real binaries. A wrapper from `.bin` would hide faults of signals and terminals.

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const modules = join(root, "test/node_modules");

function binary(...candidates) {
  const found = candidates.map((path) => join(modules, path)).find(existsSync);
  if (!found) throw new Error(`none of ${candidates.join(", ")} is installed`);
  return found;
}

const inScope = (scope, file) =>
  readdirSync(join(modules, scope)).map((name) => join(scope, name, file));

/** The binary is looked for on first use, since the quick tests run without any. */
const runtime = (name, find, wordsFor = (script) => [script]) => ({
  name,
  get path() {
    return find();
  },
  command: (script, permissions = []) => [find(), ...wordsFor(script, permissions)],
});

export const node20 = runtime("Node 20", () => binary("node20/bin/node"));
export const node22 = runtime("Node 22", () => binary("node22/bin/node"));
export const node24 = runtime("Node 24", () => binary("node24/bin/node"));
export const bun = runtime("Bun", () => binary(...inScope("@oven", "bin/bun"), "bun/bin/bun.exe"));
export const deno = runtime(
  "Deno",
  () => binary(...inScope("@deno", "deno")),
  (script, permissions) => ["run", ...permissions, script],
);

export const runtimes = [node20, node24, deno, bun];

/** For what touches the process itself. Elsewhere the oldest and newest Node stand for Node 22. */
export const allRuntimes = [node20, node22, node24, deno, bun];
