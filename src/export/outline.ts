// The command tree as plain data.

import { TreeScope } from "../command/caller.ts";
import { builderOf } from "../command/cli.ts";
import { COMMAND_SETTINGS, OPTION_SETTINGS, without } from "../command/config.ts";
import { show, usages } from "../command/help.ts";
import { excusesOf } from "../command/rules.ts";
import { type Field, syntaxOf } from "../command/spec.ts";
import type { Values } from "../command/table.ts";
import { listOf, type Node } from "../command/tree.ts";
import type { Command } from "../command/types.ts";
import { isPlain, takesNumbers } from "../command/values.ts";
import { processHost } from "../runtime/host.ts";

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
    env?: string;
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
  if (value === undefined || isJson(value)) return undefined;
  try {
    return typeof value !== "function" && show(value);
  } catch {
    return false; // It holds itself, or a bigint.
  }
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
    syntax: flags.length ? `${flags.join(", ")} ${syntaxOf(placeholders)}`.trim() : field.label,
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

function outlineCommand(node: Node): Outline {
  const { config, optionFields, lineage } = node;
  const [mode] = lineage.flatMap((one) => listOf(one.config.mode));
  const options = node.parent ? optionFields : [...optionFields, ...node.requests];
  const inherited = node.table.usable.filter((option) => !optionFields.includes(option));
  const settings = {
    ...config,
    alias: namesIn(config.alias),
    mode: namesIn(config.mode),
  };
  return {
    name: node.name,
    path: [...node.path],
    description: node.description,
    usage: usages(node, new TreeScope(mode), processHost()),
    examples: [...node.examples],
    runnable: node.handler !== undefined,
    config: dataOf(without(settings, NOT_OUTLINED), ["version", ...COMMAND_SETTINGS]),
    arguments: node.argumentFields.map((field) => outlineField(field, node)),
    options: options.map((field) => outlineField(field, node)),
    inherited: inherited.map(({ flags }) => flags[0]),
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
