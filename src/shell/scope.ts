// Which commands a shell offers: its mode's, and its own, less the disabled ones.

import { childIn, lookUp, type Scope } from "../command/caller.ts";
import { commandsOf } from "../command/complete.ts";
import type { Node } from "../command/tree.ts";
import type { ShellOptions } from "./options.ts";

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
