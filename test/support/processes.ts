import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { root } from "./runtimes.js";

export const fixture = (name) => join(root, "test/fixtures", name);
export const example = (name) => join(root, "docs/examples", name);
export const library = pathToFileURL(join(root, "dist/argsh.js")).href;

/** Only these are inherited, so that `CI`, `ACCESSIBLE` or `NO_COLOR` cannot change a result. */
export const environment = (more = {}) => ({
  PATH: process.env.PATH,
  HOME: process.env.HOME,
  LANG: "C.UTF-8",
  TERM: "xterm-256color",
  DENO_NO_UPDATE_CHECK: "1",
  ...more,
});

/** A folder with some files, which goes when the test ends. */
export function folder(files = {}) {
  const path = realpathSync(mkdtempSync(join(tmpdir(), "argsh-")));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content, { mode: 0o755 });
  }
  return path;
}

/** A script that has all of argsh as `argsh`. */
export const program = (code) =>
  join(folder({ "app.mjs": `import * as argsh from "${library}";\n${code}` }), "app.mjs");

export function start([file, ...words], { env, ...options } = {}) {
  const child = spawn(file, words, { env: environment(env), ...options });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => output[name] += text);
  }
  child.stdin.on("error", () => {});
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code, signal) => resolve({ code: code ?? signal, ...output }));
  });
  /** Waits for a text on stdout, and fails as soon as the process ends without it. */
  const printed = (text) =>
    new Promise((resolve, reject) => {
      const check = () => output.stdout.includes(text) && resolve(output.stdout);
      child.stdout.on("data", check);
      check();
      ended.then(({ code, stdout, stderr }) => {
        const reason = `The process has ended with ${code} before printing ${
          JSON.stringify(text)
        }.`;
        throw new Error(`${reason}\nstdout:\n${stdout}\nstderr:\n${stderr}`);
      }).catch(reject);
    });
  return { child, ended, printed };
}

export function run(command, { input = "", ...options } = {}) {
  const { child, ended } = start(command, options);
  child.stdin.end(input);
  return ended;
}

/** In CI a missing tool fails its tests. Elsewhere they are skipped. */
export const lacks = (tool) => !process.env.CI && spawnSync("which", [tool]).status !== 0;

export const success = (stdout) => ({ code: 0, stdout, stderr: "" });
