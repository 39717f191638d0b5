// Rules between options.

import { describe, expect, test } from "vitest";
import { cli, manual } from "../../mod.ts";
import { argsOf, errorOf } from "../support/parsing.ts";

describe("conflicts", () => {
  test.each(["dryRun", "dry-run", "--dry-run", "--dryRun", "-n", "n"])("fires for %s", (name) => {
    const app = cli("t").option("--force", "", { conflicts: name }).option("-n, --dry-run");
    expect(errorOf(app, "-n --force")).toBe("conflict: --force cannot be used with --dry-run");
    expect(argsOf(app, "--no-dry-run --force")).toEqual({ dryRun: false, force: true });
  });

  test.each([
    [{ conflicts: "theme" }, {}, "--no-color cannot be used with --theme"],
    [{}, { conflicts: "--no-color" }, "--theme cannot be used with --no-color"],
    [{}, { conflicts: "color" }, "--theme cannot be used with --no-color"],
  ])("fires for a negation: %j, %j", (ofColor, ofTheme, message) => {
    const app = cli("t").option("--no-color", "", ofColor).option("--theme <t>", "", ofTheme);
    expect(errorOf(app, "--no-color --theme x")).toBe(`conflict: ${message}`);
    expect(errorOf(app, "--theme x")).toBe("no error");
  });

  test("options may share one list that names them all", () => {
    const formats = { conflicts: ["--json", "yaml"] };
    const app = cli("t").option("--json", "", formats).option("--yaml", "", formats);
    expect([errorOf(app, "--json"), errorOf(app, "--yaml")]).toEqual(["no error", "no error"]);
    expect(errorOf(app, "--json --yaml")).toBe("conflict: --json cannot be used with --yaml");
  });

  test("the key of a pair names the flag, and not its negation", () => {
    const app = cli("t").option("--color").option("--no-color")
      .option("--json", "", { conflicts: "color" });
    expect(errorOf(app, "--json --no-color")).toBe("no error");
    expect(errorOf(app, "--json --color")).toMatch(/^conflict/);
  });
});

describe("exactly one of", () => {
  const app = cli("t")
    .option("--file <f>", "", { required: true, conflicts: ["url", "stdin"], env: "FILE" })
    .option("--url <u>", "", { required: true, conflicts: "stdin" }).option("--stdin");

  test.each([
    ["--file a", {}, { file: "a", url: undefined, stdin: false }],
    ["--url b", { FILE: "a" }, { file: undefined, url: "b", stdin: false }],
    ["--stdin", {}, { file: undefined, url: undefined, stdin: true }],
    ["", { FILE: "a" }, { file: "a", url: undefined, stdin: false }],
  ])("%j with %j is enough", (line, env, args) => expect(argsOf(app, line, env)).toEqual(args));

  test.each([
    ["", "missing-option: missing option --file, --url or --stdin (or set FILE)"],
    ["--no-stdin", "missing-option: missing option --file, --url or --stdin (or set FILE)"],
    ["--file a --url b", "conflict: --file cannot be used with --url"],
  ])("%j is not", (line, error) => expect(errorOf(app, line)).toBe(error));
});

test("help and the manual say what excuses a required option", async () => {
  const app = cli("t").option("--file <f>", "A file", { required: true, conflicts: "url" })
    .option("--url <u>", "A page", { required: true });
  expect(app.help()).toMatch(
    /A file \(required without --url\)\n.*A page \(required without --file\)/,
  );
  expect(await manual(app, "markdown")).toMatch(/A page \(required without \\?-\\?-file\)/);
});

describe("requires", () => {
  const app = cli("t").option("--cert <f>", "", { requires: ["--key-file", "port"], env: "CERT" })
    .option("--key-file <f>", "", { env: "KEY" }).option("--port <n>", "", { default: 443 })
    .option("--poll", "", { requires: "w" }).option("-w, --watch").option("--tags <t...>")
    .option("--all-tags", "", { requires: "tags" });

  test.each([
    ["--cert a", {}, "missing-option: --cert needs --key-file"],
    ["", { CERT: "a" }, "missing-option: CERT needs --key-file"],
    ["--poll", {}, "missing-option: --poll needs --watch"],
    ["--poll --no-watch", {}, "missing-option: --poll needs --watch"],
    ["--all-tags", {}, "missing-option: --all-tags needs --tags"],
    ["--cert a --key-file b", {}, "no error"],
    ["--cert a", { KEY: "b" }, "no error"],
    ["--key-file b --no-poll", {}, "no error"],
    ["--poll -w", {}, "no error"],
  ])("%j with %j", (line, env, error) => expect(errorOf(app, line, env)).toBe(error));
});

describe("implies", () => {
  const app = cli("t").option("--prod", "", { implies: { minify: true, targets: ["web"] } })
    .option("--minify", "", { implies: { level: 9 }, conflicts: "debug", env: "MINIFY" })
    .option("--level <n>", "", { default: 1 }).option("--targets <t...>").option("--debug");
  const usual = { prod: true, minify: true, level: 9, targets: ["web"], debug: false };

  test.each([
    ["--prod", {}, {}],
    ["--level 2 --prod", {}, { level: 2 }],
    ["--prod --no-minify", {}, { minify: false, level: 1 }],
    ["--prod", { MINIFY: "no" }, { minify: false, level: 1 }],
    ["--prod --debug", {}, { minify: false, level: 1, debug: true }],
    ["--no-prod", {}, { prod: false, minify: false, level: 1, targets: [] }],
  ])(
    "%j with %j",
    (line, env, args) => expect(argsOf(app, line, env)).toEqual({ ...usual, ...args }),
  );

  test("each parse gets a copy of the value", () => {
    argsOf(app, "--prod").targets.push("other");
    expect(argsOf(app, "--prod").targets).toEqual(["web"]);
  });

  test("an implied value satisfies required, and a clash of two names what was typed", () => {
    const needy = cli("t").option("--to <env>", "", { required: true, conflicts: "dry" })
      .option("--dry").option("--live", "", { implies: { to: "prod" } })
      .option("--try", "", { implies: { dry: true } });
    expect(argsOf(needy, "--live").to).toBe("prod");
    expect(errorOf(needy, "--live --try")).toBe("conflict: --live cannot be used with --try");
  });
});
