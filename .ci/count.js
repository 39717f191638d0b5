// Sums up vitest's JSON reports. A test that ran against both the source and the build counts once,
// and has passed only if it passed both times.

import { readFileSync } from "node:fs";
import process from "node:process";

const all = new Set();
const failed = new Set();

for (const path of process.argv.slice(2)) {
  for (const file of JSON.parse(readFileSync(path, "utf8")).testResults) {
    const isUnloaded = file.status === "failed" && !file.assertionResults.length;
    const results = isUnloaded ? [file] : file.assertionResults;
    for (const [index, { status }] of results.entries()) {
      const id = `${file.name}:${index}`;
      all.add(id);
      // Nothing may be skipped in CI, so that is a failure too.
      if (status !== "passed") failed.add(id);
    }
  }
}

console.log(`${all.size - failed.size} passed, ${failed.size} failed`);
process.exitCode = failed.size ? 1 : 0;
