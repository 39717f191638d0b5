// Asks a question, again and again until its answer is accepted.

import type { Completer } from "../completion.ts";
import { CliError, interruption } from "../errors.ts";
import { linkOf } from "../link.ts";
import { english } from "../messages.ts";
import { hasColor, processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { cite, CYAN, DIM, escape, style } from "../text.ts";
import { keepColors } from "../width.ts";
import {
  type Choice,
  confirmForm,
  type Form,
  listForm,
  plainListForm,
  secretForm,
  textForm,
  toList,
} from "./forms.ts";
import { inputOf } from "./input.ts";
import { objection, refuse, type Validate } from "./read.ts";

/** What every question may have. */
export interface QuestionOptions<Value> {
  /** The answer to an empty line; in a list, what starts out selected. */
  default?: Value;
  /** A refused answer is asked for again. From a pipe, it is an error. */
  validate?: Validate<Value>;
}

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

/** Asks questions, on stderr. Give it a command's `ctx`, so that they use the command's host. */
export function ask(ctx?: { host: Host; signal?: AbortSignal }): Questions {
  const host = ctx?.host ?? processHost();
  const { stderr } = host;
  const link = linkOf(ctx);
  const say = link?.say ?? english;
  // Reading `ctx.signal` would change what Ctrl-C does after the question.
  const controller = link?.controller?.();
  const signal = controller ? controller.signal : ctx?.signal;

  async function readAnswer(message: string, form: Form<unknown>): Promise<string> {
    const note = form.note ? style(DIM, `(${escape(form.note)})`) + " " : "";
    const prompt = `${style(CYAN, "?", hasColor(host, stderr))} ${
      keepColors(message, "\n")
    } ${note}`;
    const { kind, text } = await inputOf(host).read({
      ...form.edit,
      host,
      say,
      output: stderr,
      signal,
      prompts: () => [prompt, "  "],
    });
    if (kind === "end") {
      const text = say("the input ended with no answer to {question}", { question: cite(message) });
      throw new CliError(text, { code: "end-of-input" });
    }
    if (kind === "interrupt") controller?.abort();
    if (kind !== "line") throw interruption();
    // A pasted line often brings its newline, and in a secret nobody could see that.
    return text.replace(/\n$/, "");
  }

  async function put<Value>(
    message: string,
    form: Form<Value>,
    validate?: Validate<Value>,
  ): Promise<Value> {
    const input = inputOf(host);
    if (!ctx && input.isAbandoned) throw interruption();
    if (input.isInteractive) {
      form.labels?.forEach((label, index) => stderr.write(`  ${index + 1}) ${escape(label)}\n`));
    }
    const restore = input.setAside();
    try {
      while (true) {
        const answer = form.read(await readAnswer(message, form));
        const reason = "reason" in answer
          ? answer.reason
          : await objection(validate, answer.value, say);
        if ("value" in answer && !reason) return answer.value;
        const values = { question: cite(message), reason };
        refuse(input, host, reason, say("invalid answer to {question}: {reason}", values));
      }
    } finally {
      // What was typed ahead of a secret may be the secret, and would show at the next prompt.
      if (!form.edit?.isSecret) restore();
    }
  }

  /** The answer holds values of the choices, whose types `Questions` works out. */
  async function choose<Value>(
    message: string,
    choices: readonly Choice[],
    usual: readonly Value[],
    isMultiple: boolean,
    validate?: Validate<Value[]>,
  ): Promise<Value[]> {
    const makeForm = inputOf(host).canEdit(host, stderr) ? listForm : plainListForm;
    const form = makeForm(toList(choices, usual), isMultiple, say) as Form<Value[]>;
    return await put(message, form, validate);
  }

  return {
    text: (message, { default: usual, complete, validate } = {}) =>
      put(message, textForm(usual, complete), validate),
    secret: (message, { default: usual, validate } = {}) =>
      put(message, secretForm(usual), validate),
    confirm: (message, { default: usual, validate } = {}) =>
      put(message, confirmForm(usual, say), validate),
    async select(message, choices, { default: usual, validate } = {}) {
      const defaults = usual === undefined ? [] : [usual];
      const [value] = await choose(message, choices, defaults, false, ([one]) => validate?.(one));
      return value;
    },
    multiselect: (message, choices, { default: usual = [], validate } = {}) =>
      choose(message, choices, usual, true, validate),
  };
}
