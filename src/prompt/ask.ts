// Asks a question, again and again until its answer is accepted.

import type { Completer } from "../completion.ts";
import { CliError, interruption } from "../errors.ts";
import { linkOf } from "../link.ts";
import { english, type Say } from "../messages.ts";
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
import { type Input, inputOf, type Request } from "./input.ts";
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

/** Who asks, and where. */
interface Asker {
  host: Host;
  say: Say;
  /** The command's, which Ctrl-C at a question aborts. */
  controller: AbortController | undefined;
  signal: AbortSignal | undefined;
}

/** For each input, how to start the questions that wait. The first is being asked. */
const queues = new WeakMap<Input, (() => void)[]>();

/** Asks once the earlier questions are over, or at once if there are none. */
async function inTurn<Value>(input: Input, signal: AbortSignal, put: () => Promise<Value>) {
  const queue = queues.get(input) ?? [];
  queues.set(input, queue);
  let start!: () => void;
  const turn = new Promise<void>((resolve) => start = resolve);
  queue.push(start);
  signal.addEventListener("abort", start);
  try {
    if (queue.length > 1 && !signal.aborted) await turn;
    return await put();
  } finally {
    signal.removeEventListener("abort", start);
    queue.splice(queue.indexOf(start), 1);
    queue[0]?.();
  }
}

/** A question that `validate` asks cannot wait for the one whose answer it checks. */
async function outOfTurn<Result>(input: Input, work: () => Promise<Result>): Promise<Result> {
  const queue = queues.get(input)!;
  queues.set(input, []);
  try {
    return await work();
  } finally {
    queues.set(input, queue);
  }
}

function put<Value>(
  { host, say, controller, signal: commandSignal }: Asker,
  message: string,
  form: Form<Value>,
  { validate, signal: ownSignal }: Omit<QuestionOptions<Value>, "default">,
): Promise<Value> {
  const { stderr } = host;
  const input = inputOf(host);
  const signal = AbortSignal.any([commandSignal ?? [], ownSignal ?? []].flat());
  const question = cite(message);
  const mark = style(CYAN, "?", hasColor(host, stderr));
  const note = form.note ? style(DIM, `(${escape(form.note)})`) + " " : "";
  const prompt = `${mark} ${keepColors(message, "\n")} ${note}`;
  const request: Request = {
    ...form.edit,
    host,
    say,
    output: stderr,
    signal,
    prompts: () => [prompt, "  "],
  };

  async function readAnswer(): Promise<string> {
    const { kind, text } = await input.read(request);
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

  return inTurn(input, signal, async () => {
    if (input.isInteractive && !signal.aborted) {
      form.labels?.forEach((label, index) => stderr.write(`  ${index + 1}) ${escape(label)}\n`));
    }
    const restore = input.setAside();
    try {
      while (true) {
        const answer = form.read(await readAnswer());
        const reason = "reason" in answer
          ? answer.reason
          : await outOfTurn(input, () => objection(validate, answer.value, say));
        if ("value" in answer && !reason) return answer.value;
        refuse(
          input,
          host,
          reason,
          say("invalid answer to {question}: {reason}", { question, reason }),
        );
      }
    } finally {
      // What was typed ahead of a secret may be the secret, and would show at the next prompt.
      if (!form.edit?.isSecret) restore();
    }
  });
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
  const signal = controller ? controller.signal : ctx?.signal;

  /** `makeForm` hears whether the editor can be used. */
  async function begin<Value>(
    message: string,
    options: Omit<QuestionOptions<Value>, "default">,
    makeForm: (canEdit: boolean) => Form<Value>,
  ): Promise<Value> {
    const usual = ctx?.host ?? processHost();
    const host = tty ? controllingHost(usual, say) : usual;
    const input = inputOf(host);
    if (!ctx && input.isAbandoned) throw interruption();
    const form = makeForm(input.canEdit(host, host.stderr));
    return await put({ host, say, controller, signal }, message, form, options);
  }

  /** The answer holds values of the choices, whose types `Questions` works out. */
  function choose<Value>(
    message: string,
    choices: readonly Choice[],
    options: QuestionOptions<readonly Value[]>,
    isMultiple: boolean,
  ): Promise<Value[]> {
    return begin(message, options, (canEdit) => {
      const makeForm = canEdit ? listForm : plainListForm;
      return makeForm(toList(choices, options.default ?? []), isMultiple, say) as Form<Value[]>;
    });
  }

  return {
    text: (message, options = {}) =>
      begin(message, options, (canEdit) => textForm(options, canEdit)),
    secret: (message, options = {}) => begin(message, options, () => secretForm(options.default)),
    confirm: (message, options = {}) =>
      begin(message, options, () => confirmForm(options.default, say)),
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
