// Gets a clone ready, and does nothing that is already done.
//
//   node test/setup.js --quick   installs the packages of package.json
//   node test/setup.js           also builds `dist`
//   node test/setup.js --all     also installs the runtimes and tools that the slow tests need

import { execSync } from "node:child_process";
import { lstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { installFromCondaForge } from "./support/conda.js";
import { condaRuntimes, condaShells, root } from "./support/runtimes.js";

const changedAt = (...path) =>
  statSync(join(root, ...path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** It leaves stdin alone, which may be a script for the demonstration. */
function npm(command, folder) {
  execSync(`npm ${command}`, { cwd: join(root, folder), stdio: ["ignore", 2, 2] });
}

function install(folder, ...flags) {
  const modules = lstatSync(join(root, folder, "node_modules"), { throwIfNoEntry: false });
  // A link leads to the packages of another checkout, which keeps them up to date itself.
  if (modules?.isSymbolicLink()) return;
  const installedAt = changedAt(folder, "node_modules", ".package-lock.json");
  if (installedAt >= changedAt(folder, "package-lock.json")) return;
  // `npm ci` would first delete all that is there.
  const command = modules ? "install --no-save" : "ci";
  npm([command, "--include=dev", "--no-audit", "--no-fund", ...flags].join(" "), folder);
}

function build() {
  const sources = readdirSync(join(root, "src"), { recursive: true })
    .map((name) => join("src", name));
  const builtAt = changedAt("dist", "argsh.js");
  if (["mod.ts", ".config/tsup.config.js", ...sources].some((path) => changedAt(path) > builtAt)) {
    npm("run --silent build", ".");
  }
}

// Without the flag, npm would run the `prepare` script, which builds.
install(".", "--ignore-scripts");
if (process.argv.includes("--all")) {
  for (const spec of Object.values({ ...condaRuntimes, ...condaShells })) {
    installFromCondaForge(spec);
  }
  install("test");
}
if (!process.argv.includes("--quick")) build();
