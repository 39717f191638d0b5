import type { Completion } from "../completion.ts";
import { fs, homeOf, stat } from "../runtime/files.ts";
import { isWindows } from "../runtime/globals.ts";
import { processHost } from "../runtime/host.ts";

/** A folder that is not there, or may not be read, has nothing to offer. */
function entriesOf(folder: string) {
  try {
    return stat(folder) ? fs().readdirSync(folder, { withFileTypes: true }) : [];
  } catch {
    return [];
  }
}

/** Nothing expands a `~` in a line, so an action could not open a path that kept it. */
function withoutTilde(folder: string): string {
  const home = /^~[\\/]/.test(folder) && homeOf(processHost());
  return home ? home.replace(/[\\/]$/, "") + folder.slice(1) : folder;
}

/** Completes the names of files and folders. Hidden ones are offered once a dot is typed. */
export function completePaths(word: string): Completion[] {
  const cut = Math.max(word.lastIndexOf("/"), isWindows() ? word.lastIndexOf("\\") : -1) + 1;
  const typedFolder = word.slice(0, cut);
  const folder = withoutTilde(typedFolder);
  const start = word.slice(cut).toLowerCase();
  return entriesOf(folder || ".")
    .filter(({ name }) => start ? name.toLowerCase().startsWith(start) : name[0] !== ".")
    .sort((one, other) => one.name < other.name ? -1 : 1)
    .map((entry) => {
      const { name } = entry;
      const path = folder + name;
      const isFolder = entry.isSymbolicLink() ? stat(path)?.isDirectory() : entry.isDirectory();
      const item = isFolder
        ? { value: path + (folder.at(-1) ?? "/"), more: true }
        : { value: path };
      // On Windows a name is the same in any letter case.
      const asTyped = isWindows() ? word + name.slice(start.length) : typedFolder + name;
      return asTyped === path ? item : { ...item, matches: asTyped };
    });
}
