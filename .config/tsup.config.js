import { readFileSync } from "node:fs";

const { name, version, license } = JSON.parse(readFileSync("package.json", "utf8"));

const common = {
  format: "esm",
  target: "es2022",
  platform: "neutral",
  dts: true,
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
      comments: /^!|@ts-self-types|webpackIgnore|@vite-ignore/,
      preserve_annotations: true,
    },
  },
};

/** Each entry is built by itself, so that the files share no chunk. */
export default Object.entries({ argsh: "mod.ts", getopt: "src/getopt.ts" }).map(([file, path]) => ({
  ...common,
  entry: { [file]: path },
  // The second line tells Deno where the types of a file are that it imports by URL.
  banner: {
    js: `/*! ${name} ${version} | ${license} licence */\n// @ts-self-types="./${file}.d.ts"`,
  },
}));
