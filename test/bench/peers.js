// One program in each library: `tool build <src> [dest]` with -p <n:int>, -w, -o <dir> and a global -v.
// `define` is the source of a function that returns a parser, so that it can be run in any process.

export const ARGV = ["build", "in", "out", "-p", "8080", "-w", "-o", "dist", "--verbose"];
export const EXPECTED = {
  src: "in",
  dest: "out",
  port: 8080,
  watch: true,
  out: "dist",
  verbose: true,
};

const flat = `{ src, dest, port: Number(o.port), watch: o.watch, out: o.out, verbose: o.verbose }`;

const own = {
  imports: `import { cli } from "argsh";`,
  define: `() => {
      const app = cli("tool").option("-v, --verbose", "Say more");
      app.command("build <src> [dest]", "Build")
        .option("-p, --port <n:int>", "Port").option("-w, --watch", "Watch").option("-o, --out <dir>", "Folder");
      return (argv) => app.parse(argv).args;
    }`,
};

export const parsers = {
  "argsh": own,
  "argsh/getopt": {
    imports: `import { getopt } from "argsh/getopt";`,
    define: `() => (argv) => {
      const o = getopt({
        verbose: { key: "v", description: "Say more" },
        _meta_: { name: "tool", commands: { build: {
          port: { key: "p", args: 1, type: "int", description: "Port" },
          watch: { key: "w", description: "Watch" },
          out: { key: "o", args: 1, description: "Folder" },
          _meta_: { description: "Build", usage: "<src> [dest]", minArgs: 1, maxArgs: 2 },
        } } },
      }, argv);
      const [src, dest] = o.args;
      return ${flat};
    }`,
  },
  "commander": {
    imports: `import { Command } from "commander";`,
    define: `() => {
      let result;
      const app = new Command("tool").option("-v, --verbose", "Say more");
      app.command("build <src> [dest]").description("Build")
        .option("-p, --port <n>", "Port").option("-w, --watch", "Watch").option("-o, --out <dir>", "Folder")
        .action((src, dest, _, command) => { const o = command.optsWithGlobals(); result = ${flat}; });
      return (argv) => (app.parse(argv, { from: "user" }), result);
    }`,
  },
  "cac": {
    imports: `import { cac } from "cac";`,
    define: `() => {
      let result;
      const app = cac("tool").option("-v, --verbose", "Say more");
      app.command("build <src> [dest]", "Build")
        .option("-p, --port <n>", "Port").option("-w, --watch", "Watch").option("-o, --out <dir>", "Folder")
        .action((src, dest, o) => { result = ${flat}; });
      return (argv) => (app.parse(["", "", ...argv]), result);
    }`,
  },
  "sade": {
    imports: `import sade from "sade";`,
    // sade keeps -v for the version.
    define: `() => {
      let result;
      const app = sade("tool").option("--verbose", "Say more", false).command("build <src> [dest]", "Build")
        .option("-p, --port", "Port").option("-w, --watch", "Watch", false).option("-o, --out", "Folder")
        .action((src, dest, o) => { result = ${flat}; });
      return (argv) => (app.parse(["", "", ...argv]), result);
    }`,
  },
  "citty": {
    imports: `import { defineCommand, runCommand } from "citty";`,
    define: `() => {
      let result, verbose;
      const build = defineCommand({
        args: {
          src: { type: "positional" }, dest: { type: "positional", required: false },
          port: { type: "string", alias: "p" }, watch: { type: "boolean", alias: "w" }, out: { type: "string", alias: "o" },
        },
        run({ args: o }) { const { src, dest } = o; result = { ...${flat}, verbose }; },
      });
      const app = defineCommand({
        args: { verbose: { type: "boolean", alias: "v" } },
        setup({ args }) { verbose = args.verbose; },
        subCommands: { build },
      });
      return async (rawArgs) => (await runCommand(app, { rawArgs }), result);
    }`,
  },
  "optique": {
    imports:
      `import { argument, command, integer, merge, object, option, optional, parse, string } from "@optique/core";`,
    isStartUpOnly: true,
    define: `() => {
      const build = object({
        src: argument(string()), dest: optional(argument(string())),
        port: option("-p", "--port", integer()), watch: option("-w", "--watch"), out: option("-o", "--out", string()),
      });
      const parser = merge(object({ verbose: option("-v", "--verbose") }), command("build", build));
      return (argv) => parse(parser, argv).value;
    }`,
  },
  "gunshi": {
    imports: `import { cli, define } from "gunshi";`,
    isStartUpOnly: true,
    define: `() => {
      let result;
      const build = define({
        name: "build",
        args: {
          src: { type: "positional" }, dest: { type: "positional" }, verbose: { type: "boolean" },
          port: { type: "number", short: "p" }, watch: { type: "boolean", short: "w" }, out: { type: "string", short: "o" },
        },
        run({ values: o }) { const { src, dest } = o; result = ${flat}; },
      });
      return async (argv) => (await cli(argv, { run() {} }, { name: "tool", subCommands: { build }, renderHeader: null }), result);
    }`,
  },
  "yargs": {
    imports: `import yargs from "yargs";`,
    define: `() => {
      const app = yargs().option("verbose", { alias: "v", type: "boolean" })
        .command("build <src> [dest]", "Build", (build) => build
          .option("port", { alias: "p", type: "number" }).option("watch", { alias: "w", type: "boolean" })
          .option("out", { alias: "o", type: "string" }));
      return (argv) => { const o = app.parseSync(argv), { src, dest } = o; return ${flat}; };
    }`,
  },
  "mri": {
    imports: `import mri from "mri";`,
    // mri changes the options that it is given, so they cannot be made once.
    define: `() => (argv) => {
      const o = mri(argv, { boolean: ["v", "w"], string: ["o"], alias: { v: "verbose", p: "port", w: "watch", o: "out" } });
      const [, src, dest] = o._;
      return ${flat};
    }`,
  },
  "util.parseArgs": {
    imports: `import { parseArgs } from "node:util";`,
    define: `() => {
      const options = {
        verbose: { type: "boolean", short: "v" }, port: { type: "string", short: "p" },
        watch: { type: "boolean", short: "w" }, out: { type: "string", short: "o" },
      };
      return (args) => {
        const { values: o, positionals: [, src, dest] } = parseArgs({ args, options, allowPositionals: true });
        return ${flat};
      };
    }`,
  },
  "vorpal": {
    imports: `import Vorpal from "vorpal";`,
    // Each instance adds listeners to the process, so it is made once and only start-up is measured.
    isStartUpOnly: true,
    define: `() => {
      let result;
      const app = Vorpal();
      app.command("build <src> [dest]", "Build").option("-v, --verbose")
        .option("-p, --port <n>").option("-w, --watch").option("-o, --out <dir>")
        .action(({ src, dest, options: o }) => { result = ${flat}; });
      return (argv) => (app.execSync(argv.join(" ")), result);
    }`,
  },
};

const clack =
  `export { confirm, multiselect, password, progress, select, spinner, text } from "@clack/prompts";`;

/** A program that also asks questions and shows progress, as far as its start: it only imports those. */
export const toolkits = {
  "argsh with ask and progress": {
    imports: `import { ask, cli, progress } from "argsh"; export { ask, progress };`,
    define: own.define,
  },
  "commander and @clack/prompts": {
    imports: parsers.commander.imports + clack,
    define: parsers.commander.define,
  },
  "citty and @clack/prompts": {
    imports: parsers.citty.imports + clack,
    define: parsers.citty.define,
  },
  "commander, @inquirer/prompts and ora": {
    imports: `${parsers.commander.imports}
      export { checkbox, confirm, input, password, select } from "@inquirer/prompts";
      export { default as ora } from "ora";`,
    define: parsers.commander.define,
  },
};

/** A program whose commands are each in a module. It runs the first. */
export const lazyProgram = (count) =>
  `import { cli, lazy } from "argsh";
  const app = cli("tool").option("-v, --verbose", "Say more");
  for (let index = 0; index < ${count}; index++) {
    const name = index ? "task-" + index : "build";
    lazy(app, name + " <src> [dest]", "Does task " + index, () => import("./" + name + ".js"));
  }
  await app.run(${JSON.stringify(ARGV)});
  export const result = globalThis.args;`;

export const lazyCommand = `import { cli } from "argsh";
  export default cli("build <src> [dest]")
    .option("-p, --port <n:int>", "Port").option("-w, --watch", "Watch").option("-o, --out <dir>", "Folder")
    .action((args) => globalThis.args = args);`;

/** Each shows `tool> `, and answers a line with its length and the memory in use before it. */
const answer =
  `(line) => console.log("got " + line.length + " using " + process.memoryUsage().rss + ".")`;

export const shells = {
  "argsh": `import { cli, shell } from "argsh";
    const app = cli("tool");
    const answer = ${answer};
    app.command("say <line:text>").action(({ line }) => answer(line));
    await shell(app).run();`,
  "node:readline": `import { createInterface } from "node:readline";
    const answer = ${answer};
    const lines = createInterface({ input: process.stdin, output: process.stdout, prompt: "tool> " });
    lines.on("line", (line) => { answer(line.slice(4)); lines.prompt(); }).prompt();`,
  "vorpal": `import Vorpal from "vorpal";
    const answer = ${answer};
    const app = Vorpal();
    app.command("say <line>").action(async ({ line }) => answer(String(line)));
    app.delimiter("tool>").show();`,
};

/** Each answers `say <word>` with the word. */
export const echoes = {
  "argsh": `import { cli, shell } from "argsh";
    const app = cli("tool");
    app.command("say <word>").action(({ word }, ctx) => ctx.log(word));
    await shell(app).run();`,
  "node:readline": `import { createInterface } from "node:readline";
    for await (const line of createInterface({ input: process.stdin })) console.log(line.split(" ")[1]);`,
};
