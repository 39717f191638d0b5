// Writes a document of plain texts as Markdown or as a man page. No text becomes markup.

import { escape } from "../text.ts";
import { unstyle } from "../width.ts";

export interface Item {
  term: string;
  text: string;
}

export type Block =
  | { kind: "section"; text: string } // A heading.
  | { kind: "subsection"; text: string } // A heading below that.
  | { kind: "label"; text: string } // A heading below both.
  | { kind: "prose"; text: string }
  | { kind: "code"; text: string }
  | { kind: "list"; items: Item[] };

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

function markdownBlock(block: Block): string {
  switch (block.kind) {
    case "section":
      return `# ${markdownLine(oneLine(block.text))}`;
    case "subsection":
      return `## ${markdownLine(oneLine(block.text))}`;
    case "label":
      return `### ${markdownLine(oneLine(block.text))}`;
    case "prose":
      return markdownProse(block.text);
    case "code": {
      const code = linesOf(block.text).join("\n");
      const fence = fenceFor(code, 3);
      return `${fence}\n${code}\n${fence}`;
    }
    case "list":
      return block.items.map(markdownItem).join("\n");
  }
}

export function toMarkdown(blocks: Block[]): string {
  return blocks.map(markdownBlock).filter(Boolean).join("\n\n") + "\n";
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

function roffProse(text: string, separator: string): string {
  return paragraphsOf(text).map((lines) => lines.map(roffLine).join("\n.br\n")).join(separator);
}

function roffItem({ term, text }: Item): string {
  return `.TP\n.B ${roffArgument(term)}\n${roffProse(text, "\n.IP\n")}`.trimEnd();
}

function roffBlock(block: Block, previous: Block | undefined): string {
  // A heading starts a paragraph by itself.
  const start = previous?.kind === "section" || previous?.kind === "subsection" ? "" : ".PP\n";
  switch (block.kind) {
    case "section":
      return `.SH ${roffArgument(block.text.toUpperCase())}`;
    case "subsection":
      return `.SS ${roffArgument(block.text)}`;
    case "label":
      return `${start}.I ${roffArgument(block.text)}`;
    case "prose":
      return start + roffProse(block.text, "\n.PP\n");
    case "code":
      return `${start}.nf\n${guarded(linesOf(block.text).map(roffText).join("\n"))}\n.fi`;
    case "list":
      return block.items.map(roffItem).join("\n");
  }
}

/** `header` is what the page shows in its margins. */
export function toMan(
  blocks: Block[],
  header: { title: string; date: string; source: string },
): string {
  const { title, date, source } = header;
  const shown = blocks.filter((block) => block.kind !== "prose" || oneLine(block.text));
  return [
    `.TH ${roffArgument(title.toUpperCase())} 1 ${date} ${roffArgument(source)}`,
    // A flag must not be hyphenated, nor spread out to fill its line.
    ".nh\n.ad l",
    ...shown.map((block, index) => roffBlock(block, shown[index - 1])),
  ].join("\n") + "\n";
}
