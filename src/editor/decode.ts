// Turns input bytes into keys or into lines, however the bytes are cut into reads.

import type { Say } from "../messages.ts";

export const LF = 10;
export const CR = 13;

export const MAX_LINE = 16_777_216;

export function tooLong(say: Say): string {
  return say("the line is longer than 16 MiB");
}

export function isTooLong(text: string): boolean {
  // A UTF-16 unit is one to three bytes of UTF-8, so only lengths between need counting.
  return text.length > MAX_LINE ||
    (text.length * 3 > MAX_LINE && new TextEncoder().encode(text).length > MAX_LINE);
}

/** A line that cannot be read as text. */
export interface BadLine {
  problem: "too-long" | "nul" | "invalid";
  encoding: string;
  bytes: Uint8Array;
}

export function explain({ problem, encoding }: BadLine, say: Say): string {
  if (problem === "too-long") return tooLong(say);
  if (problem === "nul") return say("the text has NUL bytes; if it is UTF-16, save it as UTF-8");
  return say("the text is not valid {encoding}; save it as UTF-8", {
    encoding: encoding.toUpperCase(),
  });
}

export interface LineDecoder {
  isEnded: boolean;
  /** Adds bytes, or with `null` says that there are no more. */
  push(bytes: Uint8Array | null): void;
  /** The next line, or `undefined` if no whole one is there. */
  next(): string | BadLine | undefined;
}

function toLine(bytes: Uint8Array, decoder: TextDecoder): string | BadLine {
  const { encoding } = decoder;
  if (bytes.length > MAX_LINE) return { problem: "too-long", encoding, bytes };
  try {
    // Where files were joined, any line may start with byte-order marks.
    const text = decoder.decode(bytes).replace(/^\ufeff+/, "");
    if (!text.includes("\0")) return text;
  } catch {
    // The problem is named below.
  }
  const problem = encoding === "utf-8" && bytes.includes(0) ? "nul" : "invalid";
  return { problem, encoding, bytes };
}

/** The encoding that a text's first two bytes announce. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : "utf-8";
}

function unitAt(bytes: Uint8Array, index: number, encoding: string): number {
  if (encoding === "utf-8") return bytes[index];
  if (encoding === "utf-16le") return bytes[index] + 256 * bytes[index + 1];
  return 256 * bytes[index] + bytes[index + 1];
}

/** Reads UTF-8, or UTF-16 after its byte-order mark. A line ends at LF, CRLF or CR. */
export function createLineDecoder(): LineDecoder {
  /** Made once the first two bytes have shown the encoding. */
  let decoder: TextDecoder | undefined;
  let buffer = new Uint8Array(0);
  /** In the buffer: where the next line starts, how far it has no end, and where the bytes end. */
  let start = 0;
  let scanned = 0;
  let end = 0;
  let isAfterReturn = false;
  /** A line was refused before its end came. The rest must not pass for a line of its own. */
  let isSkipping = false;

  function makeRoom(count: number): void {
    const unread = buffer.subarray(start, end);
    buffer = new Uint8Array(2 * unread.length + count);
    buffer.set(unread);
    scanned -= start;
    start = 0;
    end = unread.length;
  }

  function push(bytes: Uint8Array | null): void {
    if (!bytes) {
      self.isEnded = true;
      return;
    }
    if (end + bytes.length > buffer.length) makeRoom(bytes.length);
    buffer.set(bytes, end);
    end += bytes.length;
  }

  /** Scans past the next line break, and gives the place where it began. */
  function findBreak(encoding: string): number | undefined {
    const size = encoding === "utf-8" ? 1 : 2;
    while (scanned + size <= end) {
      const unit = unitAt(buffer, scanned, encoding);
      scanned += size;
      const isBreak = unit === LF || unit === CR;
      const isRestOfBreak = unit === LF && isAfterReturn;
      isAfterReturn = unit === CR;
      if (isRestOfBreak || isSkipping) {
        start = scanned;
        if (isBreak) isSkipping = false;
      } else if (isBreak) return scanned - size;
    }
  }

  /** Takes what has no line break as a line, once the input has ended or it is too long. */
  function cutShort(): number | undefined {
    if (end === start || (!self.isEnded && end - start <= MAX_LINE)) return undefined;
    isSkipping = true;
    if (self.isEnded) scanned = end;
    return scanned;
  }

  function next(): string | BadLine | undefined {
    if (!decoder) {
      const mayBeMark = end === 0 || (end === 1 && buffer[0] >= 0xfe);
      if (mayBeMark && !self.isEnded) return undefined;
      decoder = new TextDecoder(encodingOf(buffer), { fatal: true });
    }
    const lineEnd = findBreak(decoder.encoding) ?? cutShort();
    if (lineEnd === undefined) return undefined;
    const bytes = buffer.subarray(start, lineEnd);
    start = scanned;
    return toLine(bytes, decoder);
  }

  const self: LineDecoder = { isEnded: false, push, next };
  return self;
}

export interface Key {
  /** Such as `ctrl-a`, `alt-left` or `enter`; also `text`, `paste` and `overflow`. */
  name: string;
  /** What `text` and `paste` insert. */
  text?: string;
  /** A more exact name that an author may bind, such as `ctrl-j` for one that acts as `enter`. */
  exactName?: string;
}

const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";

const TEXT = /[^\0-\x1f\x7f-\x9f]+/y;
/**
 * A control string, a sequence, or Alt with a key. After `[` come the Linux console's form,
 * a mouse report, rxvt's form, or the standard one, which a control character may cut short.
 */
const SEQUENCE =
  /\x1b(?:[\]P_^X][^\0-\x1f]{0,4096}(?:\x07|\x1b\\)|\x1b?(?:\[(?:\[[A-E]|M[^\0-\x1f]{3}|\d{1,9}\$|[ -?]{0,99}[@-~]?)|O[\d;]{0,9}[@-~])|[^\x1b])/uy;
/** The start of a sequence, whose end is worth any wait. */
const UNFINISHED = /\x1b\x1b?(?:\[(?:\[|M[^\0-\x1f]{0,2}|(?!\d+\$)[ -?]{1,99})|O[\d;]{1,9})$/uy;
/** The same, but it may as well be a key by itself, such as Esc or Alt-[. */
const AMBIGUOUS = /\x1b(?:\x1b?[[O]?|[\]P_^X][^\0-\x1f]{0,4096}\x1b?)$/y;

const CONTROLS: Record<string, string> = {
  "\t": "tab",
  "\r": "enter",
  "\n": "enter",
  "\b": "backspace",
  "\x7f": "backspace",
  "\x1b": "escape",
  "\0": "ctrl-space",
  " ": "space",
};

/** By a sequence's last letter or, if it ends in a sign such as `~`, by its number. */
const SEQUENCES: Record<string, string> = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
  H: "home",
  F: "end",
  Z: "shift-tab",
  1: "home",
  3: "delete",
  4: "end",
  5: "page-up",
  6: "page-down",
  7: "home",
  8: "end",
};

/** The numbers that F1 to F12 send before a `~`. */
const FUNCTION_KEYS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];

/** What an author may bind. Ctrl-H, I and M are other keys. */
export const BINDABLE_KEY =
  /^(?:(?:ctrl-)?(?:alt-)?(?:shift-)?(?:up|down|left|right|home|end|delete|page-up|page-down)|ctrl-(?:alt-)?(?:[a-gj-ln-z\\\]^_]|space)|(?:alt-|ctrl-)?(?:enter|backspace|space)|(?:shift-)?(?:tab|enter)|escape|f[1-9]|f1[0-2]|(?:alt-(?![A-Z]))?[^\0- \x7f])$/u;

/** What kitty's keyboard protocol has from this code on: the keypad's keys, as others send them. */
const KEYPAD_START = 57399;
const KEYPAD = "0 1 2 3 4 5 6 7 8 9 . / * - + \r = , [D [C [A [B [5~ [6~ [H [F [2~ [3~";

/** The bits of xterm's modifiers. It sends their sum plus 1. */
const SHIFT = 1;
const ALT = 2;
const CTRL = 4;
const META = 8;

function characterName(character: string): string {
  const code = character.charCodeAt(0);
  const name = code < 0x20 ? "ctrl-" + String.fromCharCode(code + 64) : character;
  return CONTROLS[character] ?? name.toLowerCase();
}

function withModifiers(name: string | undefined, bits: number): string {
  if (!name) return "unknown";
  const ctrl = bits & CTRL ? "ctrl-" : "";
  const alt = bits & (ALT | META) ? "alt-" : "";
  const shift = bits & SHIFT && name !== "shift-tab" ? "shift-" : "";
  return ctrl + alt + shift + name;
}

function sequenceName(sequence: string): string {
  if (sequence === "\x1bOM") return "enter";
  // The Linux console has no other way to send it.
  if (sequence === "\x1b\t") return "shift-tab";
  if ([...sequence].length === 2) {
    return characterName(sequence.slice(1)).replace(/^(ctrl-)?/, "$1alt-");
  }
  // After a colon, kitty tells a press (1) from a repeat (2) and a release.
  const match = /^\x1b(\x1b?)([[O])(\d*)(?:;(\d+)(?::[12])?)?([A-Za-d~^$@])$/.exec(sequence);
  if (!match) return "unknown";
  const [, secondEscape, opener, first, second, last] = match;
  const isLetter = /[a-z]/i.test(last);
  // Before a letter, older terminals send the modifiers as the only number.
  const modifiers = second ?? (isLetter ? first : "");
  let bits = modifiers ? Number(modifiers) - 1 : 0;
  if (secondEscape) bits |= ALT;
  // rxvt tells of Shift and Ctrl by the last character.
  if (/[a-d]/.test(last)) bits |= opener === "O" ? CTRL : SHIFT;
  if ("$@".includes(last)) bits |= SHIFT;
  if ("^@".includes(last)) bits |= CTRL;
  return withModifiers(SEQUENCES[isLetter ? last.toUpperCase() : first], bits);
}

function characterKey(character: string): Key {
  const exactName = { "\n": "ctrl-j", "\b": "ctrl-backspace" }[character];
  return { name: characterName(character), exactName };
}

/** A key by its code point and modifiers, as the key that a terminal would usually send for it. */
function codedKey([code, shifted, latin]: number[], bits: number, text?: number[]): Key {
  const keypad = KEYPAD.split(" ")[code - KEYPAD_START];
  if (keypad?.[1]) return { name: withModifiers(sequenceName("\x1b" + keypad), bits) };
  // Keys such as Shift itself have codes for private use.
  if (!keypad && code >= 0xe000 && code < 0xf900) return { name: "unknown" };
  let character = keypad ?? String.fromCodePoint((bits & CTRL && latin) || code);
  if (bits & SHIFT) character = shifted ? String.fromCodePoint(shifted) : character.toUpperCase();
  if (character === "\r" && bits & CTRL) return { name: "enter", exactName: "ctrl-enter" };
  if (/[\t\r\x7f]/.test(character)) {
    return {
      name: withModifiers(CONTROLS[character], character === "\x7f" ? bits & ~SHIFT : bits),
    };
  }
  if (bits & CTRL) {
    if (!/[ /@-z-]/.test(character)) return { name: "unknown" };
    character = /[/-]/.test(character) ? "\x1f" : String.fromCharCode(character.charCodeAt(0) & 31);
  }
  if (bits & (ALT | META)) return { name: sequenceName("\x1b" + character) };
  if (character < " ") return characterKey(character);
  return { name: "text", text: text ? String.fromCodePoint(...text) : character };
}

function sequenceKey(sequence: string): Key {
  // Another program may have left xterm's modifyOtherKeys on, or kitty's protocol.
  const coded = /^\x1b\[(\d[\d:]*)(?:;(\d*)(?::[12])?(?:;([\d:]+))?)?u$/
    .exec(sequence.replace(/\[27;(\d+);(\d+)~/, "[$2;$1u"));
  const codesOf = (list?: string) =>
    list?.split(":").map((code) => Math.min(Number(code), 0x10ffff));
  if (coded) return codedKey(codesOf(coded[1])!, (Number(coded[2]) || 1) - 1, codesOf(coded[3]));
  // For the first few function keys, xterm sends a letter from P on, and Linux one from A on.
  const index = Math.max(
    FUNCTION_KEYS.findIndex((code) => sequence === `\x1b[${code}~`),
    "PQRS".indexOf(/^\x1b[[O](.)$/.exec(sequence)?.[1] ?? "?"),
    "ABCDE".indexOf(/^\x1b\[\[(.)$/.exec(sequence)?.[1] ?? "?"),
  );
  return { name: sequenceName(sequence), exactName: index < 0 ? undefined : `f${index + 1}` };
}

function pasteKey(text: string): Key {
  if (isTooLong(text)) return { name: "overflow" };
  return { name: "paste", text: text.replace(/\r\n?/g, "\n") };
}

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

interface KeyDecoder {
  /** Whether `flush` could make a key of what is held. */
  isWaiting(): boolean;
  push(bytes: Uint8Array): Key[];
  /** Input has paused, so a lone Esc is the Esc key. */
  flush(): Key[];
}

export function createKeyDecoder(): KeyDecoder {
  const utf8 = new TextDecoder();
  /** What may be the start of a sequence. */
  let held = "";
  /** The paste so far, while inside one. Past the limit it no longer grows. */
  let paste: string | undefined;
  let isAfterReturn = false;

  function decode(input: string, isPaused: boolean): Key[] {
    const keys: Key[] = [];
    let at = 0;
    while (at < input.length) {
      if (paste !== undefined) {
        const end = input.indexOf(PASTE_END, at);
        const stop = end < 0 ? Math.max(at, input.length - PASTE_END.length) : end;
        if (paste.length <= MAX_LINE) paste += input.slice(at, stop);
        at = stop;
        if (end < 0) break;
        keys.push(pasteKey(paste));
        paste = undefined;
        at += PASTE_END.length;
        continue;
      }
      if (matchAt(UNFINISHED, input, at)) break;
      if (!isPaused && matchAt(AMBIGUOUS, input, at)) break;
      const text = matchAt(TEXT, input, at);
      const sequence = matchAt(SEQUENCE, input, at);
      const taken = text ?? sequence ?? input[at];
      if (text) keys.push({ name: "text", text });
      else if (sequence === PASTE_START) paste = "";
      else if (sequence) keys.push(sequenceKey(sequence));
      else if (taken !== "\n" || !isAfterReturn) keys.push(characterKey(taken));
      isAfterReturn = taken === "\r";
      at += taken.length;
    }
    held = input.slice(at);
    return keys;
  }

  return {
    isWaiting: () => held !== "",
    push: (bytes) => decode(held + utf8.decode(bytes, { stream: true }), false),
    flush() {
      // Ctrl-C gets the user out of a paste whose end was lost.
      if (!held.endsWith("\x03")) return decode(held, true);
      paste = undefined;
      return decode("\x03", true);
    },
  };
}
