import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { project } from "./support/packages.ts";
import { example, folder, success } from "./support/processes.ts";
import { root } from "./support/runtimes.js";
import { tsc } from "./support/typescript.ts";

/** The optional members in a file that refuse `undefined` under `exactOptionalPropertyTypes`. */
function refusingUndefined(path) {
  const options = {
    strict: true,
    exactOptionalPropertyTypes: true,
    target: ts.ScriptTarget.ES2022,
  };
  const program = ts.createProgram([path], { ...options, types: [] });
  const checker = program.getTypeChecker();
  const takesUndefined = (member) =>
    ts.isPropertySignature(member) &&
    checker.isTypeAssignableTo(
      checker.getUndefinedType(),
      checker.getTypeFromTypeNode(member.type),
    );
  const found = [];
  const visit = (node, owner) => {
    // What follows `extends` in a conditional type is a pattern, and not a setting.
    if (ts.isConditionalTypeNode(node.parent) && node.parent.extendsType === node) return;
    if (ts.isTypeElement(node) && node.questionToken && !takesUndefined(node)) {
      found.push(`${owner}.${node.name.getText()}`);
    }
    ts.forEachChild(node, (child) => visit(child, owner));
  };
  for (const node of program.getSourceFile(path).statements) visit(node, node.name?.text);
  return found;
}

test("every optional setting takes undefined", () => {
  // An outline is a result, and plain JSON, which has no undefined.
  const isSetting = (member) => !/^Outline(Field)?\./.test(member);
  expect(refusingUndefined(join(root, "dist/argsh.d.ts")).filter(isSetting)).toEqual([]);
});

test("that check finds properties, methods and nested members", () => {
  const code =
    `export interface A { a?: string; b?(): void; c?: { d?: 1 } | undefined; e?: unknown }`;
  expect(refusingUndefined(join(folder({ "a.d.ts": code }), "a.d.ts"))).toEqual([
    "A.a",
    "A.b",
    "A.d",
  ]);
});

// A method's parameters are checked loosely, and those of a property that holds a function strictly.
test("a setting that is a function may still name the types that it will get", async () => {
  const cwd = project({
    "app.mts": `import { cli, CliOption, type Command, type Shell, shell } from "argsh";
      const app = cli("t", { formatHelp: (sections, _: Command<{ v: boolean }>) => sections });
      app.command("a", "", { init: (sh: Shell<{ user: string }>) => sh.state.user });
      CliOption("--add <n:int>", "", { reduce: (sum: number, n: number) => sum + n, action: (n: number) => n });
      shell(app, { onCommand: (event: { line: string; code: number; result?: string }) => event.result });`,
  });
  expect(await tsc("--noEmit", join(cwd, "app.mts"))).toEqual(success(""));
});

test("the French translation is one typed object, in which a missing text or a wrong name is an error", async () => {
  const cwd = project({
    "french.mts": readFileSync(example("french.ts"), "utf8"),
    "app.mts": `import { cli, type Messages } from "argsh";
      import { french } from "./french.mjs";
      cli("t", { messages: french });
      const { Examples: _, ...short } = french;
      // @ts-expect-error: one text is missing
      const whole: Messages = short;
      // @ts-expect-error: the name is flag
      cli("t", { messages: { "unknown option {flag}": ({ word }) => String(word) } });
      // @ts-expect-error: there is no such text
      cli("t", { messages: { "unknown flag": "" } });`,
  });
  expect(await tsc("--noEmit", join(cwd, "app.mts"))).toEqual(success(""));
});
