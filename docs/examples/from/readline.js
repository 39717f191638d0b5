import { CliError, readLine } from "argsh";

const name = await readLine({ prompt: "Your name? " });

const options = {
  prompt: `${name}> `,
  history: ["hello"],
  complete: ["hello", "goodbye"],
  keys: {
    "ctrl-o": (line) => {
      line.text = line.text.toUpperCase();
    },
  },
};

while (true) {
  try {
    const line = await readLine(options);
    if (line === null) break;
    console.log(`${name} said ${line}`);
  } catch (error) {
    if (!(error instanceof CliError && error.code === "interrupted")) throw error;
    console.log("Ctrl-D leaves");
  }
}
console.log("bye");
