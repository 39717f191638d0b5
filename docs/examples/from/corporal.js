import { cli, loadCommands, shell } from "argsh";

class Intruder extends Error {}

const app = cli("bank").catch(Intruder, (error, ctx) => {
  ctx.error(error.message);
  ctx.shell.stop(77);
});

app.command("login <user>", "Sign in", { mode: "main" }).action(({ user }, ctx) => {
  if (user === "root") throw new Intruder("root may not sign in");
  ctx.shell.state = { ...ctx.shell.state, user };
  ctx.shell.mode = "customer";
});

await loadCommands(app, new URL("corporal-commands", import.meta.url));

await shell(app, {
  state: { user: "guest" },
  prompt: ({ state }) => `${state.user}$ `,
  continuation: ({ state }) => `${" ".repeat(state.user.length)}> `,
  disabled: ["history"],
}).run();
