import { processHost } from "../runtime/host.ts";
import { BOLD, CYAN, DIM, escape, pad, style, width, wrap } from "../text.ts";
import { isLong, labelsOf } from "./spec.ts";
import { DEFAULT, listOf, type Node, type Scope } from "./tree.ts";
import type { Command, HelpSection, OptionConfig } from "./types.ts";

export type Row = [title: string, term: string, text: string, notes: string[]];

/** The room that help is set in. */
export interface Page {
  columns: number;
  color: boolean;
}

/** Below this many cells for descriptions, they go under their terms and not beside them. */
const NARROWEST_TEXT = 28;

/** A description up to its first full stop, passing over "e.g." and the like. */
export function firstSentence(description: string): string {
  const end = /\n|(?<=[^.]\.|[!?])(?<!\b(?:[a-z]\.[a-z]|etc|vs|cf)\.)\s|(?<=[\u3002\uff01\uff1f])/i;
  return description.trim().split(end)[0];
}

/** What the user types: the program's name, except in a shell, and then some words. */
function typed(command: Node, scope: Scope, words: string[]): string {
  return [scope.builtins ? "" : command.program(scope.host), ...words].filter(Boolean).join(" ");
}

function argumentsOf(command: Node): string[] {
  return command.arguments.map(({ name }) => name);
}

/** A default command with no name has no help of its own: it stands in for its parent. */
function standIn(command: Node, scope: Scope): Node {
  const child = command.child(DEFAULT, scope);
  return child && !child.ownName && !child.config.hidden ? child : command;
}

/** One line for each way to call the command. */
export function usages(command: Node, scope: Scope): string[] {
  const { usage } = command.config;
  const taker = standIn(command, scope);
  const own = argumentsOf(taker).join(" ");
  const isOptional = !own && (command.handler || command.child(DEFAULT, scope));
  const hasCommands = [...command.listed(scope).keys()].some((child) => !child.isBuiltIn);
  const endings = hasCommands ? [own || [], isOptional ? "[command]" : "<command>"].flat() : [own];
  const options = taker.usableOptions.some(({ config }) => !config.hidden) ? "[options]" : "";
  const lines = usage === undefined ? endings.map((ending) => [options, ending]) : [[usage]];
  return lines.map((words) => typed(command, scope, [...command.path, ...words]));
}

function show(value: unknown): string {
  if (Array.isArray(value)) return value.map(show).join(", ");
  return escape(
    value === "" || value?.constructor === Object ? JSON.stringify(value) : String(value),
  );
}

function notesOf({ choices, default: value, env, required, multiple }: OptionConfig): string[] {
  const shown = value !== undefined && value !== false && show(value);
  return [
    required && "required",
    multiple && "repeatable",
    choices && `choices: ${show(choices)}`,
    shown && `default: ${shown}`,
    env && `env: ${env}`,
  ].filter(Boolean) as string[];
}

/** A group with nothing to say for itself is listed as its commands. */
export function commandRows(parent: Node, scope: Scope, prefix = ""): Row[] {
  return [...parent.listed(scope)].flatMap(([child, names]): Row[] => {
    const { config, description, handler } = child;
    if (child.isImplied) return commandRows(child, scope, `${prefix}${names} `);
    const takes = argumentsOf(child).join(" ") ||
      (!handler && child.hasCommands(scope) ? "<command>" : "");
    const term = `${prefix}${names.join(", ")} ${takes}`.trim();
    return [[
      config.group ?? "Commands",
      term,
      firstSentence(description),
      config.default ? ["default"] : [],
    ]];
  });
}

function argumentRows(command: Node): Row[] {
  const rows = command.arguments.map((
    { name, description, config },
  ): Row => ["Arguments", name, description, notesOf(config)]);
  return rows.some(([, , text, notes]) => text || notes.length) ? rows : [];
}

function optionRows(command: Node, taker: Node): Row[] {
  const options = taker.listedOptions;
  const indent = options.every(({ flags }) => isLong(flags[0])) ? "" : "    ";
  const inherited = command.parent?.usableOptions ?? [];
  return ["Options", "Global options"].flatMap((title) =>
    options.filter((option) => inherited.includes(option) === (title !== "Options"))
      .map(({ flags, placeholders, description, config }): Row => {
        const term = [flags.join(", "), ...labelsOf(placeholders)].join(" ");
        return [
          config.group ?? title,
          (isLong(term) ? indent : "") + term,
          description,
          notesOf(config),
        ];
      })
  );
}

/** Wraps text whose rows start at `indent`, the first one after `first`. */
function hang(text: string, indent: number, { columns }: Page, first = ""): string {
  const rows = wrap(text, Math.max(columns - indent, 8));
  return rows.map((row, index) => (pad(index ? "" : first, indent) + row).trimEnd()).join("\n");
}

/** Sets rows in two columns, aligned across all their sections. */
export function tabulate(rows: Row[], page: Page): HelpSection[] {
  const widest = Math.min(page.columns - NARROWEST_TEXT, 40);
  const fitting = rows.map(([, term]) => width(term) + 4).filter((start) => start <= widest);
  // When most terms would stand alone on their line, all do.
  const start = fitting.length * 2 > rows.length ? Math.max(...new Set(fitting)) : 0;
  const bodies = new Map<string, string>();
  for (const [title, term, text, notes] of rows) {
    const about = `${text} ${style(DIM, notes.length ? `(${notes.join("; ")})` : "", page.color)}`
      .trim();
    const label = style(CYAN, start ? term : term.trim(), page.color);
    const lines = width(term) + 4 <= start
      ? hang(about, start, page, "  " + label)
      : `${hang(label, 2, page)}\n${hang(about, start || 6, page)}`.trimEnd();
    bodies.set(title, bodies.has(title) ? `${bodies.get(title)}\n${lines}` : lines);
  }
  return [...bodies].map(([title, body]) => ({ title, body }));
}

export function joinSections(sections: HelpSection[], { color }: Page): string {
  return sections.map(({ title, body }) =>
    title ? `${style(BOLD, title + ":", color)}\n${body}` : body
  ).join("\n\n");
}

/** By default it has no colour, and is as wide as stdout. */
export function formatHelp(
  target: Node,
  scope: Scope,
  page: Page = { columns: (scope.host ?? processHost()).stdout.columns || 80, color: false },
): string {
  const command = target.ownName ? target : target.parent ?? target;
  const taker = standIn(command, scope);
  const described = [...new Set([command, taker])];
  const aliases = listOf(command.config.alias).join(", ");
  const paragraphs = described.flatMap((
    { description, config },
  ) => [description, config.details ?? ""]);
  const examples = described.flatMap((node) => node.examples).map((text) =>
    typed(command, scope, [text])
  );
  const sections = [
    { body: hang(usages(command, scope).join("\n"), 7, page, style(BOLD, "Usage:", page.color)) },
    ...[...paragraphs, aliases && `Aliases: ${aliases}`].map((text) => ({
      body: hang(text, 0, page),
    })),
    ...tabulate([
      ...argumentRows(taker),
      ...commandRows(command, scope),
      ...optionRows(command, taker),
    ], page),
    { title: "Examples", body: hang(examples.join("\n"), 2, page) },
  ].filter(({ body }) => body);
  const custom = command.lineage.findLast(({ config }) => config.formatHelp)?.config;
  return joinSections(
    custom?.formatHelp?.(sections, command as unknown as Command) ?? sections,
    page,
  );
}
