// Completion for system shells. Each script runs `program completion <shell>` with what is typed,
// and takes the answer as data. If that fails, the shell completes files.
// A saved script outlives the release that printed it, so an answer's form must stay as it is.

import { addCommand, builderFor, builderOf } from "../command/cli.ts";
import { completeLast } from "../command/complete.ts";
import { invocationOf } from "../command/invocation.ts";
import { parseCommandSpec } from "../command/spec.ts";
import type { Command } from "../command/types.ts";
import type { Completion } from "../completion.ts";
import { quote } from "../shell/words.ts";
import { escape } from "../text.ts";
import { completePaths } from "./redirection.ts";

/** Resolves to the items for the last word, or to nothing where the shell should offer files. */
type Find = (words: string[]) => Promise<Completion[] | undefined>;

interface SystemShell {
  /** `id` is the program's name made fit for a function's. */
  script(name: string, id: string): string;
  answer(words: string[], find: Find, name: string): Promise<string[] | undefined>;
}

/** A path that starts with a variable. Only that and `~` are expanded, so that Tab runs nothing. */
const FROM_VARIABLE = "^[$][{]?([A-Za-z_][A-Za-z_0-9]*)[}]?(/.*)";

interface BashLine {
  /** Without redirections. The last is the one at the cursor, and may be empty. */
  words: string[];
  /** The quote left open. */
  open: string;
  /** The last word follows `<` or `>`. */
  isRedirected: boolean;
}

/** Reads a line as bash does, expanding nothing. */
function readBashLine(line: string): BashLine {
  const words = [];
  let word: string | undefined;
  let open = "";
  let isRedirected = false;
  for (let at = 0; at < line.length; at++) {
    let character = line[at];
    if (!open && /[ \t\n<>]/.test(character)) {
      const isSign = /[<>]/.test(character);
      const isDescriptor = isSign && /^(\d+|&)$/.test(word ?? "");
      if (word !== undefined && !isRedirected && !isDescriptor) words.push(word);
      isRedirected = isSign || (isRedirected && word === undefined);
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
  return { words: [...words, word ?? ""], open, isRedirected };
}

/** The words that an alias puts after the program's name, from what `alias` prints of it. */
function wordsOfAlias(printed: string, name: string): string[] {
  const value = readBashLine(printed).words.at(-1)!.replace(/^[^=]*=/, "");
  const { words } = readBashLine(value.trim());
  const program = words.findIndex((word) => word.split("/").at(-1) === name);
  return program < 0 ? [] : words.slice(program + 1);
}

function escapeForBash(text: string, open: string): string {
  if (!open) return text.replace(/[^\w@%+=:,./\xa1-\uffff-]/g, "\\$&");
  const escaped = open === "'"
    ? text.replaceAll("'", "'\\''")
    : text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
  // Readline closes the quote, unless the word seems to end in one already.
  return escaped.endsWith(open) ? escaped + open : escaped;
}

// The bash of macOS has no `compopt`. There, a twin keeps bash from adding a space or files.
const bash: SystemShell = {
  script: (name, id) =>
    `_${id}_complete() {
  local program=\${1/#\\~/$HOME} pattern='${FROM_VARIABLE}' answer ending line
  COMPREPLY=()
  [[ $1 =~ $pattern ]] && program=\${!BASH_REMATCH[1]-}\${BASH_REMATCH[2]}
  [[ $(type -t -- "$program") == file ]] || program=${quote(name)}
  answer=$("$program" completion bash -- "\${COMP_LINE:0:COMP_POINT}" "$2" \\
    "$(alias -- "$1" 2>/dev/null)" 2>/dev/null </dev/null) || return 0
  {
    IFS= read -r ending
    while IFS= read -r line; do COMPREPLY+=("$line"); done
  } <<< "$answer"
  if compopt +o default 2>/dev/null; then
    [[ $ending == done ]] || compopt -o nospace
  elif [[ $ending == more && \${#COMPREPLY[@]} -lt 2 ]]; then
    COMPREPLY=("\${COMPREPLY-}" "\${COMPREPLY-} ")
  fi
}
complete -o default -F _${id}_complete -- ${quote(name)}`,

  // Bash replaces only what follows the last `:`, `=` or open quote, which is `replaced`.
  async answer([line, last = "", alias = ""], find, name) {
    // After `sudo`, bash-completion passes on a last `:` or `=` as if it were the word.
    const replaced = /^[:=]+$/.test(last) ? "" : last;
    const { words, open, isRedirected } = readBashLine(line);
    if (isRedirected) return undefined;
    const items = await find([...wordsOfAlias(alias, name), ...words.slice(1)]);
    if (!items) return undefined;
    const kept = readBashLine(line.slice(0, line.length - replaced.length)).words.at(-1)!;
    const texts = items.map(({ value }) => escapeForBash(value.slice(kept.length), open));
    const isDone = items.length > 0 && !items.some(({ more }) => more);
    return [isDone ? "done" : "more", ...texts];
  },
};

// Saved on `$fpath`, the whole script is what zsh calls at a Tab. Then `compstate` is set.
const zsh: SystemShell = {
  script: (name, id) =>
    `#compdef ${name}
_${id}_complete() {
  local program=\${\${(Q)words[1]}/#\\~/$HOME} word=$PREFIX answer line MATCH MBEGIN MEND
  local -a whole partial match mbegin mend
  [[ $program =~ '${FROM_VARIABLE}' ]] && program=\${(P)match[1]}$match[2]
  whence -p -- "$program" >/dev/null || program=${quote(name)}
  [[ $compstate[quote] == \\' ]] || word=\${(Q)\${:-$compstate[quote]$PREFIX$compstate[quote]}}
  if ! answer=$("$program" completion zsh -- "\${(@Q)words[2,CURRENT-1]}" "$word" 2>/dev/null </dev/null); then
    compset -P 1 '-*='
    _files
    return
  fi
  for line in \${(f)answer}; do
    if [[ $line == +* ]]; then partial+=("\${line#?}"); else whole+=("\${line#?}"); fi
  done
  _describe value whole -M 'm:{a-zA-Z}={A-Za-z}' -- partial -S '' -M 'm:{a-zA-Z}={A-Za-z}'
}
compdef _${id}_complete ${quote(name)}
if (( $+compstate )); then _${id}_complete; fi`,

  async answer(words, find) {
    const items = await find(words);
    return items?.map(({ value, description, more }) => {
      const parts = description ? [value, escape(description)] : [value];
      return (more ? "+" : " ") + parts.map((part) => part.replace(/[\\:]/g, "\\$&")).join(":");
    });
  },
};

// The function is the rule's condition. Where it fails, no rule forbids files.
const fish: SystemShell = {
  script: (name, id) =>
    `function __${id}_complete
    set -l words (commandline -opc)
    set -l word (commandline -ct | string unescape)
    set -l program (string replace -r '^~' -- $HOME $words[1])
    set -l match (string match -r '${FROM_VARIABLE}' -- $program)
    and set program "$$match[2]$match[3]"
    command -q -- "$program"; or set program ${quote(name)}
    set -e words[1]
    type -q -- $program
    and set -g __${id}_items ($program completion fish -- $words "$word" 2>/dev/null </dev/null)
end
complete -c ${quote(name)} -n __${id}_complete -f -k -a '$__${id}_items'`,

  async answer(words, find) {
    const items = await find(words);
    // Fish adds a space after a lone match that does not end in a separator. A twin prevents that.
    if (items?.length === 1 && items[0].more && !/[/=@:.,-]$/.test(items[0].value)) {
      items.push({ value: items[0].value + "…" });
    }
    return items?.map(({ value, description }) =>
      description ? `${value}\t${escape(description)}` : value
    );
  },
};

/** As `find`, for the shells that complete no file after `--flag=`. */
async function findWithFiles(words: string[], find: Find): Promise<Completion[] | undefined> {
  const items = await find(words);
  const [, flag, path] = /^(-[^=]*=)(.*)/.exec(words.at(-1) ?? "") ?? [];
  if (items || !flag) return items;
  return completePaths(path).map((item) => ({ ...item, value: flag + item.value }));
}

/** A word of PowerShell's, whose last quote may be open, or the sign of a redirection. */
const POWERSHELL_WORD =
  /[\d*]?>>?(?:&\d)?|(?:'(?:[^']|'')*'?|"(?:`[^]|[^"]|"")*"?|`[^]?|[^\s'"`])+/g;
const POWERSHELL_QUOTED = /'((?:[^']|'')*)'?|"((?:`[^]|[^"]|"")*)"?|`([^]?)/g;
/** PowerShell also takes typographic dashes and quotes for the plain ones. */
const POWERSHELL_SPECIAL = /[^\w%+=:./\\\xa1-\uffff-]|[\s\u2013-\u201e]/g;

function unquotePowerShell(word: string): string {
  return word.replace(
    POWERSHELL_QUOTED,
    (_, single, double, escaped) =>
      single?.replaceAll("''", "'") ?? double?.replace(/[`"]([^])/g, "$1") ?? escaped,
  );
}

/** Text after a closing quote would be another word, so a part of a word gets backticks. */
function quotePowerShell(text: string, isWhole: boolean): string {
  if (!isWhole) return text.replace(POWERSHELL_SPECIAL, "`$&");
  // It would cut `-a.b` in two.
  const isPlain = text.search(POWERSHELL_SPECIAL) < 0 && !/^-[^-].*[.:]/.test(text);
  return (isPlain ? text : `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`) + " ";
}

// The request is one word of Base64, since an empty word or a `--` may be lost on the way. The answer
// is ASCII, since Windows would decode it by its code page.
const powershell: SystemShell = {
  script(name) {
    const quoted = `'${name.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
    return `Register-ArgumentCompleter -Native -CommandName ${quoted} -ScriptBlock {
  param($word, $command, $cursor)
  $length = $cursor - $command.Extent.StartOffset
  $line = $command.Extent.Text.PadRight($length).Substring(0, $length)
  $request = [Convert]::ToBase64String([Text.Encoding]::UTF8.GetBytes($line))
  $program = Get-Command $command.GetCommandName(), ${quoted} -Type Application, ExternalScript -ErrorAction Ignore
  if (-not $program) { return }
  $answer = $null | & @($program)[0] completion powershell $request 2>$null
  if ($LASTEXITCODE) { return }
  if (-not $answer) { return '' }
  foreach ($item in $answer) {
    $text, $label, $tip = $item.Split(' ') | ForEach-Object { [Uri]::UnescapeDataString($_) }
    [Management.Automation.CompletionResult]::new($text, $label, 'ParameterValue', $tip)
  }
}`;
  },

  async answer([request], find) {
    const line = new TextDecoder().decode(
      Uint8Array.from(atob(request), (byte) => byte.charCodeAt(0)),
    );
    // The letter stands for the word that is about to be typed.
    const typed: string[] = (line.replace(/^[&.]\s/, "") + "x").match(POWERSHELL_WORD)!;
    const last = typed.pop()!.slice(0, -1);
    const isSign = (word = "") => /^[\d*]?>/.test(word);
    const takesFile = (word = "") => isSign(word) && !word.includes("&");
    if (takesFile(typed.at(-1))) return undefined;
    const earlier = typed.filter((word, at) =>
      at > 0 && !isSign(word) && !takesFile(typed[at - 1])
    );
    const items = await findWithFiles([...earlier, last].map(unquotePowerShell), find);
    // Only what follows a last comma is replaced.
    const kept = /^[^'"`]*,/.exec(last)?.[0].length ?? 0;
    return items?.filter(({ value }) => value).map(({ value, description, more }) =>
      [quotePowerShell(value.slice(kept), !more), value, escape(description || value)]
        .map(encodeURIComponent).join(" ")
    );
  },
};

/** A nushell string has escapes only in double quotes, and those are JSON's. */
const NUSHELL_QUOTED = /"((?:\\[^]|[^"])*)"?|'([^']*)'?|`([^`]*)`?/g;

function unquoteNushell(word: string): string {
  return word.replace(
    NUSHELL_QUOTED,
    (_, double, single, ticked) => double?.replace(/\\([^])/g, "$1") ?? single ?? ticked,
  );
}

// It has one completer for all programs, so this one calls the one that was there before.
const nushell: SystemShell = {
  script: (name) =>
    `$env.config.completions.external.completer = do {
  let previous = $env.config.completions.external.completer?
  {|words|
    let program = $words.0 | str trim --left --char '^'
    if ($program | path basename) == ${JSON.stringify(name)} {
      let answer = try { "" | ^$program completion nushell -- ...($words | skip 1) | complete }
      if $answer.exit_code? == 0 { $answer.stdout | from json }
    } else if $previous != null {
      do $previous $words
    }
  }
}`,

  async answer(words, find) {
    const items = await findWithFiles(words.map(unquoteNushell), find);
    const suggestions = items?.map(({ value, description, more }) => {
      const text = /^[\w@%+=:./\xa1-\uffff-]+$/.test(value) ? value : JSON.stringify(value);
      return { value: more ? text : text + " ", description: description && escape(description) };
    });
    return suggestions && [JSON.stringify(suggestions)];
  },
};

/** Adds `completion <shell>`, which prints a script that asks the program itself. */
export function completions<App extends Command>(app: App): App {
  const shells: Record<string, SystemShell> = { bash, zsh, fish, powershell, nushell };
  const parent = builderOf(app);
  const { say } = parent.node;
  const details = say("In bash or zsh, eval its output. In fish, pipe it to source.") + "\n" +
    say("In PowerShell, pipe it to Out-String and iex. In nushell, save it and source the file.");
  const { names, fields } = parseCommandSpec("completion <shell>");
  const spec = { names, fields: [{ ...fields[0], label: say("<shell>") }] };
  const description = say("Print a completion script");
  const config = { details, allowUnknown: true };
  parent.change((node) => builderFor(addCommand(node, spec, description, config, "standalone")))
    .argument("shell", "", { choices: Object.keys(shells) })
    .action(async ({ shell }, ctx) => {
      const { script, answer } = shells[shell as string];
      const { node, scope } = invocationOf(ctx).parsed;
      const name = escape(node.program(ctx.host));
      if (!ctx.rest.length) return ctx.log(script(name, name.replace(/\W/g, "_")));
      const find: Find = async (words) => {
        const { items, wantsFiles } = await completeLast(node.root, words, scope, ctx);
        if (wantsFiles && !items.length) return undefined;
        // `completePaths` spells out the home folder, but a system shell can keep the `~`.
        const isInHome = words.at(-1)?.startsWith("~/") && items[0]?.matches?.startsWith("~/");
        if (isInHome) return undefined;
        // An item with a control character could not be shown, or sent on one line.
        return items.filter(({ value }) => escape(value) === value);
      };
      const lines = await answer(ctx.rest, find, name);
      if (!lines) ctx.host.exitCode = 1;
      else if (lines.length) ctx.log(lines.join("\n"));
    });
  return app;
}
