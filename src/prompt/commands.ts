// Joins lines into commands: a command goes on while a quote or a backslash leaves it open,
// and a statement of another language until that language calls it complete.

import type { Entry } from "../editor/editor.ts";
import { isTooLong, MAX_LINE, tooLong } from "../editor/lines.ts";
import { english, type Say } from "../messages.ts";
import { type Input, type Request, unreadable } from "./input.ts";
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

/** The first command of some lines, and the lines after it if there are any. */
function takeCommand(lines: string, grammar: Grammar, earlier?: Joined): [Joined, string?] {
  const lead = earlier ? earlier.text + "\n" : "";
  let command = earlier;
  let start = 0;
  while (true) {
    const end = lines.indexOf("\n", start);
    if (end < 0) return [join(command, lines.slice(start), lead + lines, grammar)];
    // A slice shares the memory of a paste, while text that is added to is copied at each look.
    command = join(command, lines.slice(start, end), lead + lines.slice(0, end), grammar);
    start = end + 1;
    if (!command.open) return [command, lines.slice(start)];
  }
}

/** Cuts text, such as a paste, into its commands. Only the last can be open. */
export function commandsIn(text: string, grammar: Grammar, earlier?: Joined): Joined[] {
  let [command, rest] = takeCommand(text, grammar, earlier);
  const commands = [command];
  while (rest !== undefined) {
    [command, rest] = takeCommand(rest, grammar);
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

function unfinished({ open = "" }: Joined, say: Say): Error {
  return open === STATEMENT ? unreadable(say("the statement is unfinished")) : unclosed(open, say);
}

class CommandReader {
  /** In a script: the number of the line where the last command began, or where reading failed. */
  lineNumber = 0;
  private readonly input: Input;
  /** The lines of a paste that have yet to run. */
  private pasted: string | undefined;

  constructor(input: Input) {
    this.input = input;
  }

  /** Reads one command, over as many lines as it takes. */
  async readCommand(request: Request, grammar: Grammar): Promise<Entry> {
    const { say = english } = request;
    let command: Joined | undefined;
    const prompts = (): [string, string] => {
      const [first, further] = request.prompts();
      return [command ? further : first, further];
    };
    do {
      const isOpen = openTest(grammar, command);
      const { kind, text } = await this.nextLines({ ...request, prompts, isOpen });
      if (kind === "end" && command) throw unfinished(command, say);
      if (kind !== "line") return { kind, text: text || (command?.text ?? "") };
      if (!command) this.lineNumber = this.input.lineCount;
      [command, this.pasted] = takeCommand(text, grammar, command);
      command.open ??= await grammar.openOnceLoaded?.(command.text);
    } while (command.open && command.text.length <= MAX_LINE);
    if (isTooLong(command.text)) throw unreadable(tooLong(say));
    return { kind: "line", text: command.text };
  }

  dropPasted(): void {
    this.pasted = undefined;
  }

  private async nextLines(request: Request): Promise<Entry> {
    const { pasted } = this;
    this.dropPasted();
    try {
      return pasted === undefined ? await this.input.read(request) : { kind: "line", text: pasted };
    } catch (error) {
      this.lineNumber = this.input.lineCount;
      throw error;
    }
  }
}

const readers = new WeakMap<Input, CommandReader>();

/** Everyone who reads commands from an input shares one reader, so that no pasted line is lost. */
export function commandReaderOf(input: Input): CommandReader {
  const reader = readers.get(input) ?? new CommandReader(input);
  readers.set(input, reader);
  return reader;
}
