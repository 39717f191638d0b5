// `npm run bench [-- part...]`: sizes, start, lazy, cache, parse, prompt, paste, piped, types, limits. Prints Markdown tables.
// Peers take turns within each round, and every run's result is checked.

import pty from "@lydell/node-pty";
import { deepStrictEqual } from "node:assert";
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { modules, node24, root, runtimes as allRuntimes } from "../support/runtimes.js";
import { jobs } from "./limits.js";
import {
  ARGV,
  echoes,
  EXPECTED,
  lazyCommand,
  lazyProgram,
  parsers,
  shells,
  toolkits,
} from "./peers.js";
import {
  bundle,
  bundleOf,
  gzipped,
  installedSize,
  ownInstalledSize,
  packagesOf,
  sharesOf,
} from "./sizes.js";

/** RUNTIME=Node picks the runtimes with that in their name. */
const runtimes = allRuntimes.filter(({ name }) => name.includes(process.env.RUNTIME ?? ""));
const scratch = join(root, "test/bench/.scratch");

function write(name, text) {
  const path = join(scratch, name.replace(/[:@]/g, "-"));
  mkdirSync(join(path, ".."), { recursive: true });
  writeFileSync(path, text);
  return path;
}

/** argsh and an empty package are installed as the peers are, so that all pay for resolution. */
function install() {
  rmSync(scratch, { recursive: true, force: true });
  write("package.json", '{ "type": "module" }');
  write(
    "node_modules/empty/package.json",
    '{ "name": "empty", "type": "module", "exports": "./index.js" }',
  );
  write("node_modules/empty/index.js", "export {};");
  for (const name of ["package.json", "dist"]) {
    cpSync(join(root, name), join(scratch, "node_modules/argsh", name), { recursive: true });
  }
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const figure = (number) =>
  number === undefined ? "n/a" : Number(number.toPrecision(3)).toLocaleString("en");

function table(title, head, rows) {
  const lines = [head, head.map(() => "---"), ...rows].map((cells) =>
    `| ${cells.map((cell) => String(cell).replace("|", "\\|")).join(" | ")} |`
  );
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}

/** A figure for each name's results. A peer that cannot run is left out; argsh must run. */
async function interleave(names, rounds, measure, summarize = median) {
  const results = new Map(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, list] of results) {
      try {
        list.push(await measure(name));
      } catch (error) {
        if (!(name in parsers || name in shells) || name.startsWith("argsh")) throw error;
        console.error(`${name} is left out: ${error.message.split("\n")[0]}`);
        results.delete(name);
      }
    }
  }
  return (name, pick = (result) => result) =>
    results.has(name) ? summarize(results.get(name).map(pick)) : undefined;
}

async function byRuntime(titles, names, measureOn) {
  const columns = [];
  for (const runtime of runtimes) columns.push(await measureOn(runtime));
  for (const [title, pick] of Object.entries(titles)) {
    const rows = names.map((
      name,
    ) => [name, ...columns.map((column) => figure(column(name, pick)))]);
    table(title, ["", ...runtimes.map(({ name }) => name)], rows);
  }
}

function output(runtime, script, ...words) {
  const [file, ...start] = runtime.command(script, ["-A"]);
  return JSON.parse(execFileSync(file, [...start, ...words], { cwd: scratch, stdio: "pipe" }));
}

/** Times scripts, by name, from before their import to after their parse, in a fresh process. */
function startUp(title, scripts, preludeOf = () => "") {
  const names = Object.keys(scripts);
  const mains = Object.fromEntries(names.map((name, index) => [
    name,
    write(
      `start-${index}.js`,
      `const start = performance.now();
      ${preludeOf(name)}
      const { result } = await import(${JSON.stringify(scripts[name])});
      console.log(JSON.stringify({ time: performance.now() - start, result }));`,
    ),
  ]));
  return byRuntime(
    { [title + " (ms)"]: undefined },
    names,
    (runtime) =>
      interleave(names, 41, (name) => {
        const { time, result } = output(runtime, mains[name]);
        deepStrictEqual(result, EXPECTED);
        return time;
      }),
  );
}

const programs = {
  "an empty package": {
    imports: 'import "empty";',
    define: `() => () => (${JSON.stringify(EXPECTED)})`,
  },
  "argsh, only imported": {
    imports: 'export { cli } from "argsh";',
    define: `() => () => (${JSON.stringify(EXPECTED)})`,
  },
  ...parsers,
  ...toolkits,
};

/** Writes each program to a file, as it is or through `transform`. Gives the paths by name. */
function scriptsOf(names, transform = (text) => text) {
  return Object.fromEntries(names.map((name) => {
    const { imports, define } = programs[name];
    const text = `${imports} export const result = await (${define})()(${JSON.stringify(ARGV)});`;
    return [name, write(`${transform.name}/${name.replace(/\W/g, "-")}.js`, transform(text))];
  }));
}

function lazyStart() {
  write("lazy/build.js", lazyCommand);
  return startUp("Import, define and run one lazy command", {
    "of 1": write("lazy/one.js", lazyProgram(1)),
    "of 200": write("lazy/many.js", lazyProgram(200)),
  });
}

/** The first round fills the cache, and the median passes over it. */
function compileCache() {
  const { argsh } = scriptsOf(["argsh"]);
  const enable =
    `process.getBuiltinModule("node:module").enableCompileCache?.("${scratch}/cache");`;
  const scripts = { "argsh": argsh, "argsh, after enableCompileCache": argsh };
  return startUp("The compile cache", scripts, (name) => name === "argsh" ? "" : enable);
}

function parseSpeed() {
  const subjects = parsers;
  const names = Object.keys(subjects).filter((name) => !subjects[name].isStartUpOnly);
  const scripts = Object.fromEntries(
    names.map((name) => [
      name,
      write(
        `parse/${name}.js`,
        `${subjects[name].imports}
    const define = ${subjects[name].define}, argv = ${JSON.stringify(ARGV)};
    let result;
    async function time(work) {
      let count = 0;
      const start = performance.now();
      do {
        for (let index = 0; index < 20; index++, count++) if ((result = work()).then) result = await result;
      } while (performance.now() - start < 50);
      return (performance.now() - start) * 1000 / count;
    }
    async function best(work) {
      const times = [];
      for (let window = 0; window < 10; window++) times.push(await time(work));
      return Math.min(...times);
    }
    const parse = define(), once = () => parse(argv), both = () => define()(argv);
    console.log(JSON.stringify({ parse: await best(once), both: await best(both), result }));`,
      ),
    ]),
  );
  const titles = {
    "Parse, once defined (µs)": ({ parse }) => parse,
    "Define and parse (µs)": ({ both }) => both,
  };
  return byRuntime(titles, names, (runtime) =>
    interleave(names, 5, (name) => {
      const measured = output(runtime, scripts[name]);
      deepStrictEqual(measured.result, EXPECTED);
      return measured;
    }, (times) => Math.min(...times)));
}

/** node-pty's own `write` blocks on a full pty, and then nobody reads what the shell echoes. */
async function send(descriptor, bytes, signal) {
  for (let sent = 0; sent < bytes.length && !signal.aborted;) {
    try {
      sent += writeSync(descriptor, bytes.subarray(sent, sent + 1024));
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
    await new Promise((resolve) => setImmediate(resolve));
  }
}

/** Opens a shell on a pty, and sends `say` with some text, as a paste if the shell asks for that. */
async function converse(runtime, script, text) {
  const [file, ...words] = runtime.command(script, ["-A"]);
  const spawned = performance.now();
  const child = pty.spawn(file, words, {
    cols: 80,
    rows: 24,
    cwd: scratch,
    env: { TERM: "xterm", HOME: scratch },
  });
  const exited = new Promise((resolve) => child.onExit(resolve));
  const over = new AbortController();
  let recent = "";
  let check;
  child.onData((data) => check(recent = recent.slice(-200) + data));
  const waitFor = (pattern) =>
    new Promise((resolve, reject) => {
      const deadline = setTimeout(() => reject(new Error("no answer in 20 s")), 20_000);
      check = () => pattern.test(recent) && resolve((clearTimeout(deadline), pattern.exec(recent)));
    });
  try {
    await waitFor(/tool>/);
    const prompted = performance.now();
    const answered = waitFor(/got (\d+) using (\d+)\./);
    const line = recent.includes("\x1b[?2004h")
      ? `\x1b[200~say ${text}\x1b[201~\r`
      : `say ${text}\r`;
    const sent = send(child.fd, Buffer.from(line), over.signal);
    const [[, length, memory]] = await Promise.all([answered, sent]);
    deepStrictEqual(Number(length), text.length);
    return {
      prompt: prompted - spawned,
      line: performance.now() - prompted,
      memory: memory / 2 ** 20,
    };
  } finally {
    over.abort();
    child.kill("SIGKILL");
    await exited; // Or its teardown would slow whichever peer comes next.
  }
}

const shellScript = (name) => write(`shell/${name}.js`, shells[name]);

async function prompts() {
  const names = Object.keys(shells);
  const titles = {
    "Time to the first prompt (ms)": ({ prompt }) => prompt,
    "Memory at the prompt (MiB)": ({ memory }) => memory,
  };
  await byRuntime(
    titles,
    names,
    (runtime) => interleave(names, 41, (name) => converse(runtime, shellScript(name), "x")),
  );
}

async function pasting() {
  const pastes = {
    "argsh": ["argsh", "x".repeat(1e5)],
    "node:readline": ["node:readline", "x".repeat(1e5)],
    "argsh, ten times the text": ["argsh", "x".repeat(1e6)],
    "argsh, CJK": ["argsh", "漢".repeat(1e5)],
    "argsh, ten times the CJK": ["argsh", "漢".repeat(1e6)],
  };
  await byRuntime(
    { "100,000 characters pasted (ms)": ({ line }) => line },
    Object.keys(pastes),
    (runtime) =>
      interleave(
        Object.keys(pastes),
        3,
        (name) => converse(runtime, shellScript(pastes[name][0]), pastes[name][1]),
      ),
  );
}

/** From the start of the process to its end, with stdin and stdout on pipes. */
function piping() {
  const count = 200_000;
  const input = "say hello\n".repeat(count);
  const scripts = Object.fromEntries(
    Object.entries(echoes).map(([name, text]) => [name, write(`piped/${name}.js`, text)]),
  );
  const names = Object.keys(scripts);
  return byRuntime(
    { "200,000 piped commands that each print a line (ms)": undefined },
    names,
    (runtime) =>
      interleave(names, 5, (name) => {
        const [file, ...words] = runtime.command(scripts[name], ["-A"]);
        const start = performance.now();
        const printed = execFileSync(file, words, { input, maxBuffer: Infinity });
        const time = performance.now() - start;
        deepStrictEqual(printed.length, "hello\n".length * count);
        return time;
      }),
  );
}

/** Its installed size is that of every package that its bundle draws on. */
function toolkitSize(name) {
  const { imports, define } = programs[name];
  const program = `${imports} export default ${define};`;
  const installed = packagesOf(program).reduce((sum, one) => sum + installedSize(one), 0);
  return [name, bundle(program), installed];
}

function sizes() {
  const bundles = [
    ["argsh/getopt", bundleOf("getopt", "argsh/getopt"), ownInstalledSize()],
    ...["cli", "cli, progress", "cli, ask, progress", "cli, shell"].map((
      names,
    ) => [`argsh: ${names}`, bundleOf(names), ownInstalledSize()]),
    ...Object.entries({
      commander: "Command",
      cac: "cac",
      sade: "default",
      citty: "runMain, defineCommand",
      yargs: "default",
      mri: "default",
      vorpal: "default",
    })
      .map(([name, names]) => [name, bundleOf(names, name), installedSize(name)]),
    ...["optique", "gunshi", ...Object.keys(toolkits).slice(1)].map(toolkitSize),
  ];
  const rows = bundles.map((
    [name, text, installed],
  ) => [
    name,
    ...[text.length, gzipped(text), installed].map((bytes) => bytes.toLocaleString("en")),
  ]);
  table("Size (bytes)", ["", "Minified", "And gzipped", "Installed"], rows);

  const topics = {
    "Defining commands, and checking definitions": /command\/(cli|spec|tree)/,
    "Reading words, converting values, and rules between options":
      /command\/(tokenizer|parser|values)/,
    "Help, display width and suggestions": /command\/help|text|messages/,
    "Running, and reporting errors": /command\/invocation/,
    "Node, Deno and Bun": /runtime\//,
    "The history file": /editor\/history/,
    "The editor and the live region": /editor\//,
    "Questions and progress": /features\//,
    "Reading lines, the session and completion": /./,
  };
  const shares = ["cli", "cli, ask, progress", "cli, shell"].map((names) =>
    sharesOf(names, topics)
  );
  table(
    "What the bundles hold (% of minified bytes)",
    ["", "cli", "cli, ask, progress", "cli, shell"],
    Object.keys(topics).map((topic) => [topic, ...shares.map((of) => Math.round(100 * of[topic]))]),
  );
}

async function limits() {
  const rows = [];
  for (const [name, [size]] of Object.entries(jobs)) {
    const of = await interleave(
      [size / 10, size],
      5,
      (count) => output(node24, join(modules, "../bench/limits.js"), name, count),
    );
    const cells = ["time", "memory"].flatMap((key) =>
      [size / 10, size].map((count) => figure(of(count, (result) => result[key])))
    );
    rows.push([`${size.toLocaleString("en")} ${name}`, ...cells]);
  }
  table(
    "At the limits, on Node 24",
    ["", "A tenth (ms)", "All (ms)", "A tenth (MiB)", "All (MiB)"],
    rows,
  );
}

async function typeChecking() {
  // Loaded late, and run last: a child's peak memory starts from that of this process.
  const { checkCost, typedPrograms } = await import("./types.js");
  const paths = Object.entries(typedPrograms(200)).map((
    [name, text],
    index,
  ) => [name, write(`types/${index}.mts`, text)]);
  const of = await interleave(paths.map(([, path]) => path), 5, checkCost);
  const rows = paths.map((
    [name, path],
  ) => [
    name,
    figure(of(path, ({ instantiations }) => instantiations)),
    figure(of(path, ({ time }) => time)),
  ]);
  table("Type-checking 200 commands", ["", "Instantiations", "Time (ms)"], rows);
}

const parts = {
  sizes,
  async start() {
    await startUp("Import, define and parse", scriptsOf(Object.keys(programs)));
    const peers = ["commander", "cac", "sade", "citty", "mri", "util.parseArgs"];
    const bundled = ["argsh, only imported", "argsh", "argsh/getopt", ...peers];
    await startUp("The same, as one minified file", scriptsOf(bundled, bundle));
  },
  lazy: lazyStart,
  cache: compileCache,
  parse: parseSpeed,
  prompt: prompts,
  paste: pasting,
  piped: piping,
  limits,
  types: typeChecking,
};

install();
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${process.platform}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
  await parts[name]();
}
rmSync(scratch, { recursive: true });
