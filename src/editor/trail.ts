// Follows where other output leaves the cursor, so as to draw under that output and then go back.

import { unstyle, width } from "../width.ts";
import { freshRow, moveRight, moveUp } from "./painter.ts";

/** Moves or erases, as a spinner does. It is captured, so that `split` keeps it. */
const COMMAND = /(\x1b\[[\d;]*[A-HJK])/;

export interface Trail {
  /** Takes note of output to come. Gives the bytes that must precede it, to keep what is above. */
  follow(text: string): string;
  /** Notes that it was printed. A log is permanent, while anything else may be drawn over. */
  printed(text: string, mayBeLog: boolean): void;
  /** The bytes that lead from the cursor to an empty row under all output. */
  leave(columns: number): string;
  /** The bytes that lead back from there, for `text` to go on where output stopped. */
  back(columns: number, text: string): string;
}

function leavesMark(text: string): boolean {
  return /[^\r]/.test(unstyle(text));
}

function countOf(command: string): number {
  return Math.min(parseInt(command.slice(2)) || 1, 999);
}

export function climbs(text: string): boolean {
  return /\x1b\[\d*[AF]/.test(text);
}

export function createTrail(): Trail {
  /** As if the row never wrapped. */
  let column = 0;
  /** Whether the cursor's row, and each one under it, holds text. */
  let used: boolean[] = [];
  /** Whether all above the cursor is permanent, so that no move up can be a redrawing. */
  let isSettled = true;

  const depth = () => Math.max(used.lastIndexOf(true) + 1, column > 0 ? 1 : 0);

  function print(text: string): void {
    const lines = text.split("\n");
    used.splice(0, lines.length - 1);
    const last = lines.at(-1)!;
    const lastReturn = last.lastIndexOf("\r");
    if (lines.length > 1 || lastReturn >= 0) column = 0;
    column += width(last.slice(lastReturn + 1));
    if (width(last)) used[0] = true;
  }

  function obey(command: string): void {
    const letter = command.at(-1)!;
    const count = countOf(command);
    if ("EFGH".includes(letter)) column = letter === "G" ? count - 1 : 0;
    if (letter === "C") column += count;
    if (letter === "D") column = Math.max(0, column - count);
    if ("BE".includes(letter)) used.splice(0, count);
    if ("JK".includes(letter) && (count === 2 || column === 0)) used[0] = false;
    if ("HJ".includes(letter)) used.length = 1;
    if ("AF".includes(letter)) used = Array(count).fill(true).concat(used.slice(0, depth()));
  }

  return {
    follow(text) {
      let room = 0;
      let isAboveKept = isSettled;
      text.split(COMMAND).forEach((part, index) => {
        if (index % 2 === 0) {
          print(part);
          if (leavesMark(part)) isAboveKept = false;
        } else if (isAboveKept && climbs(part)) room += countOf(part);
        else obey(part);
      });
      return "\r\n".repeat(room);
    },
    printed(text, mayBeLog) {
      if (leavesMark(text)) isSettled = mayBeLog && !depth() && !COMMAND.test(text);
    },
    // Where no output is known of, a child process may still have left the cursor anywhere.
    leave: (columns) => "\r\n".repeat(depth()) || freshRow(columns),
    back(columns, text) {
      // No move leads past the last column, so text that goes on from a full row starts the next.
      const isFull = column > 0 && column % columns === 0;
      const goesOn = isFull && !/^([\r\n]|\x1b\[[\d;?]*[A-Khl])/.test(text);
      return moveUp(depth() - (goesOn ? 1 : 0)) + moveRight(column % columns);
    },
  };
}
