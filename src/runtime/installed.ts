// The name under which a program was installed. npm runs a bin through a link that has its name,
// but pnpm, Bun and the shims on Windows run the file itself, which is often `index.js`.

import { builtin, denoGlobal } from "./globals.ts";
import { programName } from "./process.ts";

type FileSystem = { readFileSync(path: string, encoding: "utf8"): string };

/** Gives a package's folder, its name without the scope, and the path inside it. */
const IN_PACKAGE = /^(.*\/node_modules\/(?:@[^/]+\/)?([^/]+)\/)(.*)/;

/** A package's bins: the file for each name. */
function binsOf(folder: string, packageName: string): Record<string, string> {
  // Deno would ask for permission.
  if (denoGlobal()) return {};
  try {
    const manifest = builtin<FileSystem>("fs").readFileSync(folder + "package.json", "utf8");
    const { bin } = JSON.parse(manifest);
    return typeof bin === "string" ? { [packageName]: bin } : { ...bin };
  } catch {
    return {};
  }
}

/** What a user types to run a script: its bin's name if it is one, or else its file's. */
export function installedName(script = "cli"): string {
  const fileName = programName(script);
  const [, folder, packageName, file] = IN_PACKAGE.exec(script.replaceAll("\\", "/")) ?? [];
  if (!folder) return fileName;
  const bins = binsOf(folder, packageName);
  const binName = Object.keys(bins).find((name) => [file, "./" + file].includes(bins[name]));
  return binName ?? (fileName === "index" ? packageName : fileName);
}
