import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject } from "vitest";
import { project } from "../support/packages.ts";
import { folder, run } from "../support/processes.ts";
import { root } from "../support/runtimes.js";

/** Wine shows the root of the file system as drive Z. */
export const toWindows = (path) => "Z:" + path.replaceAll("/", "\\");

/** A project whose `app.mjs` has all of argsh as `argsh`. */
export const windowsProject = (code, files = {}) =>
  project({ "app.mjs": `import * as argsh from "argsh";\n${code}`, ...files });

/** Runs the Windows Node with some words. */
export async function node(cwd, words, { input = "", env = {} } = {}) {
  const wine = inject("wine");
  const job = JSON.stringify({ words, env, input: Buffer.from(input).toString("base64") });
  const place = folder({ job });
  const files = [join(root, "test/windows/launcher.js"), join(place, "job")].map(toWindows);
  const command = ["sh", "-c", '"$@" </dev/null >"$0" 2>&1', join(place, "log"), "wine", wine.node];
  const { code } = await run([...command, ...files], { cwd, env: wine.variables });
  expect(code, readFileSync(join(place, "log"), "utf8")).toBe(0);
  return JSON.parse(readFileSync(join(place, "job"), "utf8"));
}

/** Runs a project's `app.mjs`. */
export const app = (cwd, words = [], options = {}) => node(cwd, ["app.mjs", ...words], options);
