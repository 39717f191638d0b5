// The edit state and the table of keys that change it. Nothing here knows a terminal.

import type { Key } from "./keys.ts";
import type { Menu } from "./menu.ts";

/** The text on each side of the cursor. Typing then never copies what is already there. */
export interface Line {
  before: string;
  after: string;
}

type Overlay =
  | { kind: "none" }
  | ({ kind: "menu" } & Menu)
  | { kind: "search"; query: string; match: number; isFailed: boolean; draft: Line };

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
  overlay: Overlay;
  /** The last change, for undo. */
  change: Change | undefined;
  /** Killed text, newest first. */
  kills: readonly string[];
  /** Whether the last key killed or yanked: the next kill joins it, or Alt-Y replaces it. */
  last: "kill" | "yank" | undefined;
  /** While Up and Down show a history entry: which, and what was typed. */
  recall: { index: number; draft: Line; change: Change | undefined } | undefined;
}

type History = readonly string[];
type Edit = (state: EditState, history: History) => EditState;

const KILLS_KEPT = 10;
/** As in readline, typing is undone in runs of about this many characters. */
const UNDO_RUN = 20;

export function createState(text = "", kills: readonly string[] = []): EditState {
  const nothing = { change: undefined, last: undefined, recall: undefined };
  return { before: text, after: "", overlay: { kind: "none" }, kills, ...nothing };
}

export function textOf({ before, after }: Line): string {
  return before + after;
}

let segmenter: Intl.Segmenter | undefined;
/** A multiple of a flag's four units, so that a run of flags keeps its pairs. */
const NEARBY = 256;

/** The grapheme around `index`, as a start and an end. */
function graphemeAt(text: string, index: number): [number, number] {
  if (!/[^\0-\x7f]/.test(text.slice(Math.max(0, index - 1), index + 2))) return [index, index + 1];
  segmenter ??= new Intl.Segmenter();
  // Segmenting a whole long line is quadratic on Node 20.
  const from = Math.max(0, index - NEARBY);
  const near = text.slice(from, index + NEARBY);
  const found = segmenter.segment(near).containing(index - from)!;
  return [from + found.index, from + found.index + found.segment.length];
}

function previousGrapheme({ before }: Line): number {
  const near = before.slice(-NEARBY);
  return near ? before.length - near.length + graphemeAt(near, near.length - 1)[0] : 0;
}

function nextGrapheme({ before, after }: Line): number {
  return before.length + (after ? graphemeAt(after, 0)[1] : 0);
}

/** Steps back from `index` while characters pass the test, and likewise forward. */
function skipBack(text: string, index: number, passes: (character: string) => boolean): number {
  while (index > 0) {
    const size = text.codePointAt(index - 2)! > 0xffff ? 2 : 1;
    if (!passes(text.slice(index - size, index))) break;
    index -= size;
  }
  return index;
}

function skipForward(text: string, index: number, passes: (character: string) => boolean): number {
  for (const character of text.slice(index)) {
    if (!passes(character)) break;
    index += character.length;
  }
  return index;
}

let wordPattern: RegExp | undefined;

/** A variation selector is a mark, but it belongs to its emoji. */
const isWord = (character: string) =>
  (wordPattern ??= new RegExp("(?![\ufe0f\u20e3])[\\p{L}\\p{N}\\p{M}]", "u")).test(character);
const isNotWord = (character: string) => !isWord(character);
const isBlank = (character: string) => /\s/.test(character);
const isNotBlank = (character: string) => !isBlank(character);

function wordStart({ before }: Line): number {
  return skipBack(before, skipBack(before, before.length, isNotWord), isWord);
}

function wordEnd({ before, after }: Line): number {
  return before.length + skipForward(after, skipForward(after, 0, isNotWord), isWord);
}

function blankWordStart({ before }: Line): number {
  return skipBack(before, skipBack(before, before.length, isBlank), isNotBlank);
}

function lineStart({ before }: Line): number {
  return before.lastIndexOf("\n") + 1;
}

function lineEnd({ before, after }: Line): number {
  return before.length + (after + "\n").indexOf("\n");
}

function moveTo(state: EditState, index: number): EditState {
  const text = textOf(state);
  return { ...state, before: text.slice(0, index), after: text.slice(index) };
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
  const continues = (isTyped || text.length === 1) && !removed && last?.removed === "" &&
    last.start + last.length === start && last.length < UNDO_RUN;
  const change = continues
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

function erase(state: EditState, index: number): EditState {
  const cursor = state.before.length;
  return replace(state, Math.min(cursor, index), Math.max(cursor, index), "");
}

function kill(state: EditState, index: number): EditState {
  const erased = erase(state, index);
  if (erased === state) return state;
  const text = erased.change!.removed;
  const [newest, ...older] = state.last === "kill" ? state.kills : ["", ...state.kills];
  const joined = index < state.before.length ? text + newest : newest + text;
  return { ...erased, kills: [joined, ...older].slice(0, KILLS_KEPT) };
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

function transpose(state: EditState): EditState {
  const between = lineEnd(state) === state.before.length
    ? moveTo(state, previousGrapheme(state))
    : state;
  const [start, end] = [previousGrapheme(between), nextGrapheme(between)];
  const [left, right] = [
    between.before.slice(start),
    textOf(between).slice(between.before.length, end),
  ];
  if (!left || (left + right).includes("\n")) return state;
  const swapped = replace(state, start, end, right + left);
  return { ...swapped, change: { ...swapped.change!, cursor: between.before.length } };
}

/** Another line altogether, with nothing to undo. */
function withLine(state: EditState, before: string, after = ""): EditState {
  return { ...state, before, after, change: undefined, recall: undefined };
}

/** Shows the next entry, older or newer, that starts with what was typed; past the newest, that. */
function recall(state: EditState, history: History, step: 1 | -1): EditState {
  const { before, after, change } = state;
  const origin = state.recall ?? { index: history.length, draft: { before, after }, change };
  const [prefix, shown] = [textOf(origin.draft), textOf(state)];
  // A change of mode may have brought a shorter history.
  const start = Math.min(origin.index, history.length);
  for (let index = start + step; index >= 0 && index < history.length; index += step) {
    const entry = history[index];
    if (entry === shown || !entry.startsWith(prefix)) continue;
    return { ...withLine(state, entry), recall: { ...origin, index } };
  }
  return step < 0 ? state : { ...state, ...origin.draft, change: origin.change, recall: undefined };
}

/** Moves to the line above or below, at the same place, or from the outermost into history. */
function moveVertically(state: EditState, history: History, step: 1 | -1): EditState {
  const [start, end, text] = [lineStart(state), lineEnd(state), textOf(state)];
  if (step < 0 ? start === 0 : end === text.length) return recall(state, history, step);
  const other = moveTo(state, step < 0 ? start - 1 : end + 1);
  const index = Math.min(lineStart(other) + state.before.length - start, lineEnd(other));
  return moveTo(state, index < text.length ? graphemeAt(text, index)[0] : index);
}

/** Looks for `query` in history, from an entry backwards. */
function search(state: EditState, history: History, query: string, from: number): EditState {
  const earlier = state.overlay.kind === "search" ? state.overlay : undefined;
  const draft = earlier?.draft ?? { before: state.before, after: state.after };
  const overlay = { kind: "search", query, match: history.length, isFailed: false, draft } as const;
  if (!query) return { ...(earlier ? withLine(state, draft.before, draft.after) : state), overlay };
  const isRepeat = (entry: string) => query === earlier?.query && entry === textOf(state);
  for (let match = Math.min(from, history.length - 1); match >= 0; match--) {
    const index = history[match].lastIndexOf(query);
    if (index < 0 || isRepeat(history[match])) continue;
    return { ...moveTo(withLine(state, history[match]), index), overlay: { ...overlay, match } };
  }
  return { ...state, overlay: { ...overlay, match: earlier?.match ?? from, isFailed: true } };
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
  "backspace": (state) => erase(state, previousGrapheme(state)),
  "delete": (state) => erase(state, nextGrapheme(state)),
  "ctrl-k": (state) => kill(state, lineEnd(state) + Number(state.after[0] === "\n")),
  "ctrl-u": (state) => kill(state, lineStart(state)),
  "ctrl-w": (state) => kill(state, blankWordStart(state)),
  "alt-d": (state) => kill(state, wordEnd(state)),
  "alt-backspace": (state) => kill(state, wordStart(state)),
  "ctrl-y": (state) => insert(state, state.kills[0] ?? ""),
  "alt-y": yankOlder,
  "ctrl-t": transpose,
  "ctrl-_": undo,
  "alt-enter": (state) => insert(state, "\n"),
  "ctrl-r": (state, history) => search(state, history, "", history.length),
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
};

/** The name under which a key's edit is listed. */
export function editName(key: Key): string {
  return synonyms[key.name] ?? key.name;
}

/** The keys of Ctrl-R. Any other ends the search and then acts on what was found. */
function applySearchKey(state: EditState, key: Key, history: History): EditState | undefined {
  if (state.overlay.kind !== "search") return undefined;
  const { query, match, draft } = state.overlay;
  if (key.text) return search(state, history, query + key.text, match);
  if (key.name === "ctrl-r") return search(state, history, query, match - 1);
  if (key.name === "backspace") {
    const shorter = query.slice(0, previousGrapheme({ before: query, after: "" }));
    return search(state, history, shorter, history.length);
  }
  if (key.name !== "ctrl-g") return undefined;
  return { ...withLine(state, draft.before, draft.after), overlay: { kind: "none" } };
}

export function applyKey(state: EditState, key: Key, history: History): EditState {
  const searched = applySearchKey(state, key, history);
  if (searched) return searched;
  const name = editName(key);
  const start: EditState = { ...state, overlay: { kind: "none" } };
  const next = key.text
    ? insert(start, key.text, name === "text")
    : edits[name]?.(start, history) ?? start;
  const hasYanked = name === "ctrl-y" || (name === "alt-y" && state.last === "yank");
  return { ...next, last: hasYanked ? "yank" : next.kills === state.kills ? undefined : "kill" };
}
