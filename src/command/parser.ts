// Matches words against the command tree. It converts nothing and throws nothing, so one result
// serves a run, completion, hints and colour.

import type { Say } from "../messages.ts";
import { cite, type CliError, didYouMean, nearest, usageError } from "../text.ts";
import {
  type Field,
  fits,
  isList,
  kebabCase,
  oppositeOf,
  type Placeholder,
  syntaxOf,
  takesRest,
} from "./spec.ts";
import { headOf, type KnownFlags, Tokenizer } from "./tokenizer.ts";
import {
  DEFAULT,
  type Destination,
  hasCommands,
  isLineStart,
  listedChildren,
  lookUp,
  type Node,
  type Scope,
  spelledBy,
} from "./tree.ts";

/** One use of an option, or a run of positionals for one argument. */
export interface Occurrence {
  field: Field;
  /** The flag as it was typed. */
  flag: string;
  texts: string[];
  isNegated: boolean;
  /** Words its errors. */
  say: Say;
  /** Where the texts came from, if not from the line. Errors name that, and hide the texts. */
  source?: string;
}

export function occurrenceOf(
  field: Field,
  flag: string,
  say: Say,
  texts: string[] = [],
): Occurrence {
  return { field, flag, texts, isNegated: field.form === "negation", say };
}

export function findOption({ table, say }: Node, flag: string): Occurrence | undefined {
  const option = table.byFlag.get(flag);
  if (option) return occurrenceOf(option, flag, say);
  const variant = spelledBy(table.usable, flag);
  return variant && { ...variant, flag, texts: [], say };
}

/**
 * Whether a word with one dash is meant as one flag: a declared one, or a long one short of a dash.
 * Letters that are all switches stay a cluster, as in `ls -all`.
 */
function isOneFlagOf(command: Node, head: string): boolean {
  const { byFlag } = command.table;
  if (byFlag.has(head) || command.requestBy(head)) return true;
  const isSwitch = (letter: string) => byFlag.get("-" + letter)?.placeholders.length === 0;
  return byFlag.has(kebabCase("-" + head)) && ![...head.slice(1)].every(isSwitch);
}

function unknownCommand(parent: Node, scope: Scope, word: string): CliError {
  const { say } = parent;
  const advice = didYouMean(word, [...listedChildren(parent, scope).values()].flat(), say);
  return usageError("unknown-command", say("unknown command {word}", { word: cite(word) }), advice);
}

/** It takes the whole word, since `-verbos` is more likely a long flag than a cluster. */
function nearestFlag({ listedOptions }: Node, word: string): string | undefined {
  return nearest(headOf(word), listedOptions.flatMap(({ flags }) => flags))?.replace(/\*$/, "key");
}

function unknownOption({ say }: Node, flag: string, meant: string | undefined): CliError {
  const advice = meant ? say("did you mean {name}?", { name: cite(meant) }) : "";
  return usageError("unknown-option", say("unknown option {flag}", { flag: cite(flag) }), advice);
}

function misplacedOption({ say, name }: Node, flag: string): CliError {
  const values = { flag: cite(flag), command: cite(name) };
  return usageError("unknown-option", say("{flag} must come after {command}", values));
}

/** `next` is the word that stood in the value's place, if it may have been meant as one. */
function missingValue({ say }: Node, occurrence: Occurrence, next?: string): CliError {
  const { field, texts } = occurrence;
  const flag = field.form === "nested" ? occurrence.flag : field.label;
  const option = `${flag} ${syntaxOf(field.placeholders)}`;
  const advice = next && !texts.length
    ? say("to use that word, write {word}", { word: cite(`${flag}=${next}`) })
    : "";
  return usageError("missing-value", say("missing value for {option}", { option }), advice);
}

const MOST_NAMED = 8;

/** Where the last argument is free text, the words were most likely meant as part of it. */
function quotingAdvice({ say }: Node, surplus: string[], occurrences: Occurrence[]): string {
  const last = occurrences.findLast(({ field }) => field.form === "argument");
  if (!last || last.field.config.choices || last.field.placeholders[0].type) return "";
  const text = [...last.texts, ...surplus].join(" ");
  // A number, a path or a name with a dot in it is more likely an argument of its own.
  if (/[\d/\\=\u201c\u2018]|\.\S/.test(text)) return "";
  return say("to give {name} several words, write {text}", {
    name: last.field.label,
    text: cite(text),
  });
}

function extraArguments({ say }: Node, surplus: string[], advice: string): CliError {
  const words = surplus.slice(0, MOST_NAMED).map(cite).join(" ") +
    (surplus.length > MOST_NAMED ? " …" : "");
  const message = surplus.length > 1
    ? say("unexpected arguments {words}", { words })
    : say("unexpected argument {word}", { word: words });
  return usageError("extra-argument", message, advice);
}

export type Role = "command" | "flag" | "unknown";

interface ParserSettings {
  /** Is filled with what each word turned out to be. */
  roles?: Role[] | undefined;
  /** The words are those after `help`. */
  request?: "names";
}

function defaultsBelow(parent: Node, scope: Scope): Node[] {
  const child = scope.child(parent, DEFAULT);
  return child ? [child, ...defaultsBelow(child, scope)] : [];
}

function allowsUnknown(command: Node): boolean {
  return command.config.allowUnknown ?? command.ownName === "*";
}

export class ParseResult implements KnownFlags {
  /** The deepest command that the words have reached. */
  node: Node;
  scope: Scope;
  occurrences: Occurrence[] = [];
  positionalCount = 0;
  readonly rest: string[] = [];
  /** `--help`, `--version`, or the `help` command, whose words must all be names. */
  request: string | undefined;
  /** The first mistake. It is made on demand, since most lines that are parsed are unfinished. */
  problem: (() => unknown) | undefined;
  /** An option that the words ended in, which could take another value. */
  open: { field: Field; placeholder: Placeholder; needsValue: boolean } | undefined;
  /** The index of the word where a `:text` argument begins, or -1. */
  textStart = -1;
  /** The deepest command that a word has named. A flag may have moved `node` on to its default. */
  private named: Node;
  /** The words for which the command has no argument. */
  private readonly surplus: string[] = [];
  private readonly tokens: Tokenizer;
  private readonly roles: Role[] | undefined;

  constructor(root: Node, words: readonly string[], scope: Scope, options?: ParserSettings) {
    const tokens = new Tokenizer(words, this);
    this.tokens = tokens;
    this.node = root;
    this.named = root;
    this.scope = scope;
    this.roles = options?.roles;
    this.request = options?.request;
    this.#enter(root);
    // Nothing can be said of the words after a command whose definition has yet to come.
    for (let kind = tokens.next(); kind && !this.node.load; kind = tokens.next()) {
      if (kind === "flag") this.#readFlag(tokens.token);
      else this.#readWord(tokens.token);
    }
  }

  get takesOptions(): boolean {
    return this.tokens.state !== "literal";
  }

  get takesCommand(): boolean {
    return this.takesOptions && !this.positionalCount;
  }

  /** Whose subcommands a word can name. Once a default command has put a word in `rest`, only its own. */
  get parent(): Node {
    return this.rest.length ? this.node : this.named;
  }

  /** Whether `help` is a command here. */
  get takesHelp(): boolean {
    const { parent, scope } = this;
    return this.takesCommand && !this.request && scope.offersHelp && hasCommands(parent, scope);
  }

  /** The argument that the next positional goes to. A list takes all, until `settle` shares out. */
  get nextArgument(): Field | undefined {
    const all = this.node.argumentFields;
    let index = 0;
    while (index < this.positionalCount && all[index] && !takesRest(all[index].placeholders[0])) {
      index++;
    }
    return all[index];
  }

  /** The chain of default commands below the current one, as far as no positional rules it out. */
  get defaults(): Node[] {
    return this.positionalCount ? [] : defaultsBelow(this.node, this.scope);
  }

  declared(): string[] {
    return [...this.node.table.byFlag.keys()];
  }

  has(flag: string): boolean {
    return [this.node, ...this.defaults].some((one) =>
      findOption(one, flag) ?? one.requestBy(flag)
    );
  }

  isOneFlag(head: string): boolean {
    return [this.node, ...this.defaults].some((command) => isOneFlagOf(command, head));
  }

  /** Puts a mistake that was found elsewhere, such as an open quote, in place of its own. */
  setProblem(error: unknown): void {
    this.problem = () => error;
  }

  /** As `setProblem`, for a command that is not there: it has no help to show either. */
  setLoadError(error: unknown): void {
    this.request = undefined;
    this.setProblem(error);
  }

  /** Gives a `:text` argument its text as it was typed, in place of its words joined. */
  setText(text: string): void {
    this.occurrences.at(-1)!.texts = [text];
  }

  /** A positional is about to come, so the first default command with arguments takes the line. */
  expectPositional(): void {
    this.node = [this.node, ...this.defaults].find((one) => one.argumentFields.length) ?? this.node;
  }

  /** The words are over: a command that was named alone gives way to its default. */
  settle(): this {
    if (!this.request && !this.problem) this.node = this.defaults.at(-1) ?? this.node;
    if (this.node.load || this.request) return this;
    const { argumentFields, table: { fields } } = this.node;
    const listIndex = argumentFields.slice(0, -1).findIndex(isList);
    if (listIndex >= 0) this.#shareOut(argumentFields.slice(listIndex));
    for (const occurrence of this.occurrences) {
      if (!fields.includes(occurrence.field)) this.#handOver(occurrence);
    }
    return this;
  }

  /** Gives the last words of a list to the arguments after it. */
  #shareOut(fields: Field[]): void {
    const [list, ...later] = fields;
    const words = this.occurrences.flatMap(({ field, texts }) =>
      fields.includes(field) ? texts : []
    );
    // With too few words, it is the last arguments that are missing.
    const kept = Math.max(words.length - later.length, list.isRequired ? 1 : 0);
    const shares = [words.slice(0, kept), ...words.slice(kept).map((word) => [word])];
    this.occurrences = this.occurrences.filter(({ field }) => !fields.includes(field));
    fields.forEach((field, index) => {
      if (shares[index]?.length) {
        this.occurrences.push(occurrenceOf(field, "", this.node.say, shares[index]));
      }
    });
  }

  /** A flag was read for an option that the command does not have. It may have one of its own. */
  #handOver(occurrence: Occurrence): void {
    const { node } = this;
    const { flag, texts } = occurrence;
    const own = findOption(node, flag);
    if (!own) this.problem ??= () => unknownOption(node, flag, nearestFlag(node, flag));
    else if (!fits(own.field, texts.length)) this.problem ??= () => misplacedOption(node, flag);
    else Object.assign(occurrence, own, { texts });
  }

  #mark(role: Role): void {
    if (this.roles) this.roles[this.tokens.position] = role;
  }

  #fail(problem: () => CliError): void {
    this.problem ??= problem;
    this.#mark("unknown");
  }

  #enter(node: Node): void {
    this.node = node;
    this.named = node;
    if (node.isStandalone) this.occurrences = [];
    if (node.config.passThrough === "all") this.tokens.endOptions();
  }

  #readFlag(flag: string): void {
    const occurrence = findOption(this.node, flag);
    this.#mark("flag");
    if (occurrence) this.#readValues(occurrence);
    else if (flag[0] !== "-") this.#refuseDashes(flag);
    else this.#readStrayFlag(flag);
  }

  #refuseDashes(typed: string): void {
    const { node, tokens } = this;
    const meant = tokens.flagBehind(typed);
    tokens.skip();
    this.#fail(() => unknownOption(node, typed, meant));
  }

  /** A flag that is not the command's: a default command's, a request, or a mistake. */
  #readStrayFlag(flag: string): void {
    const { node, defaults, tokens } = this;
    const request = node.requestBy(flag);
    const owner = defaults.find((other) => findOption(other, flag)) ??
      defaults.find(({ config, load }) => (config.allowUnknown || load) && !request);
    if (owner) {
      this.node = owner;
      if (!owner.load) this.#readFlag(flag);
    } else if (request) {
      this.request ??= request;
      tokens.takeJoined();
    } else if (allowsUnknown(node) && !this.has(flag.slice(0, 2))) {
      // `-port` does not go to `rest` where `-p` is known, since it was surely meant for this command.
      this.rest.push(flag + tokens.skip());
    } else {
      const word = tokens.words[tokens.position];
      const meant = defaults.at(-1) ?? node;
      // `--color` is known wherever `--no-color` is.
      const negation = findOption(meant, oppositeOf(flag));
      if (negation?.field.form === "negation") {
        if (!node.table.fields.includes(negation.field)) this.node = meant;
        return this.#readValues({ ...negation, isNegated: false });
      }
      tokens.skip();
      this.#fail(() => unknownOption(meant, flag, nearestFlag(meant, word)));
    }
  }

  #readValues(occurrence: Occurrence): void {
    const { tokens } = this;
    const count = occurrence.field.placeholders.length;
    const takesWord = occurrence.field.config.takesBoolean && tokens.state === "between" &&
      /^(true|false)$/.test(tokens.peek() ?? "");
    const attached = count
      ? tokens.takeAttached()
      : takesWord
      ? tokens.takeValue(true)
      : tokens.takeJoined();
    this.occurrences.push(occurrence);
    if (attached !== undefined) occurrence.texts = [attached];
    // A list whose value is attached to its flag takes that one value.
    const isWhole = count === 0 || (count === 1 && attached !== undefined);
    if (!isWhole) this.#readFollowingValues(occurrence);
  }

  #readFollowingValues(occurrence: Occurrence): void {
    const { tokens } = this;
    const { field } = occurrence;
    const { placeholders } = field;
    const count = placeholders.length;
    for (let at = occurrence.texts.length; at < count || placeholders[count - 1].isVariadic; at++) {
      const placeholder = placeholders[Math.min(at, count - 1)];
      const needsValue = placeholder.isRequired && at < count;
      const next = tokens.peek();
      if (!needsValue && field.config.attached) return;
      if (next === undefined) this.open = { field, placeholder, needsValue };
      else if (!placeholder.isRequired && this.#findCommand(next)) return;
      const text = tokens.takeValue(needsValue, needsValue && field.config.allowDashes);
      if (text === undefined) {
        const isOption = () => this.has(headOf(next!)) || this.has(next!.slice(0, 2));
        if (needsValue) {
          this.problem ??= () =>
            missingValue(this.node, occurrence, next && !isOption() ? next : "");
        }
        return;
      }
      occurrence.texts.push(text);
    }
  }

  /** The command that a word names here, if any, and the scope that it is in. */
  #findCommand(word: string): Destination | undefined {
    if (!this.takesCommand) return undefined;
    const { node, parent, scope } = this;
    const child = lookUp(node, word, scope) ?? (parent !== node && lookUp(parent, word, scope));
    return child ? { node: child, scope } : scope.follow?.(parent, word);
  }

  #readWord(word: string): void {
    const found = this.#findCommand(word);
    if (found) {
      this.scope = found.scope;
      this.#mark("command");
      this.#enter(found.node);
    } else if (this.request === "names" && this.takesCommand) {
      this.#refuseCommand(word);
    } else if (this.node.fold(word) === "help" && this.takesHelp) {
      this.request = "names";
      this.node = this.parent;
      this.#mark("command");
    } else {
      this.#readPositional(word);
    }
  }

  #readPositional(word: string): void {
    if (!this.positionalCount && !this.node.argumentFields.length) this.#fallBack();
    if (this.node.load) return;
    const { nextArgument } = this;
    const { passThrough, restAfterDashes } = this.node.config;
    if (restAfterDashes && !this.takesOptions) this.rest.push(word);
    else if (nextArgument) this.#readArgument(nextArgument, word);
    else this.#readSurplus(word);
    if (passThrough || this.textStart >= 0) this.tokens.endOptions();
  }

  #readArgument(field: Field, word: string): void {
    const last = this.occurrences.at(-1);
    this.positionalCount++;
    if (last?.field !== field) {
      this.occurrences.push(occurrenceOf(field, "", this.node.say, [word]));
      if (field.placeholders[0].type === "text") this.textStart = this.tokens.position;
    } else if (this.textStart < 0) {
      last.texts.push(word);
    } else {
      last.texts[0] += " " + word;
    }
  }

  /** A word that names no command goes to a default command with positionals, else to `*`. */
  #fallBack(): void {
    const takesWords = (one: Node) =>
      one.argumentFields.length || one.config.passThrough || one.load;
    this.node = this.defaults.find(takesWords) ?? this.scope.child(this.node, "*") ??
      this.defaults.find(allowsUnknown) ?? this.node;
  }

  #readSurplus(word: string): void {
    const { node, scope } = this;
    if (node.config.passThrough || allowsUnknown(node)) {
      this.rest.push(word);
    } else if (this.takesCommand && (hasCommands(node, scope) || isLineStart(node, scope))) {
      this.#refuseCommand(word);
    } else {
      const { surplus } = this;
      surplus.push(word);
      // pnpm puts a `--` before the words that it passes to a script.
      const isMisread = !this.takesOptions && (word[0] === "-" || lookUp(this.parent, word, scope));
      const advice = () =>
        isMisread
          ? node.say('no word after "--" is a command or an option')
          : quotingAdvice(node, surplus, this.occurrences);
      this.#fail(() => extraArguments(node, surplus, advice()));
    }
  }

  #refuseCommand(word: string): void {
    const { node, scope } = this;
    this.#fail(() => unknownCommand(node, scope, word));
  }
}

/** Reads again and again, until no command on the way is incomplete. A failed load is the mistake. */
export async function parseLoaded(read: () => ParseResult): Promise<ParseResult> {
  for (;;) {
    const parsed = read();
    if (!parsed.node.load) return parsed;
    try {
      await parsed.node.load();
    } catch (error) {
      parsed.setLoadError(error);
      return parsed;
    }
  }
}
