// Lays text out in rows, and works out the bytes that take the screen from one frame to the next.
// The terminal does the wrapping and is never asked where its cursor is.

import { RESET } from "../text.ts";
import { cells, glyphs, unstyle, width } from "../width.ts";

/** Stands in a text where the cursor is. */
export const CURSOR = "\0";

export interface Size {
  columns: number;
  rows: number;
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
  const endLine = () => isCursorNext && (column >= columns ? put(" ", 1) : put("", 0));

  for (const glyph of glyphs(text)) {
    if (glyph === "\n") {
      endLine();
      row.text += glyph;
      breakRow();
    } else if (glyph === "\t") {
      do put(" ", 1); while (column % TAB_STOP && column < columns);
    } else if (glyph >= " " && cells(glyph)) {
      put(glyph, cells(glyph));
    } else {
      row.text += glyph;
      if (glyph === CURSOR) [isCursorNext, cursor.pen] = [true, pen];
      else if (/^\x1b\[.*m$/.test(glyph)) pen = /^\x1b\[0?m/.test(glyph) ? "" : pen + glyph;
    }
  }
  endLine();
  breakRow();
  return { rows, cursor };
}

/** The frame for a text with a `CURSOR` in it. If it is too tall, the rows around the cursor. */
export function layout(text: string, { columns, rows: height }: Size): Frame {
  const { rows, cursor } = toRows(text, columns);
  const top = Math.max(0, Math.min(cursor.row - (height >> 1), rows.length - height));
  const shown = rows.slice(top, top + height);
  let visible = shown[0].pen + shown.map((row) => row.text).join("");
  if (top + height < rows.length) visible = visible.replace(/\n$/, "") + RESET;
  // The mark may have been left at the end of a row that is out of view.
  const [tail, head = ""] = visible.split(CURSOR).reverse();
  const row = cursor.row - top;
  return { head, tail, ...cursor, row, rowsBelow: shown.length - 1 - row, columns };
}

export function move(count: number, direction: "A" | "C"): string {
  return count > 0 ? `\x1b[${count}${direction}` : "";
}

/** Clears a frame, and leaves the cursor where it began. */
export function erase(frame: Frame, columns: number): string {
  let { row } = frame;
  if (columns !== frame.columns) {
    // The terminal has wrapped the frame anew. A cursor at the end stays on a full row.
    const isAtEnd = /^(\n|$)/.test(unstyle(frame.tail));
    const { rows, cursor } = toRows(frame.head + (isAtEnd ? "" : CURSOR + frame.tail), columns);
    row = isAtEnd ? rows.length - 1 : cursor.row;
  }
  // Clearing down from the top left corner would make tmux copy the screen into its history.
  return `${move(row, "A")}\r\x1b[C\x1b[J\r\x1b[K`;
}

/** Moves to a new row unless the cursor is at the start of one, as zsh does before its prompt. */
export function freshRow(columns: number): string {
  return " ".repeat(columns) + "\r\x1b[K";
}

/** Whether text that is written later still joins the glyph before it, or needs a new row. */
function mayBeAppended(head: string, added: string): boolean {
  const [first = " "] = unstyle(added);
  return !added.includes("\n") && !head.endsWith("\u200d") && first.length === 1 &&
    width(first) > 0;
}

/** Draws a frame in place of the one before. Text added at the cursor is only appended. */
export function draw(frame: Frame, previous: Frame | undefined): string {
  const { head, tail, column, rowsBelow } = frame;
  let text = (previous ? erase(previous, frame.columns) : "") + head;
  if (previous?.columns === frame.columns && head.startsWith(previous.head)) {
    const added = head.slice(previous.head.length);
    if (!added && tail === previous.tail) return "";
    const stale = unstyle(previous.tail);
    // At the start of a row, clearing would cut the row off from the one that wraps into it.
    const isClear = !stale || (stale === " " && Boolean(unstyle(added)));
    if (mayBeAppended(previous.head, added) && (isClear || previous.column > 0)) {
      text = (isClear ? "" : "\x1b[J") + previous.pen + added;
    }
  }
  const back = unstyle(tail) && `${move(rowsBelow, "A")}\r${move(column, "C")}`;
  return (text + tail).replaceAll("\n", "\r\n") + back;
}
