import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild"; // The one that tsup brings.
import { modules, root } from "../support/runtimes.js";

function build(contents) {
  return buildSync({
    stdin: { contents, resolveDir: join(root, "test") },
    alias: { "argsh": join(root, "dist/argsh.js"), "argsh/getopt": join(root, "dist/getopt.js") },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "node",
    write: false,
    metafile: true,
    logLevel: "silent",
  });
}

/** A program as one minified file. */
export const bundle = (contents) => build(contents).outputFiles[0].text;

/** The packages that a program's bundle draws on, by their folders under node_modules. */
export function packagesOf(contents) {
  const paths = Object.keys(build(contents).metafile.inputs);
  const pattern = /node_modules\/((?:.*node_modules\/)?(?:@[^/]+\/)?[^/]+)/;
  return [...new Set(paths.flatMap((path) => pattern.exec(path)?.[1] ?? []))];
}

/** Each topic's share of a bundle of the source. A file counts for the first pattern that it fits. */
export function sharesOf(names, topics) {
  const [{ inputs, bytes }] = Object.values(
    build(`export { ${names} } from "../mod.ts";`).metafile.outputs,
  );
  const shares = Object.fromEntries(Object.keys(topics).map((topic) => [topic, 0]));
  for (const [path, { bytesInOutput }] of Object.entries(inputs)) {
    shares[Object.keys(topics).find((topic) => topics[topic].test(path))] += bytesInOutput / bytes;
  }
  return shares;
}

export const bundleOf = (names, from = "argsh") => bundle(`export { ${names} } from "${from}";`);
export const gzipped = (text) => gzipSync(text, { level: 9 }).length;

/** The bytes of a peer's own files, without its dependencies. */
export function installedSize(name) {
  const folder = join(modules, name);
  return readdirSync(folder, { recursive: true }).filter((path) => !path.startsWith("node_modules"))
    .map((path) => statSync(join(folder, path))).filter((stats) => stats.isFile())
    .reduce((sum, { size }) => sum + size, 0);
}

/** The bytes of the files that argsh's tarball holds. */
export function ownInstalledSize() {
  const built = readdirSync(join(root, "dist")).map((name) => join("dist", name));
  const files = [...built, "README.md", "LICENSE", "package.json"];
  return files.reduce((sum, file) => sum + statSync(join(root, file)).size, 0);
}
