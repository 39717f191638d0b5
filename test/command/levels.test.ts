// Options that meet across the levels of a tree.

import { describe, expect, test } from "vitest";
import { capture, cli } from "../../mod.ts";
import { argsOf, errorOf } from "../support/parsing.ts";

describe("key", () => {
  test("lets a command reuse the flag of a local option, and both values arrive", () => {
    const app = cli("git").option("-C <dir>", "", { local: true });
    app.command("commit").option("-C <rev>", "", { key: "reuse" });
    expect(argsOf(app, "-C src commit -C HEAD")).toEqual({ C: "src", reuse: "HEAD" });
  });

  test("parts an option from an argument, and a flag from its nested keys", async () => {
    const app = cli("open <url>").option("--url <u>", "", { key: "base" }).option("--coverage")
      .option("--coverage.* <v>", "", { key: "coverageOptions" });
    expect(argsOf(app, "a --url b --coverage --coverage.dir c"))
      .toEqual({ url: "a", base: "b", coverage: true, coverageOptions: { dir: "c" } });
    expect(errorOf(app, "a --url")).toBe("missing-value: missing value for --url <u>");
    expect((await capture(app, ["--help"])).stdout).not.toMatch("base");
  });

  test("pairs a negation with the option of the same key", () => {
    const app = cli("t").option("--tint <when>", "", { key: "color" }).option("--no-color");
    expect([argsOf(app, "--tint x"), argsOf(app, "--tint x --no-color")])
      .toEqual([{ color: "x" }, { color: false }]);
  });

  test.each([
    ["a key", (app) => app.command("commit").option("-C <rev>")],
    ["a flag", (app) => app.command("commit").option("-v")],
    ["an argument", (app) => app.command("commit <C>")],
  ])("the error for a clash of %s names the remedies", (_, define) => {
    const app = cli("git").option("-C <dir>", "", { local: true }).option("-v, --verbose");
    expect(() => define(app)).toThrow(/already defined .*`key`.*`override`/);
  });
});
