import { describe, expect, test } from "vitest";
import { program } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";
import { Pty } from "../support/terminal.ts";
import { define, leaveAfterInterrupt, visit } from "./subshell.ts";

describe("a sub-shell", () => {
  const source = (part) => program(`(${define})(argsh).${part}.run();`);

  test.each(runtimes)("has its own Ctrl-C and history on $name", async (runtime) => {
    await visit(new Pty(runtime.command(source("sh"))));
  });

  test.each(["sh", "app"])("has its own Ctrl-C in a command from argv, by %s.run", async (part) => {
    const pty = new Pty([...runtimes[0].command(source(part)), "connect"]);
    await leaveAfterInterrupt(pty);
    expect(await pty.ended).toBe(0);
  });
});
