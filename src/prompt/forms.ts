// The kinds of question. Each is the editor with a few keys and rows of its own.

import type { Completer } from "../completion.ts";
import type { Keys } from "../editor/bindings.ts";
import type { EditOptions } from "../editor/editor.ts";
import { menuRows, moveSelection } from "../editor/menu.ts";
import type { Size } from "../editor/painter.ts";
import type { Say } from "../messages.ts";
import { didYouMean, DIM, either, style } from "../text.ts";
import { COLOR, keepColors } from "../width.ts";
import { completeText } from "./offers.ts";

/** An item of a list: a string, or any value with a label to show for it. */
export type Choice = string | {
  value: unknown;
  label?: string | undefined;
  description?: string | undefined;
};

interface Item {
  value: unknown;
  /** As the author gave it, perhaps with colours. */
  label: string;
  /** The label without colours, as a person would type it. */
  name: string;
  description?: string | undefined;
}

/** One kind of question. */
export interface Form<Value> {
  /** Shown dimly after the message. */
  note?: string;
  edit?: Partial<EditOptions>;
  /** Listed before a plain prompt. */
  labels?: string[];
  /** What a line means, or why it means nothing. */
  read(line: string): { value: Value } | { reason: string };
}

interface TextOptions {
  default?: string | undefined;
  initial?: string | undefined;
  complete?: Completer<string> | undefined;
}

export function textForm(options: TextOptions, canEdit: boolean): Form<string> {
  const { initial, complete } = options;
  // Where there is no editor, an empty line stands for the initial text left as it is.
  const usual = (!canEdit && initial) || (options.default ?? "");
  const answer = (line: string) => line || usual;
  return {
    note: usual,
    edit: { text: initial, answer, complete: (before) => completeText(complete, before) },
    read: (line) => ({ value: answer(line) }),
  };
}

export function secretForm(usual = ""): Form<string> {
  return { edit: { isSecret: true }, read: (line) => ({ value: line || usual }) };
}

export function confirmForm(usual: boolean | undefined, say: Say): Form<boolean> {
  const yes = say("yes");
  const no = say("no");
  const y = say("y");
  const n = say("n");
  const answer = (line: string) => {
    if (line || usual === undefined) return line;
    return usual ? yes : no;
  };
  return {
    note: `${usual === true ? y.toUpperCase() : y}/${usual === false ? n.toUpperCase() : n}`,
    edit: { answer },
    read(line) {
      const typed = answer(line.trim()).toLowerCase();
      const isAmong = (...words: string[]) => words.some((word) => word.toLowerCase() === typed);
      if (isAmong(y, yes)) return { value: true };
      if (isAmong(n, no, "n", "no", "false")) return { value: false };
      // A script's English answers work in every language.
      if (isAmong("y", "yes", "true")) return { value: true };
      return { reason: say("answer {yes} or {no}", { yes, no }) };
    },
  };
}

/** The items of a list, and those of them that are its default. */
export interface List {
  items: Item[];
  defaults: Item[];
}

function toItem(choice: Choice): Item {
  const full: Exclude<Choice, string> = typeof choice === "object" ? choice : { value: choice };
  const label = full.label ?? String(full.value);
  return { ...full, label, name: label.replace(COLOR, "") };
}

export function toList(choices: readonly Choice[], usual: readonly unknown[]): List {
  const items = choices.map(toItem);
  if (!items.length) throw new TypeError("a question needs at least one choice");
  const defaults = usual.map((value) => {
    const item = items.find((item) => item.value === value);
    if (!item) throw new TypeError("the default of a question is not one of its choices");
    return item;
  });
  return { items, defaults };
}

function labelsOf(items: Item[]): string[] {
  return items.map(({ name }) => name);
}

function valuesOf(items: Item[]): unknown[] {
  return items.map(({ value }) => value);
}

/** The item that a typed label, value or number stands for. */
function lookUp(items: Item[], word: string): Item | undefined {
  const named = items.find(({ name, value }) => name === word || value === word);
  return named ?? (/^\d+$/.test(word) ? items[Number(word) - 1] : undefined);
}

/** Commas part the words of an answer; blanks do where it has none. */
function wordsOf(text: string): string[] {
  return text.split(text.includes(",") ? "," : /\s+/).map((word) => word.trim()).filter(Boolean);
}

/** A list answered by a typed line. */
export function plainListForm(
  { items, defaults }: List,
  isMultiple: boolean,
  say: Say,
): Form<unknown[]> {
  return {
    labels: labelsOf(items),
    note: labelsOf(items.filter((item) => defaults.includes(item))).join(", "),
    read(line) {
      const text = line.trim();
      if (!text && (isMultiple || defaults.length)) return { value: valuesOf(defaults) };
      const words = isMultiple && !lookUp(items, text) ? wordsOf(text) : [text];
      const picked = words.map((word) => lookUp(items, word));
      const unknown = words[picked.indexOf(undefined)];
      if (unknown === undefined) {
        return { value: valuesOf(items.filter((item) => picked.includes(item))) };
      }
      const labels = labelsOf(items);
      const advice = [
        say("choose {choices}", { choices: either(labels, say) }),
        didYouMean(unknown, labels, say),
      ];
      return { reason: advice.filter(Boolean).join("; ") };
    },
  };
}

/** A list answered with the arrow keys. Typing narrows it. */
export function listForm(
  { items, defaults }: List,
  isMultiple: boolean,
  say: Say,
): Form<unknown[]> {
  const marked = new Set(defaults);
  let current = isMultiple ? items[0] : defaults[0] ?? items[0];
  /** How many items the window showed last. */
  let pageSize = 1;

  /** The items that a line leaves. The current item is kept among them. */
  function narrow(line: string): Item[] {
    const sought = line.toLowerCase();
    const shown = items.filter(({ name }) => name.toLowerCase().includes(sought));
    if (shown.length && !shown.includes(current)) current = shown[0];
    return shown;
  }

  /** A key that goes from the current item's place among `count` items to another. */
  function goTo(place: (index: number, count: number) => number): Keys[string] {
    return ({ text }) => {
      const shown = narrow(text);
      const index = place(shown.indexOf(current), shown.length);
      current = shown[Math.max(0, Math.min(index, shown.length - 1))] ?? current;
    };
  }

  const next = goTo((index, count) => moveSelection(index, 1, count));
  const previous = goTo((index, count) => moveSelection(index, -1, count));
  const keys: Keys = {
    "down": next,
    "ctrl-n": next,
    "tab": next,
    "up": previous,
    "ctrl-p": previous,
    "shift-tab": previous,
    "page-down": goTo((index) => index + pageSize),
    "page-up": goTo((index) => index - pageSize),
    "home": goTo(() => 0),
    "end": goTo((_, count) => count - 1),
  };
  if (isMultiple) {
    keys.space = ({ text }) => {
      if (!narrow(text).length) return;
      if (marked.has(current)) marked.delete(current);
      else marked.add(current);
    };
  } else {
    keys.enter = ({ text, submit }) => {
      if (narrow(text).length) submit();
    };
  }

  function box(item: Item): string {
    if (!isMultiple) return "";
    return marked.has(item) ? "[x] " : "[ ] ";
  }

  function below(line: string, room: Size): string[] {
    const shown = narrow(line);
    if (!shown.length) return ["  " + style(DIM, say("no match"))];
    const items = shown.map((item) => ({ ...item, value: box(item) + item.label }));
    const rows = menuRows(
      { items, word: line, clean: keepColors },
      shown.indexOf(current),
      {},
      room,
      say,
    );
    // Where not all items fit, the last row counts them.
    pageSize = rows.length < shown.length ? Math.max(1, rows.length - 1) : shown.length;
    return rows;
  }

  const chosen = () => isMultiple ? items.filter((item) => marked.has(item)) : [current];
  const hint = (line: string) => isMultiple && !line ? say("Space marks, Enter accepts") : "";
  const answer = () => labelsOf(chosen()).join(", ");
  return { edit: { keys, below, hint, answer }, read: () => ({ value: valuesOf(chosen()) }) };
}
