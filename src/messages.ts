// Translation. Each message is known by its English text, so a bundle holds only those it can show.

/** Gives a message in the program's language, with its `{names}` filled in. */
export type Say = (text: string, values?: Record<string, string | number>) => string;

/** Every message of argsh, by its English text. */
export type Messages = Record<
  string,
  string | ((values: Record<string, string | number>) => string)
>;

export function english(text: string, values: Record<string, string | number> = {}): string {
  return text.replace(/\{(\w+)\}/g, (whole, name) => String(values[name] ?? whole));
}

export function translator(messages: Partial<Messages> | undefined): Say {
  if (!messages) return english;
  return (text, values = {}) => {
    const message = messages[text] ?? text;
    return typeof message === "function" ? message(values) : english(message, values);
  };
}
