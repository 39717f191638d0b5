// Turns a terminal's bytes into named keys, however the bytes are cut into reads.

import { isTooLong, MAX_LINE } from "./lines.ts";

export interface Key {
  /** Such as `ctrl-a`, `alt-left` or `enter`; also `text`, `paste` and `overflow`. */
  name: string;
  /** What `text` and `paste` insert. */
  text?: string;
  /** What the terminal sent after Esc, if the key came as a sequence. */
  sequence?: string;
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
  const match = /^\x1b(\x1b?)([[O])(\d*)(?:;(\d+))?([A-Za-d~^$@])$/.exec(sequence);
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

function pasteKey(text: string): Key {
  if (isTooLong(text)) return { name: "overflow" };
  return { name: "paste", text: text.replace(/\r\n?/g, "\n") };
}

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

export interface KeyDecoder {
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
      else if (sequence) keys.push({ name: sequenceName(sequence), sequence: sequence.slice(1) });
      else if (taken !== "\n" || !isAfterReturn) keys.push({ name: characterName(taken) });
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
