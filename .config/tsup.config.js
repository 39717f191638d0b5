import { readFileSync } from "node:fs";

const { name, version, license } = JSON.parse(readFileSync("package.json", "utf8"));

/**
 * webpack never drops a class that extends another, nor anything that its methods reach, unless a
 * call that is marked as pure makes it. Otherwise a bundle of `getopt` would hold all of `cli`.
 */
const pureSubclasses = {
  name: "pure-subclasses",
  renderChunk: (code) => ({
    code: code.replace(
      /^(\S.* = )(class (?:\w+ )?extends (?!Error)[^]*?^\})/gm,
      "$1/* @__PURE__ */ (() => $2)()",
    ),
  }),
};

export default {
  entry: { argsh: "mod.ts" },
  format: "esm",
  target: "es2022",
  platform: "neutral",
  dts: true,
  clean: true,
  banner: { js: `/*! ${name} ${version} | ${license} licence */` },
  plugins: [pureSubclasses],
  minifySyntax: true,
  // Unlike esbuild, Terser can keep the comments that speak to a user's bundler.
  minify: "terser",
  terserOptions: {
    // An inlined function would be missing from stack traces, and made anew at each call.
    compress: { inline: false, reduce_funcs: false },
    // Node names an uncaught error by its class.
    mangle: { reserved: ["CliError"] },
    // Node prints the whole line from which an uncaught error was thrown.
    format: {
      max_line_len: 200,
      comments: /^!|webpackIgnore|@vite-ignore/,
      preserve_annotations: true,
    },
  },
};
