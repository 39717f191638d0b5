// Matches words against the command tree. It converts nothing and throws nothing, so the same
// reading serves a run, completion, hints and colour.

import { type CliError, usageError } from "../errors.ts";
import { cite, didYouMean } from "../text.ts";
import { kebabCase, labelsOf, type Option, type Placeholder } from "./spec.ts";
import { missingValue, Tokenizer, unknownOption } from "./tokenizer.ts";
import { type Argument, DEFAULT, type Node, type Scope } from "./tree.ts";

/** One use of an option. */
export interface Occurrence {
  option: Option;
  flag: string;
  texts: string[];
  isNegated: boolean;
}

export type Role = "command" | "flag" | "unknown";

interface Purpose {
  /** Filled with what each word turned out to be. */
  roles?: Role[];
  request?: "names";
}

function occurrenceOf(
  option: Option,
  flag: string,
  isNegated = option.form === "negation",
): Occurrence {
  return { option, flag, texts: [], isNegated };
}

/** The option that a flag spells in its other case, by a nested key, or as a negation. */
function findVariant(command: Node, flag: string): Occurrence | undefined {
  const spelledAs = (typed: string) =>
    command.usableOptions.find(({ flags, form }) =>
      flags.map(kebabCase).some((own) =>
        form === "nested" ? typed.startsWith(own.slice(0, -1)) : own === typed
      )
    );
  const option = spelledAs(kebabCase(flag));
  if (option) return occurrenceOf(option, flag);
  const negated = spelledAs(kebabCase(flag).replace(/^--no-/, "--"));
  const isSwitch = negated?.form === "plain" && !negated.placeholders.length;
  return isSwitch ? occurrenceOf(negated, flag, true) : undefined;
}

export function findOption(command: Node, flag: string): Occurrence | undefined {
  const { lineage } = command;
  for (let depth = lineage.length; depth--;) {
    for (const option of lineage[depth].options) {
      const isUsable = option.flags.includes(flag) &&
        (lineage[depth] === command || !option.config.local);
      if (isUsable) return occurrenceOf(option, flag);
    }
  }
  return findVariant(command, flag);
}

export class Reading {
  command: Node;
  scope: Scope;
  given: Occurrence[] = [];
  readonly positionals: string[] = [];
  readonly rest: string[] = [];
  /** `--help`, `--version`, or the `help` command, whose words must all be names. */
  request: string | undefined;
  /** The first mistake. It is made on demand, since most readings are of unfinished lines. */
  problem: (() => CliError) | undefined;
  /** An option that the words ended in, which could take another value. */
  open: { option: Option; placeholder: Placeholder; isDue: boolean } | undefined;
  /** The index of the word where a `:text` argument begins, or -1. */
  textStart = -1;
  readonly #words: readonly string[];
  readonly #tokens: Tokenizer;
  readonly #roles: Role[] | undefined;

  constructor(root: Node, words: readonly string[], scope: Scope, purpose?: Purpose) {
    this.command = root;
    this.scope = scope;
    this.#words = words;
    this.#roles = purpose?.roles;
    this.request = purpose?.request;
    const tokens = this.#tokens = new Tokenizer(
      words,
      () => this.command.usableFlags,
    );
    this.#enter(root);
    for (let kind; (kind = tokens.next());) {
      if (kind === "flag") this.#readFlag(tokens.text);
      else this.#readWord(tokens.text);
    }
  }

  get takesOptions(): boolean {
    return this.#tokens.state !== "literal";
  }

  get takesCommand(): boolean {
    return this.takesOptions && !this.positionals.length;
  }

  /** Whether `help` is a command here. A shell has a `help` of its own at the root. */
  get takesHelp(): boolean {
    const { command, scope } = this;
    return this.takesCommand && !this.request && !(scope.builtins && !command.parent) &&
      !scope.withholds?.(command.root, "help") && command.hasCommands(scope);
  }

  /** The argument that the next positional would fill. */
  get nextArgument(): Argument | undefined {
    const { arguments: all } = this.command;
    if (this.positionals.length < all.length) return all[this.positionals.length];
    const last = all.at(-1);
    return last?.placeholder.variadic || last?.placeholder.type === "text" ? last : undefined;
  }

  /** The chain of default commands below the current one, as far as no positional rules it out. */
  get defaults(): Node[] {
    const chain = [];
    let node = this.positionals.length ? undefined : this.command;
    while ((node = node?.child(DEFAULT, this.scope))) chain.push(node);
    return chain;
  }

  /** The words are over: a command that was named alone gives way to its default. */
  settle(): this {
    if (this.command.named.size && !this.request && !this.problem) {
      this.command = this.defaults.at(-1) ?? this.command;
    }
    return this;
  }

  #mark(role: Role): void {
    if (this.#roles) this.#roles[this.#tokens.index] = role;
  }

  #fail(problem: () => CliError): void {
    this.problem ??= problem;
    this.#mark("unknown");
  }

  #enter(command: Node): void {
    this.command = command;
    if (command.isBuiltIn) this.given = [];
    if (command.config.passThrough === "all") this.#tokens.state = "literal";
  }

  #readFlag(flag: string): void {
    const tokens = this.#tokens;
    const { command } = this;
    this.#mark("flag");
    const occurrence = findOption(command, flag);
    if (occurrence) return this.#readValues(occurrence);

    // An option of a default command shows that the default command is meant.
    const { defaults } = this;
    const request = command.requests.find(({ flags }) => flags.includes(flag));
    const owner = defaults.find((node) => findOption(node, flag)) ??
      (request ? undefined : defaults.find((node) => node.config.allowUnknown));
    if (owner) {
      this.command = owner;
      return this.#readFlag(flag);
    }
    if (request) {
      this.request ??= request.key;
      tokens.joined();
      return;
    }
    const typed = flag + tokens.skip();
    if (allowsUnknown(command)) return void this.rest.push(typed);
    const word = this.#words[tokens.index];
    this.#fail(() => {
      const options = (defaults.at(-1) ?? command).listedOptions;
      return unknownOption(flag, word, options.flatMap(({ flags }) => flags));
    });
  }

  #readValues(occurrence: Occurrence): void {
    const tokens = this.#tokens;
    const { option, texts } = occurrence;
    const { placeholders } = option;
    this.given.push(occurrence);
    const attached = placeholders.length ? tokens.attached() : tokens.joined();
    if (attached !== undefined) texts.push(attached);

    if (!placeholders.length || (attached !== undefined && placeholders.length === 1)) return;
    const last = placeholders[placeholders.length - 1];
    while (texts.length < placeholders.length || last.variadic) {
      const placeholder = placeholders[Math.min(texts.length, placeholders.length - 1)];
      const isDue = placeholder.required && texts.length < placeholders.length;
      if (!isDue && option.config.attached) return;
      const next = tokens.peek();
      if (next === undefined) this.open = { option, placeholder, isDue };
      else if (!placeholder.required && this.takesCommand && this.#findCommand(next)) return;
      const text = tokens.value(isDue);
      if (text !== undefined) {
        texts.push(text);
        continue;
      }
      if (isDue) {
        const flag = option.form === "nested" ? occurrence.flag : option.name;
        const labels = labelsOf(placeholders).join(" ");
        this.problem ??= () => missingValue(flag, labels, texts.length ? undefined : next);
      }
      return;
    }
  }

  /** The command that a word names, which may be `mode@command`, and the scope that it is in. */
  #findCommand(word: string): [Node, Scope] | undefined {
    const { command, scope } = this;
    const child = command.find(word, scope);
    if (child) return [child, scope];
    const mode = !command.parent && scope.openModes?.find((name) => word.startsWith(name + "@"));
    if (!mode) return undefined;
    const visited = { ...scope, mode };
    const guest = command.find(word.slice(mode.length + 1), visited);
    return guest && [guest, visited];
  }

  #readWord(word: string): void {
    if (this.takesCommand) {
      const found = this.#findCommand(word);
      if (found) {
        this.scope = found[1];
        this.#mark("command");
        return this.#enter(found[0]);
      }
      if (this.request === "names") return this.#unknownCommand(word);
      if (word === "help" && this.takesHelp) {
        this.request = "names";
        return this.#mark("command");
      }
    }
    if (!this.positionals.length && !this.command.arguments.length) this.#fallBack();

    const { command, nextArgument } = this;
    const { passThrough, restAfterDashes } = command.config;
    if (restAfterDashes && !this.takesOptions) {
      this.rest.push(word);
    } else if (nextArgument) {
      this.positionals.push(word);
      if (nextArgument.placeholder.type === "text" && this.textStart < 0) {
        this.textStart = this.#tokens.index;
      }
    } else if (passThrough || allowsUnknown(command)) {
      this.rest.push(word);
    } else if (this.takesCommand && this.#expectsCommand()) {
      this.#unknownCommand(word);
    } else {
      this.#fail(() => usageError("extra-argument", `unexpected argument ${cite(word)}`));
    }
    if (passThrough || this.textStart >= 0) this.#tokens.state = "literal";
  }

  /** A word that names no command goes to a default command with positionals, else to `*`. */
  #fallBack(): void {
    const taker = this.defaults.find((node) => node.arguments.length || node.config.passThrough);
    this.command = taker ?? this.command.child("*", this.scope) ?? this.command;
  }

  #expectsCommand(): boolean {
    const { command, scope } = this;
    return command.hasCommands(scope) || Boolean(scope.builtins && !command.parent);
  }

  #unknownCommand(word: string): void {
    const { command, scope } = this;
    this.#fail(() => {
      const advice = didYouMean(word, [...command.listed(scope).values()].flat());
      return usageError("unknown-command", `unknown command ${cite(word)}`, advice);
    });
  }
}

function allowsUnknown(command: Node): boolean {
  return command.config.allowUnknown ?? command.ownName === "*";
}
