// Sets a command's help: its rows, in sections, wrapped to a page.

import { hasColor, processHost } from "../runtime/host.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { BOLD, CYAN, DIM, escape, style } from "../text.ts";
import { pad, width, wrap } from "../width.ts";
import { type Field, isLong, syntaxOf } from "./spec.ts";
import { DEFAULT, listOf, type Node, type Scope } from "./tree.ts";
import type { Command, HelpSection, OptionConfig } from "./types.ts";

export type Row = [title: string, term: string, text: string, notes: string];

/** The room that help is set in. */
export interface Page {
  room: number;
  hasColor: boolean;
}

/** Below this many cells for descriptions, they go under their terms and not beside them. */
const NARROWEST_TEXT = 28;

export function pageOf(host: Host, output: Output): Page {
  return { room: output.columns || 80, hasColor: hasColor(host, output) };
}

/** A description up to its first full stop, passing over "e.g." and the like. */
export function firstSentence(description: string): string {
  const end = /\n|(?<=[^.]\.|[!?])(?<!\b(?:[a-z]\.[a-z]|etc|vs|cf)\.)\s|(?<=[\u3002\uff01\uff1f])/i;
  return description.trim().split(end)[0];
}

function join(parts: unknown[], separator = " "): string {
  return parts.filter(Boolean).join(separator);
}

/** What the user types: the program's name, except in a shell, and then some words. */
function typed(node: Node, scope: Scope, words: unknown[]): string {
  return join([!scope.builtins && node.program(scope.host), ...words]);
}

/** A default command with no name has no help of its own: it stands in for its parent. */
function standIn(node: Node, scope: Scope): Node {
  const child = node.child(DEFAULT, scope);
  return child && !child.ownName && !child.config.hidden ? child : node;
}

/** One line for each way to call the command. */
export function usages(node: Node, scope: Scope): string[] {
  const { usage } = node.config;
  const taker = standIn(node, scope);
  const own = syntaxOf(taker.argumentFields);
  const isOptional = !own && (node.handler || node.child(DEFAULT, scope));
  const hasCommands = [...node.listed(scope).keys()].some((child) => !child.isBuiltIn);
  const endings = hasCommands ? [own || [], isOptional ? "[command]" : "<command>"].flat() : [own];
  const options = taker.table.usable.some(({ config }) => !config.hidden) && "[options]";
  const lines = usage === undefined ? endings.map((ending) => [options, ending]) : [[usage]];
  return lines.map((words) => typed(node, scope, [...node.names, ...words]));
}

function show(value: unknown): string {
  if (Array.isArray(value)) return value.map(show).join(", ");
  const needsQuotes = value === "" || value?.constructor === Object;
  return escape(needsQuotes ? JSON.stringify(value) : String(value));
}

function notesOf({ choices, default: value, env, required, multiple }: OptionConfig): string {
  const shown = value !== undefined && value !== false && show(value);
  return join([
    required && "required",
    multiple && "repeatable",
    choices && `choices: ${show(choices)}`,
    shown && `default: ${shown}`,
    env && `env: ${env}`,
  ], "; ");
}

/** A group with nothing to say for itself is listed as its commands. */
export function commandRows(parent: Node, scope: Scope, prefix = ""): Row[] {
  return [...parent.listed(scope)].flatMap(([child, names]): Row[] => {
    const { config, description } = child;
    if (child.isImplied) return commandRows(child, scope, `${prefix}${names} `);
    const takes = syntaxOf(child.argumentFields) ||
      (child.needsCommand(scope) && "<command>");
    const term = join([prefix + names.join(", "), takes]);
    const notes = config.default ? "default" : "";
    return [[config.group ?? "Commands", term, firstSentence(description), notes]];
  });
}

function fieldRow(title: string, term: string, { description, config }: Field): Row {
  return [config.group ?? title, term, description, notesOf(config)];
}

function argumentRows({ argumentFields }: Node): Row[] {
  const rows = argumentFields.map((field) => fieldRow("Arguments", field.label, field));
  return rows.some(([, , text, notes]) => text || notes) ? rows : [];
}

function optionRows({ parent }: Node, { listedOptions: options }: Node): Row[] {
  const indent = options.every(({ flags }) => isLong(flags[0])) ? "" : "    ";
  return [false, true].flatMap((isInherited) =>
    options.filter((option) => Boolean(parent?.table.usable.includes(option)) === isInherited)
      .map((option) => {
        const term = join([option.flags.join(", "), syntaxOf(option.placeholders)]);
        const title = isInherited ? "Global options" : "Options";
        return fieldRow(title, isLong(term) ? indent + term : term, option);
      })
  );
}

/** Wraps text whose rows start at `indent`, the first one after `first`. */
function hang(text: string, indent: number, { room }: Page, first = ""): string {
  const rows = wrap(text, Math.max(room - indent, 8));
  return rows.map((row, index) => (pad(index ? "" : first, indent) + row).trimEnd()).join("\n");
}

/** Sets rows in two columns, aligned across all their sections. */
export function tabulate(rows: Row[], page: Page): HelpSection[] {
  const widest = Math.min(page.room - NARROWEST_TEXT, 40);
  const fitting = rows.map(([, term]) => width(term) + 4).filter((start) => start <= widest);
  // When most terms would stand alone on their line, all do.
  const start = fitting.length * 2 > rows.length ? Math.max(...new Set(fitting)) : 0;
  const bodies = new Map<string, string>();
  for (const [title, term, text, notes] of rows) {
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

/** By default it has no colour, and is as wide as stdout. */
export function formatHelp(
  target: Node,
  scope: Scope,
  page: Page = { room: (scope.host ?? processHost()).stdout.columns || 80, hasColor: false },
): string {
  const node = target.ownName ? target : target.parent ?? target;
  const taker = standIn(node, scope);
  const described = [...new Set([node, taker])];
  const aliases = listOf(node.config.alias).join(", ");
  const paragraphs = [
    ...described.flatMap(({ description, config }) => [description, config.details ?? ""]),
    aliases && `Aliases: ${aliases}`,
  ];
  const rows = [...argumentRows(taker), ...commandRows(node, scope), ...optionRows(node, taker)];
  const examples = described.flatMap((one) =>
    one.examples.map((text) => typed(one, scope, [text]))
  );
  const sections = [
    { body: hang(usages(node, scope).join("\n"), 7, page, style(BOLD, "Usage:", page.hasColor)) },
    ...paragraphs.map((text) => ({ body: hang(text, 0, page) })),
    ...tabulate(rows, page),
    { title: "Examples", body: hang(examples.join("\n"), 2, page) },
  ].filter(({ body }) => body);
  const custom = node.lineage.findLast(({ config }) => config.formatHelp)?.config;
  return joinSections(custom?.formatHelp?.(sections, node as unknown as Command) ?? sections, page);
}
