// Cuts words into flags and values, for commands and for `getopt`.

type State =
  | "between" // At the start of a word.
  | "cluster" // After one letter of `-abc`, with more of the word left.
  | "joined" // After the flag of `--port=80` or `-p=80`, with its value left.
  | "literal"; // After `--`: nothing is a flag any more.

/** What word processors and web pages put in place of `-`. */
const OTHER_DASHES = /[\u2010-\u2015\u2212\uff0d]/g;

/** `Number` knows the grammar, but it also takes blanks, other bases and `Infinity`. */
function isDecimal(text: string): boolean {
  return /^[\d.eE+-]+$/.test(text) && !isNaN(Number(text));
}

/** A strict, finite, decimal number; otherwise `NaN`. */
export function toNumber(text: string): number {
  const number = Number(text);
  return isDecimal(text) && isFinite(number) ? number : NaN;
}

/** Whether a text is a whole number both if its dot is a decimal point and if it is not. */
export function mayGroupThousands(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2}\.000$/.test(text);
}

/** The value of `--force=text`, if it has one. */
export function toBoolean(text: string): boolean | undefined {
  if (/^(true|1|yes|on)$/i.test(text)) return true;
  if (/^(false|0|no|off)$/i.test(text)) return false;
}

/** What only the options can say about a word. */
export interface KnownFlags {
  /** The flags as they are declared. */
  declared(): string[];
  /** Whether a flag is known, in any spelling. */
  has(flag: string): boolean;
  /** Whether a word with one dash, up to any `=`, is one flag and not a cluster. */
  isOneFlag(head: string): boolean;
}

/** A word up to its first `=`. */
export function headOf(word: string): string {
  const equals = word.indexOf("=");
  return equals < 0 ? word : word.slice(0, equals);
}

/** Reads words as flags and values. Its caller knows the options, and takes each flag's values. */
export class Tokenizer {
  /** The flag or word that `next` found. */
  token = "";
  /** The index of the word being read. */
  position = -1;
  state: State = "between";
  readonly words: readonly string[];
  private readonly flags: KnownFlags;
  /** What follows a flag in its word: the `bc` of `-abc`, or the `=80` of `--port=80`. */
  private left = "";

  constructor(words: readonly string[], flags: KnownFlags) {
    this.words = words;
    this.flags = flags;
  }

  /** `isRequired` says that the flag before the word still needs a value. */
  #isValue(word: string, isRequired?: boolean): boolean {
    if (word[0] !== "-") return isRequired || !this.flagBehind(word);
    // A lone dash stands for stdin, and "- buy milk" is text.
    if (word === "-" || word[1] === " ") return true;
    // A negative number is a value, unless it could be a flag such as `-1`.
    return isDecimal(word) &&
      (isRequired || !this.flags.declared().some((flag) => /^-\d/.test(flag)));
  }

  /** The flag that a word would be, had a word processor not changed its dashes. */
  flagBehind(word: string): string | undefined {
    if (word.search(OTHER_DASHES) !== 0) return undefined;
    const name = headOf(word).replace(OTHER_DASHES, "-").replace(/^-+/, "");
    return ["--" + name, "-" + name].find((flag) => this.flags.has(flag));
  }

  /** Moves on to the next flag or positional word, and says which it is. */
  next(): "flag" | "word" | undefined {
    if (this.state === "cluster") return this.#readLetter(this.left);
    if (this.position + 1 >= this.words.length) return undefined;
    this.position++;
    const word = this.words[this.position];
    this.token = word;
    if (this.state === "literal" || this.#isValue(word)) return "word";
    if (word === "--") {
      this.endOptions();
      return this.next();
    }
    const isSingleLetter = word.length === 2;
    if (isSingleLetter) return "flag";
    const head = headOf(word);
    const hasOneDash = word[0] === "-" && word[1] !== "-";
    if (hasOneDash && !this.flags.isOneFlag(head)) return this.#readLetter(word.slice(1));
    return this.#readFlag(head, word.slice(head.length));
  }

  #readLetter(letters: string): "flag" {
    const [letter] = letters;
    return this.#readFlag("-" + letter, letters.slice(letter.length));
  }

  #readFlag(flag: string, left: string): "flag" {
    this.token = flag;
    this.left = left;
    if (left === "") this.state = "between";
    else this.state = left[0] === "=" ? "joined" : "cluster";
    return "flag";
  }

  /** Makes every later word a positional, as `--` does. */
  endOptions(): void {
    this.state = "literal";
  }

  /** Takes the rest of the flag's word, as typed. */
  skip(): string {
    if (this.state === "between") return "";
    this.state = "between";
    return this.left;
  }

  /** Takes the value after `=`, which is all that a flag without placeholders may have. */
  takeJoined(): string | undefined {
    return this.state === "joined" ? this.skip().slice(1) : undefined;
  }

  /** Takes the value in the flag's own word: `-p80`, `-p=80` or `--port=80`. */
  takeAttached(): string | undefined {
    return this.state === "cluster" ? this.skip() : this.takeJoined();
  }

  /** The next word, whatever it is. */
  peek(): string | undefined {
    return this.words[this.position + 1];
  }

  /** Takes the next word if it is a value, or with `takesAny` whatever it is. */
  takeValue(isRequired: boolean, takesAny?: boolean): string | undefined {
    const word = this.peek();
    if (word === undefined || !(takesAny || this.#isValue(word, isRequired))) return undefined;
    this.position++;
    return word;
  }
}
