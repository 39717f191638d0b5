// The commands that a shell adds. They have a root of their own, so the program stays as it is.

import type { Scope } from "../command/caller.ts";
import { asCommand, builderFor, createRoot } from "../command/cli.ts";
import { addCommand } from "../command/define.ts";
import { whenLoaded } from "../command/complete.ts";
import {
  commandRows,
  formatHelp,
  joinSections,
  pageOf,
  type Row,
  tabulate,
} from "../command/help.ts";
import { Reading, readLoaded } from "../command/parser.ts";
import { parseCommandSpec } from "../command/spec.ts";
import type { Node } from "../command/tree.ts";
import type { Command, Shell } from "../command/types.ts";
import type { ArgumentsOf } from "../command/inference.ts";
import type { Completions, Soon } from "../completion.ts";
import type { History } from "../editor/history.ts";
import { usageError } from "../errors.ts";
import { canEdit } from "../prompt/input.ts";
import { escape } from "../text.ts";
import type { ShellOptions } from "./options.ts";

/** What the built-in commands use of their session. */
interface Owner {
  readonly root: Node;
  readonly options: ShellOptions;
  readonly shell: Shell;
  lineScope(mode?: string): Scope;
  complete(reading: Reading, word: string): Soon<Completions>;
  history(): History;
}

/** The commands that another mode has of its own. */
function rowsOfMode(owner: Owner, mode: string): Row[] {
  const { root } = owner;
  const rowsIn = (name: string) => commandRows(root, owner.lineScope(name), mode + "@");
  // No command names the empty mode, so it has only those that all modes share.
  const shared = new Set(rowsIn("").map((row) => JSON.stringify(row)));
  return rowsIn(mode).filter((row) => !shared.has(JSON.stringify(row)))
    .map((row) => ({ ...row, title: root.say("In {mode} mode", { mode }) }));
}

export function createBuiltins(owner: Owner): Node {
  const { root, shell, options: { openModes } } = owner;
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
    new Reading(root, names, owner.lineScope(), { request: "names" });

  const help = add("help [command...]", say("Show help for a command"), say("[command...]"))
    .argument("command", "", {
      complete: (word, { command }) =>
        whenLoaded(readerOf(command as string[]), (reading) => owner.complete(reading, word)),
    })
    .action(async ({ command: names, all }, { host, log }) => {
      const page = pageOf(host);
      const { node, scope, problem } = await readLoaded(readerOf(names));
      if (problem) throw problem();
      if (!names.length) log(say('Type a command, or "help <command>" to learn about it.') + "\n");
      log(formatHelp(node, scope, page));
      if (!all) return;
      const rows = openModes!.flatMap((mode) => mode === shell.mode ? [] : rowsOfMode(owner, mode));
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
    const { entries } = owner.history();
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
    shell.stop(code);
  });
  return builtins;
}
