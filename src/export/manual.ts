// A program's reference, made from its outline.

import { builderOf } from "../command/cli.ts";
import { firstSentence, notesOf } from "../command/help.ts";
import type { Command } from "../command/types.ts";
import type { Say } from "../messages.ts";
import { processHost } from "../runtime/host.ts";
import { type Item, markdown, markdownPage, type Markup, roff, roffPage } from "./markup.ts";
import { type Outline, outline, type OutlineField } from "./outline.ts";

/** How a manual is written. */
interface Style {
  program: string;
  say: Say;
  markup: Markup;
}

/** A command, and then those above it. */
type Lineage = Outline[];

function isVisible({ config }: Outline | OutlineField): boolean {
  return !config.hidden;
}

/** As in help, `*` is left out: nobody can type it. */
function listedIn({ commands }: Outline): Outline[] {
  return commands.filter((command) => isVisible(command) && command.name !== "*");
}

/** A group with nothing to say for itself is shown as its commands. */
function isBareGroup({ description, runnable, options, examples, config, commands }: Outline) {
  const says = description || options.length || examples.length || Object.keys(config).length;
  return !says && !runnable && commands.length > 0;
}

/** The commands below that get a heading of their own. */
function namedBelow(lineage: Lineage): Lineage[] {
  return listedIn(lineage[0]).flatMap((command) => {
    const below = [command, ...lineage];
    return !command.name || isBareGroup(command) ? namedBelow(below) : [below];
  });
}

/** The items under each heading, in the order in which the headings first appear. */
function byTitle(rows: (Item & { title: string })[]): Map<string, Item[]> {
  const lists = new Map<string, Item[]>();
  for (const row of rows) {
    const items = lists.get(row.title) ?? [];
    items.push(row);
    lists.set(row.title, items);
  }
  return lists;
}

function withNotes(text: string, notes: string): string {
  return notes ? `${text.trimEnd()} (${notes})`.replace(/^ \(/, "(") : text;
}

function fieldRow(title: string, field: OutlineField, say: Say) {
  const { flags, syntax, description, config, excusedBy } = field;
  // An argument's brackets already say whether it is required.
  const required = flags.length > 0 && config.required;
  const notes = notesOf({ ...config, required, match: undefined }, say, excusedBy);
  return { title: config.group ?? title, term: syntax, text: withNotes(description, notes) };
}

function commandRow(command: Outline, depth: number, say: Say) {
  const { path, description, config } = command;
  const term = [...path.slice(depth), ...command.arguments.map(({ syntax }) => syntax)].join(" ");
  const text = withNotes(firstSentence(description), config.default ? say("default") : "");
  return { title: config.group ?? say("Commands"), term, text };
}

function inheritedFlags(lineage: Lineage): string {
  const decider = lineage.find(({ config }) => typeof config.inheritedHelp === "boolean");
  if (decider?.config.inheritedHelp === false) return "";
  // Of two options with one flag, the nearer counts.
  const above = lineage.flatMap(({ options }) => options);
  return lineage[0].inherited.flatMap((flag) => above.find(({ flags }) => flags[0] === flag) ?? [])
    .filter(isVisible).map(({ flags }) => flags.at(-1)).join(", ");
}

/** A command's usage, its prose, and its lists under headings of some kind. */
function describe(lineage: Lineage, { program, say, markup }: Style, heading = markup.label) {
  const [command] = lineage;
  const { alias = [], mode = [] } = command.config;
  // As in help, a default command with no name is described as a part of its parent.
  const parts = [command, ...listedIn(command).filter(({ name }) => !name)];
  const texts = parts.flatMap(({ description, config }) => [description, config.details || ""]);
  if (alias.length) texts.push(say("Aliases: {names}", { names: alias.join(", ") }));
  if (mode.length) texts.push(say("Modes: {names}", { names: mode.join(", ") }));
  const described = parts.flatMap((part) => part.arguments)
    .map((field) => fieldRow(say("Arguments"), field, say));
  const rows = [
    ...described.some(({ text }) => text) ? described : [],
    ...parts.flatMap(({ options }) => options.filter(isVisible))
      .map((field) => fieldRow(say("Options"), field, say)),
    ...namedBelow(lineage).map(([below]) => commandRow(below, command.path.length, say)),
  ];
  const lists = [...byTitle(rows)].flatMap((
    [title, items],
  ) => [heading(title), markup.list(items)]);
  const inherited = inheritedFlags(lineage);
  if (inherited) lists.push(heading(say("Global options")), markup.prose(inherited));
  const examples = parts.flatMap((part) => part.examples).map((text) => `${program} ${text}`);
  if (examples.length) lists.push(heading(say("Examples")), markup.code(examples.join("\n")));
  return { usage: markup.code(command.usage.join("\n")), prose: texts.map(markup.prose), lists };
}

/** A command under its heading, and then each of those below it, at any depth. */
function reference(lineage: Lineage, style: Style, heading = style.markup.subsection): string[] {
  const { usage, prose, lists } = describe(lineage, style);
  const title = heading([style.program, ...lineage[0].path].join(" "));
  return [title, usage, ...prose, ...lists, ...referenceBelow(lineage, style)];
}

function referenceBelow(lineage: Lineage, style: Style): string[] {
  return namedBelow(lineage).flatMap((below) => reference(below, style));
}

/** Today, or the day that a reproducible build names. */
function buildDate(): string {
  const seconds = processHost().env?.("SOURCE_DATE_EPOCH") ?? "";
  const date = /^\d{1,11}$/.test(seconds) ? new Date(Number(seconds) * 1000) : new Date();
  return date.toISOString().slice(0, 10);
}

function manPage(root: Outline, say: Say): string {
  const { name: program, description, config } = root;
  const style = { program, say, markup: roff };
  const { usage, prose, lists } = describe([root], style, roff.section);
  const section = (title: string, blocks: string[]) =>
    blocks.some(Boolean) ? [roff.section(title), ...blocks] : [];
  // `whatis` and `apropos` read this line, and need both of its halves.
  const summary = `${program} - ${firstSentence(description) || program}`;
  const blocks = [
    ...section(say("Name"), [roff.prose(summary)]),
    ...section(say("Synopsis"), [usage]),
    ...section(say("Description"), prose),
    ...lists,
    ...section(say("Command reference"), referenceBelow([root], style)),
  ];
  return roffPage(blocks, program, buildDate(), `${program} ${config.version ?? ""}`);
}

/** Resolves to the reference of every visible command, as Markdown or as a man page. */
export async function manual(app: Command, format: "markdown" | "man"): Promise<string> {
  if (format !== "markdown" && format !== "man") {
    throw new TypeError('the format of a manual is "markdown" or "man"');
  }
  const root = await outline(app);
  const { say } = builderOf(app).node;
  if (format === "man") return manPage(root, say);
  const style = { program: root.name, say, markup: markdown };
  return markdownPage(reference([root], style, markdown.section));
}
