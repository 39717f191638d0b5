// Edits one line: joins the edit state to a screen, and to the callbacks that help while typing.

import type { Offer, Soon } from "../completion.ts";
import { messageOf } from "../errors.ts";
import { english, type Say } from "../messages.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { DIM, escape, style } from "../text.ts";
import { clip, unstyle } from "../width.ts";
import { boundName, callHandler, firstKeyIn, type Keys, startsChord } from "./bindings.ts";
import type { Key } from "./keys.ts";
import { isTooLong, MAX_LINE, tooLong } from "./lines.ts";
import {
  accept,
  applyMenuKey,
  type CompletionOptions,
  extend,
  listRows,
  menuRows,
  remainder,
  withMenu,
} from "./menu.ts";
import { type Line, textOf } from "./motions.ts";
import { CURSOR, type Size, sizeOf } from "./painter.ts";
import type { Prompt, Screen } from "./screen.ts";
import {
  applyKey,
  createState,
  editName,
  type EditState,
  insert,
  rewrite,
  type Search,
} from "./state.ts";
import { LONG_LINE, nearText, type Prompts, wholeText } from "./view.ts";

/** As much of an `AbortSignal` as it takes to end a reading. */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface EditOptions {
  host: Host;
  /** Default: English. */
  say?: Say | undefined;
  /** Ends the reading. */
  signal?: Signal | undefined;
  /** It is asked at each paint. */
  prompts(): Prompts;
  /** The text to start with. */
  text?: string | undefined;
  history?(): readonly string[];
  /** Completes the text before the cursor. */
  complete?(before: string): Soon<Offer>;
  completion?: CompletionOptions | undefined;
  hint?: ((line: string) => string | undefined) | false | undefined;
  highlight?: ((line: string) => string) | false | undefined;
  /**
   * Whether Enter must add a line to the text, not end it. If it has just added one, and nothing but
   * typing has followed, `lastLine` is what was typed.
   */
  isOpen?(text: string, lastLine?: string): boolean;
  /** Shows nothing of the text, and keeps it out of the kill ring. */
  isSecret?: boolean | undefined;
  /** Keys of the author's or of a question's own. `checkKeys` has passed their names. */
  keys?: Keys | undefined;
  /** Rows to show under the line. */
  below?(line: string, room: Size): string[];
  /** What stays on the screen in place of an entered line. */
  answer?(line: string): string;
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

const HIDE_CURSOR = "\x1b[?25l";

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

/** Reads a line on a screen. With no `output` nothing is drawn. */
export function edit(
  screen: Screen,
  output: Output | undefined,
  options: EditOptions,
  done: (entry: Entry) => void,
): void {
  const { host, signal, completion = {}, hint, highlight, isSecret, keys = {}, say = english } =
    options;
  const boundNames = Object.keys(keys);
  let state = createState(options.text, isSecret ? [] : screen.kills);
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

  const textLength = () => state.before.length + state.after.length;
  const isStill = (earlier: EditState) => () => state === earlier;
  const history = () => options.history?.() ?? [];
  const stop = () => end("stop");

  function end(kind: Entry["kind"]): void {
    if (ending) return;
    ending = kind;
    signal?.removeEventListener("abort", stop);
    if (!isSecret) screen.kills = state.kills;
    screen.close(prompt);
    done({ kind, text: textOf(state) });
  }

  function press(key: Key): void {
    const { name, text = "" } = key;
    if (name === "ctrl-c") return end("interrupt");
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
    if (first.text !== text) screen.putBack({ name, text: text.slice(first.text.length) });
    dispatch(first);
  }

  /** Gives a key to its handler, to a chord or to the editor. */
  function dispatch(key: Key): void {
    const earlier = chord;
    const name = earlier + boundName(key);
    chord = "";
    if (boundNames.includes(name)) handle(keys[name]);
    else if (name === "ctrl-x" || startsChord(boundNames, name)) chord = name + " ";
    else act(earlier ? { name } : key);
  }

  function handle(handler: Keys[string]): void {
    lastLine = undefined;
    const work = attempt(() =>
      callHandler(
        handler,
        state,
        (print) => screen.safeOutput(host, print),
        (line, isSubmitted) => {
          if (ending) return;
          state = rewrite(state, line);
          if (isSubmitted) enter();
        },
      )
    );
    if (!work) return;
    prompt.isBusy = true;
    work.catch(showError).then(() => {
      prompt.isBusy = false;
      screen.resume();
    });
  }

  function act(key: Key): void {
    const { name, text = "" } = key;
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
    else if (name === "ctrl-l") screen.clearScreen();
    else if (name === "ctrl-z") attempt(screen.suspend);
    else if (menu && (name === "text" || name === "backspace")) narrow(menu.offer);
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
    const isOpen = attempt(() => Boolean(options.isOpen?.(text, lastLine)));
    lastLine = isOpen ? "" : undefined;
    if (isOpen) state = insert({ ...state, before: text, after: "" }, "\n");
    else if (isOpen === false) end("line");
  }

  /** Asks for completions. A late answer is used only if it is still wanted. */
  function ask(isWanted: () => boolean, use: (offer: Offer) => void): void {
    const answer = attempt(() => options.complete?.(state.before));
    if (!answer) return;
    if (!(answer instanceof Promise)) return use(answer);
    const ifFresh = <Value>(settle: (value: Value) => void) => (value: Value) => {
      if (ending || !isWanted()) return;
      settle(value);
      screen.repaint();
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
    state = withMenu(closed, old, -1, true);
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
    return inlineSuggestion() ?? historySuggestion(state, history());
  }

  function dimText(): string {
    if (!hasRoomForDimText()) return "";
    const text = suggestion()?.text ?? (hint && attempt(() => hint(state.before)));
    return text ? style(DIM, escape(unstyle(text))) : "";
  }

  /** A line after its prompts, with its colours and the cursor. */
  function lineText(line: Line, prompts: Prompts): string {
    if (isSecret) return wholeText({ before: "", after: "" }, prompts);
    const isColored = highlight && textLength() <= LONG_LINE;
    return wholeText(line, prompts, isColored && attempt(() => highlight(textOf(state))));
  }

  function rowsBelow({ columns, rows }: Size): string[] | undefined {
    // Half the window is always left to the line.
    const room = { columns, rows: Math.max(1, Math.floor((rows - 1) / 2)) };
    const { menu } = state;
    if (menu) return menuRows(menu.offer, menu.selected, completion, room, say);
    return options.below?.(textOf(state), room);
  }

  function view(size: Size): string {
    const [first, further] = options.prompts();
    const prompts: Prompts = [state.search ? searchPrompt(state.search, say) : first, further];
    const isLong = !isSecret && textLength() > LONG_LINE;
    const line = isLong ? nearText(state, prompts, size) : lineText(state, prompts);
    const rows = [line + dimText(), ...attempt(() => rowsBelow(size)) ?? []];
    if (notice) rows.push(clip("✗ " + escape(notice), size.columns - 1));
    const text = rows.join("\n");
    // When rows under the cursor wrap anew, xterm.js moves the cursor and tmux does not. So a
    // question's list has the cursor hidden on an empty row under it.
    return options.below ? `${text.replace(CURSOR, "")}\n${HIDE_CURSOR}${CURSOR}` : text;
  }

  function parting(): string {
    const answer = ending === "line" ? options.answer?.(textOf(state)) : undefined;
    const line = answer === undefined ? state : createState(answer);
    const text = lineText(line, options.prompts()).replace(CURSOR, "");
    return ending === "interrupt" ? text + "^C" : text;
  }

  const prompt: Prompt = { host, output, textLength, isBusy: false, press, view, parting };
  signal?.addEventListener("abort", stop);
  screen.open(prompt);
}
