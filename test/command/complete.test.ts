import { expect, test } from "vitest";
import { cli, complete, completePaths } from "../../mod.ts";
import { folder } from "../support/processes.ts";

const app = cli("t").option("-v, --verbose", "Say more. Much more.").option("--secret", "", {
  hidden: true,
})
  .option("--color [when]", "", { choices: ["always", "never"] });
app.command("up <service> [hosts...]", "Start", { alias: "start" })
  .argument("service", "", { complete: ["web", "worker"] })
  .argument("hosts", "", {
    complete: (word, { service, env }) => Promise.resolve([`${word}${service}-${env}`]),
  })
  .option("-e, --env <name>", "", { choices: ["dev", "prod"], default: "dev", required: false })
  .option("--set.* <value>");
app.command("say <what:text>").argument("what", "", { complete: ["buy milk", "buy more"] });
app.command("remote add");
app.command("debug", "", { hidden: true });

test.each([
  ["", ["up", "say", "remote", "help"]],
  ["s", ["start", "say"]],
  ["-v remote ", ["add"]],
  ["help remote a", ["add"]],
  ["help up ", []],
  ["--", ["--verbose", "--color", "--help"]],
  ["up --s", ["--set."]],
  ["up w", ["web", "worker"]],
  ["up -e ", ["dev", "prod"]],
  ["up --env=p", ["--env=prod"]],
  ["up -e prod web a ", ["web-prod"]],
  ["up -e wrong web x", ["xweb-dev"]],
  ["up -- -", []],
  ["--color ", ["up", "say", "remote", "help", "always", "never"]],
  ["say buy m", ["milk", "more"]],
])("completes %j", async (line, values) => {
  expect((await complete(app, line.split(" "))).map(({ value }) => value)).toEqual(values);
});

test("an item carries the first sentence of its description", async () => {
  expect(await complete(app, ["--v"])).toEqual([{ value: "--verbose", description: "Say more." }]);
});

test("completePaths lists files and folders, and hidden ones only after a dot", () => {
  const base = folder({ "a b.txt": "", "abc/x": "", ".hidden": "" }) + "/";
  expect(completePaths(base)).toEqual([{ value: base + "a b.txt" }, {
    value: base + "abc/",
    more: true,
  }]);
  expect(completePaths(base + ".")).toEqual([{ value: base + ".hidden" }]);
  expect(completePaths(base + "missing/")).toEqual([]);
});
