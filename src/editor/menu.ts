// What Tab does to the edit state, and the rows that show its choices.

import {
  type Completion,
  type Completions,
  type Matching,
  type Offer,
  toCompletion,
  valueOf,
} from "../completion.ts";
import type { Say } from "../messages.ts";
import { DIM, escape, INVERSE, style } from "../text.ts";
import { clip, pad, width } from "../width.ts";
import type { Key } from "./keys.ts";
import type { Line } from "./motions.ts";
import { type Size, windowStart } from "./painter.ts";
import { editName, type EditState, replace } from "./state.ts";

// As a method, it may be given a function that names narrower types.
/** @internal */
interface Formatter {
  format(item: Completion, place: { index: number; selected: boolean; word: string }): string;
}

/** How completions are shown. */
export interface CompletionOptions extends Matching {
  /** Default: `"menu"`. */
  style?: "menu" | "list" | "inline" | undefined;
  /** The most rows to show. Default: 10 for a menu, 100 for a list. */
  max?: number | undefined;
  /** Draws one item, whose text is already escaped. */
  format?: Formatter["format"] | undefined;
}

/** The text that takes the place of the word for an item. */
function spelling({ spell, items }: Offer, index: number): string {
  const { value, more } = toCompletion(items[index]);
  return spell(value, !more);
}

export function accept(state: EditState, offer: Offer, index = 0): EditState {
  const { before, after } = state;
  const item = toCompletion(offer.items[index]);
  const text = spelling(offer, index);
  // Step over a closing quote and a space that are there already.
  const quote = /^["']/.test(after) && !item.more && text.endsWith(after[0]) ? 1 : 0;
  const space = !item.more && after[quote] === " " ? 1 : 0;
  const end = before.length + quote + space;
  const next = replace(state, offer.start, end, item.more ? text : text + " ");
  return { ...next, menu: undefined };
}

function commonPrefix({ items, word }: Offer, ignoreCase?: boolean): string {
  const fold = (text = "") => ignoreCase ? text.toLowerCase() : text;
  let prefix = valueOf(items[0]);
  for (let index = 1; index < items.length && prefix.length > word.length; index++) {
    const value = valueOf(items[index]);
    if (value.startsWith(prefix)) continue;
    let end = 0;
    while (end < prefix.length && fold(prefix[end]) === fold(value[end])) end++;
    prefix = prefix.slice(0, end);
  }
  // Two emoji may share their first half.
  return prefix.replace(/[\ud800-\udbff]$/, "");
}

/** Not every match does: a fuzzy one may start with other letters. */
function continues(value: string, word: string): boolean {
  return value.toLowerCase().startsWith(word.toLowerCase());
}

/** Inserts as much as all the items share. */
export function extend(state: EditState, offer: Offer, ignoreCase?: boolean): EditState {
  const prefix = commonPrefix(offer, ignoreCase);
  if (prefix.length <= offer.word.length || !continues(prefix, offer.word)) return state;
  const text = offer.spell(prefix, false);
  if (text === state.before.slice(offer.start)) return state;
  return replace(state, offer.start, state.before.length, text);
}

/** What the first item would add to the line, for the inline style. */
export function remainder(offer: Offer, { before }: Line): string {
  const { word, items } = offer;
  if (!word || !items.length || !continues(valueOf(items[0]), word)) return "";
  return spelling(offer, 0).slice(before.length - offer.start);
}

/** How far each key moves the selection in a menu. */
const STEPS: Record<string, number> = { "tab": 1, "down": 1, "shift-tab": -1, "up": -1 };

export function moveSelection(selected: number, step: number, count: number): number {
  return selected < 0 && step < 0 ? count - 1 : (selected + step + count) % count;
}

export function withMenu(state: EditState, offer: Offer, selected = -1, isOld = false): EditState {
  return { ...state, menu: { offer, selected, isOld } };
}

/** The keys of an open menu. Any other acts as usual. */
export function applyMenuKey(
  state: EditState,
  key: Key,
  ignoreCase?: boolean,
): EditState | undefined {
  const { menu } = state;
  if (!menu || menu.isOld) return undefined;
  const { offer, selected } = menu;
  if (key.name === "tab" && selected < 0) {
    // Typing may have narrowed the menu to one item, or to items that share more.
    const completed = offer.items.length === 1
      ? accept(state, offer)
      : extend(state, offer, ignoreCase);
    if (completed !== state) return completed;
  }
  const step = STEPS[editName(key)];
  if (step) return withMenu(state, offer, moveSelection(selected, step, offer.items.length));
  const accepts = selected >= 0 && (key.name === "enter" || key.name === "shift-right");
  return accepts ? accept(state, offer, selected) : undefined;
}

/** Makes a text safe to show. */
type Clean = (text: string) => string;

function escaped(item: string | Completion, clean: Clean): Completion {
  const { value, description, more } = toCompletion(item);
  return { value: clean(value), description: description && clean(description), more };
}

interface Listing {
  items: Completions;
  word: string;
  clean?: Clean;
}

/** The rows that fit: the items around the selected one, and a count if there are others. */
export function menuRows(
  { items, word, clean = escape }: Listing,
  selected: number,
  { format, max = 10 }: CompletionOptions,
  { columns, rows: height }: Size,
  say: Say,
): string[] {
  const allFit = items.length <= Math.min(max, height);
  const count = Math.max(1, allFit ? items.length : Math.min(max, height - 1));
  const first = windowStart(selected, count, items.length);
  const shown = items.slice(first, first + count).map((item) => escaped(item, clean));
  const widest = Math.max(...shown.map(({ value }) => width(value)));
  const valueWidth = Math.min(widest, Math.floor(columns / 2));
  const rows = shown.map((item, row) => {
    const place = { index: first + row, selected: first + row === selected, word };
    if (format) return format(item, place);
    const { value, description } = item;
    const label = description ? pad(value, valueWidth) : value;
    const marked = place.selected ? "> " + style(INVERSE, label) : "  " + label;
    return description ? `${marked}  ${style(DIM, description)}` : marked;
  });
  if (shown.length < items.length) {
    const range = { first: first + 1, last: first + shown.length, total: items.length };
    rows.push("  " + style(DIM, say("{first}-{last} of {total}", range)));
  }
  return rows.slice(0, height).map((row) => clip(row, columns - 1));
}

/** The items in columns, read downwards. */
export function listRows(
  { items, word }: Listing,
  options: CompletionOptions,
  columns: number,
  say: Say,
): string[] {
  const { format, max = 100 } = options;
  const usualLabel = ({ value, description }: Completion) =>
    description ? `${value} ${style(DIM, `(${description})`)}` : value;
  // No more than this can fit, since an item and its gap take at least three cells.
  const candidates = items.slice(0, max * Math.ceil(columns / 3)).map((item) =>
    escaped(item, escape)
  );
  const labels = candidates.map((item, index) =>
    format?.(item, { index, selected: false, word }) ?? usualLabel(item)
  );
  const cell = labels.reduce((most, label) => Math.max(most, width(label)), 0) + 2;
  const across = Math.max(1, Math.floor(columns / cell));
  const height = Math.min(max, Math.ceil(labels.length / across));
  const rows: string[] = [];
  labels.slice(0, height * across).forEach((label, index) => {
    rows[index % height] = (rows[index % height] ?? "") + pad(label, cell);
  });
  const hidden = items.length - height * across;
  if (hidden > 0) rows.push(style(DIM, say("and {count} more", { count: hidden })));
  return rows.map((row) => row.trimEnd());
}
