// A program's reference, made from its outline.

import { builderOf } from "../command/cli.ts";
import { firstSentence, notesOf } from "../command/help.ts";
import type { Command } from "../command/types.ts";
import type { Say } from "../messages.ts";
import { processHost } from "../runtime/host.ts";
import { type Block, type Item, toMan, toMarkdown } from "./markup.ts";
import { type Outline, outline, type OutlineField } from "./outline.ts";

/** A command, with what it has from those above it. */
interface Entry {
  command: Outline;
  program: string;
  /** The options above it, by their first flags. Of two with one flag, the nearer counts. */
  above: Map<string, OutlineField>;
  showsInherited: boolean;
  say: Say;
}

function isVisible({ config }: Outline | OutlineField): boolean {
  return !config.hidden;
}

/** As in help, `*` is left out: nobody can type it. */
function entriesBelow(parent: Entry): Entry[] {
  const { options, commands } = parent.command;
  const above = new Map(parent.above);
  for (const option of options) above.set(option.flags[0], option);
  return commands.filter((command) => isVisible(command) && command.name !== "*").map((command) => {
    const showsInherited = command.config.inheritedHelp ?? parent.showsInherited;
    return { ...parent, command, above, showsInherited };
  });
}

/** A group with nothing to say for itself is shown as its commands. */
function isBareGroup({ description, runnable, options, examples, config, commands }: Outline) {
  const says = description || options.length || examples.length || Object.keys(config).length;
  return !says && !runnable && commands.length > 0;
}

/** The commands below that get a heading of their own. */
function namedBelow(parent: Entry): Entry[] {
  return entriesBelow(parent).flatMap((entry) =>
    !entry.command.name || isBareGroup(entry.command) ? namedBelow(entry) : entry
  );
}

/** One list under each heading, in the order in which the headings first appear. */
function listsOf(rows: (Item & { title: string })[], kind: "section" | "label"): Block[] {
  const lists = new Map<string, Item[]>();
  for (const row of rows) {
    const items = lists.get(row.title) ?? [];
    items.push(row);
    lists.set(row.title, items);
  }
  return [...lists].flatMap(([text, items]): Block[] => [{ kind, text }, { kind: "list", items }]);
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

function commandRow({ command, say }: Entry, depth: number) {
  const { path, description, config } = command;
  const term = [...path.slice(depth), ...command.arguments.map(({ syntax }) => syntax)].join(" ");
  const text = withNotes(firstSentence(description), config.default ? say("default") : "");
  return { title: config.group ?? say("Commands"), term, text };
}

function inheritedFlags({ command, above, showsInherited }: Entry): string {
  const options = command.inherited.flatMap((flag) => above.get(flag) ?? []).filter(isVisible);
  return showsInherited ? options.map(({ flags }) => flags.at(-1)).join(", ") : "";
}

/** What follows a command's usage: its prose, and then its lists under headings of some kind. */
function describe(entry: Entry, kind: "section" | "label"): { prose: Block[]; lists: Block[] } {
  const { command, program, say } = entry;
  const { alias = [], mode = [] } = command.config;
  // As in help, a default command with no name is described as a part of its parent.
  const unnamed = entriesBelow(entry).map((one) => one.command).filter(({ name }) => !name);
  const parts = [command, ...unnamed];
  const texts = [
    ...parts.flatMap(({ description, config }) => [description, config.details]),
    alias.length && say("Aliases: {names}", { names: alias.join(", ") }),
    mode.length && say("Modes: {names}", { names: mode.join(", ") }),
  ];
  const described = parts.flatMap((part) => part.arguments)
    .map((field) => fieldRow(say("Arguments"), field, say));
  const lists = listsOf([
    ...described.some(({ text }) => text) ? described : [],
    ...parts.flatMap(({ options }) => options.filter(isVisible))
      .map((field) => fieldRow(say("Options"), field, say)),
    ...namedBelow(entry).map((below) => commandRow(below, command.path.length)),
  ], kind);
  const inherited = inheritedFlags(entry);
  if (inherited) {
    lists.push({ kind, text: say("Global options") }, { kind: "prose", text: inherited });
  }
  const examples = parts.flatMap((part) => part.examples).map((text) => `${program} ${text}`);
  if (examples.length) {
    lists.push({ kind, text: say("Examples") }, { kind: "code", text: examples.join("\n") });
  }
  return { prose: texts.flatMap((text) => text ? { kind: "prose", text } : []), lists };
}

function usageOf({ command }: Entry): Block {
  return { kind: "code", text: command.usage.join("\n") };
}

/** A subsection for each command below, at any depth. */
function subsections(parent: Entry): Block[] {
  return namedBelow(parent).flatMap((entry): Block[] => {
    const { prose, lists } = describe(entry, "label");
    const text = [entry.program, ...entry.command.path].join(" ");
    return [
      { kind: "subsection", text },
      usageOf(entry),
      ...prose,
      ...lists,
      ...subsections(entry),
    ];
  });
}

function markdownPage(root: Entry): string {
  const { prose, lists } = describe(root, "label");
  const title: Block = { kind: "section", text: root.program };
  return toMarkdown([title, usageOf(root), ...prose, ...lists, ...subsections(root)]);
}

/** Today, or the day that a reproducible build names. */
function buildDate(): string {
  const seconds = processHost().env?.("SOURCE_DATE_EPOCH") ?? "";
  const date = /^\d{1,11}$/.test(seconds) ? new Date(Number(seconds) * 1000) : new Date();
  return date.toISOString().slice(0, 10);
}

function manPage(root: Entry): string {
  const { command, program, say } = root;
  const { prose, lists } = describe(root, "section");
  const section = (text: string, blocks: Block[]): Block[] =>
    blocks.length ? [{ kind: "section", text }, ...blocks] : [];
  // `whatis` and `apropos` read this line, and need both of its halves.
  const summary = `${program} - ${firstSentence(command.description) || program}`;
  const blocks = [
    ...section(say("Name"), [{ kind: "prose", text: summary }]),
    ...section(say("Synopsis"), [usageOf(root)]),
    ...section(say("Description"), prose),
    ...lists,
    ...section(say("Command reference"), subsections(root)),
  ];
  const source = `${program} ${command.config.version ?? ""}`;
  return toMan(blocks, { title: program, date: buildDate(), source });
}

/** Resolves to the reference of every visible command, as Markdown or as a man page. */
export async function manual(app: Command, format: "markdown" | "man"): Promise<string> {
  if (format !== "markdown" && format !== "man") {
    throw new TypeError('the format of a manual is "markdown" or "man"');
  }
  const command = await outline(app);
  const root: Entry = {
    command,
    program: command.name,
    above: new Map(),
    showsInherited: command.config.inheritedHelp ?? true,
    say: builderOf(app).node.say,
  };
  return format === "man" ? manPage(root) : markdownPage(root);
}
