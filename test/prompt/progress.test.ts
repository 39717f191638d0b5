import { describe, expect, test, vi } from "vitest";
import { ask, capture, cli, progress, readLine, shell } from "../../mod.ts";
import { stage } from "../editor/stage.ts";
import { ctrl } from "../support/terminal.ts";

const narrow = (size) => stage({ columns: 40, ...size });

test("a bar shows its percent and the time left, and stop leaves a line or nothing", async () => {
  const screen = narrow();
  const bar = progress(screen, "copying", { total: 200 });
  expect(await screen.after(0)).toEqual([" ░░░░░░░░░░   0% copying"]);
  bar.update(50, "copying b");
  expect(await screen.after(30_000)).toEqual([" ██░░░░░░░░  25% copying b  1:30 left"]);
  bar.update(0.5, "a text that is far too long");
  expect(await screen.after(50)).toEqual([" ░░░░░░░░░░   0% a text …  3:19:50 left"]);
  bar.stop("copied");
  bar.stop("again");
  bar.update(1);
  progress(screen, "brief").stop();
  expect([await screen.after(100), vi.getTimerCount()]).toEqual([["copied"], 0]);
});

test.each([[0, 0, "100"], [10, 11, "100"], [10, -1, "  0"], [10, NaN, "  0"], [100, 29, " 29"], [
  1000,
  999,
  " 99",
]])(
  "of %d, %d is %s%%",
  async (total, done, percent) => {
    const screen = narrow();
    progress(screen, "x", { total }).update(done);
    expect((await screen.after(100))[0].slice(12)).toBe(`${percent}% x`);
  },
);

test("with no total a spinner turns, and its text keeps colours but no other escape", async () => {
  const screen = narrow();
  progress(screen, "\x1b[31ma\x1b[2J\nb", { total: NaN });
  expect(await screen.after(0)).toEqual([" ⠋ a\\x1b[2J\\nb"]);
  expect([await screen.after(100), screen.cell(3).getFgColor()]).toEqual([[" ⠙ a\\x1b[2J\\nb"], 1]);
});

test("several stay under all output, and a line may come in parts", async () => {
  const screen = narrow();
  const [first, second] = [
    progress(screen, "a", { total: 1 }),
    progress(screen, "b", { total: 1 }),
  ];
  screen.host.stdout.write("log 1\nlog");
  const bars = [" ░░░░░░░░░░   0% a", " ░░░░░░░░░░   0% b"];
  expect(await screen.after(50)).toEqual(["log 1", "log", ...bars]);
  screen.host.stdout.write(" 2\n");
  first.stop("a done");
  expect(await screen.after(50)).toEqual(["log 1", "log 2", "a done", bars[1]]);
  second.stop();
  expect(await screen.after(0)).toEqual(["log 1", "log 2", "a done"]);
});

test("more than half the window holds are counted", async () => {
  const screen = narrow({ rows: 6 });
  for (const name of "abcdefghijklmnop") progress(screen, name);
  expect(await screen.after(50)).toEqual([" ⠋ a", " ⠋ b", " and 14 more"]);
});

test.each([["by itself", () => {}], ["under a prompt", readLine]])(
  "%s, a busy loop draws 20 frames a second, with no help from a timer",
  (_, open) => {
    const screen = narrow();
    open(screen);
    const bar = progress(screen, "", { total: 2000 });
    screen.writes.length = 0;
    let now = performance.now();
    vi.spyOn(performance, "now").mockImplementation(() => now);
    for (let done = 1; done <= 2000; done++) {
      now++;
      bar.update(done);
    }
    expect(screen.writes.length).toBe(40);
  },
);

test("a new text is drawn at once, but a loop of new texts gets 20 frames a second", () => {
  const screen = narrow();
  const bar = progress(screen, "compiling", { total: 2 });
  bar.update(1, "linking");
  expect(screen.rows).toEqual([" █████░░░░░  50% linking"]);
  screen.writes.length = 0;
  let now = performance.now() + 100;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  for (let count = 0; count < 2000; count++, now++) bar.update(1, `file ${count}`);
  expect(screen.writes.length).toBe(43);
});

describe("in a shell", () => {
  function open(screen) {
    const app = cli("t");
    const sh = shell(app, { host: screen.host });
    app.command("job").action((_, ctx) => void progress(ctx, "job", { total: 1 }));
    app.command("fail").action((_, ctx) => {
      progress(ctx, "failing");
      throw new Error("broken");
    });
    app.command("wait").action((_, ctx) =>
      new Promise((resolve) => {
        progress(ctx, "waiting", { total: 1 });
        ctx.signal.addEventListener("abort", resolve);
      })
    );
    app.command("ask").action((_, ctx) => ask(ctx).text("Q?"));
    sh.start();
    return sh;
  }
  const job = " ░░░░░░░░░░   0% job";

  test("a job outlives its command, above the prompt and above a question", async () => {
    const screen = narrow();
    const sh = open(screen);
    screen.type("job\r", "as");
    await screen.after(50);
    sh.log("news");
    expect([await screen.after(50), screen.line]).toEqual([
      ["t> job", "news", job, "t> as"],
      "t> as|",
    ]);
    screen.type("k\r");
    expect(await screen.after(50)).toEqual(["t> job", "news", "t> ask", job, "? Q?"]);
  });

  test("a failure and Ctrl-C take away that command's rows only", async () => {
    const screen = narrow();
    open(screen);
    screen.type("job\r", "fail\r", "wait\r");
    const earlier = ["t> job", "t> fail", "t: broken", "t> wait", job];
    expect(await screen.after(100)).toEqual([...earlier, " ░░░░░░░░░░   0% waiting"]);
    screen.type(ctrl("c"));
    expect(await screen.after(100)).toEqual([...earlier, "t>"]);
  });

  test("nothing is drawn during safeOutput", async () => {
    const screen = narrow();
    const sh = open(screen);
    await screen.after(0);
    progress(sh, "job", { total: 1 });
    const { promise, resolve } = withResolvers();
    sh.safeOutput(() => promise);
    expect(await screen.after(100)).toEqual([]);
    resolve();
    expect(await screen.after(100)).toEqual([job, "t>"]);
  });
});

function withResolvers() {
  const parts = {};
  parts.promise = new Promise((resolve) => parts.resolve = resolve);
  return parts;
}

test("without a terminal there is a plain line at the start and one at the end", async () => {
  const app = cli("t").action((_, ctx) => {
    const bar = progress(ctx, "\x1b[1mcopying\x1b[0m", { total: 2 });
    bar.update(1);
    bar.stop("copied");
    progress(ctx, "waiting").stop();
  });
  const stderr = "copying\ncopied\nwaiting\nwaiting: done\n";
  expect(await capture(app, [])).toEqual({ code: 0, stdout: "", stderr });
});

test("a drawing of several rows beside a bar erases no line that was printed", async () => {
  const screen = narrow();
  const { stdout, stderr } = screen.host;
  progress(screen, "job", { total: 1 });
  stderr.write("one\ntwo\n");
  stdout.write("kept 1\nkept 2\n");
  stderr.write("\x1b[2K\x1b[1A\x1b[2K\x1b[1A\x1b[2K\x1b[Guno\ndos\n");
  expect(await screen.after(100)).toEqual(
    ["one", "two", "kept 1", "kept 2", "uno", "dos", " ░░░░░░░░░░   0% job"],
  );
});

test("an update with null for its text keeps the old one", async () => {
  const app = cli("t").action((_, ctx) => {
    const job = progress(ctx, "copying");
    job.update(1, null);
    job.stop();
  });
  expect((await capture(app, [])).stderr).toBe("copying\ncopying: done\n");
});
