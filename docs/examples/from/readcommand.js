import { readCommand, readCommands } from "argsh";

const options = {
  history: ["open door"],
  complete: (words) => Promise.resolve(words.length === 1 ? ["open", "close"] : ["door", "window"]),
};

try {
  const first = await readCommand({ ...options, prompt: "first> " });
  console.log(JSON.stringify(first?.words));
  for await (const { words } of readCommands(options)) console.log(JSON.stringify(words));
} catch (error) {
  if (error.code !== "interrupted") throw error;
  console.log("interrupted");
}
