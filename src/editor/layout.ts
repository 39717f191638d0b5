// Lays text out in rows, and works out the bytes that take the screen from one frame to the next.
// The terminal does the wrapping and is never asked where its cursor is.

import type { Output } from "../runtime/host.ts";
import { cells, glyphs, RESET, unstyle, width } from "../text.ts";

/** Stands in a text where the cursor is. */
export const CURSOR = "\0";

export interface Size {
  columns: number;
  rows: number;
}

export function sizeOf(output: Output | undefined): Size {
  return { columns: Math.max(2, output?.columns || 80), rows: output?.rows || 24 };
}

/** What is on the screen. */
export interface Frame {
  /** The text before and after the cursor. */
  head: string;
  tail: string;
  /** The styles in force at the cursor. */
  pen: string;
  /** Where the cursor is, and how many rows follow its own. */
  row: number;
  column: number;
  rowsBelow: number;
  columns: number;
}

interface Row {
  /** With a last `\n`, unless the terminal wraps it. */
  text: string;
  /** The styles in force at its start. */
  pen: string;
}

const TAB_STOP = 8;

function penAfter(pen: string, glyph: string): string {
  if (/^\x1b\[0?m/.test(glyph)) return "";
  return /^\x1b\[.*m$/.test(glyph) ? pen + glyph : pen;
}

function toRows(text: string, columns: number) {
  const rows: Row[] = [];
  const cursor = { row: 0, column: 0, pen: "" };
  let row: Row = { text: "", pen: "" };
  let column = 0;
  let pen = "";
  let isCursorNext = false;

  const breakRow = () => {
    rows.push(row);
    row = { text: "", pen };
    column = 0;
  };
  const put = (glyph: string, size: number) => {
    if (column + size > columns && column > 0) breakRow();
    if (isCursorNext) Object.assign(cursor, { row: rows.length, column });
    isCursorNext = false;
    row.text += glyph;
    column += size;
  };
  // After a full row the cursor has no cell, until a space makes the terminal wrap.
  const endLine = () => {
    if (!isCursorNext) return;
    if (column >= columns) put(" ", 1);
    else put("", 0);
  };

  for (const glyph of glyphs(text)) {
    if (glyph === "\n") {
      endLine();
      row.text += glyph;
      breakRow();
    } else if (glyph === "\t") {
      do put(" ", 1); while (column % TAB_STOP && column < columns);
    } else if (glyph >= " " && cells(glyph)) {
      put(glyph, cells(glyph));
    } else if (glyph === CURSOR) {
      row.text += glyph;
      isCursorNext = true;
      cursor.pen = pen;
    } else {
      row.text += glyph;
      pen = penAfter(pen, glyph);
    }
  }
  endLine();
  breakRow();
  return { rows, cursor };
}

/** Where a window of `size` on `total` rows starts, to have `focus` as near its middle as can be. */
export function windowStart(focus: number, size: number, total: number): number {
  return Math.max(0, Math.min(focus - Math.floor(size / 2), total - size));
}

/** The frame for a text with a `CURSOR` in it. If it is too tall, the rows around the cursor. */
export function layout(text: string, { columns, rows: height }: Size): Frame {
  const { rows, cursor } = toRows(text, columns);
  const top = windowStart(cursor.row, height, rows.length);
  const shown = rows.slice(top, top + height);
  let visible = shown[0].pen + shown.map((row) => row.text).join("");
  if (top + height < rows.length) visible = visible.replace(/\n$/, "") + RESET;
  // The mark may have been left at the end of a row that is out of view.
  const mark = visible.indexOf(CURSOR);
  const head = visible.slice(0, Math.max(0, mark));
  const tail = visible.slice(mark + 1);
  const row = cursor.row - top;
  return { head, tail, ...cursor, row, rowsBelow: shown.length - 1 - row, columns };
}

/** Clears from the cursor's row on. Done plainly in the top row, tmux would save the screen. */
const CLEAR_DOWN = "\r\x1b[C\x1b[J\r\x1b[K";

function moveUp(count: number): string {
  return count > 0 ? `\x1b[${count}A` : "";
}

function moveRight(count: number): string {
  return count > 0 ? `\x1b[${count}C` : "";
}

/** The cursor's row in a frame that the terminal has wrapped anew. */
function rowAfterResize({ head, tail }: Frame, columns: number): number {
  // A cursor at the end of a line stays on a full row.
  const isAtEnd = /^(\n|$)/.test(unstyle(tail));
  if (isAtEnd) return toRows(head, columns).rows.length - 1;
  return toRows(head + CURSOR + tail, columns).cursor.row;
}

/** Clears a frame, and leaves the cursor where it began. */
export function erase(frame: Frame, columns: number): string {
  const row = columns === frame.columns ? frame.row : rowAfterResize(frame, columns);
  return moveUp(row) + CLEAR_DOWN;
}

/** Whether text that is written later still joins the glyph before it, or needs a new row. */
function mayBeAppended(head: string, added: string): boolean {
  const [first = " "] = unstyle(added);
  return !added.includes("\n") && !head.endsWith("\u200d") && first.length === 1 &&
    width(first) > 0;
}

/** The bytes that bring the screen up to a frame's cursor. Text added there is only appended. */
function drawHead({ head, columns }: Frame, previous: Frame): string {
  const anew = erase(previous, columns) + head;
  if (previous.columns !== columns || !head.startsWith(previous.head)) return anew;
  const added = head.slice(previous.head.length);
  if (!mayBeAppended(previous.head, added)) return anew;
  const stale = unstyle(previous.tail);
  const isOverwritten = !stale || (stale === " " && unstyle(added) !== "");
  if (isOverwritten) return previous.pen + added;
  // At the start of a row, clearing would cut the row off from the one that wraps into it.
  return previous.column > 0 ? "\x1b[J" + previous.pen + added : anew;
}

/** Draws a frame in place of the one before. */
export function draw(frame: Frame, previous: Frame | undefined): string {
  const { head, tail, column, rowsBelow, columns } = frame;
  if (previous?.columns === columns && previous.head === head && previous.tail === tail) return "";
  const back = unstyle(tail) ? `${moveUp(rowsBelow)}\r${moveRight(column)}` : "";
  const start = previous ? drawHead(frame, previous) : head;
  return (start + tail).replaceAll("\n", "\r\n") + back;
}

/** Moves or erases, as a spinner does. It is captured, so that `split` keeps it. */
const COMMAND = /(\x1b\[[\d;]*[A-HJK])/;

interface Place {
  /** As if the row never wrapped. */
  column: number;
  /** How many rows hold text, from the cursor's own down. */
  depth: number;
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

/** Follows the cursor through other code's output, so that the output can go on where it stopped. */
export class CursorTracker {
  private place: Place = { column: 0, depth: 0 };
  /** Whether all above the cursor is permanent, so that no move up can be a redrawing. */
  private isSettled = true;

  follow(text: string): void {
    // Every second part is a command.
    this.place = text.split(COMMAND).reduce(
      (before, part, index) => index % 2 ? obey(before, part) : print(before, part),
      this.place,
    );
  }

  /** The bytes that must precede `text`, so that it cannot draw over what is permanent. */
  roomFor(text: string): string {
    return this.isSettled ? "\r\n".repeat(rowsClimbed(text)) : "";
  }

  /** Notes what kind of text was printed. A log is permanent, while all else may be drawn over. */
  settle(text: string, mayBeLog: boolean): void {
    if (leavesMark(text)) this.isSettled = mayBeLog && !this.place.depth && !COMMAND.test(text);
  }

  /** How far down the first empty row is. A row that the cursor has moved into is taken as used. */
  #rowsToLeave(): number {
    const { column, depth } = this.place;
    return column ? depth || 1 : depth;
  }

  /** The bytes that lead from the cursor to an empty row under all output. */
  leave(columns: number): string {
    // Where no output is known of, a child process may still have left the cursor anywhere. As in
    // zsh, a row of spaces then wraps unless the cursor is at the start of one.
    return "\r\n".repeat(this.#rowsToLeave()) || " ".repeat(columns) + "\r\x1b[K";
  }

  /** The bytes that lead back from there, for `text` to go on where output stopped. */
  goBack(columns: number, text: string): string {
    const { column } = this.place;
    // No move leads past the last column, so text that goes on from a full row starts the next.
    const isFull = column > 0 && column % columns === 0;
    const goesOn = isFull && !/^([\r\n]|\x1b\[[\d;?]*[A-Khl])/.test(text);
    return moveUp(this.#rowsToLeave() - (goesOn ? 1 : 0)) + moveRight(column % columns);
  }
}
