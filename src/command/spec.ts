// Reads the strings that declare commands and options. `inference.ts` does the same for types.

import type { OptionConfig } from "./types.ts";

export interface Placeholder {
  /** Without brackets, dots or type. */
  name: string;
  /** As help shows it: `<files...>`. */
  label: string;
  required: boolean;
  variadic: boolean;
  type: "number" | "int" | "text" | undefined;
}

export interface Option {
  /** Short flags first. A nested option's keeps its `.*`. */
  flags: string[];
  /** The flag that messages use: the first long one, if there is one. */
  name: string;
  key: string;
  /** `negation` is `--no-color`; `nested` is `--env.*`. */
  form: "plain" | "negation" | "nested";
  placeholders: Placeholder[];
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

export function labelsOf(placeholders: readonly Placeholder[]): string[] {
  return placeholders.map(({ label }) => label);
}

function malformed(spec: string, reason: string): never {
  throw new TypeError(`malformed spec "${spec}": ${reason}`);
}

/** Splits a spec into its leading bare words and its placeholders. */
function readSpec(spec: string) {
  const names: string[] = [];
  const placeholders: Placeholder[] = [];
  let last: Placeholder | undefined;
  for (const part of spec.match(PARTS) ?? []) {
    const required = part[0] === "<";
    if (!required && part[0] !== "[") {
      if (last) malformed(spec, `${part} cannot follow ${last.label}`);
      names.push(part);
      continue;
    }
    const closer = required ? ">" : "]";
    const { 1: dotsBefore, 2: name, 3: type, 4: dotsAfter } = DECORATED.exec(part.slice(1, -1))!;
    const variadic = Boolean(dotsBefore ?? dotsAfter);
    if (!name || !part.endsWith(closer) || (variadic && type === "text")) {
      malformed(spec, `${part} is no placeholder`);
    }
    if (last?.variadic || last?.type === "text") malformed(spec, `${last.label} must be last`);
    if (required && last?.required === false) {
      malformed(spec, `${part} cannot follow ${last.label}`);
    }
    const label = part[0] + name + (variadic ? "..." : "") + closer;
    placeholders.push(
      last = { name, label, required, variadic, type: type as Placeholder["type"] },
    );
  }
  return { names, placeholders };
}

export function parseCommandSpec(spec: string): { names: string[]; placeholders: Placeholder[] } {
  const parsed = readSpec(spec);
  if (parsed.names.every((name) => NAME.test(name))) return parsed;
  const bracketed = parsed.names.map((name, index) => index ? `<${name}>` : name).join(" ");
  malformed(spec, `write it as in "${spec.endsWith("..") ? bracketed : "name <argument>"}"`);
}

export function parseOption(spec: string, description: string, config: OptionConfig): Option {
  const { names: flags, placeholders } = readSpec(spec);
  if (!flags.length || !flags.every((flag) => FLAG.test(flag))) {
    malformed(spec, 'write it as in "-p, --port <number>"');
  }
  if (isLong(flags[0])) flags.sort((one, other) => Number(isLong(one)) - Number(isLong(other)));
  const name = flags.find(isLong) ?? flags[0];
  const takesValue = placeholders.length > 0;
  const form = name.endsWith(".*")
    ? "nested"
    : name.startsWith("--no-") && !takesValue
    ? "negation"
    : "plain";
  if (form === "nested" && (flags.length > 1 || !takesValue)) {
    malformed(spec, 'write it as in "--env.* <value>"');
  }
  if (placeholders.some(({ type }) => type === "text")) malformed(spec, ":text is for arguments");
  if (flags.some((flag) => flag.startsWith("--no-") && flags.includes("--" + flag.slice(5)))) {
    malformed(spec, "a negation is an option of its own");
  }
  const start = form === "negation" ? 5 : isLong(name) ? 2 : 1;
  const key = camelCase(name.slice(start, form === "nested" ? -2 : undefined));
  return { flags, name, key, form, placeholders, description, config };
}
