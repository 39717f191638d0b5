// One run of a shell on a host: how it reads a line, its built-in commands, and its help in typing.

import { addCommand, asCommand, builderFor, createRoot } from "../command/cli.ts";
import { commandsOf, completeWord, whenLoaded } from "../command/complete.ts";
import {
  commandRows,
  formatHelp,
  joinSections,
  pageOf,
  type Row,
  tabulate,
} from "../command/help.ts";
import {
  Invocation,
  invocationOf,
  type LineOrigin,
  type Outcome,
  printingHost,
  report,
} from "../command/invocation.ts";
import { parseLoaded, ParseResult, type Role } from "../command/parser.ts";
import { parseCommandSpec, syntaxOf } from "../command/spec.ts";
import { childIn, lookUp, needsCommand, Node, type Scope } from "../command/tree.ts";
import type { ArgumentsOf, Command, Context, Shell } from "../command/types.ts";
import type { ResolvedValue } from "../command/values.ts";
import {
  callCompleter,
  type Completer,
  type Completions,
  type Matching,
  matching,
  matchingAnswer,
  type MaybePromise,
  type Offer,
  whenReady,
} from "../completion.ts";
import type { EditorOptions } from "../editor/editor.ts";
import { createHistory, type History } from "../editor/history.ts";
import { type Host, isProcessHost } from "../runtime/host.ts";
import { CYAN, escape, GREEN, RED, style, usageError, YELLOW } from "../text.ts";
import { canEdit, commandsIn, type Grammar } from "./read.ts";
import { offerText, offerWord, type Scan, scan, valuesOf } from "./words.ts";

/** How a command ended. */
export interface CommandEvent {
  /** As it was typed. For a command from argv, its words, quoted. */
  line: string;
  /** Its exit code. */
  code: number;
  /** What its action returned. */
  result?: unknown;
  /** What it threw. */
  error?: unknown;
}

/** @internal As methods, these may declare narrower parameters. */
interface Listener<State = unknown, Values = unknown> {
  /** Hears of the start. */
  onStart(args: Values, shell: Shell<State>): unknown;
  /** Hears of a command. */
  onCommand(event: CommandEvent): unknown;
}

/** Runs the statements of another language, such as SQL. */
export interface Evaluator {
  /** Gets a statement exactly as it was typed. */
  run(text: string, ctx: Context): unknown;
  /** Asked after each line, which it also gets alone. Default: every line is complete. */
  isComplete?: ((text: string, lastLine: string) => boolean) | undefined;
  /** Whether a first line is a command. With `undefined`, its first word decides. */
  isCommand?: ((line: string) => boolean | undefined) | undefined;
  /** Several lines that were pasted or edited as one reach `run` as one. */
  whole?: boolean | undefined;
  /** Matches one character of the word to complete. Default: a letter, a digit, `_` or `$`. */
  word?: RegExp | undefined;
  /** A list, or a function of the name at the cursor and of the statement up to the cursor. */
  complete?: Completer<string> | undefined;
  /** The statement with colours added. */
  highlight?: ((text: string) => string) | undefined;
}

/** What `redirection()` returns. */
export interface Redirection {
  /** Always `"redirection"`. */
  readonly kind: "redirection";
}

/** A shell's settings. */
export interface ShellOptions<State = Record<string, unknown>, Values = Record<string, unknown>>
  extends EditorOptions {
  /** Default: `deploy> `, and `deploy:admin> ` in another mode. */
  prompt?: string | ((shell: Shell<State>) => string) | undefined;
  /** The prompt of a command's further lines. Default: `... `. */
  continuation?: string | ((shell: Shell<State>) => string) | undefined;
  /** The session's variables. */
  state?: State | undefined;
  /** The first mode. Default: `"main"`. */
  mode?: string | undefined;
  /** The modes that users may enter, with `mode <name>` or `name@command`. */
  openModes?: readonly string[] | undefined;
  /** The names of commands, built-in or not, that this shell does not offer. */
  disabled?: readonly string[] | undefined;
  /** Takes the input that is no command. */
  evaluator?: Evaluator | undefined;
  /** With `redirection()`, a line may end in `> file` or `| pipeline`. */
  redirect?: Redirection | undefined;
  /** Awaited once before the first prompt or script line, with the root options' values. */
  onStart?: Listener<State, Values>["onStart"] | undefined;
  /** Awaited after each command. */
  onCommand?: Listener["onCommand"] | undefined;
  /** A piped script goes on after a failure. */
  keepGoing?: boolean | undefined;
  /** Default: this process. */
  host?: Host | undefined;
}

/** Sends the output of a line elsewhere. The tail is the end of the line, from its sign on. */
interface Redirector {
  /** Where the tail starts, if that is between two places in the line. */
  findSign(line: string, start: number, end: number): number | undefined;
  /** The quote or backslash that a tail leaves open. */
  openIn(tail: string): string;
  complete(tail: string, how: Matching): MaybePromise<Offer>;
  /** Calls `command` with the line redirected. Rejects if the tail cannot be used. */
  run(tail: string, invocation: Invocation, command: () => Promise<Outcome>): Promise<Outcome>;
}

/** What lies behind each public `Redirection`. */
export const redirectors: WeakMap<Redirection, Redirector> = new WeakMap();

/** `builtins` holds the shell's own commands, which a line can name and argv cannot. */
export function createScope(mode: string, options: ShellOptions, builtins?: Node): Scope {
  const { disabled, openModes } = options;
  const openModesAt = (parent: Node) => parent.parent ? [] : openModes ?? [];

  /** `disabled` may name a command by its own name, or only take one of its aliases away. */
  function enabledChild(parent: Node, name: string): Node | undefined {
    const child = childIn(mode, parent, name, scope);
    if (!child || !disabled) return child;
    const paths = [child.path, [...child.path.slice(0, -1), name]];
    return paths.some((path) => disabled.includes(path.join(" "))) ? undefined : child;
  }

  const scope: Scope = {
    namesProgram: !builtins,
    offersHelp: !disabled?.includes("help"),

    names(parent) {
      const own = parent.named.keys();
      return parent.parent || !builtins ? own : new Set([...own, ...builtins.named.keys()]);
    },

    child(parent, name) {
      const own = enabledChild(parent, name);
      return own || parent.parent || !builtins ? own : enabledChild(builtins, name);
    },

    // A word such as `admin@ban` names a command of another mode, if users may enter that.
    follow(parent, word) {
      const other = openModesAt(parent).find((name) => word.startsWith(name + "@"));
      if (!other) return undefined;
      const scope = createScope(other, options, builtins);
      const node = lookUp(parent, word.slice(other.length + 1), scope);
      return node && { node, scope };
    },

    completeFollowed: (parent, word) =>
      openModesAt(parent).flatMap((mode) => {
        const prefix = mode + "@";
        if (word.startsWith(prefix)) {
          return commandsOf(parent, createScope(mode, options), word, prefix);
        }
        const description = parent.say("Commands of the {mode} mode", { mode });
        return { value: prefix, description, more: true };
      }),
  };
  return scope;
}

/** All that decides how a line is read. */
export interface Language {
  root: Node;
  scope: Scope;
  evaluator?: Evaluator | undefined;
  redirector?: Redirector | undefined;
}

interface ReadLine extends Scan {
  parsed: ParseResult;
  /** Where a `:text` argument starts that is taken as typed, without the word rules. */
  rawStart?: number;
  /** Where the redirection starts. The words are those before it. */
  tailStart?: number;
}

/** Reads a line as words, up to where a `:text` argument takes the rest as it was typed. */
export function interpret(line: string, language: Language, roles?: Role[]): ReadLine {
  const { root, scope, redirector } = language;
  const { words, open } = scan(line);
  const parsed = new ParseResult(root, valuesOf(words), scope, { roles });
  const rawStart = words[parsed.textStart]?.start;
  const tailStart = words[0] && redirector?.findSign(line, words[0].start, rawStart ?? line.length);
  if (tailStart !== undefined) {
    roles?.splice(0);
    const command = interpret(line.slice(0, tailStart), { root, scope }, roles);
    return { ...command, open: redirector!.openIn(line.slice(tailStart)), tailStart };
  }
  const asWords = { words, open, parsed };
  if (rawStart === undefined) return asWords;

  // The look back keeps a long run of blanks from being tried at each of its places.
  const raw = line.slice(rawStart).replace(/(?<![ \t\r\n])[ \t\r\n]+$/, "");
  const isOneWord = parsed.textStart === words.length - 1;
  const isOnlyContinued = open === "\\" && rawStart === line.length - 1;
  const isQuoted = !open && /^["']/.test(raw) && /["']$/.test(raw);
  if (isOneWord && (isOnlyContinued || isQuoted)) return asWords;
  parsed.setText(raw);
  return { words: words.slice(0, parsed.textStart), open: "", parsed, rawStart };
}

/** Interprets a line once its command is loaded. A failed load is the line's mistake. */
export async function interpretLoaded(line: string, language: Language): Promise<ReadLine> {
  const parsed = await parseLoaded(() => interpret(line, language).parsed.settle());
  return { ...interpret(line, language), parsed };
}

/** Whether a text is the evaluator's. Its first line decides. */
export function isStatement(text: string, language: Language): boolean {
  const { root, scope, evaluator, redirector } = language;
  const first = evaluator && /\S+/.exec(text)?.[0];
  if (!first) return false;
  const [name] = redirector ? first.split(/[|>]/, 1) : [first];
  const isCommand = evaluator.isCommand?.(text.split("\n", 1)[0]) ??
    lookUp(root, name, scope) ?? scope.follow?.(root, name);
  return !isCommand;
}

/**
 * Reads root options and one statement. It runs as a command that is no child of the root,
 * so the program's options, hooks and handlers apply to it.
 */
export function readStatement(words: readonly string[], language: Language): ParseResult {
  const { root, scope, evaluator } = language;
  const command = new Node("", root);
  const [field] = parseCommandSpec("<statement>").fields;
  // No option of the author's has this key.
  command.argumentFields = [{ ...field, key: field.label, label: root.say("<statement>") }];
  command.handler = (args, ctx) => evaluator?.run(String(args[field.label]), ctx);
  return new ParseResult(command, words, scope);
}

/** Reads argv as a statement, if its first positional is one. A root's own arguments come first. */
export function statementIn(words: readonly string[], language: Language): ParseResult | undefined {
  if (!language.evaluator || language.root.argumentFields.length) return undefined;
  const parsed = readStatement(words, language);
  const text = parsed.occurrences.find(({ field }) => field.form === "argument")?.texts[0];
  return text && isStatement(text, language) ? parsed : undefined;
}

/** The commands that another mode has of its own. */
function rowsOfMode(session: Session, mode: string): Row[] {
  const { root } = session;
  const rowsIn = (name: string) => commandRows(root, session.lineScope(name), mode + "@");
  // No command names the empty mode, so it has only those that all modes share.
  const shared = new Set(rowsIn("").map((row) => JSON.stringify(row)));
  return rowsIn(mode).filter((row) => !shared.has(JSON.stringify(row)))
    .map((row) => ({ ...row, title: root.say("In {mode} mode", { mode }) }));
}

function createBuiltins(session: Session): Node {
  const { root, shell, options: { openModes } } = session;
  const { say, config: { helpFlags, messages } } = root;
  const builtins = createRoot(root.ownName, [], { helpFlags, messages });

  /** `label` is how help shows the command's argument. */
  function add<Spec extends string>(spec: Spec, description: string, label = "", alias?: string) {
    const config = { alias, group: say("Shell commands") };
    const parsed = parseCommandSpec(spec);
    for (const field of parsed.fields) field.label = label;
    const command = addCommand(builtins, parsed, description, config, "standalone");
    return asCommand<Command<{ all?: boolean }, ArgumentsOf<Spec>>>(builderFor(command));
  }

  const readerOf = (names: string[]) => () =>
    new ParseResult(root, names, session.lineScope(), { request: "names" });

  const help = add("help [command...]", say("Show help for a command"), say("[command...]"))
    .argument("command", "", {
      complete: (word, { command }) =>
        whenLoaded(readerOf(command as string[]), (parsed) => session.complete(parsed, word)),
    })
    .action(async ({ command: names, all }, ctx) => {
      const { log } = ctx;
      const page = pageOf(invocationOf(ctx).printer);
      const { node, scope, problem } = await parseLoaded(readerOf(names));
      if (problem) throw problem();
      if (!names.length) log(say('Type a command, or "help <command>" to learn about it.') + "\n");
      log(formatHelp(node, scope, page));
      if (!all) return;
      const rows = openModes!.flatMap((mode) =>
        mode === shell.mode ? [] : rowsOfMode(session, mode)
      );
      if (rows.length) log("\n" + joinSections(tabulate(rows, page), page));
    });

  if (openModes) {
    help.option("--all", say("Also list the commands of the other modes"));
    add("mode [name]", say("Show or change the mode"), say("[name]"))
      .argument("name", "", { choices: openModes })
      .action(({ name }, { log }) => {
        if (name === undefined) log(shell.mode);
        else shell.mode = name;
      });
  }

  add("history", say("List the lines entered so far")).action((_, { log }) => {
    const { entries } = session.history();
    const digits = String(entries.length).length;
    entries.forEach((entry, at) => log(`${String(at + 1).padStart(digits)}  ${escape(entry)}`));
  });

  add("clear", say("Clear the screen")).action((_, { host }) => {
    if (canEdit(host, host.stdout)) host.stdout.write("\x1b[H\x1b[2J");
  });

  add("exit [code:int]", say("Leave the shell"), say("[code]"), "quit").action(({ code }) => {
    // The system keeps only the low byte, so 256 would pass for success.
    if (code !== undefined && (code < 0 || code > 255)) {
      throw usageError("invalid-value", say("an exit code is from 0 to 255"));
    }
    session.stop(code);
  });
  return builtins;
}

/** What a session is made from. All sessions of a shell have the same. */
export interface ShellParts {
  readonly root: Node;
  readonly options: ShellOptions;
  readonly shell: Shell;
  readonly histories: Map<string | undefined, History>;
  /** The commands whose `init` has begun. */
  readonly initialized: WeakSet<Node>;
  /** The unfinished lines that code runs with `exec`. */
  readonly background: Set<Invocation>;
  /** Those of them that a stop has aborted. They must not start further lines. */
  readonly stopped: Set<Invocation>;
}

export class Session {
  readonly root: Node;
  readonly options: ShellOptions;
  readonly shell: Shell;
  readonly parts: ShellParts;
  readonly host: Host;
  /** The root options that it was started with. */
  sessionOptions: readonly ResolvedValue[];
  /** The line that was typed, or that came from the script or from argv, while it runs. */
  foreground: Invocation | undefined;
  /** Its loop, once that has begun. */
  loop: Promise<number> | undefined;
  /** Whether that loop talks to a person. */
  isInteractive = false;
  /** The exit code that `stop` was given, if any. */
  stopCode: number | undefined;
  /** The lines that `exec` runs went too deep. All fail, or one that runs two would never end. */
  isRunaway = false;
  /** Hears that something has changed which the prompt may show. */
  onChange: (() => void) | undefined;
  readonly #controller = new AbortController();
  #builtins: Node | undefined;
  /** How many of the commands with an `init` it has seen. */
  #initCount = 0;

  constructor(parts: ShellParts, host: Host, sessionOptions: readonly ResolvedValue[] = []) {
    this.root = parts.root;
    this.options = parts.options;
    this.shell = parts.shell;
    this.parts = parts;
    this.host = host;
    this.sessionOptions = sessionOptions;
  }

  /** Aborted by `stop`. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get printer(): Host {
    return printingHost(this.host, this.sessionOptions, this.foreground?.parsed?.occurrences);
  }

  stop(code?: number): void {
    this.stopCode ??= code;
    this.#controller.abort();
    this.foreground?.abort();
    for (const line of this.parts.background) {
      if (line.host !== this.host) continue;
      this.parts.stopped.add(line);
      line.abort();
    }
  }

  createInvocation(origin?: Pick<LineOrigin, "line" | "place" | "parent">): Invocation {
    const { root, host, shell, sessionOptions, isInteractive } = this;
    return new Invocation(root, host, { shell, sessionOptions, isInteractive, ...origin });
  }

  /** Makes a line the one that `exec` runs its lines in, until `work` ends. */
  async runInForeground<Result>(
    invocation: Invocation,
    work: () => Promise<Result>,
  ): Promise<Result> {
    const outer = this.foreground;
    this.foreground = invocation;
    try {
      return await work();
    } finally {
      this.foreground = outer;
      this.isRunaway = false;
    }
  }

  /** The commands that a line may name. */
  lineScope(mode: string = this.shell.mode): Scope {
    this.#builtins ??= createBuiltins(this);
    return createScope(mode, this.options, this.#builtins);
  }

  /** How a line is read now. A custom host may be a stranger's, so it gets no redirection. */
  language(): Language {
    const { root, host, options: { evaluator, redirect } } = this;
    const redirector = redirect && isProcessHost(host) ? redirectors.get(redirect) : undefined;
    return { root, scope: this.lineScope(), evaluator, redirector };
  }

  complete(parsed: ParseResult, word: string): MaybePromise<Completions> {
    return completeWord(parsed, this, { ...this.options.completion, word });
  }

  history(): History {
    const { parts: { histories }, options: { history: options = {} } } = this;
    const mode = options.perMode ? this.shell.mode : undefined;
    const history = histories.get(mode) ?? createHistory(options, this.host, mode, this.root.say);
    histories.set(mode, history);
    return history;
  }

  /** Prints an error that belongs to no command, and gives its exit code. */
  report(error: unknown, place?: string): number {
    return report(error, this.root, this.printer, place);
  }

  /** Calls the author's code outside any command. Resolves to an exit code. */
  async guard(call: () => unknown): Promise<number> {
    try {
      await call();
      return 0;
    } catch (error) {
      return this.report(error);
    }
  }

  get needsInit(): boolean {
    return this.#initCount < this.root.withInit.length;
  }

  /** Runs each `init` that has not run, also of commands that another `init` adds. */
  async initialize(): Promise<number> {
    const { root: { withInit }, parts: { initialized } } = this;
    let code = 0;
    while (this.needsInit) {
      const fresh = withInit.slice(this.#initCount);
      this.#initCount = withInit.length;
      for (const node of fresh.sort((one, other) => one.lineage.length - other.lineage.length)) {
        const isRemoved = node.lineage.some((one) =>
          one.parent?.childrenNamed(one.ownName).includes(one) === false
        );
        if (isRemoved || initialized.has(node)) continue;
        initialized.add(node);
        code = await this.guard(() => node.config.init?.(this.shell)) || code;
      }
    }
    return code;
  }
}

export function grammarOf(session: Session): Grammar {
  const { evaluator } = session.options;
  return {
    openIn(text) {
      const { parsed, open } = interpret(text, session.language());
      return parsed.node.load ? undefined : open;
    },
    openOnceLoaded: async (text) => (await interpretLoaded(text, session.language())).open,
    isWhole: evaluator?.whole,
    startsStatement: evaluator && ((line) => isStatement(line, session.language())),
    isComplete: (text, line) => !evaluator?.isComplete || evaluator.isComplete(text, line),
  };
}

function lastCommand(text: string, session: Session): string {
  return commandsIn(text, grammarOf(session)).at(-1)!.text;
}

function highlightLine(line: string, language: Language): string {
  if (isStatement(line, language)) return language.evaluator?.highlight?.(line) ?? line;
  const roles: Role[] = [];
  const colors = { command: GREEN, flag: CYAN, unknown: RED };
  let at = 0;
  return interpret(line, language, roles).words.map(({ start, end }, index) => {
    const [gap, typed] = [line.slice(at, start), line.slice(start, end)];
    const color = colors[roles[index]] ?? (/["']/.test(typed) ? YELLOW : 0);
    at = end;
    return gap + style(color, typed, color > 0);
  }).join("") + line.slice(at);
}

export function highlightText(text: string, session: Session): string {
  return commandsIn(text, grammarOf(session))
    .map((command) => highlightLine(command.text, session.language()))
    .join("\n");
}

/** The placeholders that the last command has yet to fill. */
export function hintFor(text: string, session: Session): string {
  const line = lastCommand(text, session);
  const language = session.language();
  if (isStatement(line, language)) return "";
  const { parsed, words, open: openQuote, tailStart } = interpret(line, language);
  const { node, open, positionalCount, request, problem } = parsed;
  if (!words.length || openQuote || tailStart || node.load) return "";
  if (request || (problem && !open)) return "";
  const missing =
    syntaxOf(open?.needsValue ? [open.placeholder] : node.argumentFields.slice(positionalCount)) ||
    (needsCommand(node, parsed.scope) ? node.say("<command>") : "");
  return !missing || /\s$/.test(line) ? missing : " " + missing;
}

/** An offer for a part of a text, as one for the whole. */
function shifted(offer: MaybePromise<Offer>, partStart: number): MaybePromise<Offer> {
  return whenReady(offer, (ready) => ({ ...ready, start: ready.start + partStart }));
}

/** What a name in most languages is made of: all but blanks and ASCII's punctuation. */
const NAME_PART = /[\w$\xa1-\uffff]/;

/** Completes the name at the end of a statement, and its first word as a command too. */
function completeStatement(
  before: string,
  language: Language,
  how?: Matching,
): MaybePromise<Offer> {
  const { root, scope, evaluator } = language;
  let start = before.length;
  while (start > 0 && before[start - 1].search(evaluator?.word ?? NAME_PART) >= 0) start--;
  const word = before.slice(start);
  const first = before.trimStart();
  const names = /\s/.test(first) ? [] : commandsOf(root, scope, first);
  const commands = matching(names.filter(({ value }) => !isStatement(value, language)), first, how);
  if (commands.length && first !== word) {
    return offerText(commands, before, before.length - first.length);
  }
  const completer = evaluator?.complete;
  return whenReady(
    callCompleter(completer, word, () => before),
    (items) =>
      offerText(commands.concat(matchingAnswer(completer, items, word, how)), before, start),
  );
}

function completeCommand(before: string, session: Session): MaybePromise<Offer> {
  const language = session.language();
  const { root, scope, evaluator, redirector } = language;
  const { completion = {} } = session.options;
  if (isStatement(before, language) || (evaluator && !before.trim())) {
    return completeStatement(before, language, completion);
  }
  // The letter stands for the word that is about to be typed.
  const line = before + "x";
  const read = (words: string[]) => new ParseResult(root, words, scope);
  const find = (word: string, earlier: string[]) => session.complete(read(earlier), word);
  return whenLoaded(() => read(valuesOf(scan(line).words.slice(0, -1))), () => {
    const { words, rawStart, tailStart } = interpret(line, language);
    if (redirector && tailStart) {
      return shifted(redirector.complete(before.slice(tailStart), completion), tailStart);
    }
    // Text that begins with a quote is completed as one quoted word.
    if (rawStart === undefined || /["']/.test(line[rawStart])) return offerWord(before, find);
    return whenReady(
      find(before.slice(rawStart), valuesOf(words)),
      (items) => offerText(items, before, rawStart),
    );
  });
}

export function offerFor(before: string, session: Session): MaybePromise<Offer> {
  const last = lastCommand(before, session);
  return shifted(completeCommand(last, session), before.length - last.length);
}
