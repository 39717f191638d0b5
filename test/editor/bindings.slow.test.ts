import { describe, test } from "vitest";
import { program } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";
import { ctrl, Pty } from "../support/terminal.ts";

describe.each(runtimes)("on $name", (runtime) => {
  test("a handler lends the terminal to a child, which gets the keys", async () => {
    const script = program(`import { spawn } from "node:child_process";
      const ask = () => new Promise((resolve) => {
        const words = ["-c", "echo asking >&2; read x; printf $x"];
        spawn("sh", words, { stdio: ["inherit", "pipe", "inherit"] }).stdout.on("data", resolve);
      });
      const keys = { "ctrl-x ctrl-e": async (line) => line.text += await line.safeOutput(ask) };
      console.log("got", await argsh.readLine({ keys }));`);
    const screen = new Pty(runtime.command(script, ["-A"]));
    await screen.isAt("> |");
    await screen.type(`one${ctrl("x")}${ctrl("e")}`);
    await screen.endsWith("asking");
    await screen.type("two\r");
    await screen.isAt("> onetwo|");
    await screen.type("\r");
    await screen.endsWith("asking", "two", "> onetwo", "got onetwo");
  });
});
