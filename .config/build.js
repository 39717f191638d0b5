// Builds `dist`. The types come first, since they say which property names users can see.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "tsup";
import ts from "typescript";

const TYPES = "dist/argsh.d.ts";
/** What argsh reads from a user's objects without its types saying so: of a schema, and a class. */
const UNTYPED = ["issues", "trap"];
/** The web APIs that argsh uses outside `src/runtime`. */
const WEB_TYPES = /^(Abort|EventTarget|TextDecode|TextEncode|URL$)/;
const settings = {
  entry: { argsh: "mod.ts" },
  format: "esm",
  target: "es2022",
  platform: "neutral",
  silent: true,
};

function parse(path) {
  return ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);
}

function parseAll(folder, pattern = /\.ts$/) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => pattern.test(name));
  return names.map((name) => parse(join(folder, name)));
}

/** The names that `nameOf` finds anywhere below some syntax nodes. */
function namesIn(nodes, nameOf) {
  const names = [];
  const visit = (node) => {
    const name = nameOf(node)?.text;
    if (/^\w+$/.test(name ?? "")) names.push(name);
    ts.forEachChild(node, visit);
  };
  nodes.forEach(visit);
  return names;
}

const member = (node) => ts.isTypeElement(node) || ts.isClassElement(node) ? node.name : undefined;
const property = (node) =>
  ts.isObjectLiteralElement(node) || ts.isPropertyAccessExpression(node) ? node.name : member(node);
const string = (node) => ts.isStringLiteral(node) ? node : undefined;

/** Matches the members of argsh's own types that nothing else can know by name. */
function privateMembers() {
  const source = parseAll("src");
  const libraries = dirname(ts.getDefaultLibFilePath({}));
  const language = parseAll(libraries, /^lib\.es.*\.ts$/);
  const web = parse(join(libraries, "lib.dom.d.ts")).statements
    .filter(({ name }) => WEB_TYPES.test(name?.text));
  const shared = new Set([
    ...namesIn([parse(TYPES), ...parseAll("src/runtime"), ...language, ...web], property),
    ...namesIn(source, string), // Any of these may be used as a key.
    ...UNTYPED,
  ]);
  return new RegExp(`^(${namesIn(source, member).filter((name) => !shared.has(name)).join("|")})$`);
}

/** Indents with tabs, and drops the comments on helper types, which no editor shows. */
function trimTypes() {
  const file = parse(TYPES);
  const exported = file.statements.at(-1).exportClause.elements.map(({ name }) => name.text);
  const statements = file.statements.map((statement) => {
    const isHelper = statement.name && !exported.includes(statement.name.text);
    return isHelper ? statement.getText(file) : statement.getFullText(file).trim();
  });
  writeFileSync(TYPES, statements.join("\n").replace(/(?<=^ *) {4}/gm, "\t") + "\n");
}

await build({ ...settings, clean: true, dts: { only: true } });
trimTypes();
await build({
  ...settings,
  minify: true,
  esbuildOptions: (options) => void (options.mangleProps = privateMembers()),
});
