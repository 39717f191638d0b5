// Edits one line: joins the edit state to the keys, the live region, the completion menu and the author's callbacks.

import {
  type Completion,
  type Matching,
  type MaybePromise,
  type Offer,
  toCompletion,
  valueOf,
  whenReady,
} from "../completion.ts";
import { english, type Say } from "../messages.ts";
import type { Host, Output } from "../runtime/host.ts";
import {
  cite,
  clip,
  DIM,
  endStyles,
  escape,
  glyphs,
  INVERSE,
  keepColors,
  messageOf,
  pad,
  style,
  unstyle,
  width,
} from "../text.ts";
import { BINDABLE_KEY, isTooLong, type Key, MAX_LINE, tooLong } from "./decode.ts";
import type { HistoryOptions } from "./history.ts";
import { type Keyboard, type KeyReader, PASTE_MODE } from "./keyboard.ts";
import { CURSOR, type Size, sizeOf, windowStart } from "./layout.ts";
import { type LiveRegion, type Prompt, regionOf } from "./region.ts";
import {
  applyKey,
  createState,
  cutAt,
  editName,
  type EditState,
  graphemeStart,
  insert,
  type Line,
  type Menu,
  replace,
  rewrite,
  type Search,
  textOf,
} from "./state.ts";

/** The line that a key's handler may change. The change is made when the handler has ended. */
export interface KeyLine {
  /** All that is typed. */
  text: string;
  /** An index in `text`. If only `text` is changed, the cursor goes to its end. */
  cursor: number;
  /** Whether the completion menu is showing. */
  readonly isMenuOpen: boolean;
  /** Enters the line, as Enter does. */
  submit(): void;
  /** Completes the word at the cursor, as Tab does. */
  complete(): void;
  /** Lets the key have its built-in effect as well. */
  passOn(): void;
  /** Gives the terminal to `print`, until it returns or its promise settles. */
  safeOutput<Result>(print: () => Result): Result;
}

/** Handlers by key, such as `"ctrl-o"`, or by chord, such as `"ctrl-x ctrl-e"`. */
export type Keys = Record<string, (line: KeyLine) => unknown>;

/** Throws if a name is that of no key, or could never be reached. */
export function checkKeys(keys: Keys = {}): void {
  const names = Object.keys(keys);
  for (const name of names) {
    const unknown = name.split(" ").find((part) => !BINDABLE_KEY.test(part));
    if (unknown !== undefined) {
      throw new TypeError(`${cite(unknown)} is no key that can be bound, as "ctrl-o" or "f2" is`);
    }
    if (startsChord(names, name)) {
      throw new TypeError(`${cite(name)} is bound by itself and as the start of a chord`);
    }
  }
}

function startsChord(names: readonly string[], name: string): boolean {
  return names.some((other) => other.startsWith(name + " "));
}

/** The first key in a run of typed text: a bound character, or all up to the next one. */
function firstKeyIn(text: string, isBound: (name: string) => boolean) {
  let length = 0;
  for (const character of text) {
    const name = character === " " ? "space" : character;
    if (!isBound(name)) length += character.length;
    else if (length) break;
    else return { name, text: character };
  }
  return { name: "text", text: text.slice(0, length) };
}

/** What a handler has asked to follow it. */
type Sequel = "submit" | "complete" | "passOn";

/**
 * Calls a handler with a copy of a line, so that one that throws has changed nothing.
 * `apply` gets what it has made of the line.
 */
function callHandler(
  handler: Keys[string],
  original: EditState,
  safeOutput: KeyLine["safeOutput"],
  apply: (line: Line, sequels: Set<Sequel>) => void,
): MaybePromise<void> {
  let cursor: number | undefined;
  const sequels = new Set<Sequel>();
  const line: KeyLine = {
    text: textOf(original),
    get cursor() {
      return cursor ?? original.before.length;
    },
    set cursor(index) {
      cursor = index;
    },
    isMenuOpen: Boolean(original.menu),
    submit: () => void sequels.add("submit"),
    complete: () => void sequels.add("complete"),
    passOn: () => void sequels.add("passOn"),
    safeOutput,
  };
  return whenReady(handler(line), () => {
    const text = String(line.text);
    cursor ??= text === textOf(original) ? original.before.length : text.length;
    apply(cutAt(text, graphemeStart(text, Math.max(0, Math.floor(cursor) || 0))), sequels);
  });
}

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

function accept(state: EditState, offer: Offer, index = 0): EditState {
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
function extend(state: EditState, offer: Offer, ignoreCase?: boolean): EditState {
  const prefix = commonPrefix(offer, ignoreCase);
  if (prefix.length <= offer.word.length || !continues(prefix, offer.word)) return state;
  const text = offer.spell(prefix, false);
  if (text === state.before.slice(offer.start)) return state;
  return replace(state, offer.start, state.before.length, text);
}

/** What the first item would add to the line, for the inline style. */
function remainder(offer: Offer, { before }: Line): string {
  const { word, items } = offer;
  if (!word || !items.length || !continues(valueOf(items[0]), word)) return "";
  return spelling(offer, 0).slice(before.length - offer.start);
}

/** How far each key moves the selection in a menu. */
const STEPS: Record<string, number> = { "tab": 1, "down": 1, "shift-tab": -1, "up": -1 };

export function moveSelection(selected: number, step: number, count: number): number {
  return selected < 0 && step < 0 ? count - 1 : (selected + step + count) % count;
}

function withMenu(state: EditState, offer: Offer, more?: Partial<Menu>): EditState {
  return { ...state, menu: { offer, selected: -1, ...more } };
}

/** The keys of an open menu. Any other acts as usual. */
function applyMenuKey(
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
  if (step) {
    return withMenu(state, offer, { selected: moveSelection(selected, step, offer.items.length) });
  }
  const accepts = selected >= 0 && (key.name === "enter" || key.name === "shift-right");
  return accepts ? accept(state, offer, selected) : undefined;
}

function escaped(item: string | Completion): Completion {
  const { value, description, more } = toCompletion(item);
  return { value: escape(value), description: description && escape(description), more };
}

/** The rows that fit: the items around the selected one, and a count if there are others. */
function menuRows(
  { items, word }: Offer,
  selected: number,
  { format, max = 10 }: CompletionOptions,
  { columns, rows: height }: Size,
  say: Say,
): string[] {
  const allFit = items.length <= Math.min(max, height);
  const count = Math.max(1, allFit ? items.length : Math.min(max, height - 1));
  const first = windowStart(selected, count, items.length);
  const shown = items.slice(first, first + count).map(escaped);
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
function listRows(
  { items, word }: Offer,
  options: CompletionOptions,
  columns: number,
  say: Say,
): string[] {
  const { format, max = 100 } = options;
  const usualLabel = ({ value, description }: Completion) =>
    description ? `${value} ${style(DIM, `(${description})`)}` : value;
  // No more than this can fit, since an item and its gap take at least three cells.
  const candidates = items.slice(0, max * Math.ceil(columns / 3)).map(escaped);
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

/** The first prompt, and the one that starts each further line. */
type Prompts = [first: string, further: string];

/** Longer lines get no colour, suggestion or hint, since each would read all of it at every key. */
const LONG_LINE = 4096;

/** A prompt that cannot move the cursor, and whose colours end with it. */
function contained(prompt: string): string {
  return prompt.replace(/[\0\r]/g, "") + endStyles(prompt);
}

/** Puts the cursor into coloured text, after `count` units of the text itself. */
function withCursor(colored: string, count: number): string {
  let index = 0;
  for (const glyph of glyphs(colored)) {
    if (count <= 0) break;
    index += glyph.length;
    if (glyph[0] !== "\x1b") count -= glyph.length;
  }
  return colored.slice(0, index) + CURSOR + colored.slice(index);
}

/** All of a line. Colours that would change the text itself are not used. */
function wholeText(line: Line, [first, further]: Prompts, colored?: string | false): string {
  const head = escape(line.before, "\n\t");
  const tail = escape(line.after, "\n\t");
  const isFaithful = colored && unstyle(colored) === head + tail;
  const text = isFaithful ? withCursor(colored, head.length) : head + CURSOR + tail;
  return contained(first) + text.replaceAll("\n", () => "\n" + contained(further));
}

/** The part of a long line that is near the cursor: enough to fill the window. */
function nearText(
  { before, after }: Line,
  [first, further]: Prompts,
  { columns, rows }: Size,
): string {
  const reach = columns * Math.max(rows, Math.ceil(LONG_LINE / columns));
  // The cut moves in large steps and falls at the start of a row, so that the rows stay put.
  let start = Math.max(0, Math.floor(before.length / reach) - 1) * reach;
  if (start > 0) {
    const lineStart = before.lastIndexOf("\n", start) + 1;
    const prompt = (lineStart ? further : first).split("\n").at(-1)!;
    start -= (start - lineStart + width(prompt)) % columns;
  }
  const near = { before: before.slice(start), after: after.slice(0, reach) };
  return wholeText(near, [start > 0 ? "" : first, further]);
}

/** The editor's settings, which `shell`, `readLine` and the question `text` all take. */
export interface EditorOptions {
  /** How lines are remembered, or an array of them that is added to. */
  history?: HistoryOptions | (string[] & NoHistoryOptions) | undefined;
  /** How completions are shown. */
  completion?: CompletionOptions | undefined;
  /** The program's own keys. */
  keys?: Keys | undefined;
  /** Dim text after the line. A shell's default: the arguments still missing. */
  hint?: ((line: string) => string | undefined) | false | undefined;
  /** The line with colours added. A shell's default: by the definitions. */
  highlight?: ((line: string) => string) | false | undefined;
  /** A row under the prompt. It is redrawn with it, and never left in the scrollback. */
  status?: ((line: string) => string | undefined) | undefined;
  /** With `false`, nothing is suggested from history, so the hint always shows. */
  suggest?: boolean | undefined;
}

/** @internal Lets a program read `history.file` whichever kind it has. */
type NoHistoryOptions = { [Name in "file" | "limit" | "perMode"]?: undefined };

/** What to read, and how. */
export interface EditRequest {
  /** The author's settings. Its `history` has become the entries below. */
  options?: EditorOptions;
  host: Host;
  /** Default: English. */
  say?: Say | undefined;
  /** Ends the reading. */
  signal?: AbortSignal | undefined;
  /** Where it stands. Default: the host's. */
  region?: LiveRegion | undefined;
  /** It is asked at each paint. */
  prompts(): Prompts;
  /** The text to start with. */
  text?: string | undefined;
  history?(): readonly string[];
  /** Completes the text before the cursor. */
  complete?(before: string): MaybePromise<Offer>;
  /**
   * Whether Enter must add a line to the text, not end it. If it has just added one, and nothing but
   * typing has followed, `lastLine` is what was typed.
   */
  isOpen?(text: string, lastLine?: string): boolean;
  /** Keeps the text out of the kill ring. What this makes of it is shown in its place. */
  conceal?: ((text: string) => string) | undefined;
  /** Rows to show under the line. If they hold a `CURSOR`, the cursor stands there. */
  below?(line: string, room: Size): string[];
  /** Asked at Enter, while keys wait. It gives nothing to end the line, or the text to go on with. */
  check?(line: string): Promise<string | undefined>;
  /** What stays on the screen in place of the prompt and the line. */
  finalText?(entry: Entry): string;
}

/** How reading a line ended. `stop` is the doing of a signal. */
export interface Entry {
  kind: "line" | "end" | "interrupt" | "stop";
  text: string;
}

/** Dim text after the cursor, and the state that follows if Right accepts it. */
interface Suggestion {
  text: string;
  accepted: EditState;
}

/** The inline style's completions for the text before the cursor, once they have come. */
interface Inline {
  before: string;
  offer?: Offer;
}

function historySuggestion(state: EditState, history: readonly string[]): Suggestion | undefined {
  const { before, recall } = state;
  if (recall) return undefined;
  const entry = history.findLast((line) => line.length > before.length && line.startsWith(before));
  if (!entry) return undefined;
  const rest = entry.slice(before.length);
  const firstLine = rest.slice(0, LONG_LINE).replace(/\n[^]*/, " …");
  return { text: escape(firstLine), accepted: insert(state, rest) };
}

function searchPrompt({ query, isFailed }: Search, say: Say): string {
  const values = { query: escape(query) };
  if (isFailed) return say("(failed reverse-i-search)`{query}': ", values);
  return say("(reverse-i-search)`{query}': ", values);
}

/** Reads a line. With no `output` nothing is drawn. */
export function edit(
  keyboard: Keyboard,
  output: Output | undefined,
  request: EditRequest,
  done: (entry: Entry) => void,
): void {
  const { host, signal, conceal, region = regionOf(host), say = english } = request;
  const { completion = {}, keys = {}, hint, highlight, status, suggest } = request.options ?? {};
  const { terminal } = keyboard;
  const boundNames = Object.keys(keys);
  let state = createState(request.text, conceal ? [] : keyboard.kills);
  let ending: Entry["kind"] | undefined;
  /** A message under the line, until the next key. */
  let notice = "";
  /** A line has outgrown the limit: the rest of it, up to Enter, must not become a line itself. */
  let isOverflowing = false;
  /** What was typed since Enter added a line, until any other edit. */
  let lastLine: string | undefined;
  let inline: Inline | undefined;
  /** The keys of a chord that has begun, each with a space after it. */
  let chord = "";
  let awaited: Promise<void> | undefined;

  const textLength = () => state.before.length + state.after.length;
  const isStill = (earlier: EditState) => () => state === earlier;
  const history = () => request.history?.() ?? [];
  const stop = () => end("stop");

  function end(kind: Entry["kind"]): void {
    if (ending) return;
    ending = kind;
    signal?.removeEventListener("abort", stop);
    if (!conceal) keyboard.kills = state.kills;
    region.close(prompt);
    done({ kind, text: textOf(state) });
  }

  function press(key: Key, isRepeat?: boolean): void {
    const { name, text = "" } = key;
    // No handler can keep a person from leaving.
    if (name === "ctrl-c" && (isRepeat || reader.isBusy || isOverflowing)) return end("interrupt");
    if (name === "end-of-input") return end("end");
    if (isOverflowing) {
      isOverflowing = name !== "enter";
      return;
    }
    notice = "";
    // A paste is never part of a chord, which would lose it.
    if (name === "paste" || name === "overflow") chord = "";
    if (name !== "text" || !(chord || boundNames.length)) return dispatch(key);
    // Typed text comes in runs. A character that is bound, or ends a chord, is a key by itself.
    const first = firstKeyIn(
      text,
      (name) => chord !== "" || boundNames.includes(name) || startsChord(boundNames, name),
    );
    if (first.text !== text) keyboard.putBack({ name, text: text.slice(first.text.length) });
    dispatch(first);
  }

  /** Gives a key to its handler, to a chord or to the editor. */
  function dispatch(key: Key): void {
    const earlier = chord;
    const isExactBound = key.exactName &&
      boundNames.some((one) => `${one} `.startsWith(`${earlier}${key.exactName} `));
    const name = earlier + (isExactBound ? key.exactName : key.name);
    const usual = earlier && key.name !== "ctrl-c" ? { name } : key;
    chord = "";
    if (boundNames.includes(name)) handle(keys[name], usual);
    else if (name === "ctrl-x" || startsChord(boundNames, name)) chord = name + " ";
    else act(usual);
  }

  function handle(handler: Keys[string], key: Key): void {
    lastLine = undefined;
    const apply = (line: Line, sequels: Set<Sequel>) => {
      if (ending) return;
      state = rewrite(state, line);
      if (sequels.has("complete")) act({ name: "tab" });
      if (sequels.has("submit")) enter();
      else if (sequels.has("passOn")) act(key);
    };
    waitFor(
      attempt(() =>
        callHandler(handler, state, (print) => keyboard.safeOutput(region, print), apply)
      ),
    );
  }

  /** Keeps the keys waiting until the author's code has finished. */
  function waitFor(work: MaybePromise<void>): void {
    if (!work) return;
    awaited = work;
    reader.isBusy = true;
    work.catch(showError).then(() => {
      // A handler that has submitted its line has set off a check, which goes on.
      reader.isBusy = awaited !== work;
      keyboard.resume();
    });
  }

  function act(key: Key): void {
    const { name, text = "" } = key;
    if (name === "ctrl-c") return end("interrupt");
    if (name === "ctrl-d" && !textLength()) return end("end");
    if (name === "overflow" || textLength() + text.length > MAX_LINE) return refuse(name);
    if (name === "text" && lastLine !== undefined) lastLine += text;
    else if (name !== "enter") lastLine = undefined;

    const { menu } = state;
    const accepted = editName(key) === "right" ? suggestion()?.accepted : undefined;
    const taken = accepted
      ? { ...accepted, last: undefined }
      : applyMenuKey(state, key, completion.ignoreCase);
    state = taken ?? applyKey(state, key, history());
    if (taken) return;
    if (name === "enter") enter();
    else if (name === "tab") ask(isStill(state), complete);
    else if (name === "ctrl-l") region.clearScreen();
    else if (name === "ctrl-z") attempt(suspend);
    else if (menu && (name === "text" || name === "backspace")) narrow(menu.offer);
  }

  function suspend(): void {
    if (terminal.suspend) keyboard.safeOutput(region, () => void terminal.suspend?.(), "keep text");
  }

  /** Calls the author's code. An error there costs that one piece of help, and is shown. */
  function attempt<Result>(call: () => Result): Result | undefined {
    try {
      return call();
    } catch (error) {
      showError(error);
    }
  }

  function showError(error: unknown): void {
    notice = messageOf(error);
  }

  /** Refuses a key that would take the line past its limit. */
  function refuse(name: string): void {
    lastLine = undefined;
    if (name !== "text") {
      notice = say("the paste would make the line longer than 16 MiB");
      return;
    }
    notice = tooLong(say);
    isOverflowing = true;
    state = createState("", state.kills);
  }

  function enter(): void {
    const text = textOf(state);
    if (isTooLong(text)) return showError(tooLong(say));
    const isOpen = attempt(() => Boolean(request.isOpen?.(text, lastLine)));
    lastLine = isOpen ? "" : undefined;
    if (isOpen) state = insert({ ...state, before: text, after: "" }, "\n");
    if (isOpen !== false) return;
    if (!request.check) return end("line");
    waitFor(
      request.check(text).then((kept) => {
        if (kept === undefined) end("line");
        else state = rewrite(state, kept === text ? state : createState(kept));
      }),
    );
  }

  /** Asks for completions. A late answer is used only if it is still wanted. */
  function ask(isWanted: () => boolean, use: (offer: Offer) => void): void {
    const answer = attempt(() => request.complete?.(state.before));
    if (!answer) return;
    if (!(answer instanceof Promise)) return use(answer);
    const ifFresh = <Value>(settle: (value: Value) => void) => (value: Value) => {
      if (ending || !isWanted()) return;
      settle(value);
      region.repaint();
    };
    answer.then(ifFresh(use), ifFresh(showError));
  }

  function complete(offer: Offer): void {
    const { length } = offer.items;
    if (!length) return;
    if (length === 1 || completion.style === "inline") state = accept(state, offer);
    else showChoices(offer);
  }

  function showChoices(offer: Offer): void {
    state = extend(state, offer, completion.ignoreCase);
    if (completion.style !== "list") {
      state = withMenu(state, offer);
      return;
    }
    const rows = attempt(() => listRows(offer, completion, sizeOf(output).columns, say));
    if (rows) output?.write(rows.join("\r\n") + "\r\n");
  }

  /** Keeps a menu open while its word is changed, for as long as something matches. */
  function narrow(old: Offer): void {
    const closed = state;
    state = withMenu(closed, old, { isOld: true });
    ask(isStill(state), (offer) => {
      state = offer.start === old.start && offer.items.length ? withMenu(closed, offer) : closed;
    });
  }

  function inlineSuggestion(): Suggestion | undefined {
    if (completion.style !== "inline") return undefined;
    if (inline?.before !== state.before) {
      const asked: Inline = { before: state.before };
      inline = asked;
      ask(() => inline === asked, (offer) => asked.offer = offer);
    }
    const { offer } = inline;
    const text = offer && remainder(offer, state);
    return text ? { text, accepted: accept(state, offer) } : undefined;
  }

  function hasRoomForDimText(): boolean {
    return !state.after && !state.menu && !state.search && textLength() <= LONG_LINE;
  }

  function suggestion(): Suggestion | undefined {
    if (!state.before || !hasRoomForDimText()) return undefined;
    return inlineSuggestion() ??
      (suggest === false ? undefined : historySuggestion(state, history()));
  }

  function dimText(): string {
    if (!hasRoomForDimText()) return "";
    const text = suggestion()?.text ?? (hint && attempt(() => hint(state.before)));
    return text ? style(DIM, escape(unstyle(text))) : "";
  }

  /** A line after its prompts, with its colours and the cursor. */
  function lineText(line: Line, prompts: Prompts): string {
    if (conceal) {
      return wholeText({ before: conceal(line.before), after: conceal(line.after) }, prompts);
    }
    const isColored = highlight && textLength() <= LONG_LINE;
    return wholeText(line, prompts, isColored && attempt(() => highlight(textOf(state))));
  }

  function rowsBelow({ columns, rows }: Size): string[] | undefined {
    // Half the window is always left to the line.
    const room = { columns, rows: Math.max(1, Math.floor((rows - 1) / 2)) };
    const { menu } = state;
    if (menu) return menuRows(menu.offer, menu.selected, completion, room, say);
    return request.below?.(textOf(state), room);
  }

  function currentPrompts(): Prompts {
    return attempt(request.prompts) ?? ["> ", "... "];
  }

  function view(size: Size): string {
    const [first, further] = currentPrompts();
    const prompts: Prompts = [state.search ? searchPrompt(state.search, say) : first, further];
    const isLong = !conceal && textLength() > LONG_LINE;
    const line = (isLong ? nearText(state, prompts, size) : lineText(state, prompts)) + dimText();
    const below = attempt(() => rowsBelow(size)) ?? [];
    const statusText = attempt(() => status?.(textOf(state)));
    const notes = [notice && "✗ " + escape(notice), statusText && keepColors(String(statusText))];
    return [
      below.join().includes(CURSOR) ? line.replace(CURSOR, "") : line,
      ...below,
      ...notes.flatMap((note) => note ? clip(note, size.columns - 1) : []),
    ].join("\n");
  }

  function finalText(): string {
    const own = ending && request.finalText?.({ kind: ending, text: textOf(state) });
    const text = own ?? lineText(state, currentPrompts()).replace(CURSOR, "");
    return ending === "interrupt" && !own ? text + "^C" : text;
  }

  const reader: KeyReader = { host, region, isBusy: false, press };
  const listen = () => keyboard.listen(reader);
  const prompt: Prompt = {
    host,
    terminal,
    output,
    modes: PASTE_MODE,
    textLength,
    view,
    finalText,
    listen,
  };
  signal?.addEventListener("abort", stop);
  region.open(prompt);
}
