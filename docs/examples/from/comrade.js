import { cli, shell } from "argsh";

const channels = { work: ["builds", "lunch"], home: ["chores"] };
const app = cli("chat");
const sh = shell(app, { onCommand: ({ line, code }) => code && sh.info(`"${line}" gave ${code}`) });

app.command("post <account> <channel> <message:text>", "Send a message")
  .argument("account", "Whose", { complete: Object.keys(channels) })
  .argument("channel", "Where", { complete: (_, { account }) => channels[account] ?? [] })
  .action(({ account, channel, message }, ctx) => ctx.ok(`${account}/${channel}: ${message}`));

app.command("join <channel>", "Join one channel", { allowUnknown: true })
  .action(({ channel }, ctx) => ctx.log(`joined ${channel}, left over: ${ctx.rest}`));

app.command("status", "Show the status", { mode: "main" }).action((_, ctx) => ctx.log("here"));
app.command("status", "Show the status", { mode: "away" }).action((_, ctx) => ctx.log("away"));

app.command("leave <seconds:number>", "Go away in a while", { mode: "main" }).action(
  ({ seconds }) => {
    setTimeout(() => {
      sh.safeOutput(() => console.log("zzz"));
      sh.error("connection lost");
      sh.mode = "away";
    }, seconds * 1000);
  },
);

await sh.run();
