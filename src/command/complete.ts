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
import { builderOf } from "./cli.ts";
import { firstSentence } from "./help.ts";
import { findOption, Reading } from "./parser.ts";
import { isLong } from "./spec.ts";
import type { Node, Scope } from "./tree.ts";
import type { Command, ValueConfig } from "./types.ts";
import { resolve } from "./values.ts";

function valuesFor(
  config: ValueConfig | undefined,
  word: string,
  reading: Reading,
): Soon<Completions> {
  const completer = config?.complete ?? config?.choices?.map(String);
  return callCompleter(completer, word, () => resolve(reading, undefined, () => {}).args);
}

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

function commandsOf(parent: Node, scope: Scope, word: string, prefix = ""): Completion[] {
  return [...parent.listed(scope)].map(([child, names]) => {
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
  const help = reading.takesHelp && !node.parent && !node.lookUp("help", scope);
  const commands = commandsOf(node, scope, word);
  // A mode's name must not get in the way of a command that starts alike.
  const modes = node.parent || matching(commands, word).length ? [] : scope.openModes ?? [];
  return commands.concat(
    help ? { value: "help", description: "Show help for a command" } : [],
    modes.flatMap((mode) =>
      word.startsWith(mode + "@")
        ? commandsOf(node, { ...scope, mode, builtins: undefined }, word, mode + "@")
        : { value: mode + "@", description: `Commands of the ${mode} mode`, more: true }
    ),
  );
}

/** What could stand in place of `word`, after the words that `reading` has read. */
export function completeWord(
  reading: Reading,
  word: string,
  ignoreCase?: boolean,
): Soon<Completions> {
  const { open, node } = reading;
  const family = [node, ...reading.defaults];
  const finish = (items: Soon<Completions>, others: Completion[] = []) =>
    whenReady(
      items,
      (ready) => matching(others.length ? [...others, ...ready] : ready, word, ignoreCase),
    );

  if (reading.takesOptions && word[0] === "-" && !(open?.isDue && !word.startsWith("--"))) {
    const equals = word.indexOf("=") + 1;
    if (!equals) return finish(flagsOf(family.at(-1)!));
    const option = findOption(family.at(-1)!, word.slice(0, equals - 1))?.field;
    const [flag, text] = [word.slice(0, equals), word.slice(equals)];
    return whenReady(
      valuesFor(option?.config.hidden ? undefined : option?.config, text, reading),
      (items) => respelled(matching(items, text, ignoreCase), (value) => flag + value),
    );
  }
  if (open) {
    const values = valuesFor(open.field.config, word, reading);
    return finish(values, open.placeholder.isRequired ? [] : namesFor(reading, word));
  }
  const names = namesFor(reading, word);
  if (reading.request === "names") return finish(names);
  reading.node = family.find((one) => one.argumentFields.length) ?? node;
  return finish(valuesFor(reading.nextArgument?.config, word, reading), names);
}

/** Completes the last word. Inside a `:text` argument, the completer gets all of the text. */
export async function completeWords(root: Node, words: readonly string[], scope: Scope) {
  const word = words.at(-1) ?? "";
  const reading = new Reading(root, words.slice(0, -1), scope);
  const text = reading.textStart < 0 ? word : words.slice(reading.textStart).join(" ");
  const items = await completeWord(reading, text);
  return respelled(items, (value) => value.slice(text.length - word.length));
}

/** Resolves to the completions of the last word, which may be empty. Runs no action or hook. */
export function complete(app: Command, words: readonly string[]): Promise<Completion[]> {
  return completeWords(builderOf(app).root, words, { mode: "main" });
}
