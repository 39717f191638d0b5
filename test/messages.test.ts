import { expect, test } from "vitest";
import { capture, cli } from "../mod.ts";
import { errorOf } from "./support/parsing.ts";

test("a message is replaced by a text or a function, with the values that it names", async () => {
  const messages = {
    "unknown option {flag}": "{flag} : option inconnue",
    "did you mean {name}?": ({ name }) => `${name.toUpperCase()} ?`,
    "Usage:": "Utilisation :",
  };
  const app = cli("t", { messages }).option("--force");
  expect(await capture(app, ["--forse"])).toEqual({
    code: 2,
    stdout: "",
    stderr: 't: "--forse" : option inconnue ("--FORCE" ?)\nUtilisation : t [options]\n',
  });
  expect(errorOf(app, "x")).toBe('extra-argument: unexpected argument "x"');
});

test("a user's word is never taken for a name in braces", () => {
  expect(errorOf(cli("t <n:int>"), "{name}")).toMatch('invalid value "{name}" for <n>');
});
