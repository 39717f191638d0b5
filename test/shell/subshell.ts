// A shell with another inside it, and a visit to both that works on any screen.

import { expect } from "vitest";
import { ctrl, keys } from "../support/terminal.ts";

/** It is also turned into the text of a program, so it uses nothing around it. */
export function define({ cli, shell }, host) {
  const wait = async (_, { signal, log }) => {
    const aborted = new Promise((resolve) => signal.addEventListener("abort", resolve));
    log("waiting");
    await aborted;
    log("aborted");
  };
  const inner = cli("in");
  inner.command("wait").action(wait);
  const app = cli("out");
  app.command("wait").action(wait);
  app.command("connect").action(async (_, { signal, host, log }) => {
    await shell(inner, { host }).start();
    log(`outer aborted: ${signal.aborted}`);
  });
  return { app, sh: shell(app, { host }) };
}

async function interruptWait(screen, prompt) {
  await screen.type("wait\r");
  await screen.endsWith("waiting");
  await screen.type(ctrl("c"));
  await screen.endsWith(expect.stringMatching(/aborted$/), prompt);
}

export async function leaveAfterInterrupt(screen) {
  await screen.isAt("in> |");
  await interruptWait(screen, "in>");
  await screen.type("exit\r");
  await screen.shows("outer aborted: false");
}

export async function visit(screen) {
  await screen.isAt("out> |");
  await screen.type("connect\r");
  await leaveAfterInterrupt(screen);
  await screen.isAt("out> |");
  await screen.type(keys.up);
  await screen.isAt("out> connect|");
  await screen.type(ctrl("u"));
  await interruptWait(screen, "out>");
}
