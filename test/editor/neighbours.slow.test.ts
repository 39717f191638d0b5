import { describe, expect, test } from "vitest";
import { fixture } from "../support/processes.ts";
import { runtimes } from "../support/runtimes.js";
import { ctrl, keys, Pty } from "../support/terminal.ts";

describe.each(runtimes)("on $name", (runtime) => {
  /** A shell that has printed something, and has then been given a command. */
  async function open(command) {
    const screen = new Pty(runtime.command(fixture("neighbours.js"), ["-A"]), {
      env: { NODE_NO_WARNINGS: "1" },
    });
    await screen.isAt("t> |");
    await screen.enter("echo early");
    await screen.type(command + "\r");
    const earlier = ["t> echo early", "said early", `t> ${command}`];
    /** The earlier rows are all there, and editing, Enter and Ctrl-D work. */
    const isAlive = async (typed = "") => {
      await screen.type(`${ctrl("u")}cho é${keys.home}e`);
      await screen.isAt("t> e|cho é");
      await screen.type("\r");
      await screen.endsWith("t> echo é", "said é", "t>");
      await screen.until(() => expect(screen.rows.slice(0, 3)).toEqual(earlier));
      await screen.shows(typed);
      await screen.type(ctrl("d"));
      expect(await screen.ended).toBe(0);
    };
    return Object.assign(screen, { isAlive });
  }

  async function setOff(deed) {
    const screen = await open(`later ${deed}`);
    await screen.endsWith(`t> later ${deed}`, "t>");
    await screen.type("half!");
    return screen;
  }

  test.each(["cook", "unref", "deafen", "decode", "destroy"])(
    "the prompt outlives a timer that does %j to stdin",
    async (deed) => {
      const screen = await setOff(deed);
      await screen.endsWith("done", "t> half!");
      await screen.isAlive();
    },
  );

  test.each(["ora", "tall-ora", "clack-spinner"])("%s may outlive its action", async (deed) => {
    const screen = await open(`now ${deed}`);
    await screen.shows(/[⠸⠼⠴◓] +spinning[^]*\nt>$/);
    await screen.type(ctrl("c"));
    await screen.shows(/Press Ctrl-C again[^]*spinning[^]*\nt>$/);
    await screen.type("echo during\r");
    await screen.shows(/said during\n[^]*spinning[^]*\nt>$/);
    await screen.type("half");
    await screen.isAt("t> half|");
    screen.process.kill("SIGUSR2");
    await screen.shows(/spun\nt> half$/);
    await screen.isAlive(/t> echo during\n[^]*said during/);
  });

  test.each(["ora", "tall-ora"])("%s from a timer spins above the typed line", async (deed) => {
    const screen = await setOff(deed);
    await screen.shows(/later \S+\n[⠸⠼⠴] spinning(\non three\nrows)?\nt> half!$/);
    screen.process.kill("SIGUSR2");
    await screen.endsWith(`t> later ${deed}`, "✔ spun", "t> half!");
    await screen.isAlive();
  });

  test("ora from a timer that stops during a command leaves Ctrl-C working", async () => {
    const screen = await setOff("ora");
    await screen.shows(/[⠸⠼⠴] spinning\nt> half!$/);
    await screen.type(ctrl("u") + "wait\r");
    await screen.endsWith("waiting");
    await screen.type(ctrl("c"));
    await screen.shows(/aborted\nt>$/);
    await screen.isAlive();
  });

  test("clack's spinner from a timer has the terminal until it stops", async () => {
    const screen = await setOff("clack-spinner");
    await screen.shows(/spinning\.*$/);
    screen.process.kill("SIGUSR2");
    await screen.shows(/spun\nt> half!$/);
    await screen.isAlive();
  });

  test.each(["clack", "inquirer"])("a question of %s works in an action", async (deed) => {
    const screen = await open(`now ${deed}`);
    await screen.shows("Name?");
    await screen.type("Ann\r");
    await screen.endsWith("got Ann", "t>");
    await screen.isAlive();
  });

  test.each(["clack", "inquirer"])(
    "a question of %s from a timer alone gets its answer",
    async (deed) => {
      const screen = await setOff(deed);
      await screen.shows("Name?");
      await screen.type("Ann\r");
      await screen.endsWith("got Ann", "t> half!");
      await screen.isAlive();
    },
  );
});
