import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as argsh from "../mod.ts";
import { folder, run, success } from "./support/processes.ts";
import { node20, root } from "./support/runtimes.js";
import { tsc } from "./support/typescript.ts";

const names = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)];
const pages = names.filter((name) => name.endsWith(".md")).map((name) => ({
  name,
  text: readFileSync(join(root, name), "utf8"),
}));

/** The anchor that GitHub gives a heading. */
const anchorOf = (heading) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-");

test("every program in the manual type-checks, and the README's runs", async () => {
  const programs = pages.flatMap(({ text }) => [...text.matchAll(/^```ts\n([^]*?)^```/gm)])
    .map((
      [, code],
      index,
    ) => [`${index}.mts`, code.replace('"argsh"', JSON.stringify(join(root, "dist/argsh.js")))]);
  const place = folder(Object.fromEntries(programs));
  expect(programs.length).toBeGreaterThan(10);
  expect(await tsc(...programs.map(([name]) => join(place, name)))).toEqual(success(""));
  const first = node20.command(join(place, "0.mjs"));
  expect(await run([...first, "up", "web", "2"])).toEqual(success("✓ web is up in dev, 2 times\n"));
  expect(await run(first, { input: "up db -e prod" })).toEqual(
    success("✓ db is up in prod, 1 times\n"),
  );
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
