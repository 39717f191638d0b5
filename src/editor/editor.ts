// Edits one line: joins the edit state to a screen, and to the callbacks that help while typing.

import type { Soon } from "../completion.ts";
import { messageOf } from "../errors.ts";
import type { Host, Output } from "../runtime/interfaces.ts";
import { clip, escape } from "../text.ts";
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

export interface EditOptions {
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

export class Editor implements Prompt {
  readonly host: Host;
  readonly output: Output | undefined;
  readonly #screen: Screen;
  readonly #options: EditOptions;
  readonly #done: (entry: Entry) => void;
  #state: EditState;
  #ending: Entry["kind"] | undefined;
  /** A message under the line, until the next key. */
  #notice = "";
  /** A line has outgrown the limit: the rest of it, up to Enter, must not become a line itself. */
  #isOverflowing = false;
  /** The inline style's completions for the text before the cursor, once they have come. */
  #inline: { before: string; offer?: Offer } | undefined;

  constructor(
    screen: Screen,
    host: Host,
    output: Output | undefined,
    options: EditOptions,
    done: (entry: Entry) => void,
  ) {
    this.host = host;
    this.output = output;
    this.#screen = screen;
    this.#options = options;
    this.#done = done;
    this.#state = createState(options.text, options.isSecret ? [] : screen.kills);
  }

  get length(): number {
    return this.#state.before.length + this.#state.after.length;
  }

  end(kind: Entry["kind"]): void {
    if (this.#ending) return;
    this.#ending = kind;
    if (!this.#options.isSecret) this.#screen.kills = this.#state.kills;
    this.#screen.close(this);
    this.#done({ kind, text: textOf(this.#state) });
  }

  press(key: Key): void {
    if (key.name === "ctrl-c") return this.end("interrupt");
    if (key.name === "end-of-input") return this.end("end");
    if (this.#isOverflowing) return void (this.#isOverflowing = key.name !== "enter");
    this.#notice = "";
    if (this.#options.takeKey?.(key, textOf(this.#state))) return;
    const inMenu = applyMenuKey(this.#state, key);
    if (inMenu) return void (this.#state = inMenu);
    if (key.name === "ctrl-d" && !this.length) return this.end("end");
    if (key.name === "overflow" || this.length + (key.text?.length ?? 0) > MAX_LINE) {
      return this.#refuse(key.name === "text");
    }
    if (editName(key) === "right" && this.#acceptGhost()) return;

    this.#state = applyKey(this.#state, key, this.#history);
    if (key.name === "enter") this.#enter();
    else if (key.name === "tab") this.#complete();
    else if (key.name === "ctrl-l") this.#screen.clearScreen();
    else if (key.name === "ctrl-z") this.#suspend();
  }

  get #history(): readonly string[] {
    return this.#options.history?.() ?? [];
  }

  /** Calls the author's code. An error there costs that one piece of help, and is shown. */
  #attempt<Result>(call: () => Result): Result | undefined {
    try {
      return call();
    } catch (error) {
      this.#notice = messageOf(error);
    }
  }

  #refuse(isTyped: boolean): void {
    this.#notice = isTyped ? TOO_LONG : "the paste would make the line longer than 16 MiB";
    this.#isOverflowing = isTyped;
    if (isTyped) this.#state = createState("", this.#state.kills);
  }

  #enter(): void {
    const text = textOf(this.#state);
    if (isTooLong(text)) this.#notice = TOO_LONG;
    else if (!this.#options.isOpen?.(text)) this.end("line");
    else this.#state = insert({ ...this.#state, before: text, after: "" }, "\n");
  }

  #suspend(): void {
    const { terminal } = this.#screen;
    if (!terminal.suspend) return;
    const resume = this.#screen.hold(true);
    this.#attempt(() => terminal.suspend?.());
    resume();
  }

  /** Asks for completions. A late answer is used only if it is still wanted. */
  #ask(isWanted: () => boolean, use: (offer: Offer) => void): void {
    const answer = this.#attempt(() => this.#options.complete?.(this.#state.before));
    if (!(answer instanceof Promise)) return answer && use(answer);
    const later = (settle: () => void) => {
      if (this.#ending || !isWanted()) return;
      settle();
      this.#screen.repaint();
    };
    answer.then(
      (offer) => later(() => use(offer)),
      (error) => later(() => this.#notice = messageOf(error)),
    );
  }

  #complete(): void {
    const asked = this.#state;
    const { completion = {} } = this.#options;
    this.#ask(() => this.#state === asked, (offer) => {
      const { items } = offer;
      if (!items.length) return;
      if (completion.style === "inline") return void (this.#state = accept(asked, offer));
      this.#state = extend(asked, offer, completion);
      if (items.length === 1) return;
      if (completion.style !== "list") {
        this.#state = { ...this.#state, overlay: { kind: "menu", offer, selected: -1 } };
      } else {
        const rows = this.#attempt(() => listRows(offer, completion, sizeOf(this.output).columns));
        if (rows) this.output?.write(rows.join("\r\n") + "\r\n");
      }
    });
  }

  #inlineOffer(): Offer | undefined {
    if (this.#options.completion?.style !== "inline") return undefined;
    const { before } = this.#state;
    if (this.#inline?.before !== before) {
      const inline: { before: string; offer?: Offer } = this.#inline = { before };
      this.#ask(() => this.#inline === inline, (offer) => inline.offer = offer);
    }
    return this.#inline.offer;
  }

  /** The dim text after the cursor and, if Right accepts it, the state that follows. */
  #ghost(): { text: string; accepted?: EditState } {
    const state = this.#state;
    const { before, after, overlay } = state;
    if (after || overlay.kind !== "none" || this.length > LONG_LINE) return { text: "" };
    const { hint } = this.#options;
    const offer = before ? this.#inlineOffer() : undefined;
    const inline = offer && remainder(offer, state);
    if (offer && inline) return { text: inline, accepted: accept(state, offer) };

    const entry = before && !state.recall &&
      this.#history.findLast((line) => line.length > before.length && line.startsWith(before));
    if (!entry) return { text: this.#attempt(() => hint && hint(before)) || "" };
    const rest = entry.slice(before.length);
    const text = escape(rest.slice(0, LONG_LINE).replace(/\n[^]*/, " …"));
    return { text, accepted: insert(state, rest) };
  }

  #acceptGhost(): boolean {
    const { accepted } = this.#ghost();
    if (accepted) this.#state = { ...accepted, last: undefined };
    return Boolean(accepted);
  }

  #view(): View {
    const { prompts, highlight, isSecret } = this.#options;
    const [prompt, continuation] = prompts();
    if (isSecret) return { prompt, continuation, before: "", after: "" };
    const { before, after } = this.#state;
    const highlighted = highlight && this.length <= LONG_LINE
      ? this.#attempt(() => highlight(before + after))
      : undefined;
    return { prompt, continuation, before, after, highlighted };
  }

  view(size: Size): string {
    const { completion = {}, below } = this.#options;
    const { overlay } = this.#state;
    const view = { ...this.#view(), ghost: this.#ghost().text };
    if (overlay.kind === "search") {
      view.prompt = `(${overlay.isFailed ? "failed " : ""}reverse-i-search)\`${
        escape(overlay.query)
      }': `;
    }
    // Half the window is always left to the line.
    const [columns, height] = [size.columns, Math.max(1, size.rows - 1 >> 1)];
    view.below =
      this.#attempt(() =>
        overlay.kind === "menu"
          ? menuRows(overlay.offer, overlay.selected, completion, columns, height)
          : below?.(textOf(this.#state), columns, height)
      ) ?? [];
    if (this.#notice) view.below.push(clip("✗ " + escape(this.#notice), columns - 1));
    return visibleText(view, size);
  }

  parting(): string {
    const answer = this.#ending === "line"
      ? this.#options.answer?.(textOf(this.#state))
      : undefined;
    const view = this.#view();
    const text = wholeText(answer === undefined ? view : { ...view, before: answer, after: "" });
    return this.#ending === "interrupt" ? text + "^C" : text;
  }
}
