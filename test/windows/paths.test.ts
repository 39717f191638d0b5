import { join } from "node:path";
import { expect, test } from "vitest";
import { app, toWindows, windowsProject } from "./wine.ts";

const install = () =>
  windowsProject(
    `const app = argsh.cli("t <file>").argument("file", "", { complete: argsh.completePaths });
    console.log(JSON.stringify(await argsh.complete(app, process.argv.slice(2))));`,
    { "Users/Ann/Notes.txt": "", "Users/Ann/My Music/song": "" },
  );

async function offered(cwd, word) {
  const env = { USERPROFILE: toWindows(join(cwd, "Users/Ann")) };
  const { stdout, stderr } = await app(cwd, [word], { env });
  expect(stderr).toBe("");
  return JSON.parse(stdout).map(({ value }) => value);
}

test.each([
  ["Users\\Ann\\", ["Users\\Ann\\My Music\\", "Users\\Ann\\Notes.txt"]],
  ["Users/Ann/M", ["Users/Ann/My Music/"]],
  [".\\Us", [".\\Users\\"]],
  ["users\\ann\\no", ["users\\ann\\Notes.txt"]],
])("%s completes to %j", async (word, values) => {
  expect(await offered(install(), word)).toEqual(values);
});

test("a path may start with a drive, or with ~ for the user's profile", async () => {
  const cwd = install();
  const profile = toWindows(join(cwd, "Users/Ann"));
  expect(await offered(cwd, `${profile}\\N`)).toEqual([`${profile}\\Notes.txt`]);
  expect(await offered(cwd, "~\\N")).toEqual([`${profile}\\Notes.txt`]);
});
