import process from "node:process";
import { readLine } from "argsh";

const filter = (line) => line.startsWith("token") ? null : line;
const histories = { red: { filter }, blue: { filter } };

const complete = [
  { value: "Deploy-web", description: "the site" },
  { value: "Deploy-worker", description: "the queue" },
  { value: "Deploy-wiki", description: "the notes" },
];

/** Shortened, coloured, with a prefix and a suffix. */
const format = ({ value, description }, { selected }) =>
  `${selected ? "*" : "-"} \x1b[36m${value.replace("Deploy", "…")}\x1b[0m (${description})`;

// The two contexts take turns. The argument picks the style: menu, list or inline.
for (let turn = 0;; turn++) {
  const context = turn % 2 ? "blue" : "red";
  const line = await readLine({
    prompt: `${context}> `,
    history: histories[context],
    complete,
    completion: { style: process.argv[2], ignoreCase: true, max: 2, format },
    hint: (text) => text && ` [${text.length}/20]`,
    validate: (text) => text.length <= 20 || "at most 20 characters",
  });
  if (line === null) break;
  console.log(`${context}: ${line}`);
}
