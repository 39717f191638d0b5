// Joins lines into commands: a command goes on while a quote or a backslash leaves it open.

import type { Entry } from "../editor/editor.ts";
import { isTooLong, MAX_LINE, tooLong } from "../editor/lines.ts";
import { english } from "../messages.ts";
import { type Input, type Request, unreadable } from "./input.ts";
import { scan, unclosed } from "./words.ts";

/** How many lines of a command are read as a whole. Later ones only have their quotes followed. */
const LINES_READ_WHOLE = 100;

/** The lines of one command so far. */
interface Joined {
  text: string;
  open: string;
  lineCount: number;
}

/**
 * Adds a line to an open command, or starts one. `openIn` has the last word on what is open,
 * since a quote in a `:text` argument opens nothing.
 */
function join(
  earlier: Joined | undefined,
  line: string,
  openIn: (text: string) => string,
): Joined {
  const text = earlier ? `${earlier.text}\n${line}` : line;
  const lineCount = (earlier?.lineCount ?? 0) + 1;
  // The `x` keeps a further line from passing for a comment.
  const { open } = scan(earlier ? `x ${earlier.open}\n${line}` : line);
  return { text, lineCount, open: open && lineCount <= LINES_READ_WHOLE ? openIn(text) : open };
}

/** Cuts text, such as a paste, into its commands. Only the last can be open. */
export function commandsIn(text: string, openIn: (text: string) => string): Joined[] {
  const commands: Joined[] = [];
  for (const line of text.split("\n")) {
    commands.push(join(commands.at(-1)?.open ? commands.pop() : undefined, line, openIn));
  }
  return commands;
}

export class CommandReader {
  /** In a script: the number of the line where the last command began, or where reading failed. */
  lineNumber = 0;
  private readonly input: Input;
  /** The lines of a paste that have yet to run, last first. */
  private pasted: string[] = [];

  constructor(input: Input) {
    this.input = input;
  }

  /** Reads one command, over as many lines as it takes. `openIn` says what a text leaves open. */
  async read(request: Request, openIn: (text: string) => string): Promise<Entry> {
    const { say = english } = request;
    let command: Joined | undefined;
    const isOpen = (text: string) => Boolean(commandsIn(text, openIn).at(-1)?.open);
    const prompts = (): [string, string] => {
      const [first, further] = request.prompts();
      return [command ? further : first, further];
    };
    do {
      const { kind, text } = await this.nextLine({ ...request, prompts, isOpen });
      if (kind === "end" && command) throw unclosed(command.open, say);
      if (kind !== "line") return { kind, text: text || (command?.text ?? "") };
      if (!command) this.lineNumber = this.input.lineCount;
      command = join(command, text, openIn);
    } while (command.open && command.text.length <= MAX_LINE);
    if (isTooLong(command.text)) throw unreadable(tooLong(say));
    return { kind: "line", text: command.text };
  }

  dropPasted(): void {
    this.pasted = [];
  }

  private async nextLine(request: Request): Promise<Entry> {
    try {
      if (!this.pasted.length) {
        const entry = await this.input.read(request);
        if (entry.kind !== "line") return entry;
        this.pasted = entry.text.split("\n").reverse();
      }
      return { kind: "line", text: this.pasted.pop()! };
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
