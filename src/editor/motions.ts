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
function graphemeAt(text: string, index: number): { start: number; end: number } {
  const isAmongAscii = !/[^\0-\x7f]/.test(text.slice(Math.max(0, index - 1), index + 2));
  if (isAmongAscii) return { start: index, end: index + 1 };
  segmenter ??= new Intl.Segmenter();
  // Segmenting a whole long line is quadratic on Node 20.
  const from = Math.max(0, index - NEARBY);
  const found = segmenter.segment(text.slice(from, index + NEARBY)).containing(index - from)!;
  const start = from + found.index;
  return { start, end: start + found.segment.length };
}

/** The last place up to `index` where the cursor may stand. */
export function graphemeStart(text: string, index: number): number {
  return index < text.length ? graphemeAt(text, index).start : text.length;
}

export function previousGrapheme({ before }: Line): number {
  if (!before) return 0;
  const near = before.slice(-NEARBY);
  return before.length - near.length + graphemeAt(near, near.length - 1).start;
}

export function nextGrapheme({ before, after }: Line): number {
  return before.length + (after ? graphemeAt(after, 0).end : 0);
}

function* backwards(text: string): Generator<string> {
  for (let end = text.length; end > 0;) {
    const size = text.codePointAt(end - 2)! > 0xffff ? 2 : 1;
    yield text.slice(end - size, end);
    end -= size;
  }
}

/** A variation selector is a mark, but it belongs to its emoji. */
const LETTER = "(?![\ufe0f\u20e3])[\\p{L}\\p{N}\\p{M}]";

/** How far it is to the far end of the next word, which is made of what `letter` matches. */
function pastWord(characters: Iterable<string>, letter = new RegExp(LETTER, "u")): number {
  let distance = 0;
  let isInWord = false;
  for (const character of characters) {
    if (letter.test(character)) isInWord = true;
    else if (isInWord) break;
    distance += character.length;
  }
  return distance;
}

export function wordStart({ before }: Line): number {
  return before.length - pastWord(backwards(before));
}

export function wordEnd({ before, after }: Line): number {
  return before.length + pastWord(after);
}

/** The start of a word that only a blank ends. */
export function blankWordStart({ before }: Line): number {
  return before.length - pastWord(backwards(before), /\S/);
}

export function lineStart({ before }: Line): number {
  return before.lastIndexOf("\n") + 1;
}

export function lineEnd({ before, after }: Line): number {
  return before.length + (after + "\n").indexOf("\n");
}
