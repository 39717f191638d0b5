import { readFileSync } from "node:fs";

const { name, version, license } = JSON.parse(readFileSync("package.json", "utf8"));

export default {
  entry: { argsh: "mod.ts" },
  format: "esm",
  target: "es2022",
  platform: "neutral",
  dts: true,
  clean: true,
  banner: { js: `/*! ${name} ${version} | ${license} licence */` },
  minifySyntax: true,
  // Unlike esbuild, Terser can keep the comments that speak to a user's bundler.
  minify: "terser",
  terserOptions: {
    // An inlined function would be missing from stack traces, and made anew at each call.
    compress: { inline: false, reduce_funcs: false },
    // Node names an uncaught error by its class.
    mangle: { reserved: ["CliError"] },
    format: {
      // One other character would make Node scan the whole file as two-byte text.
      ascii_only: true,
      // Node prints the whole line from which an uncaught error was thrown.
      max_line_len: 200,
      comments: /^!|webpackIgnore|@vite-ignore/,
      preserve_annotations: true,
    },
  },
};
