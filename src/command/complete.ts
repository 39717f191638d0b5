// The one completion engine, behind Tab in argsh's shell and in bash, zsh and fish.

import {
  callCompleter,
  type Completion,
  type Completions,
  matching,
  type Soon,
  toCompletion,
  whenReady,
} from "../completion.ts";
import { ArgvCaller, type Caller, listedChildren, lookUp, type Scope } from "./caller.ts";
import { builderOf } from "./cli.ts";
import { firstSentence } from "./help.ts";
import { findOption } from "./occurrence.ts";
import { Reading, readLoaded } from "./parser.ts";
import { Settings } from "./settings.ts";
import { isLong } from "./spec.ts";
import type { Node } from "./tree.ts";
import type { Command, ValueConfig } from "./types.ts";

function respelled(items: Completions, respell: (value: string) => string): Completion[] {
  return items.map(toCompletion).map((item) => ({ ...item, value: respell(item.value) }));
}

function flagsOf(command: Node): Completion[] {
  return command.listedOptions.flatMap(({ flags, form, description }) => {
    const long = flags.filter(isLong);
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
    const name = names.find((one) => (prefix + one).startsWith(word)) ?? names[0];
    const members = child.isImplied && commandsOf(child, scope, "").map(({ value }) => value);
    return {
      value: prefix + name,
      description: members ? members.join(", ") : firstSentence(child.description),
    };
  });
}

function namesFor(reading: Reading, word: string): Completion[] {
  if (!reading.takesCommand) return [];
  const { node, scope } = reading;
  const names = commandsOf(node, scope, word);
  // A way into another scope must not get in the way of a command that starts alike.
  const followed = matching(names, word).length ? [] : scope.completeFollowed?.(node, word);
  if (reading.takesHelp && !node.parent && !lookUp(node, "help", scope)) {
    names.push({ value: "help", description: node.say("Show help for a command") });
  }
  return names.concat(followed ?? []);
}

/** The word to complete, and how to hold items against it. */
export interface Query {
  word: string;
  ignoreCase?: boolean | undefined;
}

/** What could stand in place of a word, after the words that `reading` has read. */
export function completeWord(reading: Reading, caller: Caller, query: Query): Soon<Completions> {
  const { word, ignoreCase } = query;
  const { open, node } = reading;
  const commands = [node, ...reading.defaults];
  const innermost = commands[commands.length - 1];

  /** The items that fit a text: the values of a field, after some names. */
  function offer(config: ValueConfig | undefined, text: string, names: Completions = []) {
    const completer = config?.complete ?? config?.choices?.map(String);
    // An unfinished line is bound to have mistakes.
    const argsSoFar = () => new Settings(reading, caller, () => {}).gather().finish();
    return whenReady(
      callCompleter(completer, text, argsSoFar),
      (values) => matching(names.length ? names.concat(values) : values, text, ignoreCase),
    );
  }

  // Where a value is due, one dash starts a negative number.
  const isFlag = reading.takesOptions && word.startsWith(open?.isDue ? "--" : "-");
  if (isFlag && !word.includes("=")) return offer(undefined, word, flagsOf(innermost));
  if (isFlag) {
    const [flag] = word.split("=", 1);
    const config = findOption(innermost, flag)?.field.config;
    return whenReady(
      offer(config?.hidden ? undefined : config, word.slice(flag.length + 1)),
      (items) => respelled(items, (value) => `${flag}=${value}`),
    );
  }
  const names = open?.placeholder.isRequired ? [] : namesFor(reading, word);
  if (open) return offer(open.field.config, word, names);
  if (reading.request === "names") return offer(undefined, word, names);
  reading.node = commands.find((one) => one.argumentFields.length) ?? node;
  return offer(reading.nextArgument?.config, word, names);
}

/** Reads with all that completion needs loaded: the command, and the default ones below it. */
export async function readForCompletion(read: () => Reading): Promise<Reading> {
  const reading = await readLoaded(read);
  if (reading.node.load) throw reading.problem?.();
  const incomplete = reading.defaults.find(({ load }) => load);
  if (!incomplete) return reading;
  await incomplete.load?.();
  return readForCompletion(read);
}

/** Completes the last word. Inside a `:text` argument, the completer gets all of the text. */
export async function completeWords(root: Node, words: readonly string[], caller: Caller) {
  const word = words.at(-1) ?? "";
  const reading = await readForCompletion(() =>
    new Reading(root, words.slice(0, -1), caller.scope)
  );
  const text = reading.textStart < 0 ? word : words.slice(reading.textStart).join(" ");
  const items = await completeWord(reading, caller, { word: text });
  return respelled(items, (value) => value.slice(text.length - word.length));
}

/** Resolves to the completions of the last word, which may be empty. Runs no action or hook. */
export function complete(app: Command, words: readonly string[]): Promise<Completion[]> {
  return completeWords(builderOf(app).root, words, new ArgvCaller());
}
