// Draws docs/shell.svg: the task list, run on a pty and read from the emulator's screen.

import pty from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { root } from "./support/runtimes.js";

const [COLUMNS, ROWS, CELL, ROW, MARGIN] = [64, 17, 8.4, 19, 14];
const [BACKGROUND, FOREGROUND] = ["#1c2128", "#d8dee6"];
const COLORS = { 1: "#f47067", 2: "#6bc46d", 3: "#daaa3f", 4: "#6cb6ff", 6: "#56d4dd" };

const home = mkdtempSync(join(tmpdir(), "argsh-"));
const screen = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
const env = { TERM: "xterm-256color", TASKS_HOME: home, PATH: process.env.PATH };
const child = pty.spawn(process.execPath, [join(root, "docs/examples/tasks.js")], {
  cols: COLUMNS,
  rows: ROWS,
  env,
});
const buffer = screen.buffer.active;
const lines = () => Array.from({ length: ROWS }, (_, row) => buffer.getLine(buffer.baseY + row));
let check;
child.onData((text) => screen.write(text, () => check()));

for (
  const [typed, awaited] of [
    ["", /tasks>/],
    ["add write the report -p high -t work\r", /Added "write[^]*tasks>/],
    ["add water the plants -t home\r", /Added "water[^]*tasks>/],
    ["add wash the car --priority low\r", /Added "wash[^]*tasks>/],
    ["list | grep -v car\r", /\] water[^]*tasks>/],
    ["timer 0.1 tea\r", /Timer set[^]*tasks>/],
    ["done w\t\t", /[4-9]\d% tea[^]*> write/],
  ]
) {
  child.write(typed);
  await new Promise((resolve) =>
    check = () => awaited.test(lines().map((line) => line.translateToString()).join()) && resolve()
  );
}
child.kill();
rmSync(home, { recursive: true });

const box = (column, row, cells, fill) =>
  `<rect x="${(MARGIN + column * CELL).toFixed(1)}" y="${MARGIN + row * ROW}" width="${
    (cells * CELL).toFixed(1)
  }" height="${ROW}" fill="${fill}"/>`;

/** Each word is placed by itself, so that the picture keeps its columns in any monospace font. */
const shapes = lines().flatMap((line, row) =>
  [...line.translateToString().matchAll(/\S+/g)].flatMap(({ 0: word, index }) => {
    const cell = line.getCell(index);
    const fill = cell.isInverse() ? BACKGROUND : COLORS[cell.getFgColor()] ?? FOREGROUND;
    const text = word.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    const place = `x="${(MARGIN + index * CELL).toFixed(1)}" y="${MARGIN + row * ROW + 14}"`;
    return [
      ...cell.isInverse()
        ? [
          box(
            index,
            row,
            word.length + (line.getCell(index + word.length).isInverse() ? 1 : 0),
            FOREGROUND,
          ),
        ]
        : [],
      `<text ${place} fill="${fill}"${cell.isDim() ? ' opacity=".55"' : ""}>${text}</text>`,
    ];
  })
);

const [width, height] = [Math.ceil(COLUMNS * CELL) + 2 * MARGIN, ROWS * ROW + 2 * MARGIN];
writeFileSync(
  join(root, "docs/shell.svg"),
  [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">`,
    `<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>`,
    ...shapes,
    box(buffer.cursorX, buffer.cursorY, 0.25, FOREGROUND),
    "</svg>\n",
  ].join("\n"),
);
