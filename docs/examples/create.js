// A project scaffolder. Try `node docs/examples/create.js`, or give it answers through a pipe.

import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { ask, cli, progress } from "../../dist/argsh.js";

const templates = [
  { value: "server", label: "Server", description: "An HTTP service" },
  { value: "library", label: "Library", description: "A package to publish" },
];
const features = [
  { value: "typescript", label: "TypeScript" },
  { value: "tests", label: "Tests", description: "With vitest" },
  { value: "docker", label: "Docker", disabled: "not installed" },
];

function checkName(name) {
  if (!/^[a-z][a-z\d-]*$/.test(name)) return "use small letters, digits and dashes";
  return !existsSync(name) || `${name} is there already`;
}

function toPort(text) {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new Error("a port is from 0 to 65535");
  return Number(text);
}

async function interview(ctx) {
  const { text, secret, select, multiselect, confirm } = ask(ctx);
  const name = await text("Project name?", { placeholder: "my-app", validate: checkName });
  const template = await select("Template?", templates);
  const port = template === "server"
    ? await text("Port?", { default: 3000, parse: toPort })
    : undefined;
  const token = await secret("Token?", { mask: true });
  const chosen = await multiselect("Features?", features, { default: ["typescript"] });
  const isWanted = await confirm("Create it?", { default: true, oneKey: true });
  return isWanted && { name, template, port, token, chosen };
}

await cli("create", { description: "Start a project" }).action(async (_, ctx) => {
  const answers = await interview(ctx);
  if (!answers) return ctx.info("Nothing was written");
  const { name, token, ...config } = answers;
  const files = { "package.json": JSON.stringify({ name, config }), ".env": `TOKEN=${token}` };
  const spinner = progress(ctx, "Writing the files");
  await mkdir(name);
  for (const [file, content] of Object.entries(files)) {
    await writeFile(join(name, file), content + "\n", { mode: file === ".env" ? 0o600 : 0o644 });
  }
  spinner.stop();
  ctx.ok(`Created ${name}. Next: cd ${name}`);
}).run();
