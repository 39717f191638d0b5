import { onTestFinished, vi } from "vitest";
import { Console } from "../support/terminal.ts";

/** A screen that shows each write at once, with a clock that only the test moves. */
export function stage(size) {
  if (!vi.isFakeTimers()) {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
    onTestFinished(() => vi.useRealTimers());
  }
  const screen = new Console(size);
  screen.xterm.write = (text) => screen.xterm._core.writeSync(text);
  /** The rows once some time has passed. */
  const after = async (milliseconds) => {
    await vi.advanceTimersByTimeAsync(milliseconds);
    return screen.rows;
  };
  return Object.assign(screen, { after });
}
