import fc from "fast-check";
import process from "node:process";
import { expect, test, vi } from "vitest";
import { progress, readLine } from "../../mod.ts";
import { alt, Console, ctrl, keys, paste } from "../support/terminal.ts";
import { stage } from "./stage.ts";

function open(options, size) {
  const screen = new Console(size);
  readLine({ host: screen.host, ...options });
  return screen;
}

async function expectScreen(screen, rows, row, column) {
  await screen.until(() => expect([screen.rows, screen.cursor]).toEqual([rows, { row, column }]));
}

test("text that ends at the last column puts the cursor on the next row", async () => {
  const screen = open({}, { columns: 10 });
  screen.type("12345678");
  await expectScreen(screen, ["> 12345678"], 1, 0);
  screen.type("9");
  await expectScreen(screen, ["> 12345678", "9"], 1, 1);
  await screen.until(() => expect(screen.xterm.buffer.active.getLine(1).isWrapped).toBe(true));
  screen.type(keys.backspace, keys.backspace);
  await expectScreen(screen, ["> 1234567"], 0, 9);
  screen.type("8\r");
  await expectScreen(screen, ["> 12345678"], 1, 0);
});

test("a wide character that falls on the edge goes to the next row", async () => {
  const screen = open({}, { columns: 10 });
  screen.type("1234567漢");
  await expectScreen(screen, ["> 1234567", "漢"], 1, 2);
  screen.type(keys.left);
  await expectScreen(screen, ["> 1234567", "漢"], 1, 0);
});

test.each([["漢", 4], ["👨‍👩‍👧", 4], ["🇩🇪", 4], ["❤️", 4], ["e\u0301", 3], ["\t", 8]])(
  "the cursor counts the cells of %j",
  async (text, column) => {
    const screen = open();
    screen.type(paste(text + "x"), keys.left);
    await screen.until(() =>
      expect([screen.cursor.column, screen.cell(column).getChars()]).toEqual([column, "x"])
    );
  },
);

test("a prompt may have colours, links and several lines", async () => {
  const prompt = "top\n\x1b[1;32m\x1b]8;;https://example.com\x07go\x1b]8;;\x1b\\\x1b[0m> ";
  const screen = open({ prompt }, { columns: 10 });
  screen.type("12345678", keys.home);
  await expectScreen(screen, ["top", "go> 123456", "78"], 1, 4);
});

test("a prompt may end its colour as tput sgr0 does", async () => {
  const screen = open({ prompt: "\x1b[32mgo\x1b(B\x1b[m> " });
  screen.type("ab", keys.left);
  await screen.isAt("go> a|b");
});

test("input taller than the window scrolls, and is left whole", async () => {
  const screen = open({}, { columns: 10, rows: 3 });
  screen.type(paste("a\nb\nc\nd\ne"));
  await expectScreen(screen, ["... c", "... d", "... e"], 2, 5);
  screen.type(keys.up.repeat(4));
  await expectScreen(screen, ["> a", "... b", "... c"], 0, 3);
  screen.type("\r");
  await expectScreen(screen, ["> a", "... b", "... c", "... d", "... e"], 5, 0);
});

test("a very long line is painted only where it is visible, at its true columns", async () => {
  const highlight = vi.fn((line) => line);
  const screen = open({ highlight }, { columns: 10, rows: 2 });
  screen.type(paste("0123456789".repeat(10_000)));
  await expectScreen(screen, ["8901234567", "89"], 1, 2);
  expect(screen.writes.at(-1).length).toBeLessThan(50);
  expect(highlight.mock.calls).toEqual([[""]]);
});

test("a size of 0 by 0 is 80 by 24", async () => {
  const screen = new Console();
  screen.host.stdout = { ...screen.host.stdout, columns: 0, rows: 0 };
  readLine({ host: screen.host });
  screen.type("x".repeat(80), keys.left);
  await expectScreen(screen, ["> " + "x".repeat(78), "xx"], 1, 1);
});

test("reads that arrive together cost one write, and typing at the end writes the character", async () => {
  const screen = open();
  screen.writes.length = 0;
  screen.type("a", "b", keys.left, keys.right);
  await screen.isAt("> ab|");
  screen.type("c");
  await screen.isAt("> abc|");
  expect(screen.writes).toEqual(["ab", "c"]);
});

test("output lands above the prompt, and a line of it may come in parts", async () => {
  const screen = open();
  screen.type("half", keys.left);
  await screen.isAt("> hal|f");
  screen.host.stdout.write("part");
  await expectScreen(screen, ["part", "> half"], 1, 5);
  screen.host.stderr.write(" two\nthree\n");
  await expectScreen(screen, ["part two", "three", "> half"], 2, 5);
});

test.each([
  ["returns to the start of its row", ["10%", "\r20%", "\r30%"], ["30%"]],
  ["clears its row", ["\x1b[?25l", "working", "\x1b[1G", "\x1b[0K", "ok\n"], ["ok"]],
  ["clears its row for good", ["working", "\x1b[999D\x1b[J"], []],
  ["redraws two rows", ["a\nb", "\x1b[2K\x1b[1A\x1b[2K\x1b[G", "c\nd"], ["c", "d"]],
  ["leaves the cursor among its rows", ["a\nb\nc\x1b[2A\x1b[2G", "!"], ["a!", "b", "c"]],
  ["redraws a full row", ["1234567890", "\rabcdefghij"], ["abcdefghij"]],
  ["goes on from a full row", ["1234567890", "a"], ["1234567890", "a"]],
  ["goes up into earlier output", ["\x1b[2A\x1b[Jnew"], ["new"]],
  ["goes up into a log", ["log\n", "\x1b[1A\x1b[Knew"], ["log", "new"]],
])("output that %s keeps the earlier lines and the typed one", async (_, writes, rows) => {
  const screen = new Console({ columns: 10 });
  screen.host.stdout.write("first\nsecond\n");
  readLine({ host: screen.host });
  let typed = "";
  for (const text of writes) {
    screen.host.stderr.write(text);
    screen.type("x");
    typed += "x";
    await screen.isAt(`> ${typed}|`);
  }
  await screen.until(() => expect(screen.rows).toEqual(["first", "second", ...rows, `> ${typed}`]));
});

test("a flood of output repaints the prompt once", async () => {
  const screen = open();
  screen.writes.length = 0;
  for (let count = 0; count < 100; count++) screen.host.stdout.write(`${count}\n`);
  await screen.endsWith("99", ">");
  expect(screen.writes.filter((text) => text.includes(">")).length).toBe(1);
});

test("a hint that prints does not set off another paint", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const screen = new Console();
  screen.host.stdout.write = screen.host.stderr.write = () => {};
  readLine({ host: screen.host, hint: () => screen.host.stdout.write("debug\n") });
  const pending = vi.getTimerCount();
  vi.useRealTimers();
  await screen.settled();
  expect(pending).toBe(0);
});

test("Ctrl-L clears the screen and keeps the line", async () => {
  const screen = open();
  screen.host.stdout.write("old\n");
  screen.type("line" + ctrl("l"));
  await expectScreen(screen, ["> line"], 0, 6);
});

const key = fc.oneof(
  fc.constantFrom(
    "a",
    "bc ",
    "long word ",
    "漢",
    "字x",
    "e\u0301",
    "😀",
    paste("p\nq"),
    paste("\t"),
  ),
  fc.constantFrom(...Object.values(keys).filter((one) => one !== keys.escape)),
  fc.constantFrom("\t", alt("b"), alt("\r"), ...[..."wukyt_r"].map(ctrl)),
);
const step = fc.oneof(
  { weight: 8, arbitrary: fc.record({ key }) },
  { weight: 1, arbitrary: fc.record({ log: fc.integer({ min: 0, max: 30 }) }) },
  { weight: 1, arbitrary: fc.record({ columns: fc.integer({ min: 10, max: 40 }) }) },
  { weight: 2, arbitrary: fc.record({ update: fc.nat(2), done: fc.nat(10), length: fc.nat(20) }) },
  { weight: 1, arbitrary: fc.record({ stop: fc.nat(2), leavesLine: fc.boolean() }) },
);
/** How long to wait after a step: not at all, for the prompt's repaint, or for a frame too. */
const steps = fc.array(fc.tuple(step, fc.constantFrom(0, 1, 60)), { maxLength: 30, size: "max" });

test("after any keys, logs, progress and widths the screen equals a fresh paint, under each log once", async () => {
  const options = {
    history: ["a long word from before", "bc 漢字"],
    complete: ["alpha", "also", { value: "bcd", description: "a letter or three" }],
    hint: (line) => line.endsWith(" ") ? "<next>" : "",
    highlight: (line) => line.replace(/long/g, "\x1b[32m$&\x1b[0m"),
  };
  const property = fc.asyncProperty(steps, fc.nat(10), async (steps, promptStart) => {
    const screen = stage({ columns: 20, rows: 200 });
    // The time left is no part of this: it stays hidden while the clock is near its start.
    const start = performance.now();
    let elapsed = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => start + elapsed / 2.5);
    const logs = [];
    const typed = [];
    const jobs = new Map();
    const nextLog = (length) => logs[logs.length] = `#${logs.length}${"-".repeat(length)}`;
    const take = ({ key, log, columns, update, done, length, stop, leavesLine }, hasPrompt) => {
      if (key && hasPrompt) screen.type(typed[typed.length] = key);
      if (columns) screen.resize(columns, 200);
      if (log !== undefined) screen.host.stdout.write(nextLog(log) + "\n");
      if (update !== undefined) {
        const bar = jobs.get(update)?.bar ?? progress(screen, "", { total: 10 });
        jobs.set(update, { bar, done, text: "漢x".repeat(length) });
        bar.update(done, jobs.get(update).text);
      }
      jobs.get(stop)?.bar.stop(leavesLine ? nextLog(3) : undefined);
      jobs.delete(stop);
    };

    for (const [index, [step, wait]] of steps.entries()) {
      if (index === promptStart) readLine({ host: screen.host, ...options });
      take(step, index >= promptStart);
      elapsed += wait;
      if (wait) await screen.after(wait);
    }
    elapsed += 150;
    await screen.after(150);

    const fresh = stage({ columns: screen.xterm.cols, rows: 200 });
    for (const log of logs) fresh.host.stdout.write(log + "\n");
    for (const { done, text } of jobs.values()) {
      progress(fresh, "", { total: 10 }).update(done, text);
    }
    if (steps.length > promptStart) readLine({ host: fresh.host, ...options });
    fresh.type(...typed);
    elapsed += 150;
    await fresh.after(150);
    clock.mockRestore();
    vi.clearAllTimers();
    expect([screen.rows, screen.cursor]).toEqual([fresh.rows, fresh.cursor]);
  });
  await fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 3),
    numRuns: Number(process.env.FUZZ_RUNS ?? 300),
  });
});
