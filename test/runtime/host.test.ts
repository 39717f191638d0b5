import { WriteStream } from "node:tty";
import { expect, test } from "vitest";
import { cli } from "../../mod.ts";

async function isColored(isTTY, env) {
  let text = "";
  const output = { isTTY, write: (more) => text += more };
  const host = { stdout: output, stderr: output, env: (name) => env[name] };
  await cli("t").action((_, ctx) => ctx.ok("done")).run([], { host });
  return text.includes("\x1b[");
}

test.each([
  [{}, true, false],
  [{ FORCE_COLOR: "" }, true, true],
  [{ FORCE_COLOR: "true" }, true, true],
  [{ FORCE_COLOR: "3", TERM: "dumb" }, true, true],
  [{ FORCE_COLOR: "0" }, false, false],
  [{ FORCE_COLOR: "no" }, false, false],
  [{ FORCE_COLOR: "4" }, false, false],
  [{ NODE_DISABLE_COLORS: "1" }, false, false],
  [{ NO_COLOR: "1" }, false, false],
  [{ TERM: "dumb" }, false, false],
])("with %j, colour is %s on a terminal as in Node, and %s in a pipe", async (env, ...colors) => {
  expect([await isColored(true, env), await isColored(false, env)]).toEqual(colors);
  expect(WriteStream.prototype.hasColors({ TERM: "xterm-256color", ...env })).toBe(colors[0]);
});

test("FORCE_COLOR overrules the variables that turn colour off", async () => {
  const env = { FORCE_COLOR: "1", NO_COLOR: "1", NODE_DISABLE_COLORS: "1" };
  expect(await isColored(false, env)).toBe(true);
});
