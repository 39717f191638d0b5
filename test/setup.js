// Installs what a fresh clone lacks, and builds `dist` if the source is newer.
// With --tests it also installs the packages that only the tests need.

import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const changedAt = (...path) =>
  statSync(join(root, ...path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** It leaves stdin alone, which may be a script for the demonstration. */
function npm(command, folder) {
  execSync(`npm ${command}`, { cwd: join(root, folder), stdio: ["ignore", 2, 2] });
}

for (const folder of process.argv.includes("--tests") ? [".", "test"] : ["."]) {
  const installedAt = changedAt(folder, "node_modules", ".package-lock.json");
  if (installedAt < changedAt(folder, "package-lock.json")) npm("ci --include=dev", folder);
}

const sources = readdirSync(join(root, "src"), { recursive: true }).map((name) =>
  join("src", name)
);
const builtAt = changedAt("dist", "argsh.js");
if (["mod.ts", ".config/tsup.config.js", ...sources].some((path) => changedAt(path) > builtAt)) {
  npm("run --silent build", ".");
}
