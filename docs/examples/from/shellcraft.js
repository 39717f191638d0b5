import { ask, cli, extend, shell } from "argsh";

const app = cli("craft")
  .option("--region <name>", "Where to work", { action: (name, ctx) => ctx.info(`using ${name}`) });

app.command("where", "Show the region").action(({ region }, ctx) => ctx.log(region ?? "nowhere"));
app.command("vacuum", "Tidy the database", { mode: "db" }).action((_, ctx) => ctx.ok("tidy"));
app.command("tick", "Print later").action(() => void setTimeout(() => console.log("tock"), 10));

app.command("setup", "Answer some questions").action(async (_, ctx) => {
  const name = await ask(ctx).text("Name?", { default: "demo" });
  const isPublic = await ask(ctx).confirm("Public?", { default: false });
  ctx.ok(`${name} is ${isPublic ? "public" : "private"}`);
});

const greeter = {
  register: (app) => app.command("hello", "Greet").action((_, ctx) => ctx.log("hello")),
  unregister: () => console.log("goodbye"),
};

app.command("plug", "Add the greeter").action(async () => {
  const unplug = await extend(app, greeter);
  app.command("unplug", "Take the greeter away").action(async () => {
    await unplug();
    app.remove("unplug");
  });
});

await shell(app, { openModes: ["main", "db"] }).run();
