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

export function whenReady<Value, Next>(
  value: Soon<Value>,
  use: (value: Value) => Next,
): Soon<Next> {
  const isLater = typeof (value as Promise<Value> | undefined)?.then === "function";
  return isLater ? Promise.resolve(value).then(use) : use(value as Value);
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
    const value = valueOf(item);
    if ((ignoreCase ? value.toLowerCase() : value).startsWith(prefix)) found[count++] = item;
  });
  found.length = count;
  return found;
}
