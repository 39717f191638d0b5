import { describe, expect, test } from "vitest";
import { program as scriptOf, run } from "../support/processes.ts";
import { deno, runtimes } from "../support/runtimes.js";
import { keys, Pty } from "../support/terminal.ts";

const { down } = keys;

describe("with tty", () => {
  const script = () =>
    scriptOf(`import { readFileSync } from "node:fs";
      await argsh.cli("t").action(async (_, ctx) => {
        const { select, secret } = argsh.ask(ctx, { tty: true });
        const picked = await select("Q?", ["one", "two"]);
        ctx.log(picked, await secret("S?"), readFileSync(0, "utf8").trim());
      }).run();`);

  describe.each(runtimes)("on $name", (runtime) => {
    test.each(["", "2>/dev/null"])(
      "the terminal answers, and stdin keeps its data %s",
      async (tail) => {
        const line = `echo data | "$@" ${tail}; stty -a | grep -o .icanon`;
        const screen = new Pty(["sh", "-c", line, "-", ...runtime.command(script(), ["-A"])]);
        await screen.endsWith("❯ one", "  two");
        await screen.type(down + "\r");
        await screen.isAt("? S? |");
        await screen.type("pw\r");
        await screen.endsWith("✓ Q? two", "✓ S? ••••••••", "two pw data", " icanon");
        expect(await screen.ended).toBe(0);
      },
    );

    test("with no terminal the data answers nothing", async () => {
      expect(await run(runtime.command(script(), ["-A"]), { input: "1\n", detached: true }))
        .toEqual({ code: 1, stdout: "", stderr: "t: there is no terminal to ask on\n" });
    });
  });

  test("Deno names the permission that it lacks", async () => {
    const { stderr } = await run(deno.command(script()), { detached: true });
    expect(stderr).toBe("t: Deno needs --allow-read for /dev/tty\n");
  });
});
