// The foot of the screen: rows that live under all output and above any prompt.

import type { Host, Output } from "../runtime/interfaces.ts";
import type { Size } from "./painter.ts";

export interface Foot {
  /** The rows, if anybody has some. Each is narrower than the window. */
  rows?(size: Size): string[];
  /** Hears that the terminal has been taken, or given back. */
  onHandOver?(): void;
  /** Those who have taken the terminal. The last paints the rows with its own text, or none. */
  painters: (() => void)[];
}

const feet = new WeakMap<Output, Foot>();

/** A command's host may have another stdout than its shell's, so the foot goes by stderr. */
export function footOf({ stderr }: Host): Foot {
  const foot = feet.get(stderr) ?? { painters: [] };
  feet.set(stderr, foot);
  return foot;
}

/** Stops the rows from drawing themselves, until the returned function is called. */
export function takeFoot(host: Host, paint = () => {}): () => void {
  const foot = footOf(host);
  foot.painters.push(paint);
  foot.onHandOver?.();
  return () => {
    foot.painters = foot.painters.filter((other) => other !== paint);
    foot.onHandOver?.();
  };
}
