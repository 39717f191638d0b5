import process from "node:process";
import { cli, CliError, executable } from "argsh";

const app = cli("pizza", {
  version: "2.0.0",
  versionFlags: "-r, --release",
  helpFlags: "-?, --help",
  usage: "<command> [toppings and more]",
  formatHelp: (sections) => [...sections, { body: "Open daily." }],
})
  .option("-v, --verbose", "Say more; repeat for more still", { count: true })
  .option("--trace", "Report each step", { action: (_, ctx) => ctx.info("tracing") })
  .before(({ trace }, ctx) => trace && ctx.info(`before ${ctx.command.name}`))
  .after(({ trace }, ctx) => trace && ctx.info(`after ${ctx.command.name}`));

app.command("order <size> [toppings...]", "Order a pizza", { alias: "o" })
  .option("-t, --table <n:int>", "Where to bring it", { required: true })
  .option("-s, --spicy", "Add chilli")
  .option("-c, --cheese [kind]", "Add cheese")
  .option("--crust <kind>", "The base", { default: "thin" })
  .option("--no-sauce", "Leave out the sauce")
  .option("--note <text>", "For the kitchen", { multiple: true })
  .option("--tip <amount>", "Added up if repeated", { default: 0, reduce: (sum, tip) => sum + tip })
  .option("--sides <list>", "Split at commas", { parse: (text) => text.split(",") })
  .option("--coupon <code>", "From the flyer", { match: /^[A-Z]{4}$/ })
  .action(async (order, ctx) => ctx.log(await Promise.resolve(JSON.stringify(order))));

app.command("menu", "Show the menu", { default: true }).action((_, ctx) => ctx.log("margherita"));
app.command("recipe", "The family's", { hidden: true }).action((_, ctx) => ctx.log("basil"));
app.command("* <words...>").action(({ words }, ctx) => ctx.log(`we have no ${words.join(" ")}`));
app.command("manual", "Show the help").action((_, ctx) => ctx.log(app.help()));
executable(app, "deliver [address...]", "Send a rider", { file: "commander-deliver" });

// `parse` prints nothing and never exits, so the program decides what a mistake costs.
try {
  await app.parse().run();
} catch (error) {
  if (!(error instanceof CliError)) throw error;
  console.log(error.exitCode ? `sorry (${error.code}): ${error.message}` : error.message);
  process.exitCode = error.exitCode && 64;
}
