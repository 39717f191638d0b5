// Reads the strings that declare commands and options. `inference.ts` does the same for types.

export interface Placeholder {
  /** Without brackets, dots or type. */
  name: string;
  /** As help shows it: `<files...>`. */
  label: string;
  required: boolean;
  variadic: boolean;
  type: "number" | "int" | "text" | undefined;
}

export interface CommandSpec {
  names: string[];
  placeholders: Placeholder[];
}

export interface OptionSpec {
  /** Short flags first. A nested option's keeps its `.*`. */
  flags: string[];
  /** The flag that messages use: the first long one, if there is one. */
  name: string;
  key: string;
  /** `negation` is `--no-color`; `nested` is `--env.*`. */
  form: "plain" | "negation" | "nested";
  placeholders: Placeholder[];
}

const PARTS = /<[^<>]+>|\[[^[\]]+\]|[^\s,]+/g;
const DECORATED = /^(\.\.\.)?(.*?)(?::(number|int|text))?(\.\.\.?)?$/;
const NAME = /^(?!-)[^<>[\]]+$/;
const FLAG = /^-(?:[^=-]|-[^=<>[\]-][^=<>[\]]*)$/u;

export function camelCase(name: string): string {
  return name.includes("-") ? name.replace(/-+(.?)/g, (_, next) => next.toUpperCase()) : name;
}

export function kebabCase(flag: string): string {
  return flag[1] === "-" ? flag.replace(/[A-Z]/g, (capital) => "-" + capital.toLowerCase()) : flag;
}

function malformed(spec: string, reason: string): TypeError {
  return new TypeError(`malformed spec "${spec}": ${reason}`);
}

function toPlaceholder(part: string): Placeholder {
  const required = part[0] === "<";
  const [, dotsBefore, name, type, dotsAfter] = DECORATED.exec(part.slice(1, -1))!;
  const variadic = Boolean(dotsBefore ?? dotsAfter);
  const label = part[0] + name + (variadic ? "..." : "") + (required ? ">" : "]");
  return { name, label, required, variadic, type: type as Placeholder["type"] };
}

/** Splits a spec into its leading bare words and its placeholders. */
export function readSpec(spec: string): CommandSpec {
  const names: string[] = [];
  const placeholders: Placeholder[] = [];
  let last: Placeholder | undefined;
  for (const part of spec.match(PARTS) ?? []) {
    if (!"<[".includes(part[0])) {
      if (last) throw malformed(spec, `"${part}" cannot follow ${last.label}`);
      names.push(part);
      continue;
    }
    const next = toPlaceholder(part);
    if (!next.name || !part.endsWith(next.required ? ">" : "]")) {
      throw malformed(spec, `write a placeholder as <name> or [name], not ${part}`);
    }
    if (last?.variadic || last?.type === "text") {
      throw malformed(spec, `${last.label} must be last`);
    }
    if (next.variadic && next.type === "text") throw malformed(spec, ":text cannot be variadic");
    if (last && next.required && !last.required) {
      throw malformed(spec, `required ${next.label} cannot follow optional ${last.label}`);
    }
    placeholders.push(last = next);
  }
  return { names, placeholders };
}

export function parseCommandSpec(spec: string): CommandSpec {
  const parsed = readSpec(spec);
  for (const name of parsed.names) {
    if (name.endsWith("..")) {
      const [first, ...others] = parsed.names;
      const bracketed = [first, ...others.map((other) => `<${other}>`)].join(" ");
      throw malformed(spec, `arguments need brackets, as in "${bracketed}"`);
    }
    if (!NAME.test(name)) throw malformed(spec, `"${name}" cannot be a command's name`);
  }
  return parsed;
}

export function parseOptionSpec(spec: string): OptionSpec {
  const { names, placeholders } = readSpec(spec);
  if (!names.length || !names.every((flag) => FLAG.test(flag))) {
    throw malformed(spec, 'write flags as in "-p, --port <number>"');
  }
  if (placeholders.at(-1)?.type === "text") throw malformed(spec, ":text is for arguments");

  const long = names.filter((flag) => flag[1] === "-");
  const flags = names.filter((flag) => flag[1] !== "-").concat(long);
  const name = long[0] ?? flags[0];
  let bare = name.slice(long.length ? 2 : 1);
  let form: OptionSpec["form"] = "plain";
  if (name.endsWith(".*")) {
    if (flags.length > 1 || !placeholders.length) {
      throw malformed(spec, 'write a nested option as in "--env.* <value>"');
    }
    form = "nested";
    bare = bare.slice(0, -2);
  } else if (name.startsWith("--no-") && !placeholders.length) {
    form = "negation";
    bare = bare.slice(3);
  }
  if (long.length > 1 && long.some((flag) => long.includes("--no-" + flag.slice(2)))) {
    throw malformed(spec, "declare a flag and its negation as two options");
  }
  return { flags, name, key: camelCase(bare), form, placeholders };
}
