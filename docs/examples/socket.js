// A shell for each connection to a loopback port, each with its own mode and state.
//
// It has NO AUTHENTICATION: every user and process on this machine can connect and run its commands.
//
// A socket does not carry the window's size, so each client is taken to be 80 by 24.
//
//   node socket.js 4000
//   socat -,rawer tcp:127.0.0.1:4000

import { createServer } from "node:net";
import process from "node:process";
import { cli, shell } from "argsh";

const app = cli("counter");
app.command("add <n:int>", "Add to this session's total")
  .action(({ n }, ctx) => ctx.log("total", ctx.shell.state.total += n));
app.command("reset", "Start again", { mode: "admin" })
  .action((_, ctx) => ctx.log("total", ctx.shell.state.total = 0));

function hostOf(socket) {
  // The client's terminal is raw, so it does not add the carriage returns itself.
  const output = { isTTY: true, write: (text) => socket.write(text.replace(/\r?\n/g, "\r\n")) };
  const terminal = {
    isTTY: true,
    onData(listener) {
      const end = () => listener(null);
      if (socket.destroyed) queueMicrotask(end);
      socket.on("data", listener).on("close", end).resume();
      return () => socket.off("data", listener).off("close", end).pause();
    },
  };
  return { stdout: output, stderr: output, terminal };
}

const server = createServer(async (socket) => {
  socket.on("error", () => socket.destroy());
  await shell(app, { host: hostOf(socket), state: { total: 0 }, openModes: ["main", "admin"] })
    .start();
  socket.end().resume();
});

server.listen(Number(process.argv[2] ?? 0), "127.0.0.1", () => {
  console.log(`Listening on 127.0.0.1:${server.address().port}, with no authentication`);
});
