import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { cli, manual } from "../../mod.ts";
import { folder, lacks, run, success } from "../support/processes.ts";
import { AWKWARD, deploy } from "./samples.ts";

describe.skipIf(lacks("mandoc") || lacks("man"))("a man page", () => {
  /** Checks a page with mandoc and with groff, and gives the lines that `man` shows. */
  async function shown(app) {
    const path = join(folder({ "t.1": await manual(app, "man") }), "t.1");
    expect(await run(["mandoc", "-T", "lint", path])).toEqual(success(""));
    const man = await run(["man", "--warnings", "-l", path], { env: { MANWIDTH: "200" } });
    expect(man).toMatchObject({ code: 0, stderr: "" });
    return man.stdout.split("\n").map((line) => line.replaceAll("\xa0", " ").trim());
  }

  test("has the usual sections, and the date of a reproducible build", async () => {
    vi.stubEnv("SOURCE_DATE_EPOCH", "86400");
    onTestFinished(() => void vi.unstubAllEnvs());
    const lines = (await shown(deploy())).filter(Boolean).map((line) => line.replace(/ +/g, " "));
    expect(lines.filter((line) => /^[A-Z ]+$/.test(line))).toEqual(
      ["NAME", "SYNOPSIS", "DESCRIPTION", "OPTIONS", "COMMANDS", "COMMAND REFERENCE"],
    );
    expect(lines.join("\n")).toContain("NAME\ndeploy - Ship it.\nSYNOPSIS\ndeploy [options]");
    expect(lines.join("\n")).toContain("One line.\nAnother.\nAliases: u\nArguments\n<service>");
    expect(lines.at(-1)).toBe("deploy 1.2 1970-01-02 DEPLOY(1)");
  });

  test("keeps an author's text as text", async () => {
    const long = "word .dot ".repeat(15) + "x".repeat(90);
    const text = [...AWKWARD, "", "", "\tindented  ", long].join("\n");
    const app = cli("t", { details: text }).option("--a <v>", text, { group: 'a "b" \\' });
    app.command('é"', text).example(text);
    const lines = await shown(app);
    for (const line of AWKWARD.slice(1)) {
      expect(lines.filter((one) => one === line), line).toHaveLength(4);
    }
    expect(lines).toEqual(expect.arrayContaining(['A "B" \\', 't é"']));
    expect(lines.join(" ")).toContain(long);
  });

  test("is sound for a program that says nothing", async () => {
    expect(await shown(cli("t", { helpFlags: false, description: " \n" }))).toContain("t - t");
  });
});
