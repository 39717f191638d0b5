// Writes a document of plain texts as Markdown or as a man page. No text becomes markup.

import { escape } from "../text.ts";
import { unstyle } from "../width.ts";

export interface Item {
  term: string;
  text: string;
}

/** Writes each kind of block of a document. A block with nothing to show is empty. */
export interface Markup {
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

function markdownLine(line: string): string {
  return line
    .replace(/[\\`*_[\]<>&#|~${}]|^[-+=:]|(?<=^\d+)[.)]/g, "\\$&")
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

export const markdown: Markup = {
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

export function markdownPage(blocks: string[]): string {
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

export const roff: Markup = {
  section: (text) => `.SH ${roffArgument(text.toUpperCase())}`,
  subsection: (text) => `.SS ${roffArgument(text)}`,
  label: (text) => `.PP\n.I ${roffArgument(text)}`,
  prose: (text) => roffParagraphs(text).map((paragraph) => `.PP\n${paragraph}`).join("\n"),
  code: (text) => `.PP\n.nf\n${guarded(linesOf(text).map(roffText).join("\n"))}\n.fi`,
  list: (items) => items.map(roffItem).join("\n"),
};

/** The page shows `title`, `date` and `source` in its margins. */
export function roffPage(blocks: string[], title: string, date: string, source: string): string {
  const header = `.TH ${roffArgument(title.toUpperCase())} 1 ${date} ${roffArgument(source)}`;
  // A heading starts a paragraph by itself.
  const body = blocks.filter(Boolean).join("\n").replace(/^(\.S[HS] .*)\n\.PP$/gm, "$1");
  // A flag must not be hyphenated, nor spread out to fill its line.
  return `${header}\n.nh\n.ad l\n${body}\n`;
}
