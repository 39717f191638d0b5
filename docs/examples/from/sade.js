import { cli } from "argsh";

const app = cli("repo");

app.command("remote add <name> <url>", "Add a remote. Nothing is fetched yet.")
  .option("--depth <n>", "How many commits to fetch later", { default: 50 })
  .action(({ name, url, depth }, ctx) => ctx.log(name, url, depth + 1));

await app.run();
