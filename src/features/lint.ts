// Finds what a definition gets wrong in silence. A mistake that throws is in command/cli.ts.

import { builderOf } from "../command/cli.ts";
import type { Field } from "../command/spec.ts";
import { competes, listOf, type Node, refNamed, sharedFlag } from "../command/tree.ts";
import {
  ARGUMENT_SETTINGS,
  type Command,
  COMMAND_SETTINGS,
  OPTION_SETTINGS,
  type OptionConfig,
  PROGRAM_SETTINGS,
} from "../command/types.ts";
import { OPTIONAL_TEXTS, TEXTS } from "../messages.ts";
import { cite, didYouMean, messageOf } from "../text.ts";
import { loadAll } from "./manual.ts";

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

type Report = (code: Finding["code"], text: string, advice?: string) => void;

/** What an author may take for a type. Any other colon is part of a name, as in `<host:port>`. */
const TYPE_NAME =
  /:\s*(u?int(eger|\d*)|bigint|float\d*|double|decimal|num(ber|eric)?|str(ing)?|text|bool(ean)?)s?\s*$/i;

/** `owner` is what a message calls the config's owner. `others` are the settings of another kind. */
function checkSettings(
  report: Report,
  owner: string,
  config: object,
  known: readonly string[],
  others: readonly string[],
  otherKind: "options" | "programs",
): void {
  for (const [name, value] of Object.entries(config)) {
    if (value === undefined || known.includes(name)) continue;
    const advice = others.includes(name) ? `it is for ${otherKind} only` : didYouMean(name, known);
    report("unknown-setting", `${owner} has no setting ${cite(name)}`, advice);
  }
}

/** Reports each setting that a field cannot use, with what it would need. */
function checkUse(report: Report, { label, form, placeholders, config }: Field): void {
  // Only for `preset` is `false` a value, and not the setting's absence.
  const set = { ...config, preset: config.preset !== undefined };
  const need = (what: string, ...names: (keyof OptionConfig)[]) => {
    for (const name of names.filter((one) => set[one])) {
      report("unused-setting", `"${name}" does nothing for ${label}`, `it needs ${what}`);
    }
  };
  if (placeholders.every(({ isRequired }) => isRequired)) {
    need("an optional value, as in [value]", "preset", "attached");
  }
  if (!placeholders.length) need("a value, as in <value>", "choices", "match", "parse", "complete");
  if (!placeholders[0]?.isRequired) need("a required value, as in <value>", "allowDashes");
  if (placeholders.length) need("a switch, with no value", "takesBoolean");
  if (config.default !== undefined) need("an option with no default", "required");
  if (!config.match) need('"match"', "hint");
  const isSwitch = form === "plain" && !placeholders.length && !config.count && !config.reduce;
  if (isSwitch && ["string", "number"].includes(typeof config.default)) {
    const advice = `write "${label} <value>"`;
    report("unused-setting", `${label} has a default, but takes no value`, advice);
  }
}

/** A default is used as it is, and nothing waits for what `parse` gives. */
function checkTypes(report: Report, { label, placeholders, config }: Field): void {
  const { default: usual, parse, reduce, choices } = config;
  const isNumeric = placeholders.length > 0 &&
    placeholders.every(({ type }) => type === "int" || type === "number");
  const text = [usual].flat().find((item) => typeof item === "string" && !choices?.includes(item));
  if (isNumeric && !parse && !reduce && typeof text === "string") {
    report("unknown-type", `${label} takes a number, but its default is the text ${cite(text)}`);
  }
  const { async: isAsyncSchema, "~standard": standard } = Object(parse);
  if (
    parse?.constructor.name === "AsyncFunction" || isAsyncSchema === true ||
    standard?.vendor === "yup"
  ) {
    report(
      "unknown-type",
      `the parse of ${label} gives a promise, which nothing awaits`,
      "use derive",
    );
  }
}

function checkField(report: Report, field: Field): void {
  const { label, flags, placeholders, config } = field;
  const known = flags.length ? OPTION_SETTINGS : ARGUMENT_SETTINGS;
  checkSettings(report, label, config, known, OPTION_SETTINGS, "options");
  checkUse(report, field);
  checkTypes(report, field);
  for (const placeholder of placeholders.filter(({ name }) => TYPE_NAME.test(name))) {
    const advice = "use :number, :int, or nothing for text";
    report("unknown-type", `${placeholder.label} has an unknown type`, advice);
  }
}

function checkOverride(report: Report, option: Field, inherited: Field[] = []): void {
  const replaced = inherited.filter((above) => above.flags.length && competes(option, above));
  if (!replaced.length) report("override", `${option.label} overrides nothing`);
  for (const above of replaced) {
    if (above.key === option.key || sharedFlag({ ...above, flags: [above.label] }, option)) {
      continue;
    }
    // Only its short flag was in the way, yet its long one has gone with it.
    const flag = sharedFlag(above, option);
    report("override", `${option.label} also takes away ${above.label}, since both have ${flag}`);
  }
}

function checkCommand(report: Report, node: Node): void {
  const { parent, config, argumentFields, optionFields } = node;
  const known = parent ? COMMAND_SETTINGS : [...COMMAND_SETTINGS, ...PROGRAM_SETTINGS];
  const owner = parent ? "the command" : "the program";
  checkSettings(report, owner, config, known, PROGRAM_SETTINGS, "programs");
  const texts: string[] = [TEXTS, OPTIONAL_TEXTS].flatMap((groups) => Object.values(groups).flat());
  for (const text of Object.keys(config.messages ?? {}).filter((one) => !texts.includes(one))) {
    report("unknown-setting", `there is no message ${cite(text)}`, didYouMean(text, texts));
  }
  const names = new Map<string, string>();
  for (const name of node.named.keys()) {
    const twin = names.get(node.fold(name));
    if (twin) report("override", `${cite(name)} and ${cite(twin)} match the same words`);
    names.set(node.fold(name), name);
  }
  for (const field of [...argumentFields, ...optionFields]) checkField(report, field);
  for (const option of optionFields) {
    if (option.config.override) checkOverride(report, option, parent?.table.fields);
  }
  // A hook or an option's action may be all that a command is for. A bare program may just parse.
  const acts = node.handler || node.befores.length || node.afters.length ||
    optionFields.some(({ config }) => config.action);
  if (parent && !node.isImplied && !node.named.size && !acts) {
    report("no-action", "it has no action and no commands");
  }
}

function namesInRules({ config: { conflicts, requires, implies } }: Field): string[] {
  return [...listOf(conflicts), ...listOf(requires), ...Object.keys(implies ?? {})];
}

/** A rule may name an option of a command below, so a name is wrong only if no command knows it. */
function checkRules(reportFor: (node: Node) => Report, nodes: Node[]): void {
  const unknown = new Map<Field, string[]>();
  for (const { table: { fields } } of nodes) {
    for (const field of fields) {
      const names = unknown.get(field) ?? namesInRules(field);
      unknown.set(field, names.filter((name) => !refNamed(name, fields)));
    }
  }
  for (const node of nodes) {
    for (const option of node.optionFields) {
      for (const name of unknown.get(option) ?? []) {
        const keys = node.table.fields.filter((field) => field !== option).map(({ key }) => key);
        const text = `a rule of ${option.label} names ${cite(name)}, which is no option`;
        reportFor(node)("unknown-name", text, didYouMean(name, keys));
      }
    }
  }
}

/** Resolves to what a program's definition gets wrong in silence. A sound one gives `[]`. */
export async function lint(app: Command): Promise<Finding[]> {
  const findings: Finding[] = [];
  const reportFor = (node: Node): Report => (code, text, advice = "") => {
    const place = [node.program(), ...node.path].join(" ") +
      (node.name ? "" : " (default command)");
    findings.push({ code, message: `${place}: ${text}${advice && ` (${advice})`}` });
  };
  const nodes = await loadAll(
    builderOf(app).node.root,
    (node, error) => reportFor(node)("load-failed", messageOf(error)),
  );
  for (const node of nodes) checkCommand(reportFor(node), node);
  checkRules(reportFor, nodes);
  return findings;
}
