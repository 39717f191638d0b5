// Questions: text, a secret, yes or no, and one or several choices.

import { invocationOf } from "../command/invocation.ts";
import type { Schema } from "../command/types.ts";
import { applySchema } from "../command/values.ts";
import type { Completer, MaybePromise } from "../completion.ts";
import type { Key } from "../editor/decode.ts";
import {
  checkKeys,
  type EditorOptions,
  type EditRequest,
  type Entry,
  type KeyLine,
  type Keys,
  moveSelection,
} from "../editor/editor.ts";
import { PASTE_MODE } from "../editor/keyboard.ts";
import { CURSOR, type Size, sizeOf, windowStart } from "../editor/layout.ts";
import { type Prompt, regionOf } from "../editor/region.ts";
import { english, type Say } from "../messages.ts";
import { hasColor, hasUnicode, type Host, isSet, processHost } from "../runtime/host.ts";
import { controllingHost, isOwnKeyboard } from "../runtime/terminal.ts";
import {
  canEdit,
  historyFor,
  type Input,
  inputOf,
  objection,
  onAbort,
  readEntry,
  refuseAnswer,
  type Request,
  type Validate,
} from "../shell/read.ts";
import { completeText } from "../shell/words.ts";
import {
  chooseAmong,
  cite,
  CliError,
  clip,
  COLOR,
  CYAN,
  didYouMean,
  DIM,
  escape,
  GREEN,
  interruption,
  keepColors,
  messageOf,
  pad,
  RED,
  style,
  unstyle,
  width,
  wrap,
} from "../text.ts";

/** The marks of questions. Each may have colours. */
export interface Theme {
  /** Before a question that waits. */
  open: string;
  /** Before one that has its answer. */
  answered: string;
  /** Before one that was cancelled, and before the reason for a refusal. */
  cancelled: string;
  /** Before the current choice. */
  pointer: string;
  /** Before a choice that is marked. */
  marked: string;
  /** Before one that is not. */
  unmarked: string;
  /** Styles an answer, and the current choice. */
  accent(text: string): string;
}

/** @internal */
type ThemeOptions = { [Name in keyof Theme]?: Theme[Name] | undefined };

/** How questions are drawn on one terminal. */
interface Look extends Theme {
  isUnicode: boolean;
  say: Say;
  paint(code: number, text: string): string;
}

function lookOf(host: Host, isColored: boolean, say: Say, theme: ThemeOptions = {}): Look {
  const isUnicode = hasUnicode(host);
  const paint = (code: number, text: string) => style(code, text, isColored);
  const mark = (own: string | undefined, color: number, unicode: string, ascii: string) =>
    keepColors(own ?? paint(color, isUnicode ? unicode : ascii));
  const { accent = (text) => paint(CYAN, text) } = theme;
  return {
    open: mark(theme.open, CYAN, "?", "?"),
    answered: mark(theme.answered, GREEN, "✓", "+"),
    cancelled: mark(theme.cancelled, RED, "✗", "x"),
    pointer: mark(theme.pointer, CYAN, "❯", ">"),
    marked: mark(theme.marked, GREEN, "◉", "[x]"),
    unmarked: mark(theme.unmarked, DIM, "○", "[ ]"),
    accent: (text) => text && keepColors(accent(text), "\n"),
    isUnicode,
    say,
    paint,
  };
}

/** A value, or why a line gives none. */
type Answer<Value> = { value: Value } | { reason: string };

/** One kind of question. */
interface Form<Value> {
  /** Shown dimly after the message, while the question is open. */
  note?: string;
  /** What its keys do. It follows the message if there is room, or else the rows. */
  keyHelp?: string[];
  /** Listed before a plain prompt. */
  labels?: string[];
  request?: Partial<EditRequest>;
  read(line: string): MaybePromise<Answer<Value>>;
  /** An accepted line, as the record shows it. */
  show(line: string): string;
  /** Whether a refused line is of no use to edit, and so is cleared. */
  startsOver?: boolean;
  /** Hears of the accepted line. */
  remember?(line: string): void;
}

/** @internal What `text` may have. */
export interface TextOptions extends QuestionOptions<string>, EditorOptions {
  /** The text to start with, for the person to edit. */
  initial?: string | undefined;
  /** Dim text that shows while nothing is typed. It is no default. */
  placeholder?: string | undefined;
  /** A list, or a function of the word at the cursor and of the line up to the cursor. */
  complete?: Completer<string> | undefined;
}

/** @internal Converts a text, as an option's `parse` does. */
type Parse<Value> = ((text: string) => Value) | Schema<Value>;

/** What `parse` throws is the reason for a refusal, as it is for an option. */
async function parseAnswer(
  parse: Parse<unknown>,
  text: string,
  say: Say,
): Promise<Answer<unknown>> {
  let verdict;
  try {
    verdict = "~standard" in parse ? applySchema(parse, text) : { value: await parse(text) };
  } catch (error) {
    return { reason: messageOf(error) };
  }
  if (!verdict) throw new TypeError("the schema of a question must be synchronous");
  return Number.isNaN(verdict.value)
    ? { reason: say("expected a number") }
    : { value: verdict.value };
}

function textForm(
  options: TextOptions & { parse?: Parse<unknown> },
  hasEditor: boolean,
  host: Host,
  say: Say,
): Form<unknown> {
  const { initial, placeholder, complete, completion, hint, parse, validate } = options;
  checkKeys(options.keys);
  const history = options.history && historyFor(options, host, say);
  // Where there is no editor, an empty line stands for the initial text left as it is.
  const usual = String((!hasEditor && initial) || (options.default ?? ""));
  return {
    note: usual,
    request: {
      options: { ...options, hint: (line) => (!line && placeholder) || (hint && hint(line)) || "" },
      text: initial,
      history: () => history?.entries ?? [],
      complete: (before) => completeText(complete, before, completion),
    },
    async read(line) {
      const text = line || usual;
      const reason = await objection(validate, text, say);
      if (reason) return { reason };
      return parse ? await parseAnswer(parse, text, say) : { value: text };
    },
    show: (line) => line || usual,
    remember: history?.add,
  };
}

function secretForm(usual = "", mask: string | boolean = false, look: Look): Form<string> {
  const symbol = typeof mask === "string" ? escape(mask) : look.isUnicode ? "•" : "*";
  const conceal = (text: string) => mask ? symbol.repeat([...text].length) : "";
  return {
    request: { conceal },
    startsOver: !mask,
    read: (line) => ({ value: line || usual }),
    // With no mask, even the length stays secret.
    show: (line) => conceal(line) || (line || usual ? symbol.repeat(8) : ""),
  };
}

function confirmForm(
  usual: boolean | undefined,
  oneKey: boolean | undefined,
  say: Say,
): Form<boolean> {
  const [yes, no, y, n] = [say("yes"), say("no"), say("y"), say("n")];

  function meaningOf(line: string): boolean | undefined {
    const typed = line.trim().toLowerCase();
    const isAmong = (...words: string[]) => words.some((word) => word.toLowerCase() === typed);
    if (!typed) return usual;
    if (isAmong(y, yes)) return true;
    if (isAmong(n, no, "n", "no", "false")) return false;
    // A script's English answers work in every language.
    if (isAmong("y", "yes", "true")) return true;
  }

  const keys: Keys = {};
  for (const letter of oneKey ? [y, n] : []) {
    keys[letter.toLowerCase()] = keys[letter.toUpperCase()] = (line) => {
      // Inside a word that is being typed, it is a letter like any other.
      if (line.text) return line.passOn();
      line.text = letter;
      line.submit();
    };
  }
  return {
    note: `${usual === true ? y.toUpperCase() : y}/${usual === false ? n.toUpperCase() : n}`,
    request: { options: { keys } },
    startsOver: true,
    read(line) {
      const value = meaningOf(line);
      return value === undefined ? { reason: say("answer {yes} or {no}", { yes, no }) } : { value };
    },
    show: (line) => meaningOf(line) ? yes : no,
  };
}

/** An item of a list: a string, or any value with a label to show for it. */
export type Choice = string | {
  value: unknown;
  label?: string | undefined;
  description?: string | undefined;
  /** It is shown, but cannot be picked. A text is the reason. */
  disabled?: boolean | string | undefined;
};

interface Item {
  value: unknown;
  /** As the author gave it, perhaps with colours. */
  label: string;
  /** The label without colours, as a person would type it. */
  name: string;
  description?: string | undefined;
  /** Why it cannot be picked. Empty if it can. */
  disabled: string;
}

interface List {
  items: Item[];
  /** One of them that is disabled is in every answer. */
  defaults: Set<Item>;
  isMultiple: boolean;
}

function isEnabled({ disabled }: Item): boolean {
  return !disabled;
}

function toList(
  choices: readonly Choice[],
  usual: readonly unknown[],
  isMultiple: boolean,
  say: Say,
): List {
  const items = choices.map((choice): Item => {
    const full: Exclude<Choice, string> = typeof choice === "object" ? choice : { value: choice };
    const label = full.label ?? String(full.value);
    const disabled = full.disabled === true ? say("not available") : full.disabled || "";
    return { ...full, label, name: label.replace(COLOR, ""), disabled };
  });
  if (!items.some(isEnabled)) throw new TypeError("a question needs at least one choice");
  const byValue = new Map(items.toReversed().map((item) => [item.value, item]));
  const defaults = usual.map((value) => {
    const item = byValue.get(value);
    if (!item) throw new TypeError("the default of a question is not one of its choices");
    return item;
  });
  return {
    items,
    defaults: new Set(isMultiple ? defaults : defaults.filter(isEnabled)),
    isMultiple,
  };
}

function namesOf(items: Item[]): string[] {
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
function plainListForm({ items, defaults, isMultiple }: List, say: Say): Form<unknown[]> {
  const inOrder = (some: Set<Item>) => items.filter((item) => some.has(item));
  return {
    labels: items.map(({ name, disabled }) => disabled ? `${name} (${disabled})` : name),
    note: namesOf(inOrder(defaults)).join(", "),
    read(line) {
      const text = line.trim();
      if (!text && (isMultiple || defaults.size)) return { value: valuesOf([...defaults]) };
      const picked = new Set([...defaults].filter(({ disabled }) => disabled));
      for (const word of isMultiple && !lookUp(items, text) ? wordsOf(text) : [text]) {
        const item = lookUp(items, word);
        if (!item) {
          const names = namesOf(items.filter(isEnabled));
          const advice = [chooseAmong(names, word, say), didYouMean(word, names, say)];
          return { reason: advice.filter(Boolean).join("; ") };
        }
        if (item.disabled && !picked.has(item)) {
          const values = { choice: cite(item.name), reason: item.disabled };
          return { reason: say("{choice} cannot be chosen: {reason}", values) };
        }
        picked.add(item);
      }
      return { value: valuesOf(inOrder(picked)) };
    },
    show: (line) => line,
  };
}

const MOST_ROWS = 10;
const HIDE_CURSOR = "\x1b[?25l";

/** Wraps a text that follows `lead`, so that its further rows start under its first. */
function wrapAfter(lead: string, text: string, columns: number, paint = (row: string) => row) {
  return wrap(text, Math.max(8, columns - 1 - width(lead)))
    .map((row, index) => (index ? pad("", width(lead)) : lead) + paint(row));
}

/** The rows around the current item. That one is shown whole, and has the cursor. */
function listRows(
  shown: Item[],
  current: Item,
  boxOf: (item: Item) => string,
  { columns, rows: height }: Size,
  { pointer, accent, paint, say, isUnicode }: Look,
): { rows: string[]; count: number } {
  const allFit = shown.length <= Math.min(MOST_ROWS, height);
  const count = Math.max(1, allFit ? shown.length : Math.min(MOST_ROWS, height - 1));
  const first = windowStart(shown.indexOf(current), count, shown.length);
  const listed = shown.slice(first, first + count);
  // Descriptions start in one column, to the right of every label.
  const widths = listed.map(({ name, description }) => width(name) - (description ? 0 : 1));
  const labelWidth = Math.min(Math.max(...widths), Math.floor(columns / 2));
  const rows = listed.flatMap((item) => {
    const { disabled, description = "" } = item;
    const isCurrent = item === current;
    const lead = `${isCurrent ? pointer : pad("", width(pointer))} ${boxOf(item)}`;
    let label = keepColors(item.label);
    if (disabled) label = paint(DIM, `${escape(item.name)} (${escape(disabled)})`);
    else if (isCurrent) label = accent(label);
    const text = description
      ? `${pad(label, labelWidth)}  ${paint(DIM, keepColors(description))}`
      : label;
    if (!isCurrent) return clip(lead + text, columns - 1, isUnicode ? "…" : "~");
    return wrapAfter(lead, text, columns)
      .map((row, index) => index ? row : HIDE_CURSOR + CURSOR + row);
  });
  if (count < shown.length) {
    const range = { first: first + 1, last: first + count, total: shown.length };
    rows.push("  " + paint(DIM, say("{first}-{last} of {total}", range)));
  }
  return { rows, count };
}

function keyHelpOf(isMultiple: boolean, { say, isUnicode }: Look): string[] {
  const move = say("{arrows} move", { arrows: isUnicode ? "↑↓" : "Up/Down" });
  const parts = [
    move,
    ...isMultiple ? [say("Space marks"), say("Ctrl-A all")] : [],
    say("Enter accepts"),
  ];
  // A translation that has only the former text must not be mixed with English.
  const former = say("Space marks, Enter accepts");
  const hasOnlyFormer = former !== "Space marks, Enter accepts" && parts.at(-1) === "Enter accepts";
  if (hasOnlyFormer) return isMultiple ? [former] : [];
  return parts;
}

/** A list answered with the arrow keys. Typing narrows it. */
function listForm({ items, defaults, isMultiple }: List, look: Look): Form<unknown[]> {
  const marked = new Set(defaults);
  let current = (isMultiple ? undefined : [...defaults][0]) ?? items.find(isEnabled)!;
  /** How many items the window showed last. */
  let pageSize = 1;
  /** The line at the last key that was no letter. */
  let lineAtLastKey = "";

  function matching(line: string): Item[] {
    const sought = line.toLowerCase();
    return items.filter(({ name }) => name.toLowerCase().includes(sought));
  }

  /** The items that a line leaves to pick from. The current item is kept among them. */
  function narrow(line: string): Item[] {
    const left = matching(line).filter(isEnabled);
    if (left.length && !left.includes(current)) current = left[0];
    return left;
  }

  const onKey = (act: (left: Item[], line: KeyLine) => void): Keys[string] => (line) => {
    const left = narrow(line.text);
    if (left.length) act(left, line);
    lineAtLastKey = line.text;
  };

  /** A key that goes from the current item's place among `count` items to another. */
  const goTo = (place: (index: number, count: number) => number) =>
    onKey((left) => {
      const index = place(left.indexOf(current), left.length);
      current = left[Math.max(0, Math.min(index, left.length - 1))];
    });

  function toggle(some: Item[]): void {
    const areAllMarked = some.every((item) => marked.has(item));
    for (const item of some) marked[areAllMarked ? "delete" : "add"](item);
  }

  const next = goTo((index, count) => moveSelection(index, 1, count));
  const previous = goTo((index, count) => moveSelection(index, -1, count));
  const mark = onKey(() => toggle([current]));
  const keys: Keys = {
    "down": next,
    "ctrl-n": next,
    "tab": isMultiple ? mark : next,
    "up": previous,
    "ctrl-p": previous,
    "shift-tab": previous,
    "page-down": goTo((index) => index + pageSize),
    "page-up": goTo((index) => index - pageSize),
    "home": goTo(() => 0),
    "end": goTo((_, count) => count - 1),
  };
  if (isMultiple) {
    keys["ctrl-a"] = onKey(toggle);
    keys.space = (line) => {
      const { text } = line;
      const goesOn = text && text !== lineAtLastKey && matching(text + " ").length;
      return goesOn ? line.passOn() : mark(line);
    };
  } else {
    keys.enter = onKey((_, line) => line.submit());
  }

  function below(line: string, room: Size): string[] {
    const shown = matching(line);
    if (!shown.length) return ["  " + look.paint(DIM, look.say("no match"))];
    narrow(line);
    const boxOf = (item: Item) =>
      isMultiple ? (marked.has(item) ? look.marked : look.unmarked) + " " : "";
    const { rows, count } = listRows(shown, current, boxOf, room, look);
    pageSize = count;
    return rows;
  }

  const chosen = () => isMultiple ? items.filter((item) => marked.has(item)) : [current];
  return {
    keyHelp: keyHelpOf(isMultiple, look),
    request: { options: { keys }, below },
    read: () => ({ value: valuesOf(chosen()) }),
    show: () => namesOf(chosen()).join(", "),
  };
}

/** What every question may have. */
export interface QuestionOptions<Value> {
  /** The answer to an empty line; in a list, what starts out selected. */
  default?: Value | undefined;
  /** A refused answer stays, to be changed. From a pipe, it is an error. */
  validate?: Validate<Value> | undefined;
  /** Ends the question, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** @internal What picking a choice gives. */
type Chosen<Item> = Item extends { value: infer Value } ? Value : Item;

/** The five kinds of question. Ctrl-C rejects with the code `interrupted`. */
export interface Questions {
  /** Asks for a line of text, and resolves to what `parse` makes of it. */
  text<Value>(
    message: string,
    options: Omit<TextOptions, "default"> & {
      parse: Parse<Value>;
      default?: string | number | undefined;
    },
  ): Promise<Awaited<Value>>;
  /** Asks for a line of text. */
  text(message: string, options?: TextOptions): Promise<string>;
  /** Asks for text that is never shown or remembered. With `mask`, a sign shows for each character. */
  secret(
    message: string,
    options?: QuestionOptions<string> & { mask?: string | boolean | undefined },
  ): Promise<string>;
  /** Asks for yes or no. With `oneKey`, `y` and `n` need no Enter. */
  confirm(
    message: string,
    options?: QuestionOptions<boolean> & { oneKey?: boolean | undefined },
  ): Promise<boolean>;
  /** Asks for one of the choices. Typing narrows them. */
  select<const Item extends Choice>(
    message: string,
    choices: readonly Item[],
    options?: QuestionOptions<NoInfer<Chosen<Item>>>,
  ): Promise<Chosen<Item>>;
  /** Asks for any of the choices. Space marks one. */
  multiselect<const Item extends Choice>(
    message: string,
    choices: readonly Item[],
    options?: QuestionOptions<readonly NoInfer<Chosen<Item>>[]>,
  ): Promise<Chosen<Item>[]>;
}

/** Asks once the earlier questions are over, or at once if there are none. */
async function inTurn<Value>(input: Input, signal: AbortSignal, put: () => Promise<Value>) {
  input.questions ??= [];
  const queue = input.questions;
  let start!: () => void;
  const turn = new Promise<void>((resolve) => start = resolve);
  const stopHearing = onAbort(signal, start);
  queue.push(start);
  try {
    if (queue.length > 1 && !signal.aborted) await turn;
    return await put();
  } finally {
    stopHearing();
    queue.splice(queue.indexOf(start), 1);
    queue[0]?.();
  }
}

/** A question that `validate` asks cannot wait for the one whose answer it checks. */
function outOfTurn<Result>(input: Input, work: () => Promise<Result>): Promise<Result> {
  const { questions } = input;
  input.questions = [];
  return work().finally(() => input.questions = questions);
}

/** Milliseconds in which a runtime hands over what its terminal holds. */
const HANDOVER = 12;

/**
 * Reads the keys that wait in the terminal's own buffer, which a question would take for its answer.
 * They come only in raw mode, so this is a prompt that shows nothing. Says whether Ctrl-C came.
 */
async function readAhead({ keyboard, terminal }: Input, request: Request) {
  const { host, output, region = regionOf(host) } = request;
  let isInterrupted = false;
  const reader = { host, region, isBusy: true, press: () => isInterrupted = true };
  const prompt: Prompt = {
    host,
    terminal,
    output,
    modes: PASTE_MODE,
    textLength: () => 0,
    view: () => CURSOR,
    listen: () => keyboard.listen(reader),
  };
  const keys: Key[] = [];
  region.open(prompt);
  // A timer may fire before a read that is due, so only two quiet turns in a row count.
  for (let quiet = 0; quiet < 2 && !isInterrupted;) {
    await new Promise((resolve) => setTimeout(resolve, quiet ? 1 : HANDOVER));
    const more = keyboard.takeWaiting();
    quiet = more.length ? 0 : quiet + 1;
    for (const key of more) keys.push(key);
  }
  region.close(prompt);
  keyboard.putFirst(keys);
  return isInterrupted;
}

/** Milliseconds after which a pipe is taken to be silent, so that the question is worth showing. */
const SILENCE = 250;

/** One question, on its way to an answer. */
interface Asking<Value> {
  message: string;
  form: Form<Value>;
  look: Look;
  input: Input;
  /** What every kind of reading needs. */
  request: Request;
  /** What a line means, once `validate` has seen it too. */
  judge(line: string): Promise<Answer<Value>>;
  /** The error for a reading that has ended with no line. */
  failureOf(entry: Entry): unknown;
}

/** Reads lines until one is accepted: from a pipe, or from a terminal where nothing is redrawn. */
async function askPlainly<Value>(asking: Asking<Value>): Promise<Value> {
  const { message, form, input, request, look: { say, cancelled } } = asking;
  const { stderr } = request.host;
  const listing = form.labels?.map((label, index) => `  ${index + 1}) ${escape(label)}\n`).join("");
  if (input.isInteractive && listing && !request.signal?.aborted) stderr.write(listing);
  let isShown = false;
  const show = () => {
    isShown = true;
    stderr.write((listing ?? "") + request.prompts()[0]);
  };
  while (true) {
    const timer = !input.isInteractive && stderr.isTTY ? setTimeout(show, SILENCE) : undefined;
    const entry = await readEntry(input, request).finally(() => {
      clearTimeout(timer);
      if (isShown) stderr.write("\n");
    });
    if (entry.kind !== "line") throw asking.failureOf(entry);
    const answer = await asking.judge(entry.text);
    if ("value" in answer) return answer.value;
    const { reason } = answer;
    const forScript = say("invalid answer to {question}: {reason}", {
      question: cite(message),
      reason,
    });
    refuseAnswer(input, request.host, reason, forScript, unstyle(cancelled));
  }
}

/** Draws a question in the editor, where it stays until it is answered or cancelled. */
async function askInEditor<Value>(asking: Asking<Value>): Promise<Value> {
  const { form, look, input, request } = asking;
  const { paint, isUnicode } = look;
  const message = keepColors(asking.message, "\n");
  const separator = isUnicode ? " · " : ", ";
  const keyHelp = form.keyHelp?.join(separator) ?? "";
  const fitsBeside = () =>
    width(`${look.open} ${message}  ${keyHelp}`) < sizeOf(request.output).columns;
  let outcome: { line: string; answer: Answer<Value> } | { error: unknown } | undefined;

  async function check(line: string): Promise<string | undefined> {
    try {
      const answer = await asking.judge(line);
      const kept = form.startsOver ? "" : line;
      outcome = { line: kept, answer };
      return "value" in answer ? undefined : kept;
    } catch (error) {
      outcome = { error };
    }
  }

  function below(line: string, room: Size): string[] {
    const rows = request.below?.(line, room) ?? [];
    const indented = (lead: string, text: string, color: number) =>
      wrapAfter(lead, text, room.columns, (row) => paint(color, row));
    if (outcome && "answer" in outcome && "reason" in outcome.answer && outcome.line === line) {
      return [...rows, ...indented(look.cancelled + " ", escape(outcome.answer.reason), RED)];
    }
    if (!keyHelp || fitsBeside()) return rows;
    // A no-break space keeps the words of one key together.
    const glued = form.keyHelp!.map((part) => part.replaceAll(" ", "\xa0")).join(separator);
    return [...rows, ...indented("  ", glued, DIM).map((row) => row.replaceAll("\xa0", " "))];
  }

  function finalText({ kind, text }: Entry): string {
    const isAnswered = kind === "line" && outcome && !("error" in outcome);
    const shown = isAnswered ? form.show(withoutNewline(text)) : request.conceal?.(text) ?? text;
    const safe = escape(shown, "\n").replaceAll("\n", "\n  ");
    return isAnswered
      ? `${look.answered} ${message} ${look.accent(safe)}`
      : `${look.cancelled} ${message} ${paint(DIM, safe)}`;
  }

  const hint = (line: string) => !line && fitsBeside() ? " " + keyHelp : "";
  const options = keyHelp ? { ...request.options, hint } : request.options;
  const entry = await readEntry(input, { ...request, options, below, check, finalText });
  if (entry.kind !== "line") throw asking.failureOf(entry);
  if ("error" in outcome!) throw outcome.error;
  return (outcome!.answer as { value: Value }).value;
}

/** A pasted line often brings its newline, and in a secret nobody could see that. */
function withoutNewline(line: string): string {
  return line.replace(/\n$/, "");
}

/** Asks a person. No key that was pressed before the question shows is taken as its answer. */
async function askPerson<Value>(asking: Asking<Value>): Promise<Value> {
  const { input, request, look } = asking;
  const { host, signal, conceal: isSecret } = request;
  const { keyboard, terminal, lines } = input;
  if (isOwnKeyboard(terminal) && !signal?.aborted && await readAhead(input, request)) {
    throw asking.failureOf({ kind: "interrupt", text: "" });
  }
  let earlier = keyboard.takeWaiting();
  input.lines = undefined;
  // What came ahead of a secret may be the secret. It would run as a command, and enter history.
  if (isSecret) {
    if (input.pasted || earlier.some(({ text }) => text) || lines?.next()) {
      host.stderr.write(
        `! ${look.say("what was typed or pasted before this question is dropped")}\n`,
      );
    }
    earlier = [];
    input.pasted = undefined;
  }
  try {
    return await (request.output ? askInEditor : askPlainly)(asking);
  } finally {
    if (!isSecret) input.lines = lines;
    keyboard.putFirst(earlier);
  }
}

/**
 * Asks questions, on stderr. Give it a command's `ctx`, so that they use the command's host.
 * With `tty` they are asked on the terminal even when stdin carries data.
 */
export function ask(
  ctx?: { host: Host; signal?: AbortSignal | undefined },
  { tty, theme }: { tty?: boolean | undefined; theme?: ThemeOptions | undefined } = {},
): Questions {
  const invocation = invocationOf(ctx);
  const say = invocation?.root.say ?? english;
  // Reading `ctx.signal` would change what Ctrl-C does after the question.
  const commandSignal = invocation ? invocation.signal : ctx?.signal;

  async function put<Value>(
    message: string,
    { validate, signal: ownSignal }: Omit<QuestionOptions<Value>, "default">,
    makeForm: (look: Look, hasEditor: boolean, host: Host) => Form<Value>,
  ): Promise<Value> {
    const usual = ctx?.host ?? processHost();
    const host = tty ? controllingHost(usual, say) : usual;
    const input = inputOf(host);
    // While a shell prompts, a question can only come from a command that it has given up on.
    const isPrompting = input.shell && !input.shell.foreground;
    if (!ctx && isPrompting && input.abandonedCount) throw interruption();
    const hasEditor = canEdit(host, host.stderr) && !isSet(host, "ACCESSIBLE");
    const look = lookOf(host, hasColor(invocation?.printer ?? host, host.stderr), say, theme);
    const form = makeForm(look, hasEditor, host);
    const signal = AbortSignal.any([commandSignal ?? [], ownSignal ?? []].flat());
    const note = form.note ? look.paint(DIM, `(${escape(form.note)})`) + " " : "";
    const prompt = `${look.open} ${keepColors(message, "\n")} ${note}`;
    const request: Request = {
      ...form.request,
      host,
      say,
      signal,
      output: hasEditor ? host.stderr : undefined,
      region: regionOf(usual),
      prompts: () => [prompt, "  "],
    };

    const judge = (typed: string) =>
      outOfTurn(input, async () => {
        const line = withoutNewline(typed);
        const answer = await form.read(line);
        if ("reason" in answer) return answer;
        const reason = await objection(validate, answer.value, say);
        if (!reason) form.remember?.(line);
        return reason ? { reason } : answer;
      });

    function failureOf({ kind }: Entry): unknown {
      if (kind === "end") {
        const reason = say("the input ended with no answer to {question}", {
          question: cite(message),
        });
        return new CliError(reason, { code: "end-of-input" });
      }
      if (kind === "interrupt") invocation?.interrupt();
      return ownSignal?.aborted ? ownSignal.reason : interruption();
    }

    const asking = { message, form, look, input, request, judge, failureOf };
    return await inTurn(
      input,
      signal,
      () => input.isInteractive ? askPerson(asking) : askPlainly(asking),
    );
  }

  /** The answer holds values of the choices, whose types `Questions` works out. */
  function choose<Value>(
    message: string,
    choices: readonly Choice[],
    options: QuestionOptions<readonly Value[]>,
    isMultiple: boolean,
  ): Promise<Value[]> {
    return put(message, options, (look, hasEditor) => {
      const list = toList(choices, options.default ?? [], isMultiple, say);
      return (hasEditor ? listForm(list, look) : plainListForm(list, say)) as Form<Value[]>;
    });
  }

  // Its `validate` gets the text, so the form calls that, before `parse`.
  const text = (message: string, options: TextOptions = {}) =>
    put(
      message,
      { signal: options.signal },
      (_, hasEditor, host) => textForm(options, hasEditor, host, say),
    );

  return {
    text: text as Questions["text"],
    secret: (message, options = {}) =>
      put(message, options, (look) => secretForm(options.default, options.mask, look)),
    confirm: (message, options = {}) =>
      put(message, options, () => confirmForm(options.default, options.oneKey, say)),
    async select(message, choices, { default: usual, validate, signal } = {}) {
      const [value] = await choose(message, choices, {
        default: usual === undefined ? [] : [usual],
        validate: ([one]) => validate?.(one),
        signal,
      }, false);
      return value;
    },
    multiselect: (message, choices, options = {}) => choose(message, choices, options, true),
  };
}
