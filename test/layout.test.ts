// The layout that docs/architecture.md describes. Type imports count as any other.

import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { root } from "./support/runtimes.js";

/** What each folder may import besides itself and the shared files, which lie directly in `src`. */
const allowed = {
  shared: [],
  runtime: [],
  command: ["runtime"],
  editor: ["runtime"],
  shell: ["runtime", "command", "editor"],
  features: ["runtime", "command", "editor", "shell"],
  getopt: ["runtime", "command"],
};

function folderOf(path) {
  if (path === "getopt.ts") return "getopt";
  return path.includes("/") ? path.split("/")[0] : "shared";
}

const paths = readdirSync(join(root, "src"), { recursive: true }).filter((path) =>
  path.endsWith(".ts")
);
const read = (path) => readFileSync(join(root, "src", path), "utf8");

/** Each file's imports and re-exports, as paths from `src`. A package's name stays as it is. */
const imports = Object.fromEntries(paths.map((path) => [
  path,
  ts.preProcessFile(read(path)).importedFiles.map(({ fileName }) =>
    fileName.startsWith(".") ? posix.join(posix.dirname(path), fileName) : fileName
  ),
]));
const edges = paths.flatMap((from) => imports[from].map((to) => [from, to]));

test("the source has the known folders, and imports nothing from outside them", () => {
  expect(new Set(paths.map(folderOf))).toEqual(new Set(Object.keys(allowed)));
  expect(edges.length).toBeGreaterThan(paths.length);
  expect(edges.filter(([, to]) => !paths.includes(to))).toEqual([]);
});

test("imports between folders run one way", () => {
  const isAllowed = (from, to) => [from, "shared", ...allowed[from]].includes(to);
  expect(edges.filter(([from, to]) => !isAllowed(folderOf(from), folderOf(to)))).toEqual([]);
});

test("no files import each other in a circle", () => {
  const circles = [];
  const seen = new Set();
  const visit = (path, trail) => {
    if (trail.includes(path)) {
      circles.push([...trail.slice(trail.indexOf(path)), path].join(" -> "));
    }
    if (seen.has(path)) return;
    seen.add(path);
    for (const next of imports[path]) visit(next, [...trail, path]);
  };
  for (const path of paths) visit(path, []);
  expect(circles).toEqual([]);
});

test("only runtime/ names process or Deno", () => {
  const names = ["process", "Deno", "Bun", "globalThis", "nodeProcess", "denoGlobal"];
  const namesOne = (node) =>
    ts.isIdentifier(node) ? names.includes(node.text) : ts.forEachChild(node, namesOne);
  const naming = paths.filter((path) =>
    namesOne(ts.createSourceFile(path, read(path), ts.ScriptTarget.Latest))
  );
  expect(new Set(naming.map(folderOf)), naming.join()).toEqual(new Set(["runtime"]));
});
