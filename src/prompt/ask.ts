// Asks a question, again and again until its answer is accepted.

import type { Completer } from "../completion.ts";
import { CliError, interruption } from "../errors.ts";
import { linkOf } from "../link.ts";
import { english } from "../messages.ts";
import { hasColor, processHost } from "../runtime/host.ts";
import type { Host } from "../runtime/interfaces.ts";
import { controllingHost } from "../runtime/terminal.ts";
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
import { canEdit, type Input, inputOf, onAbort, readEntry, type Request } from "./input.ts";
import { objection, refuse, type Validate } from "./read.ts";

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
export type Chosen<Item> = Item extends { value: infer Value } ? Value : Item;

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
  const { lines, screen } = input;
  const restoreKeys = screen.setAside();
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
  const link = linkOf(ctx);
  const say = link?.say ?? english;
  const controller = link?.controller?.();
  // Reading `ctx.signal` would change what Ctrl-C does after the question.
  const commandSignal = controller ? controller.signal : ctx?.signal;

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
    const isPrompting = input.conversation && input.conversation.phase.kind !== "running";
    if (!ctx && isPrompting && input.abandonedCount) throw interruption();
    const { note, edit, labels, read } = makeForm(canEdit(host, stderr));
    const signal = AbortSignal.any([commandSignal ?? [], ownSignal ?? []].flat());
    const question = cite(message);
    const mark = style(CYAN, "?", hasColor(host, stderr));
    const aside = note ? style(DIM, `(${escape(note)})`) + " " : "";
    const prompt = `${mark} ${keepColors(message, "\n")} ${aside}`;
    const prompts: Request["prompts"] = () => [prompt, "  "];
    const request: Request = { ...edit, host, say, output: stderr, signal, prompts };

    async function readAnswer(): Promise<string> {
      const { kind, text } = await readEntry(input, request);
      if (kind === "end") {
        const reason = say("the input ended with no answer to {question}", { question });
        throw new CliError(reason, { code: "end-of-input" });
      }
      if (kind === "interrupt") controller?.abort();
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
