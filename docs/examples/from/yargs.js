import { readFile } from "node:fs/promises";
import { cli, CliError, defaultsFrom } from "argsh";

const app = cli("backup", { version: "1.0.0" })
  .option("--config <file>", "Read settings from a JSON file")
  .option("-v, --verbose", "Say more", { count: true, group: "Output" });

defaultsFrom(app, async ({ config }) => config ? JSON.parse(await readFile(config, "utf8")) : {});

app.command("copy <from...> <to>", "Copy some files", { default: true })
  .option("--full", "Copy all", { required: true, conflicts: "since" })
  .option("--since <day>", "Copy what is newer", { parse: (text) => new Date(text).toISOString() })
  .option("--level <n:int>", "How hard to compress", { choices: [1, 5, 9], default: 5 })
  .option("--skip <globs...>", "What to leave out")
  .option("--user <name>", "Who signs in", { requires: "token" })
  .option("--token <text>", "Their token", { env: "BACKUP_TOKEN" })
  .before(({ from, to }) => {
    if (from.includes(to)) throw new CliError(`${to} cannot be copied to itself`);
  })
  .derive(({ user }) => ({ account: user ?? "guest" }))
  .action(({ from, to, level, skip, account }, ctx) => {
    ctx.log(JSON.stringify({ from, to, level, skip, account }));
  });

await app.run();
