// The same program of many commands for the type checker, in argsh and in commander's extra typings.

import ts from "typescript";

const numbered = (count, text) =>
  Array.from({ length: count }, (_, index) => text(index)).join("\n");

export const typedPrograms = (count) => ({
  "argsh": `import { cli } from "argsh";
    const app = cli("tool").option("-v, --verbose", "Say more");
    ${
    numbered(count, (n) =>
      `app.command("task${n} <src${n}> [dest]", "Does it")
      .option("-p, --port${n} <n:int>", "Port", { default: 80 })
      .option("-w, --watch${n}", "Watch").option("-o, --out-dir${n} <dir>", "Folder")
      .action((args) => console.log(args.src${n}.length + args.port${n}, args.watch${n}, args.outDir${n}));`)
  }`,
  "@commander-js/extra-typings": `import { Command } from "@commander-js/extra-typings";
    const app = new Command("tool").option("-v, --verbose", "Say more");
    ${
    numbered(count, (n) =>
      `app.command("task${n} <src${n}> [dest]").description("Does it")
      .option("-p, --port${n} <n>", "Port", (text) => Number(text), 80)
      .option("-w, --watch${n}", "Watch").option("-o, --out-dir${n} <dir>", "Folder")
      .action((src, _, args) => console.log(src.length + args.port${n}, args.watch${n}, args.outDir${n}));`)
  }`,
});

/** What it costs to check a file, which must have no error. */
export function checkCost(path) {
  const program = ts.createProgram([path], {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    types: [],
  });
  program.getTypeChecker();
  const start = performance.now();
  const [error] = program.getSemanticDiagnostics(program.getSourceFile(path));
  if (error) throw new Error(ts.flattenDiagnosticMessageText(error.messageText, "\n"));
  return { time: performance.now() - start, instantiations: program.getInstantiationCount() };
}
