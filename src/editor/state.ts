// The line being edited, and the keys that change it. Nothing here knows a terminal.

import type { Offer } from "../completion.ts";
import { canSegment } from "../runtime/host.ts";
import { glyphs } from "../text.ts";
import type { Key } from "./decode.ts";

/** The text on each side of the cursor. Typing then never copies what is already there. */
export interface Line {
  before: string;
  after: string;
}

export function textOf({ before, after }: Line): string {
  return before + after;
}

export function cutAt(text: string, cursor: number): Line {
  return { before: text.slice(0, cursor), after: text.slice(cursor) };
}

let segmenter: Intl.Segmenter | undefined;
/** A multiple of a flag's four units, so that a run of flags keeps its pairs. */
const NEARBY = 256;

function graphemesOf(text: string): string[] {
  if (!canSegment()) return glyphs(text);
  segmenter ??= new Intl.Segmenter();
  return [...segmenter.segment(text)].map(({ segment }) => segment);
}

/** The grapheme around `index`. */
function graphemeAt(text: string, index: number): { start: number; end: number } {
  const isAmongAscii = !/[^\0-\x7f]/.test(text.slice(Math.max(0, index - 1), index + 2));
  if (isAmongAscii) return { start: index, end: index + 1 };
  // Segmenting a whole long line is quadratic on Node 20.
  let start = Math.max(0, index - NEARBY);
  for (const grapheme of graphemesOf(text.slice(start, index + NEARBY))) {
    if (start + grapheme.length > index) return { start, end: start + grapheme.length };
    start += grapheme.length;
  }
  return { start, end: start };
}

/** The last place up to `index` where the cursor may stand. */
export function graphemeStart(text: string, index: number): number {
  return index < text.length ? graphemeAt(text, index).start : text.length;
}

function previousGrapheme({ before }: Line): number {
  if (!before) return 0;
  const near = before.slice(-NEARBY);
  return before.length - near.length + graphemeAt(near, near.length - 1).start;
}

function nextGrapheme({ before, after }: Line): number {
  return before.length + (after ? graphemeAt(after, 0).end : 0);
}

function* backwards(text: string): Generator<string> {
  for (let end = text.length; end > 0;) {
    const size = text.codePointAt(end - 2)! > 0xffff ? 2 : 1;
    yield text.slice(end - size, end);
    end -= size;
  }
}

/** A variation selector is a mark, but it belongs to its emoji. */
const LETTER = "(?![\ufe0f\u20e3])[\\p{L}\\p{N}\\p{M}]";

/** How far it is to the far end of the next word, which is made of what `letter` matches. */
function pastWord(characters: Iterable<string>, letter = new RegExp(LETTER, "u")): number {
  let distance = 0;
  let isInWord = false;
  for (const character of characters) {
    if (letter.test(character)) isInWord = true;
    else if (isInWord) break;
    distance += character.length;
  }
  return distance;
}

function wordStart({ before }: Line): number {
  return before.length - pastWord(backwards(before));
}

function wordEnd({ before, after }: Line): number {
  return before.length + pastWord(after);
}

/** The start of a word that only a blank ends. */
function blankWordStart({ before }: Line): number {
  return before.length - pastWord(backwards(before), /\S/);
}

function lineStart({ before }: Line): number {
  return before.lastIndexOf("\n") + 1;
}

function lineEnd({ before, after }: Line): number {
  return before.length + (after + "\n").indexOf("\n");
}

/** Ctrl-R. `match` is the entry that is shown, and `draft` the line that it covers. */
export interface Search {
  query: string;
  match: number;
  isFailed?: boolean;
  draft: Line;
}

/** Completions under the line. */
export interface Menu {
  offer: Offer;
  /** It is -1 until the user picks. */
  selected: number;
  /** The word has been changed since. The menu is only shown, until new completions come. */
  isOld?: boolean;
}

/** `length` units at `start` took the place of `removed`. */
interface Change {
  start: number;
  length: number;
  removed: string;
  /** Where undoing it leaves the cursor. */
  cursor: number;
  earlier: Change | undefined;
}

export interface EditState extends Line {
  /** At most one of these two is open. Each closes at a key that is not its own. */
  menu?: Menu;
  search?: Search;
  /** The last change, for undo. */
  change?: Change;
  /** Killed text, newest first. */
  kills: readonly string[];
  /** Whether the last key killed or yanked: the next kill joins it, or Alt-Y replaces it. */
  last?: "kill" | "yank";
  /** While Up and Down show a history entry: which, and the state before. Any edit ends that. */
  recall?: { index: number; draft: EditState };
}

type History = readonly string[];
type Edit = (state: EditState, history: History) => EditState;

const KILLS_KEPT = 10;
/** As in readline, typing is undone in runs of about this many characters. */
const UNDO_RUN = 20;

export function createState(text = "", kills: readonly string[] = []): EditState {
  return { before: text, after: "", kills };
}

function withNothingOpen(state: EditState): EditState {
  return { ...state, menu: undefined, search: undefined };
}

function moveTo(state: EditState, index: number): EditState {
  return { ...state, ...cutAt(textOf(state), index) };
}

/** Whether typing at `index` would carry on a run of typing that has room for more. */
function isOpenRun({ start, length, removed }: Change, index: number): boolean {
  return !removed && start + length === index && length < UNDO_RUN;
}

/** Puts `text` in place of a range, with the cursor after it. Every edit comes through here. */
export function replace(
  state: EditState,
  start: number,
  end: number,
  text: string,
  isTyped = false,
): EditState {
  if (start === end && !text) return state;
  const cursor = state.before.length;
  const { before, after } = start === cursor ? state : moveTo(state, start);
  const removed = after.slice(0, end - start);
  const last = state.change;
  const isTyping = !removed && (isTyped || text.length === 1);
  const change = isTyping && last && isOpenRun(last, start)
    ? { ...last, length: last.length + text.length }
    : { start, length: text.length, removed, cursor: end, earlier: last };
  return {
    ...state,
    before: before + text,
    after: after.slice(end - start),
    change,
    recall: undefined,
  };
}

export function insert(state: EditState, text: string, isTyped = false): EditState {
  return replace(state, state.before.length, state.before.length, text, isTyped);
}

/** Puts another text in place of the whole line, as one change that can be undone. */
export function rewrite(state: EditState, line: Line): EditState {
  const old = textOf(state);
  const text = textOf(line);
  if (text === old && line.before === state.before) return state;
  const changed = text === old ? state : replace(state, 0, old.length, text);
  return { ...withNothingOpen(changed), ...line, last: undefined };
}

function erase(state: EditState, index: number): EditState {
  const cursor = state.before.length;
  return replace(state, Math.min(cursor, index), Math.max(cursor, index), "");
}

/** From Hebrew to the scripts of South-East Asia, each sign of a syllable is typed by itself. */
const SYLLABLE_SIGN = /[\u0590-\u109f\u1700-\u1aaf\u1b00-\u1cff\ua800-\uabff]/;

function eraseBackwards(state: EditState): EditState {
  const { before } = state;
  return erase(
    state,
    SYLLABLE_SIGN.test(before.slice(-1)) ? before.length - 1 : previousGrapheme(state),
  );
}

function kill(state: EditState, index: number): EditState {
  const erased = erase(state, index);
  if (erased === state) return state;
  const text = erased.change!.removed;
  const [newest, ...older] = state.last === "kill" ? state.kills : ["", ...state.kills];
  const joined = index < state.before.length ? text + newest : newest + text;
  return { ...erased, kills: [joined, ...older].slice(0, KILLS_KEPT) };
}

/** At the end of a line this takes the line break, and so joins the next. */
function killToLineEnd(state: EditState): EditState {
  return kill(state, lineEnd(state) + (state.after[0] === "\n" ? 1 : 0));
}

function yankOlder(state: EditState): EditState {
  if (state.last !== "yank" || !state.kills.length) return state;
  const [yanked, ...older] = state.kills;
  const kills = [...older, yanked];
  const cursor = state.before.length;
  return { ...replace(state, cursor - yanked.length, cursor, kills[0]), kills };
}

function undo(state: EditState): EditState {
  if (!state.change) return state;
  const { start, length, removed, cursor, earlier } = state.change;
  return { ...moveTo(replace(state, start, start + length, removed), cursor), change: earlier };
}

/** Swaps the graphemes around the cursor or, at the end of a line, the last two. */
function transpose(state: EditState): EditState {
  const between = lineEnd(state) === state.before.length
    ? moveTo(state, previousGrapheme(state))
    : state;
  const start = previousGrapheme(between);
  const end = nextGrapheme(between);
  const left = between.before.slice(start);
  const right = textOf(between).slice(between.before.length, end);
  if (!left || (left + right).includes("\n")) return state;
  const swapped = replace(state, start, end, right + left);
  return { ...swapped, change: { ...swapped.change!, cursor: between.before.length } };
}

/** Another line altogether, with nothing to undo. */
function withLine(state: EditState, { before, after }: Line): EditState {
  return { ...state, before, after, change: undefined, recall: undefined };
}

/** Shows the next entry, older or newer, that starts with what was typed; past the newest, that. */
function recall(state: EditState, history: History, step: 1 | -1): EditState {
  const origin = state.recall ?? { index: history.length, draft: state };
  const prefix = textOf(origin.draft);
  const shown = textOf(state);
  // A change of mode may have brought a shorter history.
  const start = Math.min(origin.index, history.length);
  for (let index = start + step; index >= 0 && index < history.length; index += step) {
    const entry = history[index];
    if (entry === shown || !entry.startsWith(prefix)) continue;
    return { ...withLine(state, { before: entry, after: "" }), recall: { ...origin, index } };
  }
  return step < 0 ? state : origin.draft;
}

/** Moves to the line above or below, at the same place, or from the outermost into history. */
function moveVertically(state: EditState, history: History, step: 1 | -1): EditState {
  const text = textOf(state);
  const inOtherLine = step < 0 ? lineStart(state) - 1 : lineEnd(state) + 1;
  if (inOtherLine < 0 || inOtherLine > text.length) return recall(state, history, step);
  const other = moveTo(state, inOtherLine);
  const offset = state.before.length - lineStart(state);
  const index = Math.min(lineStart(other) + offset, lineEnd(other));
  return moveTo(state, graphemeStart(text, index));
}

function startSearch(state: EditState, history: History): EditState {
  return { ...state, search: { query: "", match: history.length, draft: state } };
}

/** Goes on with the open search: looks for `query` in history, from an entry backwards. */
function find(state: EditState, history: History, query: string, from: number): EditState {
  const earlier = state.search!;
  const { draft } = earlier;
  const found = (line: Line, match: number) => (
    { ...withLine(state, line), search: { query, match, draft } }
  );
  if (!query) return found(draft, history.length);
  for (let match = Math.min(from, history.length - 1); match >= 0; match--) {
    const entry = history[match];
    const index = entry.lastIndexOf(query);
    const isRepeat = query === earlier.query && entry === textOf(state);
    if (index >= 0 && !isRepeat) return found(cutAt(entry, index), match);
  }
  return { ...state, search: { ...earlier, query, isFailed: true } };
}

const edits: Record<string, Edit> = {
  "left": (state) => moveTo(state, previousGrapheme(state)),
  "right": (state) => moveTo(state, nextGrapheme(state)),
  "home": (state) => moveTo(state, lineStart(state)),
  "end": (state) => moveTo(state, lineEnd(state)),
  "alt-b": (state) => moveTo(state, wordStart(state)),
  "alt-f": (state) => moveTo(state, wordEnd(state)),
  "up": (state, history) => moveVertically(state, history, -1),
  "down": (state, history) => moveVertically(state, history, 1),
  "backspace": eraseBackwards,
  "delete": (state) => erase(state, nextGrapheme(state)),
  "ctrl-k": killToLineEnd,
  "ctrl-u": (state) => kill(state, lineStart(state)),
  "ctrl-w": (state) => kill(state, blankWordStart(state)),
  "alt-d": (state) => kill(state, wordEnd(state)),
  "alt-backspace": (state) => kill(state, wordStart(state)),
  "ctrl-y": (state) => insert(state, state.kills[0] ?? ""),
  "alt-y": yankOlder,
  "ctrl-t": transpose,
  "ctrl-_": undo,
  "alt-enter": (state) => insert(state, "\n"),
  "ctrl-r": startSearch,
};

const synonyms: Record<string, string> = {
  "ctrl-b": "left",
  "ctrl-f": "right",
  "ctrl-a": "home",
  "ctrl-e": "end",
  "ctrl-p": "up",
  "ctrl-n": "down",
  "ctrl-d": "delete",
  "ctrl-left": "alt-b",
  "alt-left": "alt-b",
  "ctrl-right": "alt-f",
  "alt-right": "alt-f",
  "ctrl-delete": "alt-d",
  "ctrl-backspace": "alt-backspace",
  "shift-enter": "alt-enter",
  "ctrl-x ctrl-u": "ctrl-_",
};

/** The name under which a key's edit is listed. */
export function editName(key: Key): string {
  return synonyms[key.name] ?? key.name;
}

/** The keys of Ctrl-R. Any other ends the search and then acts on what was found. */
function applySearchKey(state: EditState, key: Key, history: History): EditState | undefined {
  if (!state.search) return undefined;
  const { query, match, draft } = state.search;
  if (key.text) return find(state, history, query + key.text, match);
  if (key.name === "ctrl-r") return find(state, history, query, match - 1);
  if (key.name === "ctrl-g") return withNothingOpen(withLine(state, draft));
  if (key.name !== "backspace") return undefined;
  const shorter = query.slice(0, graphemeStart(query, query.length - 1));
  return find(state, history, shorter, history.length);
}

export function applyKey(state: EditState, key: Key, history: History): EditState {
  const searched = applySearchKey(state, key, history);
  if (searched) return searched;
  const name = editName(key);
  const start = withNothingOpen(state);
  const next = key.text
    ? insert(start, key.text, name === "text")
    : edits[name]?.(start, history) ?? start;
  const hasYanked = name === "ctrl-y" || (name === "alt-y" && state.last === "yank");
  if (hasYanked) return { ...next, last: "yank" };
  return { ...next, last: next.kills === state.kills ? undefined : "kill" };
}
