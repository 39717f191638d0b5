// What a completion is. Commands offer them and the editor shows them.

/** One thing that Tab can insert. */
export interface Completion {
  /** The whole word. */
  value: string;
  /** Shown beside it, never inserted. */
  description?: string | undefined;
  /** Adds no space after it, as for a folder. */
  more?: boolean | undefined;
  /** What the typed word is matched against, if not `value`. */
  matches?: string | undefined;
}

/** @internal Completions, each a plain string or in full. */
export type Completions = readonly (string | Completion)[];

/** A list, or a function of the word being typed and what came before. It may be async. */
export type Completer<Earlier> =
  | Completions
  | ((word: string, earlier: Earlier) => Completions | Promise<Completions>);

/** @internal A value now or later. An answer that is ready is used at once, before the next key. */
export type MaybePromise<Value> = Value | Promise<Value>;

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

export function isThenable<Value>(value: MaybePromise<Value>): value is Promise<Value> {
  return typeof Object(value).then === "function";
}

export function whenReady<Value, Next>(
  value: MaybePromise<Value>,
  use: (value: Value) => Next,
): MaybePromise<Next> {
  return isThenable(value) ? Promise.resolve(value).then(use) : use(value);
}

export function callCompleter<Earlier>(
  completer: Completer<Earlier> | undefined,
  word: string,
  earlier: () => Earlier,
): MaybePromise<Completions> {
  return (typeof completer === "function" ? completer(word, earlier()) : completer) ?? [];
}

export function toCompletion(item: string | Completion): Completion {
  return typeof item === "string" ? { value: item } : item;
}

export function valueOf(item: string | Completion): string {
  return typeof item === "string" ? item : item.value;
}

/** @internal Which completions fit the typed word. */
export interface Matching {
  /** `"prefix"` by default. `"fuzzy"` finds its letters in order; `false` trusts the completer. */
  match?: "prefix" | "fuzzy" | false | undefined;
  /** Matches the typed word in either case, as `"fuzzy"` always does. */
  ignoreCase?: boolean | undefined;
}

function matchedText(item: string | Completion): string {
  return typeof item === "string" ? item : item.matches ?? item.value;
}

function byPrefix(items: Completions, word: string, ignoreCase = false): Completions {
  const prefix = ignoreCase ? word.toLowerCase() : word;
  return items.filter((item) =>
    (ignoreCase ? matchedText(item).toLowerCase() : matchedText(item)).startsWith(prefix)
  );
}

/** A longer word would make too large a pattern, and is matched as a prefix. */
const LONGEST_FUZZY = 200;

/** Items that start with the word come first, then those that hold it whole, then the rest. */
function byLetters(items: Completions, word: string): Completions {
  // Patterns take half the time of making each item lower case.
  const letters = [...word].map((letter) => `\\u{${letter.codePointAt(0)!.toString(16)}}`);
  const whole = new RegExp(letters.join(""), "iu");
  const inOrder = new RegExp("^" + letters.map((one) => `[^${one}]*${one}`).join(""), "iu");
  const [starting, holding, scattered]: (string | Completion)[][] = [[], [], []];
  items.forEach((item) => {
    const text = matchedText(item);
    const index = text.search(whole);
    if (index === 0) starting.push(item);
    else if (index > 0) holding.push(item);
    else if (inOrder.test(text)) scattered.push(item);
  });
  return starting.concat(holding, scattered);
}

/** The items of a fixed list that fit `word`. Strings stay strings, since few will be shown. */
export function matching(
  items: Completions,
  word: string,
  how: Matching = {},
): Completions {
  if (!word) return items;
  const isFuzzy = how.match === "fuzzy" && word.length <= LONGEST_FUZZY;
  return isFuzzy ? byLetters(items, word) : byPrefix(items, word, how.ignoreCase);
}

/** The same for what a completer gave. With `match: false`, a function has done the matching. */
export function matchingAnswer(
  completer: unknown,
  items: Completions,
  word: string,
  how: Matching = {},
): Completions {
  const isTrusted = how.match === false && typeof completer === "function";
  return isTrusted ? items : matching(items, word, how);
}
