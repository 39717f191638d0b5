import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { capture, cli, executable } from "../../mod.ts";
import { folder, library, program, run, start, success } from "../support/processes.ts";
import { bun, deno, node24, runtimes } from "../support/runtimes.js";

const install = () =>
  folder({
    "lib/tool.mjs": `import { cli, executable } from "${library}";
      const app = cli("tool").option("-v");
      for (const spec of ["words <first> [n:int]", "flags", "shell", "missing", "wait"]) executable(app, spec);
      executable(app, "other", "", { file: "../elsewhere" });
      await app.run();`,
    "lib/tool-words.mjs":
      `console.log(JSON.stringify(process.argv.slice(2))); process.exitCode = 3;`,
    "lib/tool-flags.mjs": `console.log(process.execArgv.join(" "))`,
    "lib/tool-shell": '#!/bin/sh\nread line; echo "$line"; kill -KILL $$',
    "lib/tool-wait":
      "#!/bin/sh\ntrap 'echo caught; exit 9' TERM INT HUP; echo ready; n=0; while [ $((n += 1)) -lt 600 ]; do sleep 0.05; done",
    "elsewhere": "#!/bin/sh\necho elsewhere",
  });

describe.each(runtimes)("on $name", (runtime) => {
  const tool = (
    place,
    ...words
  ) => [...runtime.command(join(place, "lib/tool.mjs"), ["-A"]), ...words];

  test("a host whose write gives a promise sets its pace, and loses nothing", async () => {
    const place = folder({ much: "#!/bin/sh\nhead -c 1000000 /dev/zero" });
    const script = program(`const app = argsh.cli("t");
      argsh.executable(app, "go", "", { file: "${place}/much" });
      let [length, waiting, most] = [0, 0, 0];
      async function write(text) {
        most = Math.max(most, ++waiting);
        await new Promise((resolve) => setTimeout(resolve, 5));
        length += text.length;
        waiting--;
      }
      await app.run(["go"], { host: { stdout: { write }, stderr: { write } } });
      console.log(length + " " + most);`);
    expect(await run(runtime.command(script, ["-A"]))).toEqual(success("1000000 1\n"));
  });

  test("it gets its words unchanged, and its exit code is passed on", async () => {
    const words = ["--help", "-v", "--", "$(touch x); *", "", "a\n'b\"", "--"];
    expect(await run(tool(install(), "-v", "words", ...words))).toEqual({
      code: 3,
      stdout: JSON.stringify(words) + "\n",
      stderr: "",
    });
  });

  test("a first -- arrives too", async () => {
    expect((await run(tool(install(), "words", "--", "-x"))).stdout).toBe('["--","-x"]\n');
  });

  test("it gets stdin, and a signal that ends it is 128 + n", async () => {
    expect(await run(tool(install(), "shell"), { input: "typed\n" })).toEqual({
      code: 137,
      stdout: "typed\n",
      stderr: "",
    });
  });

  test.each([["SIGTERM", 9], ["SIGINT", 9], ["SIGHUP", "SIGHUP"]])(
    "%s reaches it",
    async (signal, code) => {
      const { child, printed, ended } = start(tool(install(), "wait"));
      await printed("ready");
      child.kill(signal);
      expect(await ended).toEqual({ code, stdout: "ready\ncaught\n", stderr: "" });
    },
  );

  test("a symlinked script finds it", async () => {
    const place = install();
    symlinkSync(join(place, "lib/tool.mjs"), join(place, "link.mjs"));
    expect(await run([...runtime.command(join(place, "link.mjs"), ["-A"]), "other"])).toEqual(
      success("elsewhere\n"),
    );
  });

  test("one that is missing or cannot run is a clear error", async () => {
    const place = install();
    chmodSync(join(place, "elsewhere"), 0o644);
    expect(await run(tool(place, "missing"))).toEqual({
      code: 127,
      stdout: "",
      stderr: `tool: cannot find the executable tool-missing in ${place}/lib\n`,
    });
    expect(await run(tool(place, "other"))).toMatchObject({
      code: 126,
      stderr: expect.stringMatching(/^tool: cannot run .*elsewhere: .*\n$/),
    });
  });
});

test.each([
  ["--no-warnings --inspect-port=9400", "--no-warnings --inspect-port=9401"],
  ["--inspect-port 127.0.0.1:9400", "--inspect-port 127.0.0.1:9401"],
  ["--inspect=127.0.0.1:0", "--inspect=127.0.0.1:0"],
])("the runtime's flags %s become %s", async (flags, kept) => {
  expect(
    (await run([node24.path, ...flags.split(" "), join(install(), "lib/tool.mjs"), "flags"]))
      .stdout,
  ).toBe(kept + "\n");
});

test.each([[[], "read"], [["-R"], "run"]])(
  "Deno with %j names the permission %s",
  async (flags, name) => {
    const { code, stderr } = await run([
      ...deno.command(join(install(), "lib/tool.mjs"), flags),
      "other",
    ]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(`^tool: Deno needs --allow-${name} for `),
    ]);
  },
);

test("under a custom host it prints to that host", async () => {
  const app = cli("t");
  executable(app, "go", "", { file: join(install(), "elsewhere") });
  expect(await capture(app, ["go"])).toEqual(success("elsewhere\n"));
});

test("a batch file is refused, since only a shell could run it", async () => {
  const app = cli("t");
  executable(app, "go", "", { file: join(folder({ "go.cmd": "" }), "go.cmd") });
  expect(await capture(app, ["go"])).toMatchObject({
    code: 126,
    stderr: expect.stringMatching("needs a shell"),
  });
});

test("its errors can be translated", async () => {
  const messages = {
    "cannot find the executable {name} in {folder}": "{name} fehlt",
    "cannot run {path}: {reason}": "läuft nicht: {reason}",
    "a batch file needs a shell, which could change the words": "Stapeldatei",
  };
  const app = cli("t", { messages });
  executable(app, "gone");
  executable(app, "batch", "", { file: join(folder({ "go.cmd": "" }), "go.cmd") });
  expect((await capture(app, ["gone"])).stderr).toBe("t: t-gone fehlt\n");
  expect((await capture(app, ["batch"])).stderr).toBe("t: läuft nicht: Stapeldatei\n");
});

test("a host's write that rejects is its own affair, and the exit code stays", async () => {
  const place = folder({ four: "#!/bin/sh\necho out; exit 4" });
  const app = cli("t");
  executable(app, "go", "", { file: join(place, "four") });
  const output = { write: () => Promise.reject(new Error("gone")) };
  const errors = [];
  const host = { stdout: output, stderr: { write: (text) => errors.push(text) } };
  expect([await app.run(["go"], { host }), errors]).toEqual([4, []]);
});

test("under bun --watch, a child does not watch", async () => {
  const { printed } = start([
    bun.path,
    "--watch",
    "--smol",
    join(install(), "lib/tool.mjs"),
    "flags",
  ]);
  expect(await printed("\n")).toBe("--smol\n");
});

test.each(["--deny-net", "--deny-net=127.0.0.1"])(
  "under deno -A %s, the child is denied too",
  async (flag) => {
    const place = folder({
      "net.mjs": 'console.log(Deno.permissions.querySync({ name: "net" }).state);',
    });
    const script = program(`const app = argsh.cli("t");
    argsh.executable(app, "net", "", { file: "${place}/net.mjs" });
    await app.run(["net"]);`);
    expect(await run(deno.command(script, ["-A", flag]))).toEqual(success("denied\n"));
  },
);
