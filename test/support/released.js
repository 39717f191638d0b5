// The first release, built from its commit, for tests that compare with it.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild"; // The one that tsup brings.
import { root } from "./runtimes.js";

const COMMIT = "a2081c4";
const cache = join(root, "test/.cache");

/** The path of the release as one minified module. The first call builds it. */
export function releasedModule() {
  const path = join(cache, `argsh-${COMMIT}.mjs`);
  if (existsSync(path)) return path;
  mkdirSync(cache, { recursive: true });
  // Each caller builds in a folder of its own, and the rename is atomic, so two may ask at once.
  const place = mkdtempSync(join(cache, "build-"));
  try {
    const archive = join(place, "source.tar");
    const files = ["mod.ts", "src", "tsconfig.json"];
    execFileSync("git", ["archive", "--output", archive, COMMIT, ...files], { cwd: root });
    execFileSync("tar", ["-xf", archive], { cwd: place });
    const outfile = join(place, "argsh.mjs");
    const settings = { bundle: true, minify: true, format: "esm", target: "es2022" };
    buildSync({ ...settings, entryPoints: [join(place, "mod.ts")], outfile });
    renameSync(outfile, path);
  } finally {
    rmSync(place, { recursive: true, force: true });
  }
  return path;
}
