// Reads the strings that declare commands and options. `types.ts` does the same for types.

import type { OptionConfig } from "./types.ts";

export interface Placeholder {
  /** Without brackets, dots or type. */
  name: string;
  /** As help shows it: `<files...>`. */
  label: string;
  isRequired: boolean;
  isVariadic: boolean;
  /** `number`, `int` or `text`, if it declares one. */
  type: string | undefined;
}

/** An option or an argument: what fills one key of `args`. */
export interface Field {
  /** Short flags first. A nested option's keeps its `.*`. An argument has none. */
  flags: string[];
  /** What messages call it: its first long flag if it has one, or `<file>`. */
  label: string;
  key: string;
  /** `negation` is `--no-color`; `nested` is `--env.*`. */
  form: "argument" | "plain" | "negation" | "nested";
  placeholders: Placeholder[];
  isRequired: boolean | undefined;
  description: string;
  config: OptionConfig;
}

const PARTS = /<[^<>]+>|\[[^[\]]+\]|[^\s,]+/g;
const PLACEHOLDER =
  /^.(?<before>\.\.\.)?(?<name>.*?)(?::(?<type>number|int|text))?(?<after>\.\.\.?)?.$/;
const NAME = /^(?!-|.*\.\.$)[^<>[\]]+$/;
const FLAG = /^-(?:[^=-]|-?[^=<>[\]-][^=<>[\]]*)$/u;

export function isLong(flag: string): boolean {
  return flag[1] === "-";
}

/** Whether a flag is more than one letter: `--port`, or `-name`. */
export function isWordy(flag: string): boolean {
  return [...flag].length > 2;
}

export function camelCase(name: string): string {
  return name.includes("-") ? name.replace(/-+(.?)/g, (_, next) => next.toUpperCase()) : name;
}

export function kebabCase(flag: string): string {
  return isLong(flag) ? flag.replace(/[A-Z]/g, (capital) => "-" + capital.toLowerCase()) : flag;
}

/** `--no-color` for `--color`, and `--color` for `--no-color`. */
export function oppositeOf(flag: string): string {
  return kebabCase(flag).replace(/^--(no-)?/, (_, no) => no ? "--" : "--no-");
}

/** Placeholders or arguments as help shows them: `<name> [url]`. */
export function syntaxOf(parts: readonly { label: string }[]): string {
  return parts.map(({ label }) => label).join(" ");
}

export function takesRest({ isVariadic, type }: Placeholder): boolean {
  return isVariadic || type === "text";
}

/** Whether a field's value is the list of its words, as with `<files...>`. */
export function isList({ placeholders }: Field): boolean {
  return placeholders.length === 1 && placeholders[0].isVariadic;
}

/** Whether so many values are enough for a field, and not too many. A switch may have `=no`. */
export function fits({ placeholders }: Field, count: number): boolean {
  const hasSurplus = count > (placeholders.length || 1) && !placeholders.at(-1)?.isVariadic;
  return !hasSurplus && !placeholders[count]?.isRequired;
}

function malformed(spec: string, reason: string): never {
  throw new TypeError(`malformed spec "${spec}": ${reason}`);
}

function parsePlaceholder(part: string, spec: string): Placeholder {
  const { before, name, type, after } = PLACEHOLDER.exec(part)?.groups ?? {};
  const isRequired = part[0] === "<";
  const isVariadic = Boolean(before ?? after);
  const closer = isRequired ? ">" : "]";
  if (!name || !part.endsWith(closer) || (isVariadic && type === "text")) {
    malformed(spec, `${part} is no placeholder`);
  }
  const label = part[0] + name + (isVariadic ? "..." : "") + closer;
  return { name, label, isRequired, isVariadic, type };
}

/** Splits a spec into its leading bare words and its placeholders. */
function splitSpec(spec: string): { names: string[]; placeholders: Placeholder[] } {
  const names: string[] = [];
  const placeholders: Placeholder[] = [];
  for (const part of spec.match(PARTS) ?? []) {
    const isBare = part[0] !== "<" && part[0] !== "[";
    if (isBare && placeholders.length) malformed(spec, `${part} cannot follow a placeholder`);
    if (isBare) names.push(part);
    else placeholders.push(parsePlaceholder(part, spec));
  }
  return { names, placeholders };
}

/** Required placeholders come first, and only the last may take all that is left. */
function checkOrder(spec: string, placeholders: Placeholder[]): void {
  placeholders.slice(1).forEach(({ label, isRequired }, index) => {
    const last = placeholders[index];
    if (takesRest(last)) malformed(spec, `${last.label} must be last`);
    if (isRequired && !last.isRequired) malformed(spec, `${label} cannot follow ${last.label}`);
  });
}

/** As in `cp <from...> <to>`, one list may stand among arguments that each take one word for sure. */
function hasInnerList(placeholders: Placeholder[]): boolean {
  const unsure = placeholders.filter((one) => takesRest(one) || !one.isRequired);
  return unsure.length === 1 && unsure[0].isVariadic;
}

export function parseCommandSpec(spec: string): { names: string[]; fields: Field[] } {
  const { names, placeholders } = splitSpec(spec);
  if (!hasInnerList(placeholders)) checkOrder(spec, placeholders);
  if (!names.every((name) => NAME.test(name))) {
    const bracketed = names.map((name, index) => index ? `<${name}>` : name).join(" ");
    malformed(spec, `write it as in "${spec.endsWith("..") ? bracketed : "name <argument>"}"`);
  }
  const fields = placeholders.map((placeholder): Field => ({
    flags: [],
    label: placeholder.label,
    key: camelCase(placeholder.name),
    form: "argument",
    placeholders: [placeholder],
    isRequired: placeholder.isRequired,
    description: "",
    config: {},
  }));
  return { names, fields };
}

/** What an option's main flag says: its form, and the name that its key is made from. */
function readLabel(label: string, takesValue: boolean): { form: Field["form"]; name: string } {
  const name = label.slice(isLong(label) ? 2 : 1);
  if (name.endsWith(".*")) return { form: "nested", name: name.slice(0, -2) };
  if (name.startsWith("no-") && !takesValue) return { form: "negation", name: name.slice(3) };
  return { form: "plain", name };
}

export function parseOption(spec: string, description: string, config: OptionConfig): Field {
  const { names: flags, placeholders } = splitSpec(spec);
  checkOrder(spec, placeholders);
  if (!flags.length || !flags.every((flag) => FLAG.test(flag))) {
    malformed(spec, 'write it as in "-p, --port <number>"');
  }
  if (isLong(flags[0])) flags.sort((one, other) => Number(isLong(one)) - Number(isLong(other)));
  const label = flags.find(isLong) ?? flags.find(isWordy) ?? flags[0];
  const takesValue = placeholders.length > 0;
  const { form, name } = readLabel(label, takesValue);
  if (form === "nested" && (flags.length > 1 || !takesValue || !isLong(label))) {
    malformed(spec, 'write it as in "--env.* <value>"');
  }
  if (placeholders.at(-1)?.type === "text") malformed(spec, ":text is for arguments");
  if (flags.some((flag) => flag.startsWith("--no-") && flags.includes("--" + flag.slice(5)))) {
    malformed(spec, "a negation is an option of its own");
  }
  const key = config.key ?? camelCase(name);
  return {
    flags,
    label,
    key,
    form,
    placeholders,
    isRequired: config.required && config.default === undefined,
    description,
    config,
  };
}
