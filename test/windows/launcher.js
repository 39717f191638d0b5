// Runs on Windows: starts Node as a job file says, and writes the result in its place.
// Windows Node cannot use a Unix pipe, so this gives a program real Windows pipes.

import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";

const job = process.argv[2];
const { words, input, env } = JSON.parse(readFileSync(job, "utf8"));
const { status, stdout, stderr, error } = spawnSync(process.execPath, words, {
  input: Buffer.from(input, "base64"),
  env: { ...process.env, ...env },
  maxBuffer: Infinity,
});
const result = { code: status ?? String(error), stdout: String(stdout), stderr: String(stderr) };
writeFileSync(job, JSON.stringify(result));
