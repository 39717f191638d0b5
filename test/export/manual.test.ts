// Each format is read back by its real reader: commonmark, and mandoc and man.

import { Parser } from "commonmark";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cli, lazy, manual } from "../../mod.ts";
import { AWKWARD, deploy } from "./samples.ts";

test("Markdown has a section for each visible command", async () => {
  expect((await manual(deploy(), "markdown")).split("\n\n")).toEqual([
    "# deploy",
    "```\ndeploy [options] <command>\n```",
    "Ship it. Safely.",
    "### Options",
    "- `-v, --verbose`: Say more\n- `-V, --version`: Show the version\n- `-h, --help`: Show this help",
    "### Commands",
    "- `up <service>`: Start a service\n- `remote add <url>`: Add a remote",
    "## deploy up",
    "```\ndeploy up [options] <service>\n```",
    "Start a service",
    "One line.\\\nAnother.",
    "Aliases: u",
    "### Arguments",
    "- `<service>`: Which one",
    "### Options",
    "- `-e, --env <name>`: Where (choices: dev, prod; default: dev)",
    "### Network",
    "- `--tls`",
    "### Global options",
    "\\--verbose",
    "### Examples",
    "```\ndeploy up web -e prod\n```",
    "## deploy remote add",
    "```\ndeploy remote add [options] <url>\n```",
    "Add a remote",
    "Modes: admin\n",
  ]);
});

test("a default command with no name is a part of its parent, and a lazy one is loaded", async () => {
  const app = cli("t", { helpFlags: false });
  app.command("[root]", "Serve").option("--port <n>");
  lazy(app, "build", "Build", () => Promise.resolve({ default: cli().option("--minify") }));
  expect(await manual(app, "markdown")).toMatch(
    /^# t\n[^#]*Serve\n\n### Options\n\n- `--port <n>`\n[^]*## t build\n[^]*`--minify`\n$/,
  );
});

test("headings and notes are translated", async () => {
  const messages = { Name: "Nom", Options: "Réglages", "default: {value}": "défaut : {value}" };
  expect(await manual(deploy({ messages }), "markdown")).toMatch(/### Réglages[^]*défaut : dev/);
  expect(await manual(deploy({ messages }), "man")).toMatch(/"NOM"[^]*"R\\\[u00C9\]GLAGES"/);
});

test("an unknown format is refused", async () => {
  await expect(manual(deploy(), "html")).rejects.toThrow('"markdown" or "man"');
});

/** A program with a text in every place that takes one. */
function programWith(text) {
  const app = cli("t", { description: text, version: text, helpFlags: false });
  app.command("c <a>", text, { details: text, group: text }).argument("a", text)
    .option("--o <v>", text, { defaultText: text }).example(text);
  return app;
}

/** The kinds of node in some Markdown, and the text of each paragraph, heading and code block. */
function readMarkdown(markdown) {
  const kinds = new Set();
  const texts = [];
  const walker = new Parser().parse(markdown).walker();
  for (let step = walker.next(); step; step = walker.next()) {
    const { entering, node: { type, literal } } = step;
    if (!entering) continue;
    kinds.add(type);
    if (["paragraph", "heading", "code_block"].includes(type)) texts.push("");
    if (type === "linebreak") texts[texts.length - 1] += "\n";
    else if (literal) texts[texts.length - 1] += literal.replaceAll("\xa0", " ");
  }
  return { kinds, texts };
}

test("in Markdown, an author's text stays text", async () => {
  const line = fc.array(fc.constantFrom(...AWKWARD), { minLength: 1, maxLength: 2 });
  const lines = fc.array(line.map((parts) => parts.join("")), { minLength: 1, maxLength: 3 });
  const mixed = fc.sample(lines, { seed: 1, numRuns: 200 }).map((all) => all.join("\n"));
  const { kinds: usual } = readMarkdown(await manual(programWith("a\nb"), "markdown"));
  for (const text of [...AWKWARD, ...mixed, "a\n    indented", "a\n - b"]) {
    const { kinds, texts } = readMarkdown(await manual(programWith(text), "markdown"));
    expect([...kinds].filter((kind) => !usual.has(kind)), text).toEqual([]);
    expect(texts.filter((one) => one === text).length, text).toBeGreaterThanOrEqual(3);
    expect(texts).toEqual(expect.arrayContaining([`<a>: ${text}`, `t ${text}\n`]));
    expect(texts).toContain(`--o <v>: ${text} (default: ${text})`);
    expect(texts).toContain(text.replaceAll("\n", " "));
  }
});

test("in Markdown, paragraphs stay in their item, colours go, and a control character shows", async () => {
  const app = cli("t", { helpFlags: false })
    .option("--a <`v`>", "\x1b[1mOne\x1b[0m\r\n\r\n\r\nTwo\x07\n").option("--b");
  const markdown = await manual(app, "markdown");
  expect(readMarkdown(markdown).texts.slice(-3)).toEqual(["--a <`v`>: One", "Two\\x07", "--b"]);
  expect(new Parser().parse(markdown).lastChild.firstChild.lastChild.firstChild.literal).toBe(
    "Two",
  );
});

test("a setting that a condition has left false or null counts as unset", async () => {
  const build = (details, inheritedHelp) => {
    const app = cli("t", { inheritedHelp: false }).option("-v");
    app.command("go", "Goes", { details, inheritedHelp });
    return manual(app, "markdown");
  };
  expect(await build(false, null)).toBe(await build());
});
