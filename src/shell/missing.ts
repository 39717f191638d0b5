// Asks a person for the required values that a line lacks.

import { builderOf } from "../command/cli.ts";
import { append } from "../command/define.ts";
import { occurrenceOf } from "../command/occurrence.ts";
import { alternativesTo, isExcused, settingOf } from "../command/rules.ts";
import { runOf } from "../command/run.ts";
import { type Field, fits, isList, syntaxOf } from "../command/spec.ts";
import type { Source } from "../command/table.ts";
import type { Command, Context } from "../command/types.ts";
import { fold } from "../command/values.ts";
import { callCompleter } from "../completion.ts";
import { CliError } from "../errors.ts";
import { ask } from "../prompt/ask.ts";
import { inputOf } from "../prompt/input.ts";
import { split } from "../prompt/words.ts";

function titleOf({ description, label }: Field): string {
  return description || label;
}

/** Asks for a field's value, until one passes the checks that a typed one would. */
async function askValue(field: Field, ctx: Context): Promise<unknown> {
  const { say, settings } = runOf(ctx);
  const { label, placeholders, config } = field;
  const takesSeveral = isList(field) || config.multiple;
  let value: unknown;

  /** Converts an answer, so that the author's `parse` runs once for it. Gives any objection. */
  function accept(read: () => string[]): string | true {
    try {
      const texts = read();
      const uses = config.multiple && placeholders.length === 1
        ? texts.map((text) => [text])
        : [texts];
      if (!texts.length || !uses.every((use) => fits(field, use.length))) {
        return say("expected {form}", { form: syntaxOf(placeholders) });
      }
      value = undefined;
      for (const use of uses) value = fold(occurrenceOf(field, label, say, use), value);
      return true;
    } catch (error) {
      if (error instanceof CliError) return error.message;
      throw error;
    }
  }

  const { text, select, multiselect } = ask(ctx);
  const choices = placeholders.length === 1 && config.choices?.map(String);
  if (choices && takesSeveral) {
    await multiselect(titleOf(field), choices, { validate: (picked) => accept(() => [...picked]) });
  } else if (choices) {
    await select(titleOf(field), choices, { validate: (picked) => accept(() => [picked]) });
  } else {
    const isOneWord = !takesSeveral && placeholders.length === 1;
    const argsSoFar = () => {
      const values = settings.list.map((setting) => [setting.field.key, setting.value]);
      return { ...settings.args, ...Object.fromEntries(values) };
    };
    await text(titleOf(field), {
      complete: (word) => callCompleter(config.complete, word, argsSoFar),
      validate: (line) => accept(() => isOneWord && line ? [line] : split(line)),
    });
  }
  return value;
}

/** Settles one missing field, or another that excuses it. */
async function askFor(missing: Field, ctx: Context): Promise<void> {
  const { say, settings } = runOf(ctx);
  const fields = alternativesTo(settings, missing).filter(({ form }) => form !== "nested");
  // A nested option has keys of the user's own choosing, so its usage error stays.
  if (!fields.length) return;
  const choices = fields.map((value) => ({
    value,
    label: value.label,
    description: value.description,
  }));
  const field = fields.length > 1 ? await ask(ctx).select(say("Which one?"), choices) : fields[0];
  let value;
  if (field.placeholders.length) {
    value = await askValue(field, ctx);
  } else {
    const isOn = fields.length > 1 || await ask(ctx).confirm(titleOf(field));
    value = fold(occurrenceOf(field, field.label, say, [isOn ? "yes" : "no"]));
  }
  settings.offer({ field, value, origin: "answer", name: field.label });
  settings.endLayer();
}

async function askAll(ctx: Context): Promise<void> {
  const { settings, reading, host } = runOf(ctx);
  for (const field of reading.node.table.fields) {
    if (!field.isRequired || settingOf(settings, field) || isExcused(settings, field)) continue;
    if (!host.stderr.isTTY || !inputOf(host).isInteractive) return;
    await askFor(field, ctx);
  }
}

/**
 * Asks a person for each required value that is missing, here and below. With no terminal the usage
 * error stays. Returns the command.
 */
export function askMissing<App extends Command>(app: App): App {
  // It ranks after every layer of defaults, since a person is asked only for what none of them has.
  const source: Source = { rank: 1, supply: (ctx, canWait) => canWait && askAll(ctx) };
  builderOf(app).change((node) => append(node, node.sources, source));
  return app;
}
