// Edits one line: joins the edit state to a screen, and to the callbacks that help while typing.

import type { Soon } from "../completion.ts";
import { messageOf } from "../errors.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { escape } from "../text.ts";
import { clip } from "../width.ts";
import type { Key } from "./keys.ts";
import { isTooLong, MAX_LINE, TOO_LONG } from "./lines.ts";
import {
  accept,
  applyMenuKey,
  type CompletionOptions,
  extend,
  listRows,
  menuRows,
  type Offer,
  remainder,
} from "./menu.ts";
import type { Size } from "./painter.ts";
import { type Prompt, type Screen, sizeOf } from "./screen.ts";
import { applyKey, createState, editName, type EditState, insert, textOf } from "./state.ts";
import { LONG_LINE, type View, visibleText, wholeText } from "./view.ts";

/** As much of an `AbortSignal` as it takes to end a reading. */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface EditOptions {
  host: Host;
  /** Ends the reading. */
  signal?: Signal;
  /** The first prompt and the one for further lines. It is asked at each paint. */
  prompts(): [first: string, further: string];
  /** The text to start with. */
  text?: string;
  history?(): readonly string[];
  /** Completes the text before the cursor. */
  complete?(before: string): Soon<Offer>;
  completion?: CompletionOptions;
  hint?: ((line: string) => string | undefined) | false;
  highlight?: ((line: string) => string) | false;
  /** Whether Enter must add a line to the text, not end it. */
  isOpen?(text: string): boolean;
  /** Shows nothing of the text, and keeps it out of the kill ring. */
  isSecret?: boolean;
  /** Lets a question take a key for itself, by returning true. */
  takeKey?(key: Key, line: string): boolean;
  /** Rows to show under the line. */
  below?(line: string, columns: number, height: number): string[];
  /** What stays on the screen in place of an entered line. */
  answer?(line: string): string;
}

/** How reading a line ended. `stop` is the doing of a signal. */
export interface Entry {
  kind: "line" | "end" | "interrupt" | "stop";
  text: string;
}

/** Reads a line on a screen. With no `output` nothing is drawn. */
export function edit(
  screen: Screen,
  output: Output | undefined,
  options: EditOptions,
  done: (entry: Entry) => void,
): void {
  const { host, signal, completion = {}, hint, highlight, isSecret } = options;
  let state = createState(options.text, isSecret ? [] : screen.kills);
  let ending: Entry["kind"] | undefined;
  /** A message under the line, until the next key. */
  let notice = "";
  /** A line has outgrown the limit: the rest of it, up to Enter, must not become a line itself. */
  let isOverflowing = false;
  /** The inline style's completions for the text before the cursor, once they have come. */
  let inline: { before: string; offer?: Offer } | undefined;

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
    const { name, text = "" } = key;
    if (name === "ctrl-c") return end("interrupt");
    if (name === "end-of-input") return end("end");
    if (isOverflowing) return void (isOverflowing = name !== "enter");
    notice = "";
    if (options.takeKey?.(key, textOf(state))) return;
    const inMenu = applyMenuKey(state, key);
    if (inMenu) return void (state = inMenu);
    if (name === "ctrl-d" && !textLength()) return end("end");
    if (name === "overflow" || textLength() + text.length > MAX_LINE) {
      return refuse(name === "text");
    }
    const accepted = editName(key) === "right" && ghost().accepted;
    if (accepted) return void (state = { ...accepted, last: undefined });

    state = applyKey(state, key, history());
    if (name === "enter") enter();
    else if (name === "tab") complete();
    else if (name === "ctrl-l") screen.clearScreen();
    else if (name === "ctrl-z") suspend();
  }

  /** Calls the author's code. An error there costs that one piece of help, and is shown. */
  function attempt<Result>(call: () => Result): Result | undefined {
    try {
      return call();
    } catch (error) {
      notice = messageOf(error);
    }
  }

  function refuse(isTyped: boolean): void {
    notice = isTyped ? TOO_LONG : "the paste would make the line longer than 16 MiB";
    isOverflowing = isTyped;
    if (isTyped) state = createState("", state.kills);
  }

  function enter(): void {
    const text = textOf(state);
    if (isTooLong(text)) notice = TOO_LONG;
    else if (!options.isOpen?.(text)) end("line");
    else state = insert({ ...state, before: text, after: "" }, "\n");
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
    if (!(answer instanceof Promise)) return answer && use(answer);
    const later = (settle: () => void) => {
      if (ending || !isWanted()) return;
      settle();
      screen.repaint();
    };
    answer.then(
      (offer) => later(() => use(offer)),
      (error) => later(() => notice = messageOf(error)),
    );
  }

  function complete(): void {
    const asked = state;
    ask(() => state === asked, (offer) => {
      const { items } = offer;
      if (!items.length) return;
      if (items.length === 1 || completion.style === "inline") {
        return void (state = accept(state, offer));
      }
      state = extend(state, offer, completion.ignoreCase);
      if (completion.style !== "list") {
        state = { ...state, overlay: { kind: "menu", offer, selected: -1 } };
      } else {
        const rows = attempt(() => listRows(offer, completion, sizeOf(output).columns));
        if (rows) output?.write(rows.join("\r\n") + "\r\n");
      }
    });
  }

  function inlineOffer(before: string): Offer | undefined {
    if (inline?.before !== before) {
      const asked: typeof inline = inline = { before };
      ask(() => inline === asked, (offer) => asked.offer = offer);
    }
    return inline.offer;
  }

  /** The dim text after the cursor and, if Right accepts it, the state that follows. */
  function ghost(): { text: string; accepted?: EditState } {
    const { before, after, overlay } = state;
    if (after || overlay.kind !== "none" || textLength() > LONG_LINE) return { text: "" };
    const offer = before && completion.style === "inline" && inlineOffer(before);
    const added = offer && remainder(offer, state);
    if (offer && added) return { text: added, accepted: accept(state, offer) };

    const entry = before && !state.recall &&
      history().findLast((line) => line.length > before.length && line.startsWith(before));
    if (!entry) return { text: attempt(() => hint && hint(before)) || "" };
    const rest = entry.slice(before.length);
    const text = escape(rest.slice(0, LONG_LINE).replace(/\n[^]*/, " …"));
    return { text, accepted: insert(state, rest) };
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
      const failed = overlay.isFailed ? "failed " : "";
      shown.prompt = `(${failed}reverse-i-search)\`${escape(overlay.query)}': `;
    }
    // Half the window is always left to the line.
    const [columns, height] = [size.columns, Math.max(1, size.rows - 1 >> 1)];
    const rows = attempt(() =>
      overlay.kind === "menu"
        ? menuRows(overlay.offer, overlay.selected, completion, columns, height)
        : options.below?.(textOf(state), columns, height)
    );
    shown.below = rows ?? [];
    if (notice) shown.below.push(clip("✗ " + escape(notice), columns - 1));
    return visibleText(shown, size);
  }

  function parting(): string {
    const answer = ending === "line" ? options.answer?.(textOf(state)) : undefined;
    const line = lineView();
    const text = wholeText(answer === undefined ? line : { ...line, before: answer, after: "" });
    return ending === "interrupt" ? text + "^C" : text;
  }

  const prompt: Prompt = { host, output, textLength, press, view, parting };
  signal?.addEventListener("abort", stop);
  screen.open(prompt);
}
