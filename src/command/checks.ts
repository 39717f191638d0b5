// The mistakes in a definition that are refused at once, each with a `TypeError`.

import { type Field, kebabCase } from "./spec.ts";
import { optionsOf, overrides, sharedFlag } from "./table.ts";
import { listOf, type Node } from "./tree.ts";
import type { CommandConfig } from "./types.ts";

export function refuse(message: string): never {
  throw new TypeError(message);
}

const REMEDY = " (use `key` for another key, or `override` to replace an inherited option)";

function repeated(what: string, remedy = ""): never {
  refuse(`${what} is already defined${remedy}`);
}

/** Other libraries take a default or a function here, which would be passed over in silence. */
export function checkCall(spec: string, description: unknown, config: unknown): void {
  if (typeof description !== "string" || typeof config !== "object" || Array.isArray(config)) {
    refuse(`"${spec}" takes a description, and then a config object`);
  }
}

export function checkConfig({ label, form, placeholders, isRequired, config }: Field): void {
  const { default: value, choices } = config;
  if (config.count && placeholders.length) refuse(`${label} takes a value, so it cannot count`);
  if (config.env && form === "nested") refuse(`${label} is nested, so it cannot have a variable`);
  if (value === undefined) return;
  if (isRequired) refuse(`${label} is required, so it cannot have a default`);
  // With `parse` or `reduce`, the default is a result and not a choice.
  if (!choices || config.parse || config.reduce || value === false) return;
  if (![value].flat().every((item) => choices.some((choice) => choice === item))) {
    refuse(`the default of ${label} is not one of its choices`);
  }
}

/** Only a flag and its negation may share a key. */
function isPair(one: Field, other: Field): boolean {
  const forms = [one.form, other.form];
  return one.form !== other.form && forms.includes("negation") && !forms.includes("argument");
}

function checkKey(field: Field, others: readonly Field[]): void {
  const clash = others.find((other) => other.key === field.key && !isPair(field, other));
  const involvesOption = clash && field.flags.length + clash.flags.length > 0;
  if (clash || field.key === "__proto__") {
    repeated(`the key "${field.key}"`, involvesOption ? REMEDY : "");
  }
}

export function checkArguments(command: Node, fields: Field[]): void {
  const options = optionsOf(command.lineage);
  fields.forEach((field, index) => {
    checkKey(field, fields.slice(0, index));
    if (!field.config.override) checkKey(field, options);
  });
}

function checkFlags(option: Field, others: readonly Field[]): void {
  for (const other of others) {
    const flag = sharedFlag(other, option);
    if (flag) repeated(flag, REMEDY);
  }
}

/** An option must fit beside those that its command inherits, and those of the commands below. */
export function checkOption(command: Node, option: Field): void {
  const { flags, config } = option;
  checkConfig(option);
  flags.map(kebabCase).forEach((flag, index, all) => {
    if (all.indexOf(flag) < index) repeated(flag);
  });
  const { lineage, optionFields: own } = command;
  const inForce = config.override ? own : optionsOf(lineage);
  // A command may use the flags of a local option above it for something else.
  checkFlags(option, inForce.filter((other) => !other.config.local || own.includes(other)));
  checkKey(option, inForce.concat(command.argumentFields));
  if (command.named.size) checkBelow(command, option);
}

function checkBelow(parent: Node, option: Field): void {
  for (const child of parent.children) {
    if (child.isStandalone || overrides(child, option)) continue;
    if (!option.config.local) checkFlags(option, child.optionFields);
    checkKey(option, child.optionFields.concat(child.argumentFields));
    checkBelow(child, option);
  }
}

/** Whether two commands exist in the same mode. One for all modes gives way to a mode's own. */
export function shareMode({ mode }: CommandConfig, other: CommandConfig): boolean {
  return mode === other.mode || listOf(other.mode).some((one) => listOf(mode).includes(one));
}

/** `names` are those that a child is about to be filed under. */
export function checkNames(
  parent: Node,
  child: Node,
  names: string[],
  config: CommandConfig,
): void {
  const clashes = (other: Node) => other !== child && shareMode(other.config, config);
  names.forEach((name, index) => {
    if (names.indexOf(name) < index || parent.filed(name).some(clashes)) {
      repeated(name ? `the command "${name}"` : "a default command");
    }
  });
}
