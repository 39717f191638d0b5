// A program's description: as data, as Markdown and as a man page.

import { builderOf } from "../command/cli.ts";
import {
  argumentRows,
  commandRow,
  fieldRow,
  firstSentence,
  proseOf,
  type Row,
  show,
  showsInherited,
  termOf,
  usages,
} from "../command/help.ts";
import { type Field, syntaxOf } from "../command/spec.ts";
import { listOf, type Node, scopeOf, type Values } from "../command/tree.ts";
import { type Command, COMMAND_SETTINGS, OPTION_SETTINGS, without } from "../command/types.ts";
import { excusesOf, isPlain, takesNumbers } from "../command/values.ts";
import { processHost } from "../runtime/host.ts";
import { escape, unstyle } from "../text.ts";

/** What JSON can hold. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** An argument or an option in an {@link Outline}. */
export interface OutlineField {
  /** Its name in `args`. */
  key: string;
  /** An argument has none. */
  flags: string[];
  /** As help shows it: `-p, --port <n>`. */
  syntax: string;
  /** What each placeholder takes. */
  values: { name: string; type: string; required: boolean; variadic: boolean }[];
  /** Empty if it has none. */
  description: string;
  /** If it is required: the options that would do in its place. */
  excusedBy?: string[];
  /** Its settings that are data, under their usual names. */
  config: {
    required?: boolean;
    default?: Json;
    defaultText?: string | false;
    preset?: Json;
    choices?: (string | number)[];
    match?: string;
    hint?: string;
    env?: string | string[];
    takesBoolean?: boolean;
    multiple?: boolean;
    count?: boolean;
    attached?: boolean;
    allowDashes?: boolean;
    local?: boolean;
    override?: boolean;
    hidden?: boolean;
    group?: string;
    conflicts?: string[];
    requires?: string[];
    implies?: Record<string, Json>;
  };
}

/** A command and all below it, as plain JSON. */
export interface Outline {
  /** Empty for a default command with no name. */
  name: string;
  /** The names that lead to it, without the program's. */
  path: string[];
  /** Empty if it has none. */
  description: string;
  /** One line for each way to call it. */
  usage: string[];
  /** As they were given, without the program's name. */
  examples: string[];
  /** Whether it has an action. */
  runnable: boolean;
  /** Its settings that are data, under their usual names. */
  config: {
    version?: string;
    usageExitCode?: number;
    ignoreCase?: boolean;
    alias?: string[];
    mode?: string[];
    details?: string;
    group?: string;
    default?: boolean;
    hidden?: boolean;
    inheritedHelp?: boolean;
    allowUnknown?: boolean;
    passThrough?: boolean | "all";
    restAfterDashes?: boolean;
  };
  /** In their order. */
  arguments: OutlineField[];
  /** Its own options. The program's include `--help` and `--version`. */
  options: OutlineField[];
  /** The first flag of each option that it takes from the commands above. */
  inherited: string[];
  /** Its subcommands, of every mode. */
  commands: Outline[];
}

/** Whether a value would come back from JSON as it is. `holders` are those that contain it. */
function isJson(value: unknown, holders: unknown[] = []): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (value === null || typeof value === "string" || typeof value === "boolean") return true;
  if (holders.includes(value) || !(Array.isArray(value) || isPlain(value))) return false;
  return Object.values(value).every((item) => isJson(item, [...holders, value]));
}

/** A copy of the named settings, as far as they are set and JSON can hold them. */
function dataOf(settings: object, names: readonly string[] = Object.keys(settings)): object {
  const entries = names.map((name) => [name, (settings as Values)[name]]).filter(([, value]) =>
    isJson(value)
  );
  return JSON.parse(JSON.stringify(Object.fromEntries(entries)));
}

/** The author's code, and the settings that an outline has in other places. */
const NOT_OUTLINED = [
  "parse",
  "complete",
  "reduce",
  "action",
  "init",
  "formatHelp",
  "key",
  "usage",
];

/** A setting that takes one name or several, as a list if it is set. */
function namesIn(names: string | readonly string[] | undefined): readonly string[] | undefined {
  return names === undefined ? undefined : listOf(names);
}

/** A default that is no JSON, as help shows it, or `false` if it has no text. */
function textOf(value: unknown): string | false | undefined {
  return value === undefined || isJson(value) ? undefined : show(value) || false;
}

function outlineField(field: Field, { table }: Node): OutlineField {
  const { key, flags, placeholders, description, config } = field;
  const excusedBy = excusesOf(table, field);
  const settings = {
    ...config,
    required: field.isRequired || undefined,
    // An author who words a default may do so because it is secret, or differs by machine.
    default: config.defaultText === undefined ? config.default : undefined,
    defaultText: config.defaultText ?? textOf(config.default),
    match: config.match?.toString(),
    conflicts: namesIn(config.conflicts),
    requires: namesIn(config.requires),
    implies: config.implies && dataOf(config.implies),
  };
  return {
    key,
    flags: [...flags],
    syntax: termOf(field),
    values: placeholders.map((placeholder) => ({
      name: placeholder.name,
      type: placeholder.type ?? (takesNumbers(config, placeholder) ? "number" : "string"),
      required: placeholder.isRequired,
      variadic: placeholder.isVariadic,
    })),
    description,
    ...excusedBy.length ? { excusedBy } : {},
    config: dataOf(without(settings, NOT_OUTLINED), OPTION_SETTINGS),
  };
}

/** The built-in options count as the program's. */
function ownOptions({ parent, optionFields, requests }: Node): Field[] {
  return parent ? optionFields : [...optionFields, ...requests];
}

function inheritedOptions({ table, optionFields }: Node): Field[] {
  return table.usable.filter((option) => !optionFields.includes(option));
}

function outlineCommand(node: Node): Outline {
  const { config } = node;
  const settings = {
    ...config,
    alias: namesIn(config.alias),
    mode: namesIn(config.mode),
  };
  return {
    name: node.name,
    path: [...node.path],
    description: node.description,
    usage: usages(node, scopeOf(node), processHost()),
    examples: [...node.examples],
    runnable: node.handler !== undefined,
    config: dataOf(without(settings, NOT_OUTLINED), [
      "version",
      "usageExitCode",
      "ignoreCase",
      ...COMMAND_SETTINGS,
    ]),
    arguments: node.argumentFields.map((field) => outlineField(field, node)),
    options: ownOptions(node).map((field) => outlineField(field, node)),
    inherited: inheritedOptions(node).map(({ flags }) => flags[0]),
    commands: node.children.map(outlineCommand),
  };
}

/** Loads a command and all below it, and gives those that have loaded. By default, all must. */
export async function loadAll(
  root: Node,
  onFailure?: (node: Node, error: unknown) => void,
): Promise<Node[]> {
  const nodes = [root];
  for (const node of nodes) {
    await node.load?.().catch(onFailure && ((error) => onFailure(node, error)));
    for (const child of node.children) nodes.push(child);
  }
  return nodes.filter(({ load }) => !load);
}

/** Resolves to a whole program as plain JSON, with its hidden and lazy commands. */
export async function outline(app: Command): Promise<Outline> {
  const { root } = builderOf(app).node;
  await loadAll(root);
  return outlineCommand(root);
}

interface Item {
  term: string;
  text: string;
}

/** Writes each kind of block of a document. A block with nothing to show is empty. */
interface Markup {
  /** A heading. */
  section(text: string): string;
  /** A heading below that. */
  subsection(text: string): string;
  /** A heading below both. */
  label(text: string): string;
  prose(text: string): string;
  code(text: string): string;
  list(items: Item[]): string;
}

/** What a terminal would show of a text, with no blanks at the ends of its lines. */
function linesOf(text: string): string[] {
  const lines = unstyle(text).split(/\r\n|[\n\u2028\u2029]/);
  return lines.map((line) => escape(line.replaceAll("\t", "    ").trimEnd()));
}

/** The lines of each paragraph. */
function paragraphsOf(text: string): string[][] {
  const paragraphs = linesOf(text).join("\n").split(/\n{2,}/);
  return paragraphs.map((one) => one.split("\n").filter(Boolean)).filter((one) => one.length);
}

function oneLine(text: string): string {
  return linesOf(text).join(" ").trim();
}

/** An address, less the punctuation after it, or a character that Markdown would act on. */
const MARKDOWN_SPECIAL =
  /(https?:\/\/[^\s<>]*[^\s<>.,:;!?'")\]])|[\\`*_[\]<>&#|~${}]|^[-+=:]|(?<=^\d+)[.)]/g;

function markdownLine(line: string): string {
  return line
    .replace(MARKDOWN_SPECIAL, (found, address) => address ? `<${address}>` : "\\" + found)
    .replace(/^ +/, (indent) => "&nbsp;".repeat(indent.length));
}

function markdownProse(text: string): string {
  return paragraphsOf(text).map((lines) => lines.map(markdownLine).join("\\\n")).join("\n\n");
}

/** More backticks than any run of them in a text. */
function fenceFor(text: string, shortest: number): string {
  const runs = text.match(/`+/g) ?? [];
  return "`".repeat(runs.reduce((length, run) => Math.max(length, run.length + 1), shortest));
}

function markdownItem({ term, text }: Item): string {
  const fence = fenceFor(term, 1);
  const padding = fence.length > 1 ? " " : "";
  const code = fence + padding + oneLine(term) + padding + fence;
  const prose = markdownProse(text).replace(/\n(?!\n)/g, "\n  ");
  return prose ? `- ${code}: ${prose}` : `- ${code}`;
}

const markdown: Markup = {
  section: (text) => `# ${markdownLine(oneLine(text))}`,
  subsection: (text) => `## ${markdownLine(oneLine(text))}`,
  label: (text) => `### ${markdownLine(oneLine(text))}`,
  prose: markdownProse,
  code(text) {
    const code = linesOf(text).join("\n");
    const fence = fenceFor(code, 3);
    return `${fence}\n${code}\n${fence}`;
  },
  list: (items) => items.map(markdownItem).join("\n"),
};

function markdownPage(blocks: string[]): string {
  return blocks.filter(Boolean).join("\n\n") + "\n";
}

/** Left alone, these are commands, or turn into typographic signs that a shell does not know. */
const ROFF_SIGNS: Record<string, string> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  '"': "\\(dq",
  "`": "\\(ga",
  "^": "\\(ha",
  "~": "\\(ti",
};

function roffSign(sign: string): string {
  const code = Number(sign.codePointAt(0)).toString(16).toUpperCase();
  return ROFF_SIGNS[sign] ?? `\\[u${code.padStart(4, "0")}]`;
}

function roffText(text: string): string {
  return text.replace(/[-\\'"`^~]|[^ -~]/gu, roffSign);
}

function roffArgument(text: string): string {
  return `"${roffText(oneLine(text))}"`;
}

/** A line of source that starts with a dot would be a request. */
function guarded(source: string): string {
  return source.replace(/^\./gm, "\\&.");
}

/** One line of prose, on lines of source that are short enough for `mandoc -T lint`. */
function roffLine(line: string): string {
  const source = roffText(line).replace(/^ +| {2,}/g, (blanks) => "\\~".repeat(blanks.length));
  return guarded(source.replace(/(.{1,76}|\S+)(?: |$)/g, "$1\n").trimEnd());
}

function roffParagraphs(text: string): string[] {
  return paragraphsOf(text).map((lines) => lines.map(roffLine).join("\n.br\n"));
}

function roffItem({ term, text }: Item): string {
  return `.TP\n.B ${roffArgument(term)}\n${roffParagraphs(text).join("\n.IP\n")}`.trimEnd();
}

const roff: Markup = {
  section: (text) => `.SH ${roffArgument(text.toUpperCase())}`,
  subsection: (text) => `.SS ${roffArgument(text)}`,
  label: (text) => `.PP\n.I ${roffArgument(text)}`,
  prose: (text) => roffParagraphs(text).map((paragraph) => `.PP\n${paragraph}`).join("\n"),
  code: (text) => `.PP\n.nf\n${guarded(linesOf(text).map(roffText).join("\n"))}\n.fi`,
  list: (items) => items.map(roffItem).join("\n"),
};

/** The page shows `title`, `date` and `source` in its margins. */
function roffPage(blocks: string[], title: string, date: string, source: string): string {
  const header = `.TH ${roffArgument(title.toUpperCase())} 1 ${date} ${roffArgument(source)}`;
  // A heading starts a paragraph by itself.
  const body = blocks.filter(Boolean).join("\n").replace(/^(\.S[HS] .*)\n\.PP$/gm, "$1");
  // A flag must not be hyphenated, nor spread out to fill its line. At each paragraph, groff 1.23
  // goes back to what `AD` and `HY` say.
  return `${header}\n.ds AD l\n.nr HY 0\n.nh\n.ad l\n${body}\n`;
}

function isVisible({ config }: Node | Field): boolean {
  return !config.hidden;
}

/** The commands of every mode. `*` is left out, since nobody can type it. */
function listedIn({ children }: Node): Node[] {
  return children.filter((child) => isVisible(child) && child.ownName !== "*");
}

/** A group with nothing to say for itself is shown as its commands. */
function isBareGroup({ description, handler, optionFields, examples, config, named }: Node) {
  const says = description || optionFields.length || examples.length || Object.keys(config).length;
  return !says && !handler && named.size > 0;
}

/** The commands below that get a heading of their own. */
function namedBelow(node: Node): Node[] {
  return listedIn(node).flatMap((child) =>
    !child.ownName || isBareGroup(child) ? namedBelow(child) : child
  );
}

/** The items under each heading, in the order in which the headings first appear. */
function byTitle(rows: Row[]): Map<string, Item[]> {
  const lists = new Map<string, Item[]>();
  for (const { title, term, text, notes } of rows) {
    const items = lists.get(title) ?? [];
    items.push({ term, text: notes ? `${text.trimEnd()} (${notes})`.replace(/^ \(/, "(") : text });
    lists.set(title, items);
  }
  return lists;
}

/** A command's usage, its prose, and its lists under headings of some kind. */
function describe(node: Node, markup: Markup, heading = markup.label) {
  const { say } = node;
  const parts = [node, ...listedIn(node).filter(({ ownName }) => !ownName)];
  const names = listOf(node.config.mode).join(", ");
  const texts = [...proseOf(parts), names && say("Modes: {names}", { names })];
  const termFor = ({ path, argumentFields }: Node) =>
    [...path.slice(node.path.length), syntaxOf(argumentFields)].join(" ").trim();
  const rows = [
    ...parts.flatMap((part) => argumentRows(part, false)),
    ...parts.flatMap((part) =>
      ownOptions(part).filter(isVisible).map((option) =>
        fieldRow(say("Options"), option, part, false)
      )
    ),
    ...namedBelow(node).map((below) => commandRow(below, termFor(below))),
  ];
  const lists = [...byTitle(rows)].flatMap((
    [title, items],
  ) => [heading(title), markup.list(items)]);
  const inherited = inheritedOptions(node).filter(isVisible).map(({ flags }) => flags.at(-1));
  if (inherited.length && showsInherited(node)) {
    lists.push(heading(say("Global options")), markup.prose(inherited.join(", ")));
  }
  const examples = parts.flatMap((part) => part.examples).map((text) =>
    `${node.program()} ${text}`
  );
  if (examples.length) lists.push(heading(say("Examples")), markup.code(examples.join("\n")));
  const usage = markup.code(usages(node, scopeOf(node), processHost()).join("\n"));
  return { usage, prose: texts.map(markup.prose), lists };
}

/** A command under its heading, and then each of those below it, at any depth. */
function reference(node: Node, markup: Markup, heading = markup.subsection): string[] {
  const { usage, prose, lists } = describe(node, markup);
  const title = heading([node.program(), ...node.path].join(" "));
  return [title, usage, ...prose, ...lists, ...referenceBelow(node, markup)];
}

function referenceBelow(node: Node, markup: Markup): string[] {
  return namedBelow(node).flatMap((below) => reference(below, markup));
}

/** Today, or the day that a reproducible build names. */
function buildDate(): string {
  const seconds = processHost().env?.("SOURCE_DATE_EPOCH") ?? "";
  const date = /^\d{1,11}$/.test(seconds) ? new Date(Number(seconds) * 1000) : new Date();
  return date.toISOString().slice(0, 10);
}

function manPage(root: Node): string {
  const { name: program, description, config, say } = root;
  const { usage, prose, lists } = describe(root, roff, roff.section);
  const section = (title: string, blocks: string[]) =>
    blocks.some(Boolean) ? [roff.section(title), ...blocks] : [];
  // `whatis` and `apropos` read this line, and need both of its halves.
  const summary = `${program} - ${firstSentence(description) || program}`;
  const blocks = [
    ...section(say("Name"), [roff.prose(summary)]),
    ...section(say("Synopsis"), [usage]),
    ...section(say("Description"), prose),
    ...lists,
    ...section(say("Command reference"), referenceBelow(root, roff)),
  ];
  return roffPage(blocks, program, buildDate(), `${program} ${config.version ?? ""}`);
}

/** Resolves to the reference of every visible command, as Markdown or as a man page. */
export async function manual(app: Command, format: "markdown" | "man"): Promise<string> {
  if (format !== "markdown" && format !== "man") {
    throw new TypeError('the format of a manual is "markdown" or "man"');
  }
  const { root } = builderOf(app).node;
  await loadAll(root);
  return format === "man"
    ? manPage(root)
    : markdownPage(reference(root, markdown, markdown.section));
}
