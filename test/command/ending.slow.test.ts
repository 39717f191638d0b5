// How a real process ends: after an error, after Ctrl-C, and after `parse` with `exit`.

import { createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { program, run } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";
import { ctrl, Pty } from "../support/terminal.ts";

async function listen() {
  const server = createServer((socket) => socket.on("error", () => {}));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return { server, port: server.address().port };
}

/** Its open socket would keep the process alive. */
const client = (port, action) =>
  program(`import { connect } from "node:net";
    import { once } from "node:events";
    const code = await argsh.cli("t")
      .derive(async () => {
        const socket = connect(${port}, "127.0.0.1");
        await once(socket, "connect");
        return { socket };
      })
      .finally(async ({ socket }, ctx) => {
        await once(socket.destroy(), "close");
        ctx.log("closed");
      })
      .action(async (_, ctx) => { ${action} })
      .run();
    console.log("resolved to " + code);`);

describe.each(runtimes)("on $name", (runtime) => {
  const commandOf = (script) => runtime.command(script, ["-A"]);

  test("a failed fetch says why, and the socket from derive is closed", async () => {
    const [open, closed] = [await listen(), await listen()];
    await new Promise((resolve) => closed.server.close(resolve));
    const script = client(open.port, `await fetch("http://127.0.0.1:${closed.port}");`);
    expect(await run(commandOf(script))).toEqual({
      code: 1,
      stdout: "closed\nresolved to 1\n",
      stderr: expect.stringMatching(/^t: .*(refused|Unable to connect).*\n$/i),
    });
  });

  test.each([
    [
      "reads the signal",
      'const { signal } = ctx; ctx.log("ready"); await once(signal, "abort"); throw signal.reason;',
      ["resolved to 130"],
    ],
    ["asks", 'await argsh.ask(ctx).text("ready?");', ["resolved to 130"]],
    ["does neither", 'ctx.log("ready"); await new Promise(() => {});', []],
  ])("Ctrl-C cleans up, and ends the loop around a tool that %s", async (_, action, last) => {
    const tool = commandOf(client((await listen()).port, action));
    const pty = new Pty(["bash", "-c", 'for n in 1 2; do "$@"; echo went on; done', "-", ...tool]);
    await pty.shows("ready");
    await pty.type(ctrl("c"));
    await pty.endsWith(expect.stringMatching(/closed$/), ...last);
    expect([await pty.ended, pty.text.includes("went on")]).toEqual([130, false]);
  });

  test("parse with exit prints all, and ends the process", async () => {
    const command = commandOf(
      program(`argsh.cli("t <file>", { version: "1", details: "x ".repeat(2e5) })
      .parse(undefined, { exit: true });
      console.log("went on");`),
    );
    const help = await run([...command, "--help"]);
    expect([help.code, help.stdout.endsWith("Show this help\n")]).toEqual([0, true]);
    expect(await run([...command, "-V"])).toEqual({ code: 0, stdout: "1\n", stderr: "" });
    expect(await run(command))
      .toEqual({ code: 2, stdout: "", stderr: "t: missing argument <file>\nUsage: t <file>\n" });
    expect((await run([...command, "a"])).stdout).toBe("went on\n");
  });
});
