import { setTimeout as sleep } from "node:timers/promises";
import { ask, cli, redirection, shell } from "argsh";

const app = cli("zoo");
const animals = ["zebra", "lion", "lemur"];

app.command("list", "List the animals", { alias: "ls" })
  .action((_, ctx) => animals.forEach((animal) => ctx.log(animal)));

app.command("feed <animal> [foods...]", "Feed an animal")
  .argument("animal", "Which one", { complete: () => animals })
  .option("-k, --kilos <n:number>", "How much", { default: 1 })
  .action(async ({ animal, foods, kilos }, ctx) => {
    if (kilos > 10 && !await ask(ctx).confirm("That much?")) return;
    ctx.ok(`the ${animal} got ${kilos} kg of ${foods.join(" and ") || "hay"}`);
  });

app.command("watch", "Watch until Ctrl-C").action(async (_, ctx) => {
  ctx.log("watching");
  await sleep(3_600_000, undefined, { signal: ctx.signal });
});

// What vorpal calls a mode is a shell of its own, whose lines go to an evaluator.
app.command("parrot", "Talk to the parrot").action(async () => {
  const evaluator = { run: (text, ctx) => ctx.log(`${text}! ${text}!`) };
  await shell(cli("parrot"), { evaluator }).start();
});

app.command("* <words...>").action(({ words }, ctx) => ctx.log(`nobody here can ${words[0]}`));

await shell(app, { prompt: "zoo$ ", redirect: redirection() }).run();
