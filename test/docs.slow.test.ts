import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as argsh from "../mod.ts";
import { project } from "./support/packages.ts";
import { success } from "./support/processes.ts";
import { root } from "./support/runtimes.js";
import { tsc } from "./support/typescript.ts";

const names = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)];
const pages = names.filter((name) => name.endsWith(".md")).map((name) => ({
  name,
  text: readFileSync(join(root, name), "utf8"),
}));

/** The anchor that GitHub gives a heading. */
const anchorOf = (heading) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-");

/** The programs of a page. One that has a name, and so may be imported, is in its last version. */
function programsOf({ name, text }) {
  return [...text.matchAll(/^```ts\n([^]*?)^```/gm)].flatMap(([, code], index) => {
    const given = code.match(/^\/\/ (\S+\.ts)$/m)?.[1];
    return [`${index}.ts`, given ?? []].flat().map((
      file,
    ) => [join(basename(name, ".md"), file), code]);
  });
}

test("every program in the manual type-checks", async () => {
  const programs = Object.fromEntries(pages.flatMap(programsOf));
  const place = project({ "package.json": '{ "type": "module" }', ...programs });
  const files = Object.keys(programs).map((name) => join(place, name));
  const settings = [
    ...["--noEmit", "--allowImportingTsExtensions", "--lib", "es2023"],
    ...["--typeRoots", join(root, "test/node_modules/@types"), "--types", "node"],
  ];
  expect(files.length).toBeGreaterThan(10);
  expect(await tsc(...settings, ...files)).toEqual(success(""));
});

test.each(pages)("the links of $name lead somewhere", ({ name, text }) => {
  const broken = [...text.matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const target = join(root, path ? join(dirname(name), path) : name);
    if (!existsSync(target) || !anchor) return !existsSync(target);
    const headings = readFileSync(target, "utf8").match(/(?<=^#+ ).*/gm);
    return !headings.some((heading) => anchorOf(heading) === anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the manual names every export", () => {
  const manual = pages.map(({ text }) => text).join();
  expect(Object.keys(argsh).filter((name) => !new RegExp(`[\`@{] ?${name}\\b`).test(manual)))
    .toEqual([]);
});

test("the README lists every page, and stays small, since it is installed with the package", () => {
  const [readme, ...others] = pages;
  expect(others.map(({ name }) => name).filter((name) => !readme.text.includes(`](${name})`)))
    .toEqual([]);
  expect(new TextEncoder().encode(readme.text).length).toBeLessThan(5000);
});
