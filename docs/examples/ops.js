#!/usr/bin/env node
// An operations tool. Its servers are make-believe: timers stand in for the work.

import { setTimeout as sleep } from "node:timers/promises";
import { ask, askMissing, cli, CliError, progress, redirection, shell } from "argsh";

const services = ["api", "web", "worker"];
const hosts = [
  { value: "alpha", description: "staging" },
  { value: "beta", description: "production" },
];

/** The jobs that are running, by the name of their service. */
const jobs = new Map();

/** A job has a signal of its own, since it goes on after its command has ended. */
async function deploy(service, env, seconds) {
  const controller = new AbortController();
  const { signal } = controller;
  const job = { env, step: 0, cancel: () => controller.abort() };
  const bar = progress(sh, `${service} → ${env}`, { total: 100 });
  jobs.set(service, job);
  try {
    while (job.step < 100) {
      await sleep(seconds * 10, undefined, { signal });
      bar.update(++job.step);
    }
    bar.stop(`✓ ${service} is live in ${env}`);
  } catch (error) {
    bar.stop(`✗ ${service}: ${signal.aborted ? "cancelled" : error.message}`);
  } finally {
    jobs.delete(service);
  }
}

/** The commands of one connection. */
function remote(host) {
  const app = askMissing(cli(host));

  app.command("status", "Show the services").action((_, ctx) => {
    for (const name of services) ctx.log(name.padEnd(8) + (jobs.has(name) ? "deploying" : "up"));
  });

  app.command("restart <service>", "Restart a service")
    .argument("service", "Service", { choices: services })
    .action(async ({ service }, ctx) => {
      const spinner = progress(ctx, `Restarting ${service}`);
      await sleep(1000, undefined, { signal: ctx.signal });
      spinner.stop(`✓ ${service} is up on ${host}`);
    });

  app.command("logs", "Follow the log until Ctrl-C").action(async (_, ctx) => {
    for (let request = 1;; request++) {
      ctx.log(`${host} ${services[request % services.length]}: request ${request}`);
      await sleep(200, undefined, { signal: ctx.signal });
    }
  });
  return app;
}

const app = askMissing(
  cli("ops", { description: "Deploys services, and looks after their hosts." }),
);

app.command("deploy <service>", "Deploy a service, in the background")
  .argument("service", "Service", { choices: services })
  .option("-e, --env <name>", "Environment", { choices: ["staging", "prod"], required: true })
  .option("-y, --yes", "Do not ask before deploying to prod")
  .option("--takes <seconds:number>", "How long it takes", { default: 15 })
  .action(async ({ service, env, yes, takes }, ctx) => {
    if (jobs.has(service)) throw new CliError(`${service} is being deployed already`);
    const isSure = env !== "prod" || yes ||
      await ask(ctx).confirm(`Deploy ${service} to prod?`, { default: false });
    if (isSure) deploy(service, env, takes);
  });

app.command("jobs", "List the running jobs").action((_, ctx) => {
  for (const [service, { env, step }] of jobs) ctx.log(`${service} → ${env}  ${step}%`);
  if (!jobs.size) ctx.info("No job is running");
});

app.command("cancel <service>", "Stop a job")
  .argument("service", "Service", { complete: () => [...jobs.keys()] })
  .action(({ service }) => {
    if (!jobs.has(service)) throw new CliError(`there is no job for "${service}"`);
    jobs.get(service).cancel();
  });

app.command("connect <host>", "Open a shell on a host")
  .argument("host", "Host", { choices: hosts.map(({ value }) => value), complete: hosts })
  .action(async ({ host }, ctx) => {
    await shell(remote(host), { host: ctx.host, prompt: `ops@${host}> `, redirect }).start();
    ctx.info(`Disconnected from ${host}`);
  });

const redirect = redirection();
const sh = shell(app, { redirect });

await sh.run();
if (jobs.size) sh.info(`Waiting for ${[...jobs.keys()].join(", ")}. Ctrl-C gives up.`);
