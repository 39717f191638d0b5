// The commands that a shell adds. They have a root of their own, so the program stays as it is.

import { Builder } from "../command/cli.ts";
import { completeWord } from "../command/complete.ts";
import {
  commandRows,
  formatHelp,
  joinSections,
  type Page,
  pageOf,
  type Row,
  tabulate,
} from "../command/help.ts";
import { Reading } from "../command/parser.ts";
import type { Node, Scope } from "../command/tree.ts";
import { CliError } from "../errors.ts";
import { escape } from "../text.ts";
import { inputOf } from "../prompt/input.ts";

interface Session {
  root: Node;
  openModes: readonly string[] | undefined;
  scope(): Scope;
  history(): readonly string[];
}

/** The commands that the other open modes have of their own. */
function formatModes(root: Node, scope: Scope, page: Page): string {
  const rows = (scope.openModes ?? []).filter((mode) => mode !== scope.mode).flatMap((mode) => {
    const rowsIn = (other: string) => commandRows(root, { ...scope, mode: other }, mode + "@");
    const shared = new Set(rowsIn("").map(String));
    return rowsIn(mode).filter((row) => !shared.has(String(row)))
      .map(([, ...cells]): Row => [`In ${mode} mode`, ...cells]);
  });
  return joinSections(tabulate(rows, page), page);
}

export function createBuiltins({ root, openModes, scope, history }: Session): Node {
  const builtins = new Builder(root.ownName).define([], "", { helpFlags: root.config.helpFlags });
  const add = (spec: string, description: string, alias?: string) =>
    builtins.command(spec, description, { alias, group: "Shell commands" }, true);
  const readNames = (names: unknown) =>
    new Reading(root, names as string[], scope(), undefined, "names");

  const help = add("help [command...]", "Show help for a command")
    .argument("command", "", {
      complete: (word, { command }) => completeWord(readNames(command), word),
    })
    .action(({ command, all }, { host, log }) => {
      const page = pageOf(host, host.stdout);
      const reading = readNames(command);
      if (reading.problem) throw reading.problem();
      log(formatHelp(reading.node, reading.scope, page));
      const others = all &&
        formatModes(root, scope(), page);
      if (others) log("\n" + others);
    });

  if (openModes) {
    help.option("--all", "Also list the commands of the other modes");
    add("mode [name]", "Show or change the mode")
      .argument("name", "", { choices: openModes })
      .action(({ name }, { shell, log }) => {
        if (name === undefined) log(shell!.mode);
        else shell!.mode = name as string;
      });
  }

  add("history", "List the lines entered so far").action((_, { log }) => {
    const entries = history();
    const digits = String(entries.length).length;
    entries.forEach((entry, index) =>
      log(`${String(index + 1).padStart(digits)}  ${escape(entry)}`)
    );
  });

  add("clear", "Clear the screen").action((_, { host }) => {
    if (inputOf(host).canEdit(host, host.stdout)) host.stdout.write("\x1b[H\x1b[2J");
  });

  add("exit [code:int]", "Leave the shell", "quit").action(({ code }, { shell }) => {
    const status = code as number | undefined;
    // The system keeps only the low byte, so 256 would pass for success.
    if (status !== undefined && status !== (status & 255)) {
      throw new CliError("an exit code is from 0 to 255", { code: "invalid-value", exitCode: 2 });
    }
    shell!.stop(status);
  });
  return builtins;
}
