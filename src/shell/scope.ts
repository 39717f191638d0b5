// Which commands a shell offers: its mode's, and its own, less the disabled ones.

import { childIn, type Destination, lookUp, type Scope } from "../command/caller.ts";
import { commandsOf } from "../command/complete.ts";
import type { Node } from "../command/tree.ts";
import type { Completion } from "../completion.ts";
import type { ShellOptions } from "./options.ts";

type Rules = Pick<ShellOptions, "disabled" | "openModes">;

export class ShellScope implements Scope {
  readonly namesProgram: boolean;
  readonly offersHelp: boolean;
  readonly mode: string;
  private readonly rules: Rules;
  private readonly builtins: Node | undefined;

  /** `builtins` holds the shell's own commands, which a line can name and argv cannot. */
  constructor(mode: string, rules: Rules, builtins?: Node) {
    this.namesProgram = !builtins;
    this.offersHelp = !rules.disabled?.includes("help");
    this.mode = mode;
    this.rules = rules;
    this.builtins = builtins;
  }

  inMode(mode: string): ShellScope {
    return new ShellScope(mode, this.rules, this.builtins);
  }

  names(parent: Node): Iterable<string> {
    if (parent.parent || !this.builtins) return parent.named.keys();
    return new Set([...parent.named.keys(), ...this.builtins.named.keys()]);
  }

  child(parent: Node, name: string): Node | undefined {
    const own = this.enabledChild(parent, name);
    if (own || parent.parent || !this.builtins) return own;
    return this.enabledChild(this.builtins, name);
  }

  /** The command that a word such as `admin@ban` names, if users may enter that mode. */
  follow(parent: Node, word: string): Destination | undefined {
    const mode = this.openModesAt(parent).find((name) => word.startsWith(name + "@"));
    if (!mode) return undefined;
    const scope = this.inMode(mode);
    const node = lookUp(parent, word.slice(mode.length + 1), scope);
    return node && { node, scope };
  }

  completeFollowed(parent: Node, word: string): Completion[] {
    return this.openModesAt(parent).flatMap((mode) => {
      const prefix = mode + "@";
      if (word.startsWith(prefix)) {
        return commandsOf(parent, new ShellScope(mode, this.rules), word, prefix);
      }
      return {
        value: prefix,
        description: parent.say("Commands of the {mode} mode", { mode }),
        more: true,
      };
    });
  }

  private openModesAt(parent: Node): readonly string[] {
    return parent.parent ? [] : this.rules.openModes ?? [];
  }

  /** `disabled` may name a command by its own name, or only take one of its aliases away. */
  private enabledChild(parent: Node, name: string): Node | undefined {
    const child = childIn(this.mode, parent, name, this);
    const { disabled } = this.rules;
    if (!child || !disabled) return child;
    const paths = [child.path, [...child.path.slice(0, -1), name]];
    return paths.some((path) => disabled.includes(path.join(" "))) ? undefined : child;
  }
}
