import { join } from "node:path";
import process from "node:process";
import { run } from "./processes.ts";
import { root } from "./runtimes.js";

export const tsc = (...words) =>
  run([
    process.execPath,
    join(root, "node_modules/typescript/bin/tsc"),
    ...["--strict", "--target", "es2022", "--module", "nodenext", ...words],
  ], { cwd: root });
