import process from "node:process";
import { getopt } from "argsh";

const config = {
  out: { key: "o", args: 1, required: true, description: "Where to write" },
  size: { args: 2, default: [640, 480], description: "Width and height" },
  filter: { key: "f", args: 1, multiple: true, description: "Applied in order" },
  labels: { args: "*" },
  quiet: { key: "q" },
  _meta_: { minArgs: 1, maxArgs: 2 },
};

// ON_FAILURE picks what a mistake does. Without it, the mistake is printed and ends the process.
const failure = {
  print: { exitOnFailure: false },
  throw: { throwOnFailure: true, printOnFailure: false },
}[process.env.ON_FAILURE];

try {
  console.log(JSON.stringify(getopt(config, undefined, failure)));
} catch (error) {
  console.log(`caught ${error.code}`);
}
