// A chat client. Replies stream in above the prompt while you type the next message.
// It talks to a stand-in of its own on the loopback address, which quotes each message back.

import { once } from "node:events";
import { createServer } from "node:http";
import process from "node:process";
import { text as readAll } from "node:stream/consumers";
import { setTimeout as pause } from "node:timers/promises";
import { cli, shell } from "../../dist/argsh.js";

/** Cuts its reply anywhere, as a network does. To "count" it answers until it is stopped. */
async function standIn(request, response) {
  const message = await readAll(request);
  const quoted = message.replace(/^/gm, "\t");
  for (const piece of `You said:\n\x1b[36m${quoted}\x1b[0m`.match(/[^]{1,3}/gu)) {
    response.write(piece);
    await pause(10);
  }
  for (let count = 1; message === "count" && !request.socket.destroyed; count++) {
    response.write(` ${count}`);
    await pause(100);
  }
  response.end();
}

const server = createServer(standIn);
/** Stops the reply that is coming in. */
let controller;
/** Replies come one after the other. */
let replies = Promise.resolve();

async function reply(message, { stdout }) {
  controller = new AbortController();
  sh.state = { isReplying: true };
  try {
    const address = `http://127.0.0.1:${server.address().port}`;
    const { body } = await fetch(address, {
      method: "POST",
      body: message,
      signal: controller.signal,
    });
    for await (const piece of body.pipeThrough(new TextDecoderStream())) stdout.write(piece);
    stdout.write("\n");
  } catch (error) {
    if (controller.signal.aborted) stdout.write("\x1b[0m [stopped]\n");
    else sh.error(error.message);
  }
  sh.state = { isReplying: false };
}

const app = cli("chat");
app.command("/quit", "Leave").action(() => sh.stop());

const sh = shell(app, {
  state: { isReplying: false },
  prompt: "you> ",
  continuation: "   | ",
  suggest: false,
  onStart: () => once(server.listen(0, "127.0.0.1"), "listening"),
  status: () =>
    sh.state.isReplying ? "Replying · Ctrl-C stops it" : "Alt-Enter adds a line · /quit leaves",
  keys: { "ctrl-c": (line) => sh.state.isReplying ? controller.abort() : line.passOn() },
  evaluator: {
    whole: true,
    isCommand: (line) => line.startsWith("/"),
    // The reply is not awaited, so the prompt comes straight back.
    run(message, { host }) {
      replies = replies.then(() => reply(message, host));
    },
  },
});

await sh.start();
// A script waits for its replies, but a person who leaves does not.
if (process.stdin.isTTY) process.exit();
await replies;
server.close();
