import { BOLD, CYAN, DIM, escape, pad, style, width, wrap } from "../text.ts";
import { DEFAULT, listOf, type Node, type Option, type Scope } from "./tree.ts";
import type { Command, HelpSection, OptionConfig } from "./types.ts";

interface Row {
  title: string;
  term: string;
  text: string;
  notes: string[];
}

/** Below this many cells for descriptions, they go under their terms and not beside them. */
const NARROWEST_TEXT = 28;

/** A description up to its first full stop, passing over "e.g." and the like. */
export function firstSentence(description: string): string {
  const [line] = description.trim().split("\n");
  return line.split(/(?<=[^.]\.|[!?])(?<!\b(?:[a-z]\.[a-z]|etc|vs|cf)\.)\s|(?<=[。！？])/i)[0];
}

function labels(command: Node): string[] {
  return command.arguments.map(({ placeholder }) => placeholder.label);
}

/** What the user types before a command's path. In a shell that is nothing. */
function lead(command: Node, scope: Scope): string[] {
  return scope.builtins ? [] : [command.program(scope.host)];
}

/** A default command with no name has no help of its own: its parent's tells of it. */
function namelessChild(command: Node, scope: Scope): Node | undefined {
  const child = command.child(DEFAULT, scope);
  return child?.ownName === DEFAULT && !child.isHidden ? child : undefined;
}

/** One line for each way to call the command. */
function usages(command: Node, scope: Scope): string[] {
  const start = [...lead(command, scope), ...command.path];
  const line = (...ending: string[]) => [...start, ...ending].join(" ");
  if (command.config.usage !== undefined) return [line(command.config.usage)];

  const taker = namelessChild(command, scope) ?? command;
  const options = taker.table.options.some(({ config }) => !config.hidden) ? ["[options]"] : [];
  const hasCommands = command.listed(scope).some((child) => child !== taker && !child.isBuiltIn);
  if (!hasCommands) return [line(...options, ...labels(taker))];
  if (taker.arguments.length) {
    return [line(...options, ...labels(taker)), line(...options, "<command>")];
  }
  return [
    line(...options, command.handler || command.child(DEFAULT, scope) ? "[command]" : "<command>"),
  ];
}

export function usageLine(command: Node, scope: Scope): string {
  return `Usage: ${usages(command, scope)[0]}`;
}

function notesOf({ choices, default: value, env, required, multiple }: OptionConfig): string[] {
  const show = (item: unknown): string => {
    if (Array.isArray(item)) return item.map(show).join(", ");
    const isData = item instanceof Object && item.constructor === Object;
    return item === "" ? '""' : escape(isData ? JSON.stringify(item) : String(item));
  };
  const shown = value === undefined || value === false ? "" : show(value);
  return [
    required && "required",
    multiple && "repeatable",
    choices && `choices: ${show(choices)}`,
    shown && `default: ${shown}`,
    env && `env: ${env}`,
  ].filter((note) => typeof note === "string" && note) as string[];
}

function optionRow(option: Option, title: string, hasShortFlags: boolean): Row {
  const { flags, placeholders, description, config } = option;
  const indent = hasShortFlags && flags[0][1] === "-" ? "    " : "";
  const term = [indent + flags.join(", "), ...placeholders.map(({ label }) => label)].join(" ");
  return { title: config.group ?? title, term, text: description, notes: notesOf(config) };
}

/** A group with nothing to say for itself is listed as its commands. */
function commandRows(parent: Node, scope: Scope, prefix = ""): Row[] {
  return parent.listed(scope).flatMap((child) => {
    if (child.isImplied) return commandRows(child, scope, `${prefix}${child.ownName} `);
    const { config, ownName, description } = child;
    if (ownName === DEFAULT && !prefix) return [];
    const aliases = listOf(config.alias).filter((alias) => parent.find(alias, scope) === child);
    const isGroup = !child.arguments.length && !child.handler && child.hasCommands(scope);
    const name = (prefix + [ownName, ...aliases].join(", ")).trim();
    return {
      title: config.group ?? "Commands",
      term: [name, ...(isGroup ? ["<command>"] : labels(child))].join(" "),
      text: firstSentence(description),
      notes: config.default ? ["default"] : [],
    };
  });
}

function rowsOf(command: Node, scope: Scope): Row[] {
  const taker = namelessChild(command, scope) ?? command;
  const argumentRows = taker.arguments.map(({ placeholder, description, config }) => (
    { title: "Arguments", term: placeholder.label, text: description, notes: notesOf(config) }
  ));
  const options = taker.listedOptions;
  const hasShortFlags = options.some(({ flags }) => flags[0][1] !== "-");
  const inherited = command.isBuiltIn ? [] : command.parent?.table.options ?? [];
  const optionRows = (title: string, areInherited: boolean) =>
    options.filter((option) => inherited.includes(option) === areInherited)
      .map((option) => optionRow(option, title, hasShortFlags));
  return [
    ...(argumentRows.some(({ text, notes }) => text || notes.length) ? argumentRows : []),
    ...commandRows(command, scope),
    ...optionRows("Options", false),
    ...optionRows("Global options", true),
  ];
}

/** Wraps text whose further rows start at `indent`. */
function hang(first: string, text: string, indent: number, columns: number): string {
  const rows = wrap(text, Math.max(columns - indent, 8));
  return rows.map((row, index) => (pad(index ? "" : first, indent) + row).trimEnd()).join("\n");
}

/** Sets rows in two columns, aligned across all their sections. */
function tabulate(rows: Row[], columns: number, color: boolean): HelpSection[] {
  const widest = Math.min(columns - NARROWEST_TEXT, 40);
  const starts = rows.map(({ term }) => width(term) + 4);
  const start = starts.reduce((most, one) => one <= widest ? Math.max(most, one) : most, 0);
  // When most terms would stand alone on their line, all do.
  const isStacked = starts.filter((one) => one > start).length * 2 > rows.length;
  const bodies = new Map<string, string[]>();
  for (const { title, term, text, notes } of rows) {
    const about = [text, style(DIM, notes.length ? `(${notes.join("; ")})` : "", color)]
      .filter(Boolean).join(" ");
    const lines = bodies.get(title) ?? [];
    bodies.set(title, lines);
    if (!isStacked && width(term) + 4 <= start) {
      lines.push(hang("  " + style(CYAN, term, color), about, start, columns));
    } else {
      lines.push(hang("", style(CYAN, isStacked ? term.trim() : term, color), 2, columns));
      if (about) lines.push(hang("", about, isStacked ? 6 : start, columns));
    }
  }
  return [...bodies].map(([title, lines]) => ({ title, body: lines.join("\n") }));
}

function join(sections: HelpSection[], color: boolean): string {
  return sections
    .map(({ title, body }) => title ? `${style(BOLD, title + ":", color)}\n${body}` : body)
    .join("\n\n");
}

/** The commands that the other open modes have of their own. */
export function formatModes(root: Node, scope: Scope, columns: number, color: boolean): string {
  const rows = (scope.openModes ?? []).filter((mode) => mode !== scope.mode).flatMap((mode) => {
    const rowsIn = (other: string) => commandRows(root, { ...scope, mode: other }, mode + "@");
    const shared = new Set(rowsIn("").map(({ term, text }) => term + text));
    return rowsIn(mode).filter(({ term, text }) => !shared.has(term + text))
      .map((row) => ({ ...row, title: `In ${mode} mode` }));
  });
  return join(tabulate(rows, columns, color), color);
}

export function formatHelp(target: Node, scope: Scope, columns: number, color: boolean): string {
  const command = target.ownName === DEFAULT ? target.parent ?? target : target;
  const nameless = namelessChild(command, scope);
  const aliases = listOf(command.config.alias);
  const paragraphs = [command.description, command.config.details].concat(
    nameless ? [nameless.description, nameless.config.details] : [],
    aliases.length ? `Aliases: ${aliases.join(", ")}` : [],
  );
  const examples = command.examples.concat(nameless?.examples ?? []).map((example) =>
    hang("", [...lead(command, scope), example].join(" "), 2, columns)
  );
  let sections: HelpSection[] = [
    { body: hang(style(BOLD, "Usage:", color), usages(command, scope).join("\n"), 7, columns) },
    ...paragraphs.map((paragraph) => ({ body: hang("", paragraph ?? "", 0, columns) })),
    ...tabulate(rowsOf(command, scope), columns, color),
    { title: "Examples", body: examples.join("\n") },
  ].filter(({ body }) => body);

  const formatter = command.lineage.findLast(({ config }) => config.formatHelp);
  sections = formatter?.config.formatHelp?.(sections, command as unknown as Command) ?? sections;
  return join(sections, color);
}
