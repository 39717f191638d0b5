// Completion for bash, zsh and fish. Each script runs `program completion <shell> -- <words>`
// and takes the answer as data, a line to an item.

import { builderOf } from "../command/cli.ts";
import { completeWords } from "../command/complete.ts";
import { runOf } from "../command/run.ts";
import { parseCommandSpec } from "../command/spec.ts";
import type { Command } from "../command/types.ts";
import type { Completion } from "../completion.ts";
import { quote } from "../prompt/words.ts";
import { escape } from "../text.ts";

type Find = (words: string[]) => Promise<Completion[]>;

interface SystemShell {
  /** `id` is the program's name made fit for a function's. */
  script(name: string, id: string): string;
  answer(words: string[], find: Find): Promise<string[]>;
}

/** Reads a line as bash does, expanding nothing. Gives its words and the quote left open. */
function bashWords(line: string): { words: string[]; open: string } {
  const words = [];
  let word: string | undefined;
  let open = "";
  for (let at = 0; at < line.length; at++) {
    let character = line[at];
    if (!open && /[ \t\n]/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    if (character === open || (!open && /["']/.test(character))) {
      open = open ? "" : character;
      character = "";
    } else if (
      character === "\\" && (!open || (open === '"' && /["$`\\]/.test(line[at + 1] ?? "")))
    ) {
      character = line[++at]?.replace("\n", "") ?? "";
    }
    word = (word ?? "") + character;
  }
  return { words: [...words, word ?? ""], open };
}

function escapeForBash(text: string, open: string): string {
  if (!open) return text.replace(/[^\w@%+=:,./\xa1-\uffff-]/g, "\\$&");
  const escaped = open === "'"
    ? text.replaceAll("'", "'\\''")
    : text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
  // Readline closes the quote, unless the word seems to end in one already.
  return escaped.endsWith(open) ? escaped + open : escaped;
}

const bash: SystemShell = {
  script: (name, id) =>
    `_${id}_complete() {
  local line
  COMPREPLY=()
  {
    IFS= read -r line
    [[ $line == more ]] && compopt -o nospace 2>/dev/null
    while IFS= read -r line; do COMPREPLY+=("$line"); done
  } < <("\${1/#\\~/$HOME}" completion bash -- "\${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null </dev/null)
}
complete -F _${id}_complete -- ${quote(name)}`,

  // Bash replaces only what follows the last `:`, `=` or open quote, which is `replaced`.
  async answer([line, replaced = ""], find) {
    const { words, open } = bashWords(line);
    const kept = bashWords(line.slice(0, line.length - replaced.length)).words.at(-1)!;
    const items = await find(words.slice(1));
    const texts = items.map(({ value }) => escapeForBash(value.slice(kept.length), open));
    return [items.some(({ more }) => more) ? "more" : "done", ...texts];
  },
};

const zsh: SystemShell = {
  script: (name, id) =>
    `#compdef ${name}
_${id}_complete() {
  local line program=\${(Q)words[1]} word=$PREFIX
  local -a whole partial
  [[ $compstate[quote] == \\' ]] || word=\${(Q)\${:-$compstate[quote]$PREFIX$compstate[quote]}}
  "\${program/#\\~/$HOME}" completion zsh -- "\${(@Q)words[2,CURRENT-1]}" "$word" 2>/dev/null </dev/null |
    while IFS= read -r line; do
      if [[ $line == +* ]]; then partial+=("\${line#?}"); else whole+=("\${line#?}"); fi
    done
  _describe value whole -- partial -S ''
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
  _${id}_complete
else
  compdef _${id}_complete ${quote(name)}
fi`,

  answer: async (words, find) =>
    (await find(words)).map(({ value, description, more }) => {
      const parts = description ? [value, escape(description)] : [value];
      return (more ? "+" : " ") + parts.map((part) => part.replace(/[\\:]/g, "\\$&")).join(":");
    }),
};

const fish: SystemShell = {
  script: (name, id) =>
    `function __${id}_complete
    set -l words (commandline -opc)
    set -l program (string replace -r '^~' -- $HOME $words[1])
    set -l word (commandline -ct | string unescape)
    set -e words[1]
    $program completion fish -- $words "$word" 2>/dev/null </dev/null
end
complete -c ${quote(name)} -f -k -a '(__${id}_complete)'`,

  async answer(words, find) {
    const items = await find(words);
    // Fish adds a space after a lone match that does not end in a separator. A twin prevents that.
    const [only] = items;
    if (items.length === 1 && only.more && !/[/=@:.,-]$/.test(only.value)) {
      items.push({ value: only.value + "…" });
    }
    return items.map(({ value, description }) =>
      description ? `${value}\t${escape(description)}` : value
    );
  },
};

/** Adds `completion <bash|zsh|fish>`, which prints a script that asks the program itself. */
export function completions<App extends Command>(app: App): App {
  const shells: Record<string, SystemShell> = { bash, zsh, fish };
  const parent = builderOf(app);
  const details = "In bash or zsh, source its output. In fish, pipe it to source.";
  parent.addCommand(
    parseCommandSpec("completion <shell>"),
    "Print a completion script",
    { details, allowUnknown: true },
    "standalone",
  )
    .argument("shell", "", { choices: Object.keys(shells) })
    .action(async ({ shell }, ctx) => {
      const { script, answer } = shells[shell as string];
      const { reading: { node }, caller } = runOf(ctx);
      const name = escape(node.program(ctx.host));
      if (!ctx.rest.length) return ctx.log(script(name, name.replace(/\W/g, "_")));
      // An item with a control character could not be shown, or sent on one line.
      const find: Find = async (words) =>
        (await completeWords(node.root, words, caller))
          .filter(({ value }) => escape(value) === value);
      const lines = await answer(ctx.rest, find);
      if (lines.length) ctx.log(lines.join("\n"));
    });
  return app;
}
