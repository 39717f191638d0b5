// Questions. Each is the editor with a few keys and rows of its own.

import type { Completer } from "../completion.ts";
import type { EditOptions } from "../editor/editor.ts";
import { menuRows, moveSelection, stepOf } from "../editor/menu.ts";
import { CliError, interruption } from "../errors.ts";
import { linkOf } from "../link.ts";
import { hasColor, processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { cite, CYAN, didYouMean, DIM, either, escape, style } from "../text.ts";
import { inputOf } from "./input.ts";
import { completeText } from "./offers.ts";
import { objection, refuse, type Validate } from "./read.ts";

/** What every question may have. */
export interface QuestionOptions<Value> {
  /** The answer to an empty line; in a list, what starts out selected. */
  default?: Value;
  /** A refused answer is asked for again. From a pipe, it is an error. */
  validate?: Validate<Value>;
}

/** An item of a list: a string, or any value with a label to show for it. */
export type Choice = string | { value: unknown; label?: string; description?: string };

/** @internal What picking a choice gives. */
export type Chosen<Item> = Item extends { value: infer Value } ? Value : Item;

/** The five kinds of question. Ctrl-C rejects with the code `interrupted`. */
export interface Questions {
  /** Asks for a line of text. */
  text(
    message: string,
    options?: QuestionOptions<string> & { complete?: Completer<string> },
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

interface Item {
  value: unknown;
  label: string;
  description?: string;
}

/** One kind of question. */
interface Form {
  /** Shown dimly after the message. */
  note?: string;
  edit?: Partial<EditOptions>;
  /** Listed before a plain prompt. */
  items?: Item[];
  /** What a line means. It throws a `Misfit` if it means nothing. */
  read(line: string): unknown;
}

class Misfit extends Error {}

function textForm(
  { default: usual, complete }: QuestionOptions<string> & { complete?: Completer<string> },
): Form {
  const read = (line: string) => line || (usual ?? "");
  return {
    note: usual,
    read,
    edit: { answer: read, complete: (before) => completeText(complete, before) },
  };
}

function confirmForm(usual: boolean | undefined): Form {
  return {
    note: usual === undefined ? "y/n" : usual ? "Y/n" : "y/N",
    edit: { answer: (line) => line || (usual === undefined ? "" : usual ? "yes" : "no") },
    read(line) {
      const word = line.trim().toLowerCase();
      if (/^(y|yes|true|n|no|false)$/.test(word)) return /^[yt]/.test(word);
      if (word || usual === undefined) throw new Misfit("answer yes or no");
      return usual;
    },
  };
}

function toItems(choices: readonly Choice[], usual: readonly unknown[]): Item[] {
  const items = choices.map((choice): Item =>
    typeof choice === "object"
      ? { ...choice, label: choice.label ?? String(choice.value) }
      : { value: choice, label: String(choice) }
  );
  if (!items.length) throw new TypeError("a question needs at least one choice");
  if (!usual.every((value) => items.some((item) => item.value === value))) {
    throw new TypeError("the default of a question is not one of its choices");
  }
  return items;
}

function lookUp(items: Item[], word: string): Item | undefined {
  return items.find(({ label, value }) => label === word || value === word) ??
    (/^\d+$/.test(word) ? items[Number(word) - 1] : undefined);
}

/** The item that a typed label, value or number stands for. */
function pick(items: Item[], word: string): Item {
  const item = lookUp(items, word);
  if (item) return item;
  const labels = items.map(({ label }) => label);
  throw new Misfit(
    [`choose ${either(labels)}`, didYouMean(word, labels)].filter(Boolean).join("; "),
  );
}

/** A list answered by a typed line. */
function plainListForm(items: Item[], usual: readonly unknown[], isMultiple: boolean): Form {
  const read = (line: string) => {
    const text = line.trim();
    if (!isMultiple) return !text && usual.length ? usual[0] : pick(items, text).value;
    if (!text) return [...usual];
    const words = lookUp(items, text) ? [text] : text.split(text.includes(",") ? "," : /\s+/);
    const picked = words.map((word) => word.trim()).filter(Boolean).map((word) =>
      pick(items, word)
    );
    return items.filter((item) => picked.includes(item)).map(({ value }) => value);
  };
  const defaults = items.filter(({ value }) => usual.includes(value));
  return { items, read, note: defaults.map(({ label }) => label).join(", ") };
}

/** A list answered with the arrow keys. */
function listForm(items: Item[], usual: readonly unknown[], isMultiple: boolean): Form {
  const marked = new Set(items.filter(({ value }) => usual.includes(value)));
  let current = (!isMultiple && [...marked][0]) || items[0];
  const narrow = (line: string) => {
    const shown = items.filter(({ label }) => label.toLowerCase().includes(line.toLowerCase()));
    if (shown.length && !shown.includes(current)) current = shown[0];
    return shown;
  };
  const chosen = () => isMultiple ? items.filter((item) => marked.has(item)) : [current];
  const takeKey: EditOptions["takeKey"] = (key, line) => {
    const shown = narrow(line);
    const step = stepOf(key);
    if (!shown.length) return Boolean(step) || key.name === "enter";
    if (step) current = shown[moveSelection(shown.indexOf(current), step, shown.length)];
    if (!isMultiple || !key.text) return Boolean(step);
    for (const _ of key.text.matchAll(/ /g)) if (!marked.delete(current)) marked.add(current);
    return true;
  };
  const below: EditOptions["below"] = (line, columns, height) => {
    const shown = narrow(line);
    const rows = shown.map((item) => {
      const box = !isMultiple ? "" : marked.has(item) ? "[x] " : "[ ] ";
      return { value: box + item.label, description: item.description };
    });
    if (!rows.length) return [style(DIM, "  no match")];
    return menuRows({ items: rows, word: line }, shown.indexOf(current), {}, columns, height);
  };
  const hint = () => isMultiple ? "Space marks, Enter accepts" : "";
  const answer = () => chosen().map(({ label }) => label).join(", ");
  return {
    edit: { takeKey, below, hint, answer },
    read: () => isMultiple ? chosen().map(({ value }) => value) : current.value,
  };
}

/** A message may have colours. Any other control character in it may be a user's. */
function escapeMessage(message: string): string {
  return message.split(/(\x1b\[[\d;]*m)/).map((part, at) => at % 2 ? part : escape(part, "\n"))
    .join("");
}

/** Asks questions, on stderr. Give it a command's `ctx`, so that they use the command's host. */
export function ask(ctx?: { host: Host; signal?: AbortSignal }): Questions {
  const host = ctx?.host ?? processHost();
  const { stderr } = host;
  // Reading `ctx.signal` would change what Ctrl-C does after the question.
  const controller = linkOf(ctx)?.controller();
  const signal = controller ? controller.signal : ctx?.signal;

  async function put<Value>(
    message: string,
    form: Form,
    validate?: Validate<Value>,
  ): Promise<Value> {
    const input = inputOf(host);
    if (!ctx && input.abandoned && input.isAtPrompt) throw interruption();
    const note = form.note ? style(DIM, `(${escape(form.note)})`) + " " : "";
    const prompt = `${style(CYAN, "?", hasColor(host, stderr))} ${escapeMessage(message)} ${note}`;
    if (input.isInteractive) {
      form.items?.forEach(({ label }, index) => stderr.write(`  ${index + 1}) ${escape(label)}\n`));
    }
    const restore = input.setAside();
    try {
      for (;;) {
        const { kind, text } = await input.read({
          ...form.edit,
          host,
          output: stderr,
          signal,
          prompts: () => [prompt, "  "],
        });
        if (kind === "end") {
          throw new CliError(`the input ended with no answer to ${cite(message)}`, {
            code: "end-of-input",
          });
        }
        if (kind === "interrupt") controller?.abort();
        if (kind !== "line") throw interruption();
        let reason;
        try {
          // A pasted line often brings its newline, and in a secret nobody could see that.
          const value = form.read(text.replace(/\n$/, "")) as Value;
          if (!(reason = await objection(validate, value))) return value;
        } catch (error) {
          if (!(error instanceof Misfit)) throw error;
          reason = error.message;
        }
        refuse(reason, host, `invalid answer to ${cite(message)}: `);
      }
    } finally {
      // What was typed ahead of a secret may be the secret, and would show at the next prompt.
      if (!form.edit?.isSecret) restore();
    }
  }

  async function choose<Value>(
    message: string,
    choices: readonly Choice[],
    usual: readonly unknown[],
    isMultiple: boolean,
    validate?: Validate<Value>,
  ): Promise<Value> {
    const makeForm = inputOf(host).canEdit(host, stderr) ? listForm : plainListForm;
    return await put(message, makeForm(toItems(choices, usual), usual, isMultiple), validate);
  }

  return {
    text: (message, options = {}) => put(message, textForm(options), options.validate),
    secret: (message, { default: usual = "", validate } = {}) =>
      put(message, { edit: { isSecret: true }, read: (line) => line || usual }, validate),
    confirm: (message, options = {}) =>
      put(message, confirmForm(options.default), options.validate),
    select: (message, choices, { default: usual, validate } = {}) =>
      choose(message, choices, usual === undefined ? [] : [usual], false, validate),
    multiselect: (message, choices, { default: usual = [], validate } = {}) =>
      choose(message, choices, usual, true, validate) as Promise<never>,
  };
}
