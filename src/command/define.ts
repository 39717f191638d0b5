// The changes that build a tree. Each checks first, so that a refused one leaves nothing behind.

import { checkArguments, checkNames, checkOption, refuse, shareMode } from "./checks.ts";
import type { Field } from "./spec.ts";
import { DEFAULT, INHERITED_LISTS, listOf, Node } from "./tree.ts";
import type { CliConfig, CommandConfig } from "./types.ts";

/** Gives a command what its spec declares. */
export function define(node: Node, fields: Field[], description: string, config: CliConfig): void {
  if (fields.length) checkArguments(node, fields);
  node.willChange();
  node.argumentFields = fields;
  node.description = description;
  node.config = config;
  node.isImplied = false;
}

/** The group that a longer spec passes through, made if need be. */
function groupFor(parent: Node, name: string, config: CommandConfig): Node {
  const groups = parent.filed(name);
  const found = groups.find((group) => shareMode(group.config, config)) ??
    groups.find((group) => !config.mode || !group.config.mode);
  if (found) return found;
  const group = new Node(name, parent);
  parent.adopt(group, name);
  return group;
}

/** Adds a command at a path, or defines the group that a longer spec has made there. */
export function addCommand(
  base: Node,
  { names, fields }: { names: string[]; fields: Field[] },
  description: string,
  config: CliConfig,
  kind: "inheriting" | "standalone" = "inheriting",
): Node {
  const name = names.at(-1) ?? DEFAULT;
  let parent = base;
  for (const group of names.slice(0, -1)) parent = groupFor(parent, group, config);
  const child = parent.filed(name).find((other) => other.isImplied) ??
    new Node(name, parent, kind === "standalone");
  const filings = [name, ...listOf(config.alias)];
  if (config.default && name) filings.push(DEFAULT);
  checkNames(parent, child, filings, config);
  define(child, fields, description, config);
  for (const filing of filings) parent.adopt(child, filing);
  return child;
}

/** Adds to one of a command's lists. */
export function append<Item>(node: Node, list: Item[], item: Item): void {
  node.willChange();
  list.push(item);
}

/** Adds the options, hooks and handlers of `other`, but none that the command has from above. */
export function takeOver(node: Node, other: Node): void {
  const options = other.optionFields.filter((option) => !node.has("optionFields", option));
  for (const option of options) checkOption(node, option);
  for (const name of INHERITED_LISTS) {
    for (const item of other[name]) if (!node.has(name, item)) append(node, node[name], item);
  }
}

/** Removes an option by a flag, or a command by its path. */
export function remove(node: Node, name: string): void {
  const kept = node.optionFields.filter(({ flags }) => !flags.includes(name));
  const [first, ...others] = name.split(" ");
  const children = node.filed(first);
  if (kept.length === node.optionFields.length && !children.length) {
    refuse(`"${node.name}" has no command or option "${name}"`);
  }
  node.willChange();
  node.optionFields = kept;
  for (const child of children) {
    if (others.length) remove(child, others.join(" "));
    else node.disown(child);
  }
}
