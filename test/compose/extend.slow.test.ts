import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, program, run, success } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";

test.each(runtimes)("on $name modules load by path, by URL and by folder", async (runtime) => {
  const adds = (name) => `(app) => app.command("${name}")`;
  const cwd = folder({
    "one #1.mjs": `export default ${adds("one")}`,
    "two.mjs": `export const register = ${adds("two")}`,
    "good/b.cjs": `module.exports = ${adds("b")}`,
    "good/a.mjs": `export default { register: ${adds("a")} }`,
    "good/_helper.mjs": "",
    "good/types.d.ts": "",
    "good/notes.txt": "",
    "bad/c.mjs": `export default ${adds("c")}`,
    "bad/d.mjs": `throw new Error("broken")`,
  });
  const script = program(`const app = argsh.cli("t");
    const list = async () => console.log((await argsh.complete(app, [""])).map(({ value }) => value).join());
    await argsh.extend(app, "./one #1.mjs");
    await argsh.extend(app, new URL("file://${cwd}/two.mjs"));
    const remove = await argsh.loadCommands(app, "good");
    await list();
    await remove();
    await argsh.loadCommands(app, "bad").catch((error) => console.log(error.message));
    await list();`);
  expect(await run(runtime.command(script, ["-R"]), { cwd }))
    .toEqual(
      success(`one,two,a,b,help\ncannot load ${join(cwd, "bad/d.mjs")}: broken\none,two,help\n`),
    );
});
