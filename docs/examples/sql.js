#!/usr/bin/env node
// A client for SQLite, on Node 24.
//
//   node sql.js -d shop.db                           opens its shell
//   node sql.js -d shop.db "select * from orders"    runs one statement
//   node sql.js -d shop.db < script.sql              runs a script

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { DatabaseSync } from "node:sqlite";
import { styleText } from "node:util";
import { cli, completePaths, quote, redirection, shell } from "argsh";

// The language.

const KEYWORDS = `all alter and as asc begin between by case commit create delete desc distinct drop
  else end exists from group having in index insert integer into is join key left like limit not null
  on or order primary real rollback select set table text then trigger union unique update values
  view when where with`.split(/\s+/);

/** A comment, a quoted text, a word or a sign. What is left open runs to the end. */
const TOKEN = /--.*|\/\*[^]*?(?:\*\/|$)|'[^']*'?|"[^"]*"?|`[^`]*`?|\[[^\]]*]?|\w+|\S/g;
const isComment = (token) => /^--|^\/\*[^]*\*\/$/.test(token);

/** The statements that a semicolon ends, and the unfinished one after them, if any. */
function cut(text) {
  const statements = [];
  let words = [];
  let start = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (isComment(token)) continue;
    // The body of a trigger has semicolons of its own, up to `; end`.
    const isTrigger = /^create (temp\w* )?trigger /i.test(words.slice(0, 4).join(" "));
    if (token !== ";" || (isTrigger && !/^; end$/i.test(words.slice(-2).join(" ")))) {
      words.push(token);
      continue;
    }
    if (words.length) statements.push(text.slice(start, index));
    words = [];
    start = index + 1;
  }
  return { statements, unfinished: words.length ? [text.slice(start)] : [] };
}

function paint(token) {
  if (isComment(token)) return styleText("gray", token);
  if (token[0] === "'") return styleText("yellow", token);
  return KEYWORDS.includes(token.toLowerCase()) ? styleText("blue", token) : token;
}

// The database.

let db = new DatabaseSync(":memory:");
let last;

function open(file) {
  const opened = new DatabaseSync(file);
  opened.exec("pragma schema_version"); // It fails now if the file is no database.
  db.close();
  db = opened;
  sh.state = { ...sh.state, name: basename(file) };
}

const column = (sql, ...values) => db.prepare(sql).all(...values).flatMap(Object.values);
const tables = () =>
  column(`select name from sqlite_schema
    where type in ('table', 'view') and name not like 'sqlite_%' order by name`);

/** Tables where one is due. Elsewhere, the columns of the tables named so far, and keywords. */
function complete(word, before) {
  const earlier = before.slice(0, before.length - word.length);
  if (/\b(from|join|into|update|table)\s+$/i.test(earlier)) return tables();
  const keywords = KEYWORDS.map((key) => /^[A-Z]/.test(word) ? key.toUpperCase() : key);
  if (!earlier.trim()) return word ? keywords : [];
  const words = new Set(earlier.match(/\w+/g));
  const named = tables().filter((table) => words.has(table));
  const owners = (named.length ? named : tables()).flatMap((table) =>
    column("select name from pragma_table_info(?)", table).map((name) => ({ name, table }))
  );
  const columns = [...Map.groupBy(owners, ({ name }) => name)].map(([value, all]) => (
    { value, description: all.map(({ table }) => table).join(", "), more: true }
  ));
  return word && !earlier.endsWith(".") ? [...columns, ...tables(), ...keywords] : columns;
}

// Results.

const plain = (value) => value instanceof Uint8Array ? `x'${toHex(value)}'` : String(value ?? "");
const toHex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

const formats = {
  *table({ names, rows }) {
    // A value must not be able to move the cursor.
    const cells = [names, ...rows].map((row) =>
      row.map((value) =>
        plain(value).replace(/\p{Cc}/gu, (sign) => JSON.stringify(sign).slice(1, -1))
      )
    );
    const widths = names.map((_, at) =>
      cells.reduce((most, row) => Math.max(most, row[at].length), 0)
    );
    cells.splice(1, 0, widths.map((width) => "-".repeat(width)));
    for (const row of cells) {
      yield row.map((cell, at) => cell.padEnd(widths[at])).join("  ").trimEnd();
    }
  },
  *csv({ names, rows }) {
    const field = (text) => /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    for (const row of [names, ...rows]) yield row.map(plain).map(field).join();
  },
};

function show(result, format, ctx) {
  for (const line of formats[format](result)) ctx.log(line);
}

function run(text, ctx) {
  const { statements, unfinished } = cut(text);
  for (const sql of [...statements, ...unfinished]) {
    const statement = db.prepare(sql);
    statement.setReadBigInts(true);
    statement.setReturnArrays(true);
    const rows = statement.all();
    const names = statement.columns().map(({ name }) => name);
    if (!names.length) continue;
    last = { names, rows };
    if (rows.length) show(last, sh.state.format, ctx);
  }
}

function edit(text) {
  const folder = mkdtempSync(join(tmpdir(), "sql-"));
  const file = join(folder, "statement.sql");
  try {
    writeFileSync(file, text + "\n");
    const editor = process.env.VISUAL || process.env.EDITOR || "vi";
    const { status } = spawnSync(`${editor} "${file}"`, { shell: true, stdio: "inherit" });
    if (status !== 0) throw new Error(`${editor} failed, so the statement is as it was`);
    return readFileSync(file, "utf8").trimEnd();
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// The program.

const choices = Object.keys(formats);
const setFormat = (format) => sh.state.format = format;

const app = cli("sql", {
  description: "A client for SQLite. What is no command is SQL, up to its semicolon.",
})
  .option("-d, --db <file>", "The database, else one in memory", {
    complete: completePaths,
    action: open,
  })
  .option("-m, --mode <format>", "How results are shown", { choices, action: setFormat });

app.command(".tables", "List the tables").action((_, ctx) =>
  tables().forEach((name) => ctx.log(name))
);

app.command(".schema [table]", "Show how the tables were made")
  .argument("table", "", { complete: tables })
  .action(({ table = null }, ctx) => {
    const query =
      "select sql from sqlite_schema where sql not null and tbl_name = ifnull(?, tbl_name)";
    for (const sql of column(query, table)) ctx.log(sql + ";");
  });

app.command(".open <file>", "Change to another database")
  .argument("file", "", { complete: completePaths })
  .action(({ file }) => open(file));

app.command(".read <file>", "Run the SQL in a file")
  .argument("file", "", { complete: completePaths })
  .action(({ file }, ctx) => run(readFileSync(file, "utf8"), ctx));

app.command(".mode <format>", "Choose how results are shown")
  .argument("format", "", { choices })
  .action(({ format }) => setFormat(format));

app.command(".last [format]", "Show the last result again, as in `.last | less`")
  .argument("format", "", { choices })
  .action(({ format = sh.state.format }, ctx) => {
    if (!last) throw new Error("there is no result yet");
    show(last, format, ctx);
  });

app.command(".help [command]", "", { hidden: true })
  .action(({ command }) => sh.exec(command ? `help ${quote(command)}` : "help"));
app.command(".quit", "", { alias: ".exit", hidden: true }).action(() => sh.stop());

const sh = shell(app, {
  state: { name: "sql", format: "table" },
  prompt: ({ state }) => `${state.name}> `,
  continuation: ({ state }) => "...> ".padStart(state.name.length + 2),
  history: { file: process.env.SQL_HISTORY || "~/.argsh-sql-history" },
  completion: { ignoreCase: true },
  redirect: redirection(),
  evaluator: {
    run,
    complete,
    // Only a line with a semicolon or a comment can be the last, which spares most others the cut.
    isComplete: (text, line) => /;|--|\*\//.test(line) && !cut(text).unfinished.length,
    isCommand: (line) => line.startsWith(".") || undefined,
    highlight: (text) => text.replace(TOKEN, paint),
  },
  keys: {
    "ctrl-x ctrl-e": (line) => line.text = line.safeOutput(() => edit(line.text)),
  },
});

await sh.run();
