import type { Completion } from "../completion.ts";
import { fs, stat } from "../runtime/files.ts";
import { isWindows } from "../runtime/globals.ts";

/** A folder that is not there, or may not be read, has nothing to offer. */
function entriesOf(folder: string) {
  try {
    return stat(folder) ? fs().readdirSync(folder, { withFileTypes: true }) : [];
  } catch {
    return [];
  }
}

/** Completes the names of files and folders. Hidden ones are offered once a dot is typed. */
export function completePaths(word: string): Completion[] {
  const cut = Math.max(word.lastIndexOf("/"), isWindows() ? word.lastIndexOf("\\") : -1) + 1;
  const folder = word.slice(0, cut);
  const start = word.slice(cut).toLowerCase();
  return entriesOf(folder || ".")
    .filter(({ name }) => start ? name.toLowerCase().startsWith(start) : name[0] !== ".")
    .sort((one, other) => one.name < other.name ? -1 : 1)
    .map((entry) => {
      const path = folder + entry.name;
      const isFolder = entry.isSymbolicLink() ? stat(path)?.isDirectory() : entry.isDirectory();
      return isFolder ? { value: path + (folder.at(-1) ?? "/"), more: true } : { value: path };
    });
}
