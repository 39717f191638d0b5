import { expect, test } from "vitest";
import { folder, library, program, run, success } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";

test.each(runtimes)("on $name it imports a real module", async (runtime) => {
  const place = folder({
    "hi.mjs": `import { cli } from "${library}";
      export default cli("hi <name>").action(({ name }, ctx) => ctx.log("hi", name));`,
  });
  const script = program(`const app = argsh.cli("t");
    for (const name of ["hi", "gone"]) argsh.lazy(app, name, "", () => import("${place}/" + name + ".mjs"));
    await app.run();`);
  const command = runtime.command(script, ["-R"]);
  expect(await run([...command, "hi", "a"])).toEqual(success("hi a\n"));
  expect(await run([...command, "gone"]))
    .toEqual({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(/^t: cannot load "gone": .+\n$/),
    });
});
