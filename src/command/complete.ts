// The one completion engine, behind Tab in argsh's shell and in bash, zsh and fish.

import {
  callCompleter,
  type Completion,
  type Completions,
  isThenable,
  type Matching,
  matching,
  matchingAnswer,
  type MaybePromise,
  toCompletion,
  whenReady,
} from "../completion.ts";
import { builderOf } from "./cli.ts";
import { firstSentence } from "./help.ts";
import { findOption, ParseResult } from "./parser.ts";
import { type Field, isList, isWordy } from "./spec.ts";
import { listedChildren, lookUp, type Node, type Scope, TreeScope } from "./tree.ts";
import type { Command } from "./types.ts";
import { type Environment, Resolver, takesNumbers } from "./values.ts";

function respelled(items: Completions, respell: (value: string) => string): Completion[] {
  return items.map(toCompletion).map((item) => ({ ...item, value: respell(item.value) }));
}

function union(items: Completions, others: Completions): Completions {
  return items.length ? [...new Set(items.concat(others))] : others;
}

function flagsOf(command: Node): Completion[] {
  return command.listedOptions.flatMap(({ flags, form, description }) => {
    const long = flags.filter(isWordy);
    return (long.length ? long : flags).map((flag) =>
      form === "nested"
        ? { value: flag.slice(0, -1), description: firstSentence(description), more: true }
        : { value: flag, description: firstSentence(description) }
    );
  });
}

export function commandsOf(parent: Node, scope: Scope, word: string, prefix = ""): Completion[] {
  return [...listedChildren(parent, scope)].map(([child, names]) => {
    // An alias is offered only where the command's own name does not fit.
    const name = names.find((one) => parent.fold(prefix + one).startsWith(parent.fold(word))) ??
      names[0];
    const members = child.isImplied && commandsOf(child, scope, "").map(({ value }) => value);
    return {
      value: prefix + name,
      description: members ? members.join(", ") : firstSentence(child.description),
    };
  });
}

function namesFor(parsed: ParseResult, word: string): Completion[] {
  if (!parsed.takesCommand) return [];
  const { parent: node, scope } = parsed;
  // Beside a program's own arguments, `completion` would keep files from being offered.
  const takesWords = [node, ...parsed.defaults].some(({ argumentFields }) => argumentFields.length);
  const isInTheWay = (name: string) =>
    takesWords && scope.namesProgram && scope.child(node, name)?.isStandalone;
  const names = commandsOf(node, scope, word).filter(({ value }) => !isInTheWay(value));
  // A way into another scope must not get in the way of a command that starts alike.
  const followed = matching(names, word).length ? [] : scope.completeFollowed?.(node, word);
  if (parsed.takesHelp && !node.parent && !lookUp(node, "help", scope)) {
    names.push({ value: "help", description: node.say("Show help for a command") });
  }
  return names.concat(followed ?? []);
}

/** The word to complete, and how to hold items against it. */
interface Query extends Matching {
  word: string;
}

/** What may stand where a word is being typed. */
interface Slot {
  /** Commands or flags. */
  names: Completions;
  /** The fields whose value it may be. */
  fields: Field[];
  /** In `--flag=value`, what comes before the value. */
  prefix?: string;
}

function flagSlot(command: Node, word: string): Slot {
  const [flag] = word.split("=", 1);
  if (flag === word) return { names: flagsOf(command), fields: [] };
  const field = findOption(command, flag)?.field;
  return { names: [], fields: field && !field.config.hidden ? [field] : [], prefix: flag + "=" };
}

/** Where the word is for a default command's argument, the parse moves on to that command. */
function slotOf(parsed: ParseResult, word: string): Slot {
  const { open, node } = parsed;
  const commands = [node, ...parsed.defaults];
  // Where an option needs a value, one dash starts a negative number.
  if (parsed.takesOptions && word.startsWith(open?.needsValue ? "--" : "-")) {
    return flagSlot(commands[commands.length - 1], word);
  }
  const names = open?.placeholder.isRequired ? [] : namesFor(parsed, word);
  if (open) return { names, fields: [open.field] };
  if (parsed.request === "names") return { names, fields: [] };
  parsed.expectPositional();
  const { nextArgument, positionalCount, node: { argumentFields } } = parsed;
  if (!nextArgument) return { names, fields: [] };
  // A word in a list may yet turn out to be one of the arguments after it.
  const first = argumentFields.indexOf(nextArgument);
  const last = positionalCount + (isList(nextArgument) && !nextArgument.isRequired ? 1 : 0);
  return { names, fields: argumentFields.slice(first, last + 1) };
}

function fill(
  slot: Slot,
  parsed: ParseResult,
  environment: Environment,
  query: Query,
): MaybePromise<Completions> {
  const { names, fields, prefix = "" } = slot;
  const text = query.word.slice(prefix.length);
  const argsSoFar = () => new Resolver(parsed, environment, "lenient").gather().argsSoFar();
  const answers = fields.map(({ config }) => {
    const completer = config.complete ?? config.choices?.map(String);
    const answer = callCompleter(completer, text, argsSoFar);
    return whenReady(answer, (values) => matchingAnswer(completer, values, text, query));
  });
  const all = answers.some(isThenable) ? Promise.all(answers) : answers as Completions[];
  return whenReady(all, (values) => {
    const ignoreCase = query.ignoreCase || (text[0] !== "-" && parsed.node.root.config.ignoreCase);
    const items = values.reduce(union, matching(names, text, { ...query, ignoreCase }));
    return prefix ? respelled(items, (value) => prefix + value) : items;
  });
}

/** What could stand in place of a word, after the words that have been parsed. */
export function completeWord(
  parsed: ParseResult,
  environment: Environment,
  query: Query,
): MaybePromise<Completions> {
  return fill(slotOf(parsed, query.word), parsed, environment, query);
}

/** Whether nothing is known of a field's values, so that they may well be files. */
function isOpenEnded({ config, placeholders }: Field): boolean {
  const isListed = config.complete ?? config.choices;
  return !isListed && placeholders.some((placeholder) => !takesNumbers(config, placeholder));
}

/**
 * Calls `use` with a parse whose command is loaded, and the default ones below it: at once, if
 * they all are.
 */
export function whenLoaded<Result>(
  read: () => ParseResult,
  use: (parsed: ParseResult) => MaybePromise<Result>,
): MaybePromise<Result> {
  const parsed = read();
  const incomplete = [parsed.node, ...parsed.defaults].find(({ load }) => load);
  return incomplete?.load?.().then(() => whenLoaded(read, use)) ?? use(parsed);
}

/** Completes the last word. Inside a `:text` argument, the completer gets all of the text. */
export async function completeLast(
  root: Node,
  words: readonly string[],
  scope: Scope,
  environment: Environment,
) {
  const word = words.at(-1) ?? "";
  const read = () => new ParseResult(root, words.slice(0, -1), scope);
  const parsed = await whenLoaded(read, (loaded) => loaded);
  const text = parsed.textStart < 0 ? word : words.slice(parsed.textStart).join(" ");
  const slot = slotOf(parsed, text);
  const items = await fill(slot, parsed, environment, { word: text });
  const { passThrough, allowUnknown } = parsed.node.config;
  const goesToRest = !slot.names.length && !slot.fields.length &&
    Boolean(passThrough || allowUnknown);
  return {
    items: respelled(items, (value) => value.slice(text.length - word.length)),
    wantsFiles: goesToRest || slot.fields.some(isOpenEnded),
  };
}

/** Resolves to the completions of the last word, which may be empty. Runs no action or hook. */
export async function complete(app: Command, words: readonly string[]): Promise<Completion[]> {
  return (await completeLast(builderOf(app).node.root, words, new TreeScope(), {})).items;
}
