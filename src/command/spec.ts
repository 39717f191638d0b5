// Reads the strings that declare commands and options. `inference.ts` does the same for types.

import type { OptionConfig } from "./types.ts";

export interface Placeholder {
  /** Without brackets, dots or type. */
  name: string;
  /** As help shows it: `<files...>`. */
  label: string;
  isRequired: boolean;
  isVariadic: boolean;
  type: "number" | "int" | "text" | undefined;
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
const DECORATED = /^(\.\.\.)?(.*?)(?::(number|int|text))?(\.\.\.?)?$/;
const NAME = /^(?!-|.*\.\.$)[^<>[\]]+$/;
const FLAG = /^-(?:[^=-]|-[^=<>[\]-][^=<>[\]]*)$/u;

export function isLong(flag: string): boolean {
  return flag[1] === "-";
}

export function camelCase(name: string): string {
  return name.includes("-") ? name.replace(/-+(.?)/g, (_, next) => next.toUpperCase()) : name;
}

export function kebabCase(flag: string): string {
  if (!isLong(flag) || flag === flag.toLowerCase()) return flag;
  return flag.replace(/[A-Z]/g, (capital) => "-" + capital.toLowerCase());
}

/** Placeholders or arguments as help shows them: `<name> [url]`. */
export function syntaxOf(parts: readonly { label: string }[]): string {
  return parts.map(({ label }) => label).join(" ");
}

function malformed(spec: string, reason: string): never {
  throw new TypeError(`malformed spec "${spec}": ${reason}`);
}

/** Splits a spec into its leading bare words and its placeholders. */
function readSpec(spec: string): [names: string[], placeholders: Placeholder[]] {
  const names: string[] = [];
  const placeholders: Placeholder[] = [];
  let last: Placeholder | undefined;
  for (const part of spec.match(PARTS) ?? []) {
    const isRequired = part[0] === "<";
    const isBare = !isRequired && part[0] !== "[";
    if (last && (isBare || (isRequired && !last.isRequired))) {
      malformed(spec, `${part} cannot follow ${last.label}`);
    }
    if (isBare) {
      names.push(part);
      continue;
    }
    const closer = isRequired ? ">" : "]";
    const { 1: dotsBefore, 2: name, 3: type, 4: dotsAfter } = DECORATED.exec(part.slice(1, -1))!;
    const isVariadic = Boolean(dotsBefore ?? dotsAfter);
    if (!name || !part.endsWith(closer) || (isVariadic && type === "text")) {
      malformed(spec, `${part} is no placeholder`);
    }
    if (last && takesRest(last)) malformed(spec, `${last.label} must be last`);
    const label = part[0] + name + (isVariadic ? "..." : "") + closer;
    last = { name, label, isRequired, isVariadic, type: type as Placeholder["type"] };
    placeholders.push(last);
  }
  return [names, placeholders];
}

export function takesRest({ isVariadic, type }: Placeholder): boolean {
  return isVariadic || type === "text";
}

export function parseCommandSpec(spec: string): [names: string[], fields: Field[]] {
  const [names, placeholders] = readSpec(spec);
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
  return [names, fields];
}

export function parseOption(spec: string, description: string, config: OptionConfig): Field {
  const [flags, placeholders] = readSpec(spec);
  if (!flags.length || !flags.every((flag) => FLAG.test(flag))) {
    malformed(spec, 'write it as in "-p, --port <number>"');
  }
  if (isLong(flags[0])) flags.sort((one, other) => Number(isLong(one)) - Number(isLong(other)));
  const label = flags.find(isLong) ?? flags[0];
  const takesValue = placeholders.length > 0;
  const form = label.endsWith(".*")
    ? "nested"
    : label.startsWith("--no-") && !takesValue
    ? "negation"
    : "plain";
  if (form === "nested" && (flags.length > 1 || !takesValue)) {
    malformed(spec, 'write it as in "--env.* <value>"');
  }
  if (placeholders.at(-1)?.type === "text") malformed(spec, ":text is for arguments");
  if (flags.some((flag) => flag.startsWith("--no-") && flags.includes("--" + flag.slice(5)))) {
    malformed(spec, "a negation is an option of its own");
  }
  const start = form === "negation" ? 5 : isLong(label) ? 2 : 1;
  const key = camelCase(label.slice(start, form === "nested" ? -2 : undefined));
  const isRequired = config.required;
  return { flags, label, key, form, placeholders, isRequired, description, config };
}
