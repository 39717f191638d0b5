// What the other tests rely on from the emulator.

import { expect, test } from "vitest";
import { Console } from "./terminal.ts";

test.each([
  [{}, ["abcde", "fgh"]],
  [{ reflowCursorLine: false }, ["abcde"]],
])("with %j a narrower window shows the cursor's line as %j", async (options, rows) => {
  const screen = new Console({ columns: 10, ...options });
  screen.show("abcdefgh");
  await screen.settled();
  screen.resize(5, 24);
  await screen.settled();
  expect(screen.rows).toEqual(rows);
});
