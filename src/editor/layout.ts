// Lays text out in rows, and works out the bytes that take the screen from one frame to the next.
// The terminal does the wrapping and is never asked where its cursor is.

import type { Output } from "../runtime/host.ts";
import { cells, COLOR, endStyles, glyphs, RESET, unstyle, width } from "../text.ts";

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
  let isPastCursor = false;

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
    if (glyph === "\n" && isPastCursor) {
      // When lines under the cursor wrap anew, xterm.js moves the cursor and tmux does not. Neither
      // does for the cursor's own line, so spaces make these rows a part of that.
      endLine();
      row.text += " ".repeat(columns - column);
      breakRow();
    } else if (glyph === "\n") {
      row.text += glyph;
      breakRow();
    } else if (glyph === "\t") {
      do put(" ", 1); while (column % TAB_STOP && column < columns);
    } else if (glyph >= " " && cells(glyph)) {
      put(glyph, cells(glyph));
    } else if (glyph === CURSOR) {
      row.text += glyph;
      isCursorNext = true;
      isPastCursor = true;
      cursor.pen = pen;
    } else {
      row.text += glyph;
      pen = penAfter(pen, glyph);
    }
  }
  endLine();
  // Only a character makes the terminal wrap into the last row.
  if (isPastCursor && !column && rows.length > cursor.row) put(" ", 1);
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
  if (top + height < rows.length) visible += RESET;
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

/** The cursor's row in one line of a frame, if the terminal wraps that at `columns`. */
function rowInLine(head: string, tail: string, columns: number): number {
  // A cursor at the end of a line stays on a full row.
  const isAtEnd = !unstyle(tail);
  if (isAtEnd) return toRows(head, columns).rows.length - 1;
  return toRows(head + CURSOR + tail, columns).cursor.row;
}

/**
 * Clears a frame, and leaves the cursor where it began. After a resize some terminals have wrapped a
 * line anew and some have not, so a move up takes only the rows that it has in both. Backspace takes
 * the others: under reverse wrap-around it goes up within a wrapped line, but never out of it.
 */
export function erase(frame: Frame, columns: number): string {
  if (columns === frame.columns) return moveUp(frame.row) + CLEAR_DOWN;
  const climbs = frame.head.split("\n").reverse().map((line, index) => {
    const [before, after] = [frame.columns, columns]
      .map((count) => rowInLine(line, index ? "" : frame.tail, count));
    if (after <= before) return moveUp(after);
    return `${moveUp(before)}\r\x1b[?45h${"\b".repeat((after - before) * columns)}\x1b[?45l`;
  });
  return climbs.join(moveUp(1)) + CLEAR_DOWN;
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

function countOf(command: string): number {
  return Math.min(parseInt(command.slice(2)) || 1, 999);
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

/** As many styles as are kept of output that never resets them. */
const MOST_STYLES = 16;

/** Follows the cursor through other code's output, so that the output can go on where it stopped. */
export class CursorTracker {
  /** The cursor's line, with the width of each glyph at its first cell. A resize wraps it anew. */
  #cells: number[] = [];
  /** Where in that line the cursor's row starts. */
  #rowStart = 0;
  /** On a full row it equals `#columns`. */
  #column = 0;
  #columns = 0;
  /** How many rows hold text, from the cursor's own down. */
  #depth = 0;
  /** The colours and links in force. */
  #styles: string[] = [];
  /** The glyph before the cursor, if that was printed last. */
  #last: { glyph: string; pen: string } | undefined;
  /** Whether all above the cursor is permanent, so that no move up can be a redrawing. */
  #isSettled = true;

  follow(text: string, columns: number): void {
    this.#resize(columns);
    // Every second part is a command.
    text.split(COMMAND).forEach((part, index) => index % 2 ? this.#obey(part) : this.#print(part));
  }

  #leaveLine(): void {
    this.#cells = [];
    this.#rowStart = 0;
    this.#last = undefined;
  }

  #print(text: string): void {
    const lineStart = text.lastIndexOf("\n") + 1;
    if (lineStart) {
      const ended = text.slice(0, lineStart);
      ended.match(COLOR)?.forEach((style) => this.#addStyle(style));
      this.#depth = Math.max(0, this.#depth - ended.split("\n").length + 1);
      this.#column = 0;
      this.#leaveLine();
    }
    let line = text.slice(lineStart);
    // A mark or a joiner may add to the last glyph, and change its width.
    const last = this.#last?.glyph;
    if (last && glyphs(last + line.slice(0, 4))[0] !== last) {
      this.#column -= cells(last);
      line = last + line;
    }
    for (const glyph of glyphs(line)) this.#put(glyph);
  }

  #addStyle(style: string): void {
    const others = this.#styles.filter((other) => other !== style).slice(-MOST_STYLES);
    this.#styles = /^\x1b\[0?m/.test(style) ? [] : [...others, style];
  }

  #put(glyph: string): void {
    const size = cells(glyph);
    const column = this.#column;
    const lastColumn = this.#columns - 1;
    if (size) {
      if (column + size > this.#columns) {
        this.#rowStart += column;
        this.#column = 0;
        this.#depth--;
      }
      const at = this.#rowStart + this.#column;
      this.#cells[at + size - 1] = 0;
      this.#cells[at] = size;
      this.#column += size;
      this.#depth = Math.max(this.#depth, 1);
      this.#last = { glyph, pen: this.#styles.join("") };
    } else if (glyph === "\r") {
      this.#moveTo(0);
    } else if (glyph === "\b") {
      this.#moveTo(Math.min(column, lastColumn) - 1);
    } else if (glyph === "\t" && column <= lastColumn) {
      this.#moveTo(column + TAB_STOP - column % TAB_STOP);
    } else if (glyph.search(COLOR) === 0) {
      this.#addStyle(glyph);
    }
  }

  #moveTo(column: number): void {
    this.#column = Math.max(0, Math.min(column, this.#columns - 1));
    this.#last = undefined;
  }

  #obey(command: string): void {
    const letter = command.at(-1)!;
    const count = countOf(command);
    if ("EFGH".includes(letter)) this.#moveTo(letter === "G" ? count - 1 : 0);
    if ("CD".includes(letter)) this.#moveTo(this.#column + (letter === "C" ? count : -count));
    if ("ABEFH".includes(letter)) this.#leaveLine();
    if ("AF".includes(letter)) this.#depth += count;
    if ("BE".includes(letter)) this.#depth = Math.max(0, this.#depth - count);
    if ("HJ".includes(letter)) this.#depth = Math.min(this.#depth, 1);
    if (!"JK".includes(letter)) return;
    const kept = count === 2 ? 0 : this.#column;
    if (!kept) this.#leaveLine();
    if (!kept && this.#depth === 1) this.#depth = 0;
    this.#cells.splice(this.#rowStart + kept);
  }

  /** Where each row of the line starts. A wide glyph is never cut in two. */
  #rowStarts(): number[] {
    const starts = [0];
    for (let end = this.#columns; end && end < this.#cells.length; end += this.#columns) {
      if (this.#cells[end - 1] === 2) end--;
      starts.push(end);
    }
    return starts;
  }

  #resize(columns: number): void {
    if (columns === this.#columns) return;
    const at = this.#rowStart + this.#column;
    const countBelow = () => this.#rowStarts().filter((start) => start > this.#rowStart).length;
    this.#depth -= countBelow();
    this.#columns = columns;
    this.#rowStart = this.#rowStarts().findLast((start) => start <= at - (this.#last ? 1 : 0))!;
    this.#column = Math.min(at - this.#rowStart, columns);
    this.#depth += countBelow();
  }

  /** The bytes that must precede `text`, so that it cannot draw over what is permanent. */
  roomFor(text: string): string {
    return this.#isSettled ? "\r\n".repeat(rowsClimbed(text)) : "";
  }

  /** Notes what kind of text was printed. A log is permanent, while all else may be drawn over. */
  settle(text: string, mayBeLog: boolean): void {
    if (leavesMark(text)) this.#isSettled = mayBeLog && !this.#depth && !COMMAND.test(text);
  }

  /** How far down the first empty row is. A row that the cursor has moved into is taken as used. */
  #rowsToLeave(columns: number): number {
    this.#resize(columns);
    return this.#column ? this.#depth || 1 : this.#depth;
  }

  /** The bytes that lead from the cursor to an empty row under all output, with no style on. */
  leave(columns: number): string {
    // Where no output is known of, a child process may still have left the cursor anywhere. As in
    // zsh, a row of spaces then wraps unless the cursor is at the start of one.
    const way = "\r\n".repeat(this.#rowsToLeave(columns)) || " ".repeat(columns) + "\r\x1b[K";
    return endStyles(RESET + this.#styles.join("")) + way;
  }

  /**
   * The bytes that lead back from there. They draw the last glyph again, since no move leads past the
   * end of a full row, or lets a mark join its letter.
   */
  goBack(columns: number): string {
    const up = moveUp(this.#rowsToLeave(columns));
    const pen = this.#styles.join("");
    const { glyph, pen: glyphPen } = this.#last ?? { glyph: "", pen };
    const restyle = pen === glyphPen ? "" : endStyles(glyphPen) + pen;
    return up + moveRight(this.#column - width(glyph)) + glyphPen + glyph + restyle;
  }
}
