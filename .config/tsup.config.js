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
    // Node prints the whole line from which an uncaught error was thrown.
    format: {
      ascii_only: true,
      max_line_len: 200,
      comments: /^!|webpackIgnore|@vite-ignore/,
      preserve_annotations: true,
    },
  },
};
