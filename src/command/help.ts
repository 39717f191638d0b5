// Sets a command's help: its rows, in sections, wrapped to a page.

import { hasColor, type Host, type Output, processHost } from "../runtime/host.ts";
import { BOLD, CYAN, DIM, either, escape, fewOf, pad, style, width, wrap } from "../text.ts";
import { type Field, isLong, oppositeOf, syntaxOf } from "./spec.ts";
import {
  DEFAULT,
  isLineStart,
  listedChildren,
  listOf,
  needsCommand,
  type Node,
  type Scope,
} from "./tree.ts";
import type { HelpSection } from "./types.ts";
import { excusesOf } from "./values.ts";

/** One entry of a list in help. */
export interface Row {
  /** The heading that it stands under. */
  title: string;
  term: string;
  text: string;
  /** Shown dimly after the text. */
  notes: string;
}

/** The room that help is set in. */
export interface Page {
  host: Host;
  room: number;
  hasColor: boolean;
}

/** Below this many cells for descriptions, they go under their terms and not beside them. */
const NARROWEST_TEXT = 28;

export function pageOf(host: Host, output: Output = host.stdout): Page {
  return { host, room: output.columns || 80, hasColor: hasColor(host, output) };
}

/** As wide as stdout, without colour: for help that is returned and not printed. */
export function plainPage(host: Host = processHost()): Page {
  return { ...pageOf(host), hasColor: false };
}

/** A description up to its first full stop, passing over "e.g." and the like. */
export function firstSentence(description: string): string {
  const end = /\n|(?<=[^.]\.|[!?])(?<!\b(?:[a-z]\.[a-z]|etc|vs|cf)\.)\s|(?<=[\u3002\uff01\uff1f])/i;
  return description.trim().split(end)[0];
}

function join(parts: unknown[], separator = " "): string {
  return parts.filter(Boolean).join(separator);
}

/** Some words as the user must type them: after the program's name, if a line starts with that. */
function typed(node: Node, scope: Scope, host: Host, words: unknown[]): string {
  return join([scope.namesProgram && node.program(host), ...words]);
}

/** A default command with no name has no help of its own: it stands in for its parent. */
function standIn(node: Node, scope: Scope): Node {
  const child = scope.child(node, DEFAULT);
  return child && !child.ownName && !child.config.hidden ? child : node;
}

/** What may follow a command's options: its arguments, a subcommand, or either. */
function endingsOf(node: Node, taker: Node, scope: Scope): string[] {
  const own = syntaxOf(taker.argumentFields);
  const children = [...listedChildren(node, scope).keys()];
  if (children.every((child) => child.isStandalone)) return [own];
  if (own) return [own, node.say("<command>")];
  return [
    node.handler || scope.child(node, DEFAULT) ? node.say("[command]") : node.say("<command>"),
  ];
}

/** One line for each way to call the command. */
export function usages(node: Node, scope: Scope, host: Host): string[] {
  const line = (...words: unknown[]) => typed(node, scope, host, [...node.path, ...words]);
  if (node.config.usage !== undefined) return [line(node.config.usage)];
  const taker = standIn(node, scope);
  const hasOptions = taker.table.usable.some(({ config }) => !config.hidden);
  return endingsOf(node, taker, scope).map((ending) =>
    line(hasOptions && node.say("[options]"), ending)
  );
}

/** A value as help shows it. It is empty for one that has no useful text. */
export function show(value: unknown): string {
  try {
    const isList = Array.isArray(value) || value instanceof Set || value instanceof Map;
    if (isList) return [...value].map(show).join(", ");
    const needsQuotes = value === "" || value?.constructor === Object;
    return typeof value === "function"
      ? ""
      : escape(needsQuotes ? JSON.stringify(value) : String(value));
  } catch {
    return ""; // It holds itself, or a bigint.
  }
}

function notesOf(field: Field, { table, say }: Node, isBrief: boolean): string {
  const { choices, default: value, defaultText, env, required, multiple } = field.config;
  const shown = defaultText ?? (value !== undefined && value !== false && show(value));
  const excuses = excusesOf(table, field);
  const duty = excuses.length
    ? say("required without {other}", { other: either(excuses, say) })
    : say("required");
  return join([
    required && field.isRequired && duty,
    multiple && say("repeatable"),
    choices &&
    say("choices: {choices}", { choices: show(isBrief ? fewOf(choices, say) : choices) }),
    shown && say("default: {value}", { value: shown }),
    env && say("env: {variable}", { variable: show(env) }),
  ], "; ");
}

export function commandRow({ config, description, say }: Node, term: string): Row {
  return {
    title: config.group ?? say("Commands"),
    term,
    text: firstSentence(description),
    notes: config.default ? say("default") : "",
  };
}

/** A group with nothing to say for itself is listed as its commands. */
export function commandRows(parent: Node, scope: Scope, prefix = ""): Row[] {
  return [...listedChildren(parent, scope)].flatMap(([child, names]) => {
    if (child.isImplied) return commandRows(child, scope, `${prefix}${names} `);
    const takes = syntaxOf(child.argumentFields) ||
      (needsCommand(child, scope) && child.say("<command>"));
    return commandRow(child, join([prefix + names.join(", "), takes]));
  });
}

/** An option's flags and placeholders, or an argument's label. */
export function termOf({ flags, label, placeholders }: Field): string {
  return flags.length ? join([flags.join(", "), syntaxOf(placeholders)]) : label;
}

/** `isBrief` is false for a manual, which has room for every choice. */
export function fieldRow(title: string, field: Field, command: Node, isBrief = true): Row {
  const { description: text, config, label } = field;
  let term = termOf(field);
  const isOnByDefault = config.default === true && field.form === "plain" && term.endsWith(label);
  if (isOnByDefault && !command.table.byFlag.has(oppositeOf(label))) {
    term = term.replace("--", "--[no-]");
  }
  if (config.takesBoolean) term += " [true|false]";
  return {
    title: config.group ?? title,
    term,
    text,
    notes: notesOf(field, command, isBrief),
  };
}

/** With nothing to say of any argument, the usage line is enough. */
export function argumentRows(command: Node, isBrief = true): Row[] {
  const rows = command.argumentFields.map((field) =>
    fieldRow(command.say("Arguments"), field, command, isBrief)
  );
  return rows.some(({ text, notes }) => text || notes) ? rows : [];
}

export function showsInherited({ lineage }: Node): boolean {
  return lineage.reduce((isShown, { config }) => config.inheritedHelp ?? isShown, true) !== false;
}

function optionRows(node: Node, taker: Node): Row[] {
  const { parent, say } = node;
  const { listedOptions } = taker;
  const isInherited = (option: Field) => parent?.table.usable.includes(option);
  const own = listedOptions.filter((option) => !isInherited(option));
  const inherited = showsInherited(node) ? listedOptions.filter(isInherited) : [];
  // Long flags line up, whether or not a short one stands before them.
  const indent = listedOptions.every(({ flags }) => isLong(flags[0])) ? "" : "    ";
  return [
    ...own.map((option) => fieldRow(say("Options"), option, taker)),
    ...inherited.map((option) => fieldRow(say("Global options"), option, taker)),
  ].map((row) => isLong(row.term) ? { ...row, term: indent + row.term } : row);
}

/** What is said of a command, and of any default command that stands in for it. */
export function proseOf(described: Node[]): string[] {
  const [{ config, say }] = described;
  const names = listOf(config.alias).join(", ");
  return [
    ...described.flatMap(({ description, config }) => [description, config.details || ""]),
    names && say("Aliases: {names}", { names }),
  ];
}

/** Wraps text whose rows start at `indent`, the first one after `first`. */
function hang(text: string, indent: number, { room }: Page, first = ""): string {
  const rows = wrap(text, Math.max(room - indent, 8));
  return rows.map((row, index) => (pad(index ? "" : first, indent) + row).trimEnd()).join("\n");
}

/** Sets rows in two columns, aligned across all their sections. */
export function tabulate(rows: Row[], page: Page): HelpSection[] {
  const widest = Math.min(page.room - NARROWEST_TEXT, 40);
  const fitting = rows.map(({ term }) => width(term) + 4).filter((start) => start <= widest);
  // When most terms would stand alone on their line, all do.
  const start = fitting.length * 2 > rows.length ? Math.max(...new Set(fitting)) : 0;
  const bodies = new Map<string, string>();
  for (const { title, term, text, notes } of rows) {
    const about = `${text} ${style(DIM, notes && `(${notes})`, page.hasColor)}`.trim();
    const label = style(CYAN, start ? term : term.trim(), page.hasColor);
    const lines = width(term) + 4 <= start
      ? hang(about, start, page, "  " + label)
      : join([hang(label, 2, page), hang(about, start || 6, page)], "\n");
    bodies.set(title, bodies.has(title) ? `${bodies.get(title)}\n${lines}` : lines);
  }
  return [...bodies].map(([title, body]) => ({ title, body }));
}

export function joinSections(sections: HelpSection[], { hasColor }: Page): string {
  return sections.map(({ title, body }) =>
    title ? `${style(BOLD, title + ":", hasColor)}\n${body}` : body
  ).join("\n\n");
}

export function formatHelp(target: Node, scope: Scope, page: Page): string {
  const node = target.ownName ? target : target.parent ?? target;
  const { say } = node;
  const taker = standIn(node, scope);
  const described = [...new Set([node, taker])];
  const rows = [...argumentRows(taker), ...commandRows(node, scope), ...optionRows(node, taker)];
  const examples = described.flatMap((one) =>
    one.examples.map((text) => typed(one, scope, page.host, [text]))
  );
  const label = style(BOLD, say("Usage:"), page.hasColor);
  const usage = hang(usages(node, scope, page.host).join("\n"), width(label) + 1, page, label);
  // Where a line starts with a command, the list of commands says all that the usage would.
  const isIdle = isLineStart(node, scope) && !node.config.usage && !taker.argumentFields.length;
  const sections = [
    { body: isIdle ? "" : usage },
    ...[...proseOf(described), !node.parent && scope.note || ""].map((text) => ({
      body: hang(text, 0, page),
    })),
    ...tabulate(rows, page),
    { title: say("Examples"), body: hang(examples.join("\n"), 2, page) },
  ].filter(({ body }) => body);
  const custom = node.lineage.findLast(({ config }) => config.formatHelp)?.config;
  return joinSections(custom?.formatHelp?.(sections, node.command) ?? sections, page);
}
