// The real binaries. A wrapper from `.bin` would hide faults of signals and terminals.

import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { condaFolder } from "./conda.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const modules = join(root, "test/node_modules");

/** The runtimes that come from conda-forge. Deno and Bun are on npm, from their own makers. */
export const condaRuntimes = { node22: "nodejs=22.22.3", node24: "nodejs=24.16.0" };

/** The system shells that Debian lacks. */
export const condaShells = { pwsh: "powershell=7.6.6", nu: "nushell=0.111.0" };

function binary(...candidates) {
  const found = candidates.map((path) => resolve(modules, path)).find(existsSync);
  if (!found) throw new Error(`${candidates[0]} is missing: run \`node test/setup.js --all\``);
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

const condaNode = (spec) => binary(join(condaFolder(spec), "bin/node"));

// This one is a third party's copy on npm. 20.16.0 is the oldest Node that argsh supports, and
// conda-forge goes from 20.12 to 20.17.
export const node20 = runtime("Node 20", () => binary("node20/bin/node"));
export const node22 = runtime("Node 22", () => condaNode(condaRuntimes.node22));
export const node24 = runtime("Node 24", () => condaNode(condaRuntimes.node24));
export const bun = runtime("Bun", () => binary(...inScope("@oven", "bin/bun"), "bun/bin/bun.exe"));
export const deno = runtime(
  "Deno",
  () => binary(...inScope("@deno", "deno")),
  (script, permissions) => ["run", ...permissions, script],
);

export const runtimes = [node20, node24, deno, bun];

/** For what touches the process itself. Elsewhere the oldest and newest Node stand for Node 22. */
export const allRuntimes = [node20, node22, node24, deno, bun];
