// Gets the Windows build of Node, and makes a Wine prefix that lasts for one run of the tests.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { root } from "../support/runtimes.js";

const VERSION = "20.20.0";

/** conda-forge's build. micromamba can install what is made for another system. */
function fetchNode() {
  const cache = join(root, "test/.cache");
  const path = join(cache, `node-${VERSION}.exe`);
  if (existsSync(path)) return path;
  if (spawnSync("micromamba", ["--version"]).error) {
    throw new Error("The Windows tests need micromamba, to get Node from conda-forge.");
  }
  mkdirSync(cache, { recursive: true });
  const scratch = mkdtempSync(join(cache, "fetch-"));
  const prefix = join(scratch, "prefix");
  const source = ["--override-channels", "--channel", "conda-forge", "--platform", "win-64"];
  const words = ["create", "--yes", "--prefix", prefix, ...source, `nodejs=${VERSION}`];
  execFileSync("micromamba", words, { stdio: "pipe" });
  renameSync(join(prefix, "node.exe"), path);
  rmSync(scratch, { recursive: true });
  return path;
}

export function setup({ provide }) {
  const node = fetchNode();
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
