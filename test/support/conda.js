// Programs from conda-forge. Each has a folder of its own in test/.cache.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const cache = fileURLToPath(new URL("../.cache", import.meta.url));

/** Where a package such as `nodejs=24.16.0` is installed. The platform is this one by default. */
export const condaFolder = (spec, platform) =>
  join(cache, spec.replace("=", "-") + (platform ? `-${platform}` : ""));

/** Installs a package unless it is there, and gives its folder. */
export function installFromCondaForge(spec, platform) {
  const folder = condaFolder(spec, platform);
  // It is written last, so an install that was cut short starts again.
  const receipt = join(folder, "installed");
  if (existsSync(receipt)) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(cache, { recursive: true });
  // The folder's path is written into some of its files, so it must not lead through a link.
  const prefix = folder.replace(cache, () => realpathSync(cache));
  const words = ["create", "--yes", "--quiet", "--prefix", prefix, spec];
  const source = ["--override-channels", "--channel", "conda-forge"];
  if (platform) source.push("--platform", platform);
  const { error, status } = spawnSync("micromamba", [...words, ...source], {
    stdio: ["ignore", 2, 2],
  });
  if (error?.code === "ENOENT") {
    throw new Error(`The slow tests need micromamba on PATH, to get ${spec} from conda-forge.`);
  }
  if (status !== 0) throw new Error(`micromamba could not install ${spec}.`, { cause: error });
  writeFileSync(receipt, "");
  return folder;
}
