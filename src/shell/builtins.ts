// The commands that a shell adds. They have a root of their own, so the program stays as it is.

import type { Caller, Scope } from "../command/caller.ts";
import { asCommand, builderFor, createRoot } from "../command/cli.ts";
import { addCommand } from "../command/define.ts";
import { completeWord } from "../command/complete.ts";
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
import type { Command, Context, Shell } from "../command/types.ts";
import type { ArgumentsOf, Empty } from "../command/inference.ts";
import type { History } from "../editor/history.ts";
import { CliError } from "../errors.ts";
import { inputOf } from "../prompt/input.ts";
import { escape } from "../text.ts";
import { whenLoaded } from "./interpret.ts";
import type { ShellOptions } from "./options.ts";
import type { ShellScope } from "./scope.ts";

/** What the built-in commands use of their session. */
interface Owner {
  readonly root: Node;
  readonly options: ShellOptions;
  readonly shell: Shell;
  lineScope(): ShellScope;
  caller(scope: Scope): Caller;
  history(): History;
}

/** The commands that the other open modes have of their own. */
function rowsOfOtherModes(owner: Owner): Row[] {
  const scope = owner.lineScope();
  const others = owner.options.openModes?.filter((mode) => mode !== scope.mode) ?? [];
  return others.flatMap((mode) => {
    const rowsIn = (name: string) => commandRows(owner.root, scope.inMode(name), mode + "@");
    // No command names the empty mode, so it has only those that all modes share.
    const shared = new Set(rowsIn("").map((row) => JSON.stringify(row)));
    return rowsIn(mode).filter((row) => !shared.has(JSON.stringify(row)))
      .map((row) => ({ ...row, title: owner.root.say("In {mode} mode", { mode }) }));
  });
}

function readNames(owner: Owner, names: readonly string[]): Reading {
  return new Reading(owner.root, names, owner.lineScope(), { request: "names" });
}

async function showHelp(
  owner: Owner,
  names: string[],
  showsAll: boolean,
  { host, log }: Context,
): Promise<void> {
  const page = pageOf(host);
  const { node, scope, problem } = await readLoaded(() => readNames(owner, names));
  if (problem) throw problem();
  if (!names.length) log(node.say('Type a command, or "help <command>" to learn about it.') + "\n");
  log(formatHelp(node, scope, page));
  const others = showsAll ? rowsOfOtherModes(owner) : [];
  if (others.length) log("\n" + joinSections(tabulate(others, page), page));
}

function showHistory({ entries }: History, { log }: Context): void {
  const digits = String(entries.length).length;
  entries.forEach((entry, index) => log(`${String(index + 1).padStart(digits)}  ${escape(entry)}`));
}

export function createBuiltins(owner: Owner): Node {
  const { root, shell, options: { openModes, completion } } = owner;
  const { say } = root;
  const { helpFlags, messages } = root.config;
  const builtins = createRoot(root.ownName, [], { helpFlags, messages });
  const labels: Record<string, string> = {
    command: say("[command...]"),
    name: say("[name]"),
    code: say("[code]"),
  };
  function add<Spec extends string>(spec: Spec, description: string, alias?: string) {
    const config = { alias, group: say("Shell commands") };
    const parsed = parseCommandSpec(spec);
    for (const field of parsed.fields) field.label = labels[field.key];
    const command = addCommand(builtins, parsed, description, config, "standalone");
    return asCommand<Command<Empty, ArgumentsOf<Spec>>>(builderFor(command));
  }

  const help = add("help [command...]", say("Show help for a command"))
    .argument("command", "", {
      complete: (word, { command }) =>
        whenLoaded(
          () => readNames(owner, command as string[]),
          (reading) => completeWord(reading, owner.caller(reading.scope), { ...completion, word }),
        ),
    })
    .action((args, ctx) => showHelp(owner, args.command, "all" in args && args.all === true, ctx));

  if (openModes) {
    help.option("--all", say("Also list the commands of the other modes"));
    add("mode [name]", say("Show or change the mode"))
      .argument("name", "", { choices: openModes })
      .action(({ name }, { log }) => {
        if (name === undefined) log(shell.mode);
        else shell.mode = name;
      });
  }

  add("history", say("List the lines entered so far"))
    .action((_, ctx) => showHistory(owner.history(), ctx));

  add("clear", say("Clear the screen")).action((_, { host }) => {
    if (inputOf(host).canEdit(host, host.stdout)) host.stdout.write("\x1b[H\x1b[2J");
  });

  add("exit [code:int]", say("Leave the shell"), "quit").action(({ code }) => {
    // The system keeps only the low byte, so 256 would pass for success.
    if (code !== undefined && (code < 0 || code > 255)) {
      throw new CliError(say("an exit code is from 0 to 255"), {
        code: "invalid-value",
        exitCode: 2,
      });
    }
    shell.stop(code);
  });
  return builtins;
}
