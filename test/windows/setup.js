// Gets the Windows build of Node, and makes a Wine prefix that lasts for one run of the tests.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { installFromCondaForge } from "../support/conda.js";

export function setup({ provide }) {
  const node = join(installFromCondaForge("nodejs=20.20.0", "win-64"), "node.exe");
  const prefix = mkdtempSync(join(tmpdir(), "argsh-wine-"));
  // Without the overrides, Wine offers to download .NET and a browser.
  const variables = { WINEPREFIX: prefix, WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree,mshtml=" };
  const options = { env: { ...process.env, ...variables }, stdio: "ignore" };
  // A server that outlives each program spares the next one Wine's start-up.
  execFileSync("wineserver", ["--persistent=60"], options);
  execFileSync("wine", ["wineboot", "--init"], options);
  execFileSync("wine", ["winecfg", "-v", "win10"], options);
  provide("wine", { node, variables });
  return () => {
    for (const flag of ["--kill", "--wait"]) spawnSync("wineserver", [flag], options);
    rmSync(prefix, { recursive: true, force: true });
  };
}
