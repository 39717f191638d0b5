// Joins lines into commands: a command goes on while a quote or a backslash leaves it open,
// and a statement of another language until that language calls it complete.

import type { Entry } from "../editor/editor.ts";
import { isTooLong, MAX_LINE, tooLong } from "../editor/lines.ts";
import { english } from "../messages.ts";
import { type Input, readEntry, type Request, unreadable } from "./input.ts";
import { leftOpen, unclosed } from "./words.ts";

/** Says where a command ends. */
export interface Grammar {
  /** What a command leaves open. It has the last word, since a quote in `:text` opens nothing. */
  openIn(text: string): string | undefined;
  /** The same, where `openIn` could not tell because the command has yet to be loaded. */
  openOnceLoaded?(text: string): Promise<string>;
  startsStatement?(line: string): boolean;
  isComplete?(statement: string, lastLine: string): boolean;
}

/** How many lines of a command are read as a whole. Later ones only have their quotes followed. */
const LINES_READ_WHOLE = 100;
const STATEMENT = "statement";

/** The lines of one command so far. */
interface Joined {
  text: string;
  /** A quote, a backslash or `STATEMENT`. Empty once the command is whole, and nothing if unknown. */
  open: string | undefined;
  lineCount: number;
  /** The lines that follow it in a paste. */
  rest?: string;
}

/** Adds a line to an open command, or starts one. `text` is the command with that line. */
function join(earlier: Joined | undefined, line: string, text: string, grammar: Grammar): Joined {
  const lineCount = (earlier?.lineCount ?? 0) + 1;
  if (earlier ? earlier.open === STATEMENT : grammar.startsStatement?.(line)) {
    return { text, lineCount, open: grammar.isComplete?.(text, line) ? "" : STATEMENT };
  }
  // The `x` keeps a further line from passing for a comment.
  const open = leftOpen(earlier ? `x ${earlier.open}\n${line}` : line);
  const isReadWhole = open && lineCount <= LINES_READ_WHOLE;
  return { text, lineCount, open: isReadWhole ? grammar.openIn(text) : open };
}

/** The first command of some lines. */
function takeCommand(lines: string, grammar: Grammar, earlier?: Joined): Joined {
  const lead = earlier ? earlier.text + "\n" : "";
  let command = earlier;
  let start = 0;
  while (true) {
    const end = lines.indexOf("\n", start);
    if (end < 0) return join(command, lines.slice(start), lead + lines, grammar);
    // A slice shares the memory of a paste, while text that is added to is copied at each look.
    command = join(command, lines.slice(start, end), lead + lines.slice(0, end), grammar);
    start = end + 1;
    if (!command.open) return { ...command, rest: lines.slice(start) };
  }
}

/** Cuts text, such as a paste, into its commands. Only the last can be open. */
export function commandsIn(text: string, grammar: Grammar, earlier?: Joined): Joined[] {
  let command = takeCommand(text, grammar, earlier);
  const commands = [command];
  while (command.rest !== undefined) {
    command = takeCommand(command.rest, grammar);
    commands.push(command);
  }
  return commands;
}

/**
 * Tells the editor whether Enter must add a line. Some terminals send a paste as plain keys, so a
 * line that was only typed on is read by itself: even a look at the whole text would copy it.
 */
function openTest(grammar: Grammar, earlier: Joined | undefined): Request["isOpen"] {
  let last: Joined;
  return (text, lastLine) => {
    const commands = lastLine === undefined
      ? commandsIn(text, grammar, earlier)
      : commandsIn(lastLine, grammar, last);
    last = commands[commands.length - 1];
    // What is not known here is found out after Enter, when there is time to load.
    return Boolean(last.open) && commands.every(({ open }) => open !== undefined);
  };
}

/** Takes the next command of a paste, or else reads one, over as many lines as it takes. */
export async function nextCommand(
  input: Input,
  request: Request,
  grammar: Grammar,
): Promise<Entry> {
  const { say = english } = request;
  let command: Joined | undefined;
  let firstLine: number | undefined;
  const prompts = (): [string, string] => {
    const [first, further] = request.prompts();
    return [command ? further : first, further];
  };
  do {
    const { pasted } = input;
    input.pasted = undefined;
    const { kind, text }: Entry = pasted === undefined
      ? await readEntry(input, { ...request, prompts, isOpen: openTest(grammar, command) })
      : { kind: "line", text: pasted };
    if (kind === "end" && command?.open) {
      if (command.open === STATEMENT) throw unreadable(say("the statement is unfinished"));
      throw unclosed(command.open, say);
    }
    if (kind !== "line") return { kind, text: text || (command?.text ?? "") };
    firstLine ??= input.lineNumber;
    input.lineNumber = firstLine;
    command = takeCommand(text, grammar, command);
    input.pasted = command.rest;
    command.open ??= await grammar.openOnceLoaded?.(command.text);
  } while (command.open && command.text.length <= MAX_LINE);
  if (isTooLong(command.text)) throw unreadable(tooLong(say));
  return { kind: "line", text: command.text };
}
