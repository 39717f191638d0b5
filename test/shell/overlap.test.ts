// Lines that run at the same time.

import fc from "fast-check";
import process from "node:process";
import { setImmediate } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { capture, cli, CliError, shell } from "../../mod.ts";
import { success } from "../support/processes.ts";
import { Console, ctrl } from "../support/terminal.ts";

const quietHost = () => ({ stdout: { write() {} }, stderr: { write() {} } });

async function turns(count) {
  for (let turn = 0; turn < count; turn++) await setImmediate();
}

/** `end <code> <way> <before> <after>` waits, ends in some way, and waits again. */
function ending() {
  const app = cli("t");
  app.command("end <code:int> <way> <before:int> <after:int>")
    .action(async ({ code, way, before, after }, ctx) => {
      await turns(before);
      if (way === "set") ctx.host.exitCode = code;
      await turns(after);
      if (way === "throw" && code) throw new CliError("no", { exitCode: code });
    });
  return app;
}

test("each line keeps its exit code, and the host gets that of a run that failed", async () => {
  const line = fc.record({
    giver: fc.constantFrom("app", "shell", "exec"),
    code: fc.nat(2),
    way: fc.constantFrom("set", "throw"),
    waits: fc.tuple(fc.nat(3), fc.nat(3)),
  });
  const property = fc.asyncProperty(fc.array(line, { minLength: 1 }), async (lines) => {
    const host = quietHost();
    const app = ending();
    const sh = shell(app, { host });
    const codes = await Promise.all(lines.map(({ giver, code, way, waits }) => {
      const words = ["end", code, way, ...waits].map(String);
      if (giver === "exec") return sh.exec(words.join(" "));
      return (giver === "app" ? app : sh).run(words, { host });
    }));
    expect(codes).toEqual(lines.map(({ code }) => code));
    const failures = lines.filter(({ giver, code }) => giver !== "exec" && code);
    expect(failures.length ? failures.map(({ code }) => code) : [0]).toContain(host.exitCode);
  });
  await fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 300 });
});

test("a line that is alone on a custom host gets that very host", async () => {
  const host = quietHost();
  const seen = [];
  const app = cli("t");
  app.command("look").action((_, ctx) => seen.push(ctx.host === host));
  await app.run(["look"], { host });
  await shell(app).run(["look"], { host });
  await shell(app, { host }).exec("look");
  expect(seen).toEqual([true, true, true]);
});

test("a command that hands over to another program gets its exit code", async () => {
  const host = quietHost();
  const app = cli("t").action(() => ending().run(["end", "4", "throw", "1", "0"], { host }));
  expect([await app.run([], { host }), host.exitCode]).toEqual([4, 4]);
});

test("captures of one shell that overlap each get their own output, and leave its host", async () => {
  const screen = new Console();
  const app = cli("t");
  const sh = shell(app, { host: screen.host });
  app.command("say <word> <wait:int>").action(async ({ word, wait }, ctx) => {
    sh.log(word);
    await turns(wait);
    ctx.log(word.toUpperCase());
  });
  expect(
    await Promise.all([
      capture(sh, ["say", "a", "1"]),
      capture(sh, [], { input: "say b 3\nexit\nsay no 0" }),
      capture(sh, [], { input: "say c 2\nsay d 4" }),
    ]),
  ).toEqual(["a\nA\n", "b\nB\n", "c\nC\nd\nD\n"].map(success));
  sh.log("home");
  await screen.endsWith("home");
});

describe.each([["exit\r"], [ctrl("d")]])("after %j", (typed) => {
  test("a chain of lines ends, a waiting line is aborted, and a later one runs", async () => {
    const screen = new Console();
    const app = cli("t");
    const sh = shell(app, { host: screen.host });
    const chainEnded = new Promise((resolve) =>
      app.command("next").action(() => void sh.exec("next").then((code) => code && resolve(code)))
    );
    app.command("wait").action((_, { signal }) =>
      new Promise((resolve) => signal.addEventListener("abort", resolve))
    );
    const ended = sh.start();
    const waiting = sh.exec("wait");
    screen.type("next\r", typed);
    expect([await ended, await chainEnded, await waiting]).toEqual([0, 130, 0]);
    await turns(1);
    expect(await sh.exec("help")).toBe(0);
  });
});

test("a line that goes on after a stop starts no other", async () => {
  const app = cli("t");
  const sh = shell(app, { host: quietHost() });
  const chainEnded = new Promise((resolve) =>
    app.command("next").action(async () => {
      await turns(2);
      sh.exec("next").then((code) => code && resolve(code));
    })
  );
  sh.exec("next");
  await turns(5);
  sh.stop();
  expect(await chainEnded).toBe(130);
});

test("Ctrl-C at the prompt leaves a timer's line alone", async () => {
  const screen = new Console();
  const app = cli("t");
  const sh = shell(app, { host: screen.host });
  const signal = new Promise((resolve) =>
    app.command("job").action((_, ctx) => new Promise(() => resolve(ctx.signal)))
  );
  sh.start();
  await screen.isAt("t> |");
  sh.exec("job");
  await signal;
  screen.type(ctrl("c"));
  await screen.shows("Press Ctrl-C again");
  expect((await signal).aborted).toBe(false);
});

test("safeOutput waits for a thenable that is no Promise", async () => {
  const screen = new Console();
  const sh = shell(cli("t"), { host: screen.host });
  sh.start();
  await screen.isAt("t> |");
  let finish;
  sh.safeOutput(() => ({ then: (resolve) => finish = resolve }));
  await turns(2);
  expect(screen.isRaw).toBe(false);
  finish();
  expect(screen.isRaw).toBe(true);
});

test("a root option's action sees what argv gave, as the shell starts", async () => {
  const app = cli("t").option("--user <name>")
    .option("-v", "", { action: (_, ctx) => ctx.log(ctx.given) });
  expect(await capture(shell(app), ["-v", "--user", "ann"]))
    .toEqual(success("{ v: true, user: 'ann' }\n"));
});
