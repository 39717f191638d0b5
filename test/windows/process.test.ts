import { Buffer } from "node:buffer";
import { expect, test } from "vitest";
import { success } from "../support/processes.ts";
import { app, node, windowsProject } from "./wine.ts";

const install = () =>
  windowsProject(`const app = argsh.cli();
    app.command("echo [words...]").action(({ words }, ctx) => ctx.log(JSON.stringify(words)));
    app.command("where").action((_, ctx) => ctx.log(process.platform));
    app.command("token").option("--token <t>", "", { env: "TOKEN" }).action((args, ctx) => ctx.log(args.token));
    app.command("fail <code:int>").action(({ code }) => { throw new argsh.CliError("no", { exitCode: code }); });
    app.command("flood").action((_, ctx) => {
      for (let n = 0; n < 2000; n++) ctx.log("é".repeat(499));
      throw new Error("end");
    });
    app.command("greet").action(async (_, ctx) => ctx.log(await argsh.ask(ctx).text("Name?")));
    await argsh.shell(app).run();`);

test("this is Windows", async () => {
  expect(await app(install(), ["where"])).toEqual(success("win32\n"));
});

test("words arrive unchanged", async () => {
  const words = [
    "a b",
    "",
    'q"',
    "C:\\dir\\",
    "\\\\server\\share",
    "%PATH%",
    "/x",
    "*",
    "é 漢字 👩‍💻",
  ];
  expect(await app(install(), ["echo", ...words])).toEqual(success(JSON.stringify(words) + "\n"));
});

test("a variable is found in any letter case", async () => {
  expect(await app(install(), ["token"], { env: { Token: "x" } })).toEqual(success("x\n"));
});

test.each([
  [["fail", "3"], 3, "app: no\n"],
  [["echo", "-x"], 2, 'app: unknown option "-x"\nUsage: app echo [words...]\n'],
])("%j exits with %d", async (words, code, stderr) => {
  expect(await app(install(), words)).toEqual({ code, stdout: "", stderr });
});

test("2 MB arrive whole through a pipe, before a failure", async () => {
  const { code, stdout, stderr } = await app(install(), ["flood"]);
  expect([code, stderr]).toEqual([1, "app: end\n"]);
  expect(stdout === ("é".repeat(499) + "\n").repeat(2000)).toBe(true);
});

test("getopt prints before it ends the process", async () => {
  const cwd = windowsProject(`argsh.getopt({ a: { description: "é".repeat(100_000) } });`);
  const { code, stdout } = await app(cwd, ["--help"]);
  expect([code, stdout.endsWith(" " + "é".repeat(100_000) + "\n")]).toEqual([0, true]);
  expect(await app(cwd, ["-b"])).toEqual({
    code: 2,
    stdout: "",
    stderr: 'app: unknown option "-b"\nUsage: app [options] [args...]\n',
  });
});

test("a bin that a shim runs by its file has the bin's name", async () => {
  const cwd = windowsProject("", {
    "node_modules/@acme/box/package.json": '{ "bin": { "saw": "./lib/index.mjs" } }',
    "node_modules/@acme/box/lib/index.mjs": 'import { cli } from "argsh"; console.log(cli().name);',
  });
  expect(await node(cwd, ["node_modules\\.bin\\..\\@acme\\box\\lib\\index.mjs"]))
    .toEqual(success("saw\n"));
});

const script =
  "echo C:\\Users\\é \\\\server\\share C:\\\r\ngreet\r\nann\r\nfail 4\r\necho never\r\n";

test.each([
  ["CRLF", script],
  ["a BOM", "\ufeff" + script],
  ["UTF-16, as PowerShell writes it", Buffer.from("\ufeff" + script, "utf16le")],
])("a script with %s runs up to its first failure", async (_, input) => {
  expect(await app(install(), [], { input })).toEqual({
    code: 4,
    stdout: JSON.stringify(["C:\\Users\\é", "\\\\server\\share", "C:\\"]) + "\nann\n",
    stderr: "app: line 4: no\n",
  });
});
