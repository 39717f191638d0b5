import { expect, test } from "vitest";
import { capture, cli, complete, completions, extend, mount } from "../../mod.ts";
import { argsOf, errorOf } from "../support/parsing.ts";
import { success } from "../support/processes.ts";

const show = (args, ctx) => ctx.log(JSON.stringify(args));

function database() {
  const db = cli("db", { description: "Manage the database.", version: "9", alias: "d" })
    .option("--url <url>").before((_, ctx) => ctx.log("db hook")).example("migrate up 2");
  db.command("migrate up [steps:int]", "Go up").option("--verbose <what>").action(show);
  db.command("seed <env>", "Fill it").action(show);
  return completions(db);
}

function shop() {
  const app = cli("shop").option("-q").option("--verbose").option("--env <name>")
    .before((_, ctx) => ctx.log("shop hook"));
  return app;
}

test("a mounted program inherits, and its own flags and arguments win a clash", async () => {
  const app = shop();
  mount(app, database());
  expect(await capture(app, "-q d migrate up 2 --verbose sql --url x".split(" "))).toEqual(
    success('shop hook\ndb hook\n{"steps":2,"q":true,"url":"x","verbose":"sql"}\n'),
  );
  expect(argsOf(app, "db seed dev --verbose"))
    .toEqual({ env: "dev", q: false, verbose: true, url: undefined });
  expect(errorOf(app, "--env x db seed dev")).toBe('unknown-option: unknown option "--env"');
});

test("help and completion show it as any subcommand", async () => {
  const app = shop();
  mount(app, database(), { group: "Data" });
  expect(app.help()).toMatch(/Data:\n +db, d <command> +Manage the database/);
  const { stdout } = await capture(app, ["db", "--help"]);
  expect(stdout).toMatch(/^Usage: shop db .*migrate up.*Global options.*shop db migrate up 2\n$/s);
  expect(stdout).not.toMatch(/--version|completion/);
  expect((await complete(app, ["db", ""])).map(({ value }) => value)).toEqual(["migrate", "seed"]);
});

test("the program still runs alone, and may be mounted again", async () => {
  const db = database();
  const [one, other] = [shop(), shop()];
  mount(one, db).command("extra");
  mount(other.command("admin"), db);
  expect(other.parse(["admin", "db", "seed", "x"]).path).toEqual(["admin", "db", "seed"]);
  expect(errorOf(db, "extra")).toMatch(/^unknown-command/);
  expect(await capture(db, ["seed", "x"])).toEqual(success('db hook\n{"env":"x"}\n'));
});

test("a set that both programs use is there once", async () => {
  const shared = cli().option("--token <t>").before((_, ctx) => ctx.log("sign in"));
  const app = cli("t").use(shared);
  mount(app, cli("a").use(shared).action(show));
  expect(await capture(app, ["--token", "x", "a"])).toEqual(success('sign in\n{"token":"x"}\n'));
});

test("a default command and a negation of the program keep working", () => {
  const tool = cli("tool").option("--color");
  tool.command("[file]").option("--no-color");
  const app = cli("t");
  mount(app, tool);
  expect(argsOf(app, "tool --color a --no-color")).toEqual({ file: "a", color: false });
});

test("what an extension mounts after an await goes with it", async () => {
  const app = shop();
  const help = app.help();
  await (await extend(app, async (same) => mount(await same, database())))();
  expect(app.help()).toBe(help);
});

test.each([
  [(app) => mount(app, cli()), "needs a name"],
  [(app) => mount(app, app), "another program"],
  [(app) => mount(app, cli("x").command("y")), "another program"],
  [(app) => mount(app, undefined), "another program"],
  [(app) => [mount(app, cli("x")), mount(app, cli("x"))], '"x" is already defined'],
])("%s throws", (define, message) => expect(() => define(shop())).toThrow(message));
