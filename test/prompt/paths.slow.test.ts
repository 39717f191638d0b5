import { join } from "node:path";
import process from "node:process";
import { expect, onTestFinished, test, vi } from "vitest";
import { completePaths, readLine } from "../../mod.ts";
import { folder, program } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";
import { Console, Pty } from "../support/terminal.ts";

test.each(runtimes)(
  "on $name, ~/ completes to a path that the action can open",
  async (runtime) => {
    const HOME = folder({ "Documents/my note": "the text", "Downloads/other": "" });
    const script = program(`import { readFileSync } from "node:fs";
    const app = argsh.cli("t");
    app.command("cat <file>").argument("file", "", { complete: argsh.completePaths })
      .action(({ file }, ctx) => ctx.log(readFileSync(file, "utf8")));
    argsh.shell(app).start();`);
    const screen = new Pty(runtime.command(script, ["-A"]), { env: { HOME }, columns: 200 });
    await screen.isAt("t> |");
    await screen.type("cat ~/Do\t");
    await screen.endsWith("t> cat ~/Do", `  ${HOME}/Documents/`, `  ${HOME}/Downloads/`);
    await screen.type("c\t\t\r");
    await screen.endsWith(`t> cat ${HOME}/Documents/my\\ note`, "the text", "t>");
  },
);

test.each([["linux", "readme"], ["win32", "README.md "]])(
  "on %s, a name typed in another letter case becomes %j",
  async (platform, completed) => {
    const base = join(folder({ "README.md": "" }), "/");
    const spy = vi.spyOn(process, "platform", "get").mockReturnValue(platform);
    onTestFinished(() => spy.mockRestore());
    const screen = new Console();
    screen.type(base + "readme\t\r");
    expect(await readLine({ host: screen.host, complete: completePaths })).toBe(base + completed);
  },
);
