import { setTimeout as sleep } from "node:timers/promises";
import { ask, cli, progress } from "argsh";

await cli("create").action(async (_, ctx) => {
  const { text, secret, select, multiselect, confirm } = ask(ctx);
  const name = await text("Name?", { initial: "my-app" });
  const validate = (answer) => /^\d+$/.test(answer) || "a number is needed";
  const port = Number(await text("Port?", { default: "8080", validate }));
  const language = await select("Language?", [
    { value: "js", label: "JavaScript" },
    { value: "ts", label: "TypeScript", description: "with types" },
  ]);
  const tools = await multiselect("Tools?", ["lint", "test"]);
  const isPrivate = await confirm("Private?", { signal: AbortSignal.timeout(600_000) });
  const token = isPrivate ? await secret("Token?") : "";

  const spinner = progress(ctx, "Installing");
  await sleep(100);
  spinner.update(0, "Linking");
  await sleep(100);
  spinner.stop();
  ctx.ok(`${name}:${port} in ${language}, with ${tools.join(" and ")}`);
  if (token) ctx.info(`the token has ${token.length} characters`);
}).run();
