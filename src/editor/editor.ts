// Edits one line: joins the edit state to a screen, and to the callbacks that help while typing.

import { type Offer, type Soon, whenReady } from "../completion.ts";
import { messageOf } from "../errors.ts";
import { english, type Say } from "../messages.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { escape } from "../text.ts";
import { clip } from "../width.ts";
import { boundName, firstKeyLength, type Keys, lend, startsChord } from "./bindings.ts";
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
} from "./menu.ts";
import { textOf } from "./motions.ts";
import { type Size, sizeOf } from "./painter.ts";
import type { Prompt, Screen } from "./screen.ts";
import { applyKey, createState, editName, type EditState, insert, rewrite } from "./state.ts";
import { LONG_LINE, type View, visibleText, wholeText } from "./view.ts";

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
  /** The first prompt and the one for further lines. It is asked at each paint. */
  prompts(): [first: string, further: string];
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

/** The dim text after the cursor and, if Right accepts it, the state that follows. */
interface Ghost {
  text: string;
  accepted?: EditState;
}

/** The inline style's completions for the text before the cursor, once they have come. */
interface Inline {
  before: string;
  offer?: Offer;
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
  /** Whether a key's handler is still at work. */
  let isBusy = false;

  const textLength = () => state.before.length + state.after.length;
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
    const { name } = key;
    if (name === "ctrl-c") return end("interrupt");
    if (name === "end-of-input") return end("end");
    if (isOverflowing) {
      isOverflowing = name !== "enter";
      return;
    }
    notice = "";
    // A paste is never part of a chord, which would lose it.
    if (name === "paste" || name === "overflow") chord = "";
    dispatch(name === "text" ? firstKeyOf(key) : key);
  }

  /** Typed text comes in runs. A character that is bound, or ends a chord, is a key by itself. */
  function firstKeyOf(key: Key): Key {
    const { text = "" } = key;
    if (!chord && !boundNames.length) return key;
    const isBound = (name: string) =>
      chord !== "" || boundNames.includes(name) || startsChord(boundNames, name);
    const length = firstKeyLength(text, isBound);
    if (length < text.length) screen.putBack({ name: "text", text: text.slice(length) });
    return { name: "text", text: text.slice(0, length) };
  }

  /** Gives a key to its handler, to a chord or to the editor. */
  function dispatch(key: Key): void {
    const earlier = chord;
    const name = earlier + boundName(key);
    chord = "";
    if (boundNames.includes(name)) callHandler(keys[name]);
    else if (name === "ctrl-x" || startsChord(boundNames, name)) chord = name + " ";
    else act(earlier ? { name } : key);
  }

  function callHandler(handler: Keys[string]): void {
    lastLine = undefined;
    const { line, outcome } = lend(state, (print) => screen.safeOutput(host, print));
    const apply = () => {
      if (ending) return;
      const { line, isSubmitted } = outcome();
      state = rewrite(state, line);
      if (isSubmitted) enter();
    };
    const work = attempt(() => whenReady(handler(line), apply));
    if (!(work instanceof Promise)) return;
    isBusy = true;
    work.catch(showError).then(() => {
      isBusy = false;
      screen.resume();
    });
  }

  function act(key: Key): void {
    const { name, text = "" } = key;
    if (name === "ctrl-d" && !textLength()) return end("end");
    if (name === "overflow" || textLength() + text.length > MAX_LINE) return refuse(key);
    if (name === "text" && lastLine !== undefined) lastLine += text;
    else if (name !== "enter") lastLine = undefined;

    const { overlay } = state;
    const taken = applyMenuKey(state, key, completion.ignoreCase) ?? acceptGhost(key);
    state = taken ?? applyKey(state, key, history());
    if (taken) return;
    if (name === "enter") enter();
    else if (name === "tab") complete();
    else if (name === "ctrl-l") screen.clearScreen();
    else if (name === "ctrl-z") suspend();
    else if ("offer" in overlay && (name === "text" || name === "backspace")) narrow(overlay.offer);
  }

  function acceptGhost(key: Key): EditState | undefined {
    const accepted = editName(key) === "right" ? ghost().accepted : undefined;
    return accepted && { ...accepted, last: undefined };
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
  function refuse({ name }: Key): void {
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

  function suspend(): void {
    const { terminal } = screen;
    if (!terminal.suspend) return;
    const resume = screen.hold(true);
    attempt(() => terminal.suspend?.());
    resume();
  }

  /** Asks for completions. A late answer is used only if it is still wanted. */
  function ask(isWanted: () => boolean, use: (offer: Offer) => void): void {
    const answer = attempt(() => options.complete?.(state.before));
    if (!answer) return;
    if (!(answer instanceof Promise)) return use(answer);
    const later = (settle: () => void) => {
      if (ending || !isWanted()) return;
      settle();
      screen.repaint();
    };
    answer.then(
      (offer) => later(() => use(offer)),
      (error) => later(() => showError(error)),
    );
  }

  function complete(): void {
    const asked = state;
    ask(() => state === asked, (offer) => {
      const { length } = offer.items;
      if (!length) return;
      if (length === 1 || completion.style === "inline") state = accept(state, offer);
      else showChoices(offer);
    });
  }

  function showChoices(offer: Offer): void {
    state = extend(state, offer, completion.ignoreCase);
    if (completion.style !== "list") {
      state = { ...state, overlay: { kind: "menu", offer, selected: -1 } };
      return;
    }
    const rows = attempt(() => listRows(offer, completion, sizeOf(output).columns, say));
    if (rows) output?.write(rows.join("\r\n") + "\r\n");
  }

  /** Keeps a menu open while its word is changed, for as long as something matches. */
  function narrow(old: Offer): void {
    const closed = state;
    const asked: EditState = { ...closed, overlay: { kind: "old-menu", offer: old, selected: -1 } };
    state = asked;
    ask(() => state === asked, (offer) => {
      const isOpen = offer.start === old.start && offer.items.length > 0;
      state = isOpen ? { ...closed, overlay: { kind: "menu", offer, selected: -1 } } : closed;
    });
  }

  function inlineGhost(): Ghost | undefined {
    const { before } = state;
    if (!before || completion.style !== "inline") return undefined;
    if (inline?.before !== before) {
      const asked: Inline = { before };
      inline = asked;
      ask(() => inline === asked, (offer) => asked.offer = offer);
    }
    const { offer } = inline;
    if (!offer) return undefined;
    const text = remainder(offer, state);
    return text ? { text, accepted: accept(state, offer) } : undefined;
  }

  function historyGhost(): Ghost | undefined {
    const { before, recall } = state;
    if (!before || recall) return undefined;
    const entry = history().findLast((line) =>
      line.length > before.length && line.startsWith(before)
    );
    if (!entry) return undefined;
    const rest = entry.slice(before.length);
    const firstLine = rest.slice(0, LONG_LINE).replace(/\n[^]*/, " …");
    return { text: escape(firstLine), accepted: insert(state, rest) };
  }

  function hintGhost(): Ghost {
    const text = hint && attempt(() => hint(state.before));
    return { text: text || "" };
  }

  function ghost(): Ghost {
    const { after, overlay } = state;
    if (after || overlay.kind !== "none" || textLength() > LONG_LINE) return { text: "" };
    return inlineGhost() ?? historyGhost() ?? hintGhost();
  }

  function lineView(): View {
    const [prompt, continuation] = options.prompts();
    if (isSecret) return { prompt, continuation, before: "", after: "" };
    const { before, after } = state;
    const highlighted = highlight && textLength() <= LONG_LINE
      ? attempt(() => highlight(before + after))
      : undefined;
    return { prompt, continuation, before, after, highlighted };
  }

  function view(size: Size): string {
    const { overlay } = state;
    const shown = { ...lineView(), ghost: ghost().text };
    if (overlay.kind === "search") {
      const query = escape(overlay.query);
      shown.prompt = overlay.isFailed
        ? say("(failed reverse-i-search)`{query}': ", { query })
        : say("(reverse-i-search)`{query}': ", { query });
    }
    // Half the window is always left to the line.
    const height = Math.max(1, Math.floor((size.rows - 1) / 2));
    const { columns } = size;
    const rows = attempt(() =>
      "offer" in overlay
        ? menuRows(overlay.offer, overlay.selected, completion, { columns, rows: height }, say)
        : options.below?.(textOf(state), { columns, rows: height })
    );
    shown.below = rows ?? [];
    // When rows under the cursor wrap anew, xterm.js moves the cursor and tmux does not.
    shown.isCursorParked = Boolean(options.below);
    if (notice) shown.below.push(clip("✗ " + escape(notice), columns - 1));
    return visibleText(shown, size);
  }

  function parting(): string {
    const answer = ending === "line" ? options.answer?.(textOf(state)) : undefined;
    const line = lineView();
    const text = wholeText(answer === undefined ? line : { ...line, before: answer, after: "" });
    return ending === "interrupt" ? text + "^C" : text;
  }

  const prompt: Prompt = { host, output, textLength, isBusy: () => isBusy, press, view, parting };
  signal?.addEventListener("abort", stop);
  screen.open(prompt);
}
