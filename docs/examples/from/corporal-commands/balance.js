export default function (app) {
  app.command("balance [note]", "Show the balance", {
    mode: "customer",
    details: "Payments of today may be missing.",
    init: async (sh) => sh.state.balance = await Promise.resolve(120),
  }).action((_, ctx) => ctx.host.stdout.write(`${ctx.shell.state.balance} coins\n`));
}
