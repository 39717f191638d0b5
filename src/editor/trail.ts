// Follows where other output leaves the cursor, so as to draw under that output and then go back.

import { unstyle, width } from "../width.ts";
import { moveRight, moveUp } from "./painter.ts";

/** Moves or erases, as a spinner does. It is captured, so that `split` keeps it. */
const COMMAND = /(\x1b\[[\d;]*[A-HJK])/;

interface Place {
  /** As if the row never wrapped. */
  column: number;
  /** How many rows hold text, from the cursor's own down. */
  depth: number;
}

export interface Trail extends Place {
  /** Whether all above the cursor is permanent, so that no move up can be a redrawing. */
  isSettled: boolean;
}

export function createTrail(): Trail {
  return { column: 0, depth: 0, isSettled: true };
}

function countOf(command: string): number {
  return Math.min(parseInt(command.slice(2)) || 1, 999);
}

function print({ column, depth }: Place, text: string): Place {
  const lines = text.split("\n");
  const last = lines.at(-1)!;
  const lastReturn = last.lastIndexOf("\r");
  if (lines.length > 1 || lastReturn >= 0) column = 0;
  return {
    column: column + width(last.slice(lastReturn + 1)),
    depth: Math.max(depth - lines.length + 1, width(last) ? 1 : 0),
  };
}

function obey({ column, depth }: Place, command: string): Place {
  const letter = command.at(-1)!;
  const count = countOf(command);
  if ("EFGH".includes(letter)) column = letter === "G" ? count - 1 : 0;
  if (letter === "C") column += count;
  if (letter === "D") column = Math.max(0, column - count);
  if ("AF".includes(letter)) depth += count;
  if ("BE".includes(letter)) depth = Math.max(0, depth - count);
  if ("HJ".includes(letter)) depth = Math.min(depth, 1);
  if ("JK".includes(letter) && depth === 1 && (count === 2 || column === 0)) depth = 0;
  return { column, depth };
}

/** The trail once `text` has been printed. */
export function follow(trail: Trail, text: string): Trail {
  // Every second part is a command.
  const place = text.split(COMMAND).reduce<Place>(
    (before, part, index) => index % 2 ? obey(before, part) : print(before, part),
    trail,
  );
  return { ...trail, ...place };
}

function leavesMark(text: string): boolean {
  return /[^\r]/.test(unstyle(text));
}

/** How many rows some output goes up before it prints anything. */
export function rowsClimbed(text: string): number {
  let count = 0;
  for (const part of text.split(COMMAND)) {
    if (leavesMark(part)) break;
    if (/[AF]$/.test(part)) count += countOf(part);
  }
  return count;
}

/** The bytes that must precede `text`, so that it cannot draw over what is permanent. */
export function roomFor({ isSettled }: Trail, text: string): string {
  return isSettled ? "\r\n".repeat(rowsClimbed(text)) : "";
}

/** Notes what kind of text was printed. A log is permanent, while all else may be drawn over. */
export function settle(trail: Trail, text: string, mayBeLog: boolean): Trail {
  if (!leavesMark(text)) return trail;
  return { ...trail, isSettled: mayBeLog && !trail.depth && !COMMAND.test(text) };
}

/** How far down the first empty row is. A row that the cursor has moved into is taken as used. */
function rowsToLeave({ column, depth }: Trail): number {
  return column ? depth || 1 : depth;
}

/** The bytes that lead from the cursor to an empty row under all output. */
export function leave(trail: Trail, columns: number): string {
  // Where no output is known of, a child process may still have left the cursor anywhere. As in
  // zsh, a row of spaces then wraps unless the cursor is at the start of one.
  return "\r\n".repeat(rowsToLeave(trail)) || " ".repeat(columns) + "\r\x1b[K";
}

/** The bytes that lead back from there, for `text` to go on where output stopped. */
export function goBack(trail: Trail, columns: number, text: string): string {
  const { column } = trail;
  // No move leads past the last column, so text that goes on from a full row starts the next.
  const isFull = column > 0 && column % columns === 0;
  const goesOn = isFull && !/^([\r\n]|\x1b\[[\d;?]*[A-Khl])/.test(text);
  return moveUp(rowsToLeave(trail) - (goesOn ? 1 : 0)) + moveRight(column % columns);
}
