// Where the cursor can go in a line: by a grapheme, by a word, or to either end.

/** The text on each side of the cursor. Typing then never copies what is already there. */
export interface Line {
  before: string;
  after: string;
}

export function textOf({ before, after }: Line): string {
  return before + after;
}

export function cutAt(text: string, cursor: number): Line {
  return { before: text.slice(0, cursor), after: text.slice(cursor) };
}

let segmenter: Intl.Segmenter | undefined;
/** A multiple of a flag's four units, so that a run of flags keeps its pairs. */
const NEARBY = 256;

/** The grapheme around `index`. */
export function graphemeAt(text: string, index: number): { start: number; end: number } {
  const isAmongAscii = !/[^\0-\x7f]/.test(text.slice(Math.max(0, index - 1), index + 2));
  if (isAmongAscii) return { start: index, end: index + 1 };
  segmenter ??= new Intl.Segmenter();
  // Segmenting a whole long line is quadratic on Node 20.
  const from = Math.max(0, index - NEARBY);
  const found = segmenter.segment(text.slice(from, index + NEARBY)).containing(index - from)!;
  const start = from + found.index;
  return { start, end: start + found.segment.length };
}

export function previousGrapheme({ before }: Line): number {
  if (!before) return 0;
  const near = before.slice(-NEARBY);
  return before.length - near.length + graphemeAt(near, near.length - 1).start;
}

export function nextGrapheme({ before, after }: Line): number {
  return before.length + (after ? graphemeAt(after, 0).end : 0);
}

type Test = (character: string) => boolean;

/** Steps back from `index` while characters pass the test. */
function skipBack(text: string, index: number, passes: Test): number {
  while (index > 0) {
    const size = text.codePointAt(index - 2)! > 0xffff ? 2 : 1;
    if (!passes(text.slice(index - size, index))) break;
    index -= size;
  }
  return index;
}

function skipForward(text: string, index: number, passes: Test): number {
  for (const character of text.slice(index)) {
    if (!passes(character)) break;
    index += character.length;
  }
  return index;
}

let wordPattern: RegExp | undefined;

function isWord(character: string): boolean {
  // A variation selector is a mark, but it belongs to its emoji.
  wordPattern ??= new RegExp("(?![\ufe0f\u20e3])[\\p{L}\\p{N}\\p{M}]", "u");
  return wordPattern.test(character);
}

const isNotWord: Test = (character) => !isWord(character);
const isBlank: Test = (character) => /\s/.test(character);
const isNotBlank: Test = (character) => !isBlank(character);

export function wordStart({ before }: Line): number {
  return skipBack(before, skipBack(before, before.length, isNotWord), isWord);
}

export function wordEnd({ before, after }: Line): number {
  return before.length + skipForward(after, skipForward(after, 0, isNotWord), isWord);
}

/** The start of a word that only a blank ends. */
export function blankWordStart({ before }: Line): number {
  return skipBack(before, skipBack(before, before.length, isBlank), isNotBlank);
}

export function lineStart({ before }: Line): number {
  return before.lastIndexOf("\n") + 1;
}

export function lineEnd({ before, after }: Line): number {
  return before.length + (after + "\n").indexOf("\n");
}
