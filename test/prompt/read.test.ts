import { expect, test } from "vitest";
import { readCommand, readCommands, readLine } from "../../mod.ts";
import { alt, Console, ctrl, keys } from "../support/terminal.ts";

test("readLine gives null at the end, rejects on Ctrl-C and on its signal, and adds to history", async () => {
  const screen = new Console();
  const { host } = screen;
  const history = ["old"];
  screen.type("new\r", ctrl("c"), ctrl("d"));
  expect(await readLine({ host, history })).toBe("new");
  await expect(readLine({ host })).rejects.toMatchObject({
    name: "CliError",
    code: "interrupted",
    exitCode: 130,
  });
  expect([await readLine({ host }), history]).toEqual([null, ["old", "new"]]);
  const controller = new AbortController();
  const line = readLine({ host, signal: controller.signal });
  controller.abort("why");
  await expect(line).rejects.toBe("why");
});

test("readLine offers a refused line again", async () => {
  const screen = new Console();
  const line = readLine({
    host: screen.host,
    validate: (text) => Promise.resolve(text.length > 2 || "too short"),
  });
  screen.type("ab\r");
  await screen.endsWith("> ab", "✗ too short", "> ab");
  screen.type("c\r");
  expect(await line).toBe("abc");
});

test("readCommand continues over lines, and its completer gets the words", async () => {
  const screen = new Console();
  screen.type("a 'b\r", "c' \t\r");
  expect(await readCommand({ host: screen.host, complete: (words) => [`${words.length} words`] }))
    .toEqual({ words: ["a", "b\nc", "3 words"], line: "a 'b\nc' 3\\ words " });
});

test("readCommands keeps history between commands", async () => {
  const screen = new Console();
  screen.type(`a${alt("\r")}b\r\r`, keys.up + keys.up + "\r", null);
  const lines = [];
  for await (const { line } of readCommands({ host: screen.host })) lines.push(line);
  expect(lines).toEqual(["a", "b", "a"]);
});

test("input that fails is an error, and its unfinished line is not given", async () => {
  const onData = (listener, onError) => {
    queueMicrotask(() => {
      listener(new TextEncoder().encode("whole\nrm -r /tm"));
      onError(new Error("I/O error"));
    });
    return () => {};
  };
  const host = { stdout: {}, stderr: {}, terminal: { onData } };
  expect(await readLine({ host })).toBe("whole");
  await expect(readLine({ host })).rejects.toThrow("cannot read the input: I/O error");
});
