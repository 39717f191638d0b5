// Finds what a definition gets wrong in silence. A mistake that throws is in command/checks.ts.

import { builderOf } from "../command/cli.ts";
import type { Field } from "../command/spec.ts";
import { competes, senseNamed, sharedFlag } from "../command/table.ts";
import { listOf, type Node } from "../command/tree.ts";
import type {
  CliConfig,
  Command,
  CommandConfig,
  OptionConfig,
  ValueConfig,
} from "../command/types.ts";
import { messageOf } from "../errors.ts";
import { cite, didYouMean } from "../text.ts";
import { loadAll } from "./outline.ts";

/** One thing that {@link lint} has found. */
export interface Finding {
  /** Its kind. */
  code:
    | "unknown-setting"
    | "unused-setting"
    | "unknown-name"
    | "unknown-type"
    | "override"
    | "no-action"
    | "load-failed";
  /** The command, and what is wrong with it. */
  message: string;
}

// The compiler holds these tables to the config types, so a new setting cannot be forgotten here.

const FIELD_SETTINGS:
  & Record<keyof OptionConfig, "all" | "option">
  & Record<keyof ValueConfig, "all"> = {
    default: "all",
    defaultText: "all",
    choices: "all",
    match: "all",
    hint: "all",
    parse: "all",
    complete: "all",
    override: "all", // `mount` gives it to an argument that meets an inherited option.
    key: "option",
    required: "option",
    env: "option",
    multiple: "option",
    count: "option",
    reduce: "option",
    preset: "option",
    attached: "option",
    allowDashes: "option",
    conflicts: "option",
    requires: "option",
    implies: "option",
    action: "option",
    local: "option",
    hidden: "option",
    group: "option",
  };

const COMMAND_SETTINGS:
  & Record<keyof CliConfig, "all" | "program">
  & Record<keyof CommandConfig, "all"> = {
    alias: "all",
    default: "all",
    hidden: "all",
    group: "all",
    usage: "all",
    details: "all",
    mode: "all",
    init: "all",
    allowUnknown: "all",
    passThrough: "all",
    restAfterDashes: "all",
    formatHelp: "all",
    inheritedHelp: "all",
    version: "program",
    description: "program",
    versionFlags: "program",
    helpFlags: "program",
    messages: "program",
  };

/** What an author may take for a type. Any other colon is part of a name, as in `<host:port>`. */
const TYPE_NAME =
  /:\s*(u?int(eger|\d*)|bigint|float\d*|double|decimal|num(ber|eric)?|str(ing)?|text|bool(ean)?)s?\s*$/i;

function finding(code: Finding["code"], node: Node, text: string, advice = ""): Finding {
  const place = [node.program(), ...node.path].join(" ") + (node.name ? "" : " (default command)");
  return { code, message: `${place}: ${text}${advice && ` (${advice})`}` };
}

/** `kind` is what the owner is, and `owner` what a message calls it. */
function* checkSettings(
  node: Node,
  owner: string,
  config: object,
  settings: Record<string, string>,
  kind: "option" | "argument" | "program" | "command",
): Generator<Finding> {
  const known = Object.keys(settings).filter((name) => ["all", kind].includes(settings[name]));
  for (const [name, value] of Object.entries(config)) {
    if (value === undefined || known.includes(name)) continue;
    const advice = Object.hasOwn(settings, name)
      ? `it is for ${settings[name]}s only`
      : didYouMean(name, known);
    yield finding("unknown-setting", node, `${owner} has no setting ${cite(name)}`, advice);
  }
}

/** Each setting that this field cannot use, with what it would need. */
function unusedSettings({ placeholders, config }: Field): [keyof OptionConfig, string][] {
  const unused: [keyof OptionConfig, string][] = [];
  const need = (what: string, ...names: (keyof OptionConfig)[]) => {
    for (const name of names) if (config[name] !== undefined) unused.push([name, what]);
  };
  if (placeholders.every(({ isRequired }) => isRequired)) {
    need("an optional value, as in [value]", "preset");
    if (config.attached) need("an optional value, as in [value]", "attached");
  }
  if (!placeholders.length) need("a value, as in <value>", "choices", "match", "parse", "complete");
  if (config.allowDashes && !placeholders[0]?.isRequired) {
    need("a required value, as in <value>", "allowDashes");
  }
  if (!config.match) need('"match"', "hint");
  return unused;
}

function* checkField(node: Node, field: Field): Generator<Finding> {
  const { label, flags, form, placeholders, config } = field;
  yield* checkSettings(node, label, config, FIELD_SETTINGS, flags.length ? "option" : "argument");
  for (const [name, need] of unusedSettings(field)) {
    yield finding(
      "unused-setting",
      node,
      `"${name}" does nothing for ${label}`,
      `it needs ${need}`,
    );
  }
  const isSwitch = form === "plain" && !placeholders.length && !config.count && !config.reduce;
  if (isSwitch && ["string", "number"].includes(typeof config.default)) {
    const advice = `write "${label} <value>"`;
    yield finding("unused-setting", node, `${label} has a default, but takes no value`, advice);
  }
  for (const placeholder of placeholders.filter(({ name }) => TYPE_NAME.test(name))) {
    const advice = "use :number, :int, or nothing for text";
    yield finding("unknown-type", node, `${placeholder.label} has an unknown type`, advice);
  }
}

function* checkOverride(node: Node, option: Field): Generator<Finding> {
  const replaced = node.parent?.table.fields
    .filter((above) => above.flags.length && competes(option, above)) ?? [];
  if (!replaced.length) yield finding("override", node, `${option.label} overrides nothing`);
  for (const above of replaced) {
    // Only its short flag was in the way, yet its long one has gone with it.
    const flag = sharedFlag(above, option);
    const isSameOption = above.key === option.key ||
      sharedFlag({ ...above, flags: [above.label] }, option);
    if (isSameOption) continue;
    const text = `${option.label} also takes away ${above.label}, since both have ${flag}`;
    yield finding("override", node, text);
  }
}

/** A hook or an option's action may be all that a command is for. A bare program may just parse. */
function canDoNothing(node: Node): boolean {
  const { parent, handler, befores, afters, optionFields, isImplied, named } = node;
  const acts = handler || befores.length || afters.length ||
    optionFields.some(({ config }) => config.action);
  return parent !== undefined && !isImplied && !named.size && !acts;
}

function* checkCommand(node: Node): Generator<Finding> {
  const kind = node.parent ? "command" : "program";
  yield* checkSettings(node, `the ${kind}`, node.config, COMMAND_SETTINGS, kind);
  for (const field of [...node.argumentFields, ...node.optionFields]) {
    yield* checkField(node, field);
  }
  for (const option of node.optionFields) {
    if (option.config.override) yield* checkOverride(node, option);
  }
  if (canDoNothing(node)) yield finding("no-action", node, "it has no action and no commands");
}

function namesInRules({ config }: Field): string[] {
  return [
    ...listOf(config.conflicts),
    ...listOf(config.requires),
    ...Object.keys(config.implies ?? {}),
  ];
}

/** A rule may name an option of a command below, so a name is wrong only if no command knows it. */
function* checkRules(nodes: Node[]): Generator<Finding> {
  const found = new Map<Field, Set<string>>();
  for (const { table: { fields } } of nodes) {
    for (const field of fields) {
      for (const name of namesInRules(field).filter((one) => senseNamed(one, fields))) {
        found.set(field, (found.get(field) ?? new Set<string>()).add(name));
      }
    }
  }
  for (const node of nodes) {
    for (const option of node.optionFields) {
      for (const name of namesInRules(option).filter((one) => !found.get(option)?.has(one))) {
        const keys = node.table.fields.filter((field) => field !== option).map(({ key }) => key);
        const text = `a rule of ${option.label} names ${cite(name)}, which is no option`;
        yield finding("unknown-name", node, text, didYouMean(name, keys));
      }
    }
  }
}

/** Resolves to what a program's definition gets wrong in silence. A sound one gives `[]`. */
export async function lint(app: Command): Promise<Finding[]> {
  const failures = new Map<Node, Finding>();
  const all = await loadAll(builderOf(app).node.root, (node, error) => {
    failures.set(node, finding("load-failed", node, messageOf(error)));
  });
  const nodes = all.filter((node) => !failures.has(node));
  return [
    ...failures.values(),
    ...nodes.flatMap((node) => [...checkCommand(node)]),
    ...checkRules(nodes),
  ];
}
