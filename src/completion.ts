// What a completion is. Commands offer them and the editor shows them.

/** One thing that Tab can insert. */
export interface Completion {
  /** The whole word. */
  value: string;
  /** Shown beside it, never inserted. */
  description?: string;
  /** Adds no space after it, as for a folder. */
  more?: boolean;
}

/** @internal Completions, each a plain string or in full. */
export type Completions = readonly (string | Completion)[];

/** A list, or a function of the word being typed and what came before. It may be async. */
export type Completer<Earlier> =
  | Completions
  | ((word: string, earlier: Earlier) => Completions | Promise<Completions>);

/** @internal A value now or later. An answer that is ready is used at once, before the next key. */
export type Soon<Value> = Value | Promise<Value>;

/** The completions of the word at the cursor. */
export interface Offer {
  items: Completions;
  /** The word so far, without its quotes. */
  word: string;
  /** Where it starts in the line. */
  start: number;
  /** A value as it must be typed. One that is not whole is left open for more. */
  spell(value: string, isWhole: boolean): string;
}

function isThenable<Value>(value: Soon<Value>): value is Promise<Value> {
  return typeof Object(value).then === "function";
}

export function whenReady<Value, Next>(
  value: Soon<Value>,
  use: (value: Value) => Next,
): Soon<Next> {
  return isThenable(value) ? Promise.resolve(value).then(use) : use(value);
}

export function callCompleter<Earlier>(
  completer: Completer<Earlier> | undefined,
  word: string,
  earlier: () => Earlier,
): Soon<Completions> {
  return (typeof completer === "function" ? completer(word, earlier()) : completer) ?? [];
}

export function toCompletion(item: string | Completion): Completion {
  return typeof item === "string" ? { value: item } : item;
}

export function valueOf(item: string | Completion): string {
  return typeof item === "string" ? item : item.value;
}

/** The items that begin with `word`. Strings stay strings, since few of them will be shown. */
export function matching(items: Completions, word: string, ignoreCase = false): Completions {
  if (!word) return items;
  const prefix = ignoreCase ? word.toLowerCase() : word;
  // Thinning out a copy takes half the time of `filter`, whose result must grow again and again.
  const found = items.slice();
  let count = 0;
  items.forEach((item) => {
    const value = ignoreCase ? valueOf(item).toLowerCase() : valueOf(item);
    if (value.startsWith(prefix)) found[count++] = item;
  });
  found.length = count;
  return found;
}
