// Keeps a keyboard raw and read for a prompt, whatever other code does to its stream.

import { type Emitter, listen } from "./globals.ts";
import { wrapMethod } from "./wrap.ts";

/** The calls that can leave a prompt without keys. */
const DISTURBING = ["setRawMode", "pause", "unref", "removeAllListeners", "destroy"];
/** Milliseconds between looks at whether another library's prompt has closed. */
const GUEST_POLL = 20;

type Listener = (chunk: unknown) => void;

/** `process.stdin`, or another stream from `node:tty`. */
export interface InputStream extends Emitter {
  isTTY?: boolean;
  destroyed?: boolean;
  readableEnded?: boolean;
  readableLength?: number;
  once(event: string, listener: () => void): void;
  rawListeners(event: string): Listener[];
  setRawMode(raw: boolean): void;
  isPaused(): boolean;
  pause(): void;
  resume(): void;
  ref?(): void;
  unref?(): void;
}

interface Watchers {
  /** Whether a listener to the stream's data may have the keys. */
  mayHear(listener: unknown): boolean;
  /** Sets the stream up again. */
  reclaim(): void;
  /** Gives the terminal up, until the returned function is called. */
  stepAside(): () => void;
}

/** Keys that are meant for the prompt must not reach a spinner, which acts on Ctrl-C itself. */
function keepKeys(stream: InputStream, { mayHear }: Watchers): () => void {
  return wrapMethod(stream, "emit", (emit, [event, chunk]) => {
    if (event !== "data") return emit();
    for (const listener of stream.rawListeners(event).filter(mayHear)) listener.call(stream, chunk);
    return true;
  });
}

/** Prompt libraries are built on node:readline, which listens for keypresses and then the end. */
function admitGuests(stream: InputStream, { stepAside }: Watchers): () => void {
  const countReaders = () => stream.rawListeners("keypress").length;
  let usual = countReaders();
  let lastEvent = "";
  return listen(stream, "newListener", (event: string) => {
    const isGuest = lastEvent === "keypress" && event === "end";
    if (event !== "data") lastEvent = event;
    if (event === "keypress") usual = countReaders();
    if (!isGuest) return;
    const resume = stepAside();
    stream.ref?.();
    const poll = setInterval(() => {
      if (countReaders() > usual && !stream.isPaused()) return;
      clearInterval(poll);
      resume();
    }, GUEST_POLL);
  });
}

/** Guards a stream until the returned function is called. */
export function guardStream(stream: InputStream, watchers: Watchers): () => void {
  let isOn = true;
  // Not at once, since the caller may be about to run a child process and wait for it.
  const reclaimSoon = (call: () => unknown) => {
    queueMicrotask(() => {
      if (isOn) watchers.reclaim();
    });
    return call();
  };
  // A spinner puts back the mode that it found, perhaps when the prompt is long gone.
  const isRaw = Object.getOwnPropertyDescriptor(stream, "isRaw");
  if (isRaw) Object.defineProperty(stream, "isRaw", { get: () => false, set: () => {} });
  const stops = [
    ...DISTURBING.map((name) => wrapMethod(stream, name, reclaimSoon)),
    keepKeys(stream, watchers),
    admitGuests(stream, watchers),
  ];
  return () => {
    isOn = false;
    if (isRaw) Object.defineProperty(stream, "isRaw", isRaw);
    for (const stop of stops) stop();
  };
}
