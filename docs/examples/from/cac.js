// In Deno, import from the URL of `mod.ts` instead.
import { cli } from "argsh";

const app = cli("bundle", {
  formatHelp: (sections) =>
    sections.map(({ title, body }) => ({ title: title?.toUpperCase(), body })),
}).example("build --env.API.url /v1 main.js");

app.command("build [...files]", "Bundle some files", { allowUnknown: true })
  .option("--env.* <value>", "Define a constant")
  .option("--external <name>", "Leave a package out", { multiple: true })
  .option("--clear-screen", "Start with an empty screen")
  .action((args, ctx) => ctx.log(JSON.stringify({ ...args, unknown: ctx.rest })));

try {
  const parsed = app.parse();
  console.log(`about to ${parsed.path.join(" ")}`);
  await parsed.run();
} catch {
  await app.run(); // Prints the help or the mistake.
}
