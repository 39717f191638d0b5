// Questions: text, a secret, yes or no, and one or several choices.

import { invocationOf } from "../command/invocation.ts";
import type { Completer } from "../completion.ts";
import { type EditOptions, type Keys, menuRows, moveSelection } from "../editor/editor.ts";
import type { Size } from "../editor/layout.ts";
import { regionOf } from "../editor/region.ts";
import { english, type Say } from "../messages.ts";
import { hasColor, type Host, processHost } from "../runtime/host.ts";
import { controllingHost } from "../runtime/terminal.ts";
import {
  canEdit,
  type Input,
  inputOf,
  objection,
  onAbort,
  readEntry,
  refuse,
  type Request,
  type Validate,
} from "../shell/read.ts";
import { completeText } from "../shell/words.ts";
import {
  chooseAmong,
  cite,
  CliError,
  COLOR,
  CYAN,
  didYouMean,
  DIM,
  escape,
  interruption,
  keepColors,
  style,
} from "../text.ts";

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
interface Form<Value> {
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

function textForm(options: TextOptions, canEdit: boolean): Form<string> {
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

function secretForm(usual = ""): Form<string> {
  return { edit: { isSecret: true }, read: (line) => ({ value: line || usual }) };
}

function confirmForm(usual: boolean | undefined, say: Say): Form<boolean> {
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
interface List {
  items: Item[];
  defaults: Item[];
}

function toItem(choice: Choice): Item {
  const full: Exclude<Choice, string> = typeof choice === "object" ? choice : { value: choice };
  const label = full.label ?? String(full.value);
  return { ...full, label, name: label.replace(COLOR, "") };
}

function toList(choices: readonly Choice[], usual: readonly unknown[]): List {
  const items = choices.map(toItem);
  if (!items.length) throw new TypeError("a question needs at least one choice");
  const byValue = new Map(items.toReversed().map((item) => [item.value, item]));
  const defaults = usual.map((value) => {
    const item = byValue.get(value);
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
function plainListForm(
  { items, defaults }: List,
  isMultiple: boolean,
  say: Say,
): Form<unknown[]> {
  const inOrder = (some: Set<Item | undefined>) => items.filter((item) => some.has(item));
  return {
    labels: labelsOf(items),
    note: labelsOf(inOrder(new Set(defaults))).join(", "),
    read(line) {
      const text = line.trim();
      if (!text && (isMultiple || defaults.length)) return { value: valuesOf(defaults) };
      const words = isMultiple && !lookUp(items, text) ? wordsOf(text) : [text];
      const picked = words.map((word) => lookUp(items, word));
      const unknown = words[picked.indexOf(undefined)];
      if (unknown === undefined) {
        return { value: valuesOf(inOrder(new Set(picked))) };
      }
      const labels = labelsOf(items);
      const advice = [
        chooseAmong(labels, unknown, say),
        didYouMean(unknown, labels, say),
      ];
      return { reason: advice.filter(Boolean).join("; ") };
    },
  };
}

/** A list answered with the arrow keys. Typing narrows it. */
function listForm(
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

/** What every question may have. */
export interface QuestionOptions<Value> {
  /** The answer to an empty line; in a list, what starts out selected. */
  default?: Value | undefined;
  /** A refused answer is asked for again. From a pipe, it is an error. */
  validate?: Validate<Value> | undefined;
  /** Ends the question, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** @internal What picking a choice gives. */
type Chosen<Item> = Item extends { value: infer Value } ? Value : Item;

/** The five kinds of question. Ctrl-C rejects with the code `interrupted`. */
export interface Questions {
  /** Asks for a line of text, which starts out as `initial`. */
  text(
    message: string,
    options?: QuestionOptions<string> & {
      initial?: string | undefined;
      complete?: Completer<string> | undefined;
    },
  ): Promise<string>;
  /** Asks for text that is never shown or remembered. */
  secret(message: string, options?: QuestionOptions<string>): Promise<string>;
  /** Asks for yes or no. */
  confirm(message: string, options?: QuestionOptions<boolean>): Promise<boolean>;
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

/** Hides what a person has typed so far from a question. The returned function brings it back. */
function setAside(input: Input): () => void {
  const { lines, keyboard } = input;
  const restoreKeys = keyboard.setAside();
  input.lines = undefined;
  return () => {
    input.lines = lines;
    restoreKeys();
  };
}

/**
 * Asks questions, on stderr. Give it a command's `ctx`, so that they use the command's host.
 * With `tty` they are asked on the terminal even when stdin carries data.
 */
export function ask(
  ctx?: { host: Host; signal?: AbortSignal | undefined },
  { tty }: { tty?: boolean | undefined } = {},
): Questions {
  const invocation = invocationOf(ctx);
  const say = invocation?.root.say ?? english;
  // Reading `ctx.signal` would change what Ctrl-C does after the question.
  const commandSignal = invocation ? invocation.signal : ctx?.signal;

  /** `makeForm` hears whether the editor can be used. */
  async function put<Value>(
    message: string,
    { validate, signal: ownSignal }: Omit<QuestionOptions<Value>, "default">,
    makeForm: (hasEditor: boolean) => Form<Value>,
  ): Promise<Value> {
    const usual = ctx?.host ?? processHost();
    const host = tty ? controllingHost(usual, say) : usual;
    const { stderr } = host;
    const input = inputOf(host);
    // While a shell prompts, a question can only come from a command that it has given up on.
    const isPrompting = input.shell && !input.shell.foreground;
    if (!ctx && isPrompting && input.abandonedCount) throw interruption();
    const { note, edit, labels, read } = makeForm(canEdit(host, stderr));
    const signal = AbortSignal.any([commandSignal ?? [], ownSignal ?? []].flat());
    const question = cite(message);
    const mark = style(CYAN, "?", hasColor(invocation?.printer ?? host, stderr));
    const aside = note ? style(DIM, `(${escape(note)})`) + " " : "";
    const prompt = `${mark} ${keepColors(message, "\n")} ${aside}`;
    const prompts: Request["prompts"] = () => [prompt, "  "];
    const request: Request = {
      ...edit,
      host,
      say,
      output: stderr,
      region: regionOf(usual),
      signal,
      prompts,
    };

    async function readAnswer(): Promise<string> {
      const { kind, text } = await readEntry(input, request);
      if (kind === "end") {
        const reason = say("the input ended with no answer to {question}", { question });
        throw new CliError(reason, { code: "end-of-input" });
      }
      if (kind === "interrupt") invocation?.interrupt();
      if (kind !== "line") throw ownSignal?.aborted ? ownSignal.reason : interruption();
      // Where there was a text to edit, a refused answer can be edited too.
      if (request.text) request.text = text;
      // A pasted line often brings its newline, and in a secret nobody could see that.
      return text.replace(/\n$/, "");
    }

    async function readAccepted(): Promise<Value> {
      while (true) {
        const answer = read(await readAnswer());
        const reason = "reason" in answer
          ? answer.reason
          : await outOfTurn(input, () => objection(validate, answer.value, say));
        if ("value" in answer && !reason) return answer.value;
        const forScript = say("invalid answer to {question}: {reason}", { question, reason });
        refuse(input, host, reason, forScript);
      }
    }

    return await inTurn(input, signal, () => {
      if (!input.isInteractive) return readAccepted();
      if (!signal.aborted) {
        labels?.forEach((label, index) => stderr.write(`  ${index + 1}) ${escape(label)}\n`));
      }
      const restore = setAside(input);
      // What was typed ahead of a secret may be the secret, and would show at the next prompt.
      return readAccepted().finally(edit?.isSecret ? undefined : restore);
    });
  }

  /** The answer holds values of the choices, whose types `Questions` works out. */
  function choose<Value>(
    message: string,
    choices: readonly Choice[],
    options: QuestionOptions<readonly Value[]>,
    isMultiple: boolean,
  ): Promise<Value[]> {
    return put(message, options, (hasEditor) => {
      const makeForm = hasEditor ? listForm : plainListForm;
      return makeForm(toList(choices, options.default ?? []), isMultiple, say) as Form<Value[]>;
    });
  }

  return {
    text: (message, options = {}) =>
      put(message, options, (hasEditor) => textForm(options, hasEditor)),
    secret: (message, options = {}) => put(message, options, () => secretForm(options.default)),
    confirm: (message, options = {}) =>
      put(message, options, () => confirmForm(options.default, say)),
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
