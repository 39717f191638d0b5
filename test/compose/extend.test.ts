import { expect, test } from "vitest";
import { capture, cli, extend } from "../../mod.ts";
import { success } from "../support/processes.ts";

function host() {
  const app = cli("t").action((_, ctx) => ctx.log("root"));
  app.command("remote add");
  return app;
}

const tick = () => new Promise((resolve) => setImmediate(resolve));

function addEverything(app) {
  app.option("--extra").example("extra").before((_, ctx) => ctx.log("before")).after((_, ctx) =>
    ctx.log("after")
  )
    .catch(Error, () => 9).action((_, ctx) => ctx.log("replaced"));
  app.command("new deep one", "", { alias: "n" });
  app.command("remote", "Now described").option("--remote-extra");
  app.command("remote rename");
}

test.each([
  ["at once", () => addEverything],
  ["after an await", () => (app) => tick().then(() => addEverything(app))],
  ["through a variable of its own", (app) => () => addEverything(app)],
])("all that an extension added %s is taken away", async (_, make) => {
  const app = host();
  const state = () =>
    Promise.all(
      [[], ["--help"], ["remote", "--help"], ["remote", "add", "--help"]].map((argv) =>
        capture(app, argv)
      ),
    );
  const before = await state();
  const remove = await extend(app, make(app));
  expect(await capture(app, ["--extra"])).toEqual(success("before\nreplaced\nafter\n"));
  await remove();
  expect(await state()).toEqual(before);
  await extend(app, make(app));
});

test("extensions that load at the same time each lose only their own", async () => {
  const app = host();
  const adding = (name) => async (same) => {
    same.command(`shared ${name}1`);
    await tick();
    same.command(`shared ${name}2`);
  };
  const [removeA] = await Promise.all([extend(app, adding("a")), extend(app, adding("b"))]);
  await removeA();
  expect(app.help().match(/shared \w+/g)).toEqual(["shared b1", "shared b2"]);
});

test("an extension may replace an option, and may load and unload another", async () => {
  const app = host();
  const help = app.help();
  const remove = await extend(app.option("--old"), async (outer) => {
    outer.remove("--old").option("--new");
    const late = (name) => (inner) => tick().then(() => inner.command(name));
    await (await extend(outer, late("gone")))();
    await extend(outer, late("kept"));
  });
  expect(app.help().match(/--old|--new|gone|kept/g)).toEqual(["kept", "--new"]);
  await remove();
  expect(app.help()).toBe(help);
});

test("an inner extension's late action goes with it", async () => {
  const app = host();
  await extend(app, async (outer) => {
    const late = (inner) => tick().then(() => inner.action((_, ctx) => ctx.log("inner")));
    await (await extend(outer, late))();
  });
  expect(await capture(app, [])).toEqual(success("root\n"));
});

test("a hook that takes its extension away does not skip the next hook", async () => {
  const app = host();
  const remove = await extend(app, (same) => same.before(() => remove()));
  app.before((_, ctx) => ctx.log("next"));
  expect(await capture(app, [])).toEqual(success("next\nroot\n"));
});

test("unregister runs once, and an extension that fails leaves nothing", async () => {
  const app = host();
  const help = app.help();
  let count = 0;
  const remove = await extend(app, {
    register: (same) => same.command("x"),
    unregister: (same) => count += Boolean(same.remove("x")),
  });
  await remove();
  await remove();
  await expect(extend(app, (same) => same.command("y").command("<"))).rejects.toThrow("malformed");
  await expect(extend(app, {})).rejects.toThrow("register");
  expect([count, app.help()]).toEqual([1, help]);
});
