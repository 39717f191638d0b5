// Follows a page of the manual as a reader would, in bash on a pty.
//
// - A program is saved under the name in its first comment, and JSON under the name that ends the
//   text before it. A program with no such name becomes the command that it names last in `cli()`.
//   TypeScript is saved as JavaScript, unless the page says how to run it.
// - A `console` block is typed in, and the screen must then show it. `<Tab>` is that key.
// - The commands of an `sh` block must succeed. Their output is not shown, so it is not compared.
// - A block that is introduced by "On Deno" is for that runtime only, and so for the others.

import { transformSync } from "esbuild";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { expect } from "vitest";
import { folder } from "./processes.ts";
import { root } from "./runtimes.js";
import { ctrl, Pty } from "./terminal.ts";

const SYSTEM_PROMPT = "$ ";
/** The prompt of bash, of a program's shell, of a further line, or of an answered question. */
const PROMPT = /^(\$|[\w:]*>|\.\.\.|✓ .*\?) /;
const TAB = "<Tab>";

export const page = (name) => readFileSync(join(root, name), "utf8");

/** The code blocks of a text, each with the paragraph that stands before it. */
export function blocksOf(text) {
  const blocks = text.matchAll(
    /(?<intro>(?:^[^`\n].*\n|^`[^`].*\n)*)\n```(?<language>\w*)\n(?<code>[^]*?)^```$/gm,
  );
  return [...blocks].map(({ groups }) => groups);
}

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode: 0o755 });
}

/** The prompt that a line of a transcript starts with, if it does. */
const promptOf = (line) => line.match(PROMPT)?.[0];

/** A person at a terminal, who has one runtime. */
export class Reader {
  #commands = folder();

  constructor(runtime, cwd, { env = {}, keepsTypeScript = false } = {}) {
    this.cwd = cwd;
    this.keepsTypeScript = keepsTypeScript;
    [this.runtimeName] = runtime.name.split(" ");
    symlinkSync(runtime.path, join(this.#commands, this.runtimeName.toLowerCase()));
    // This machine's Node must not help a reader who has none.
    if (this.runtimeName !== "Node") write(join(this.#commands, "node"), "#!/bin/sh\nexit 127\n");
    const PATH = `${this.#commands}:${process.env.PATH}`;
    this.terminal = new Pty(["bash", "--norc", "--noprofile"], {
      cwd,
      columns: 120,
      env: { ...env, PATH, HOME: cwd, PS1: SYSTEM_PROMPT, HISTFILE: "", TERM: "xterm-256color" },
    });
  }

  async follow(blocks) {
    await this.terminal.isAt(SYSTEM_PROMPT + "|");
    for (const block of blocks) {
      const audience = block.intro.match(/^On (Node|Deno|Bun)\b/)?.[1] ?? this.runtimeName;
      if (audience !== this.runtimeName) continue;
      const lines = block.code.trimEnd().split("\n");
      if (block.language === "console") await this.#replay(lines);
      else if (block.language === "sh") await this.#perform(lines);
      else this.#save(block);
    }
  }

  #save({ intro, language, code }) {
    const named = code.match(/^(?:#!.*\n)?\/\/ (\S+\.\w+)\n/) ?? intro.match(/`(\S+\.json)`:\n$/);
    if (named && this.keepsTypeScript) return write(join(this.cwd, named[1]), code);
    // A block that is named as JavaScript must run as it stands.
    const content = language === "ts" && !named?.[1].endsWith("js")
      ? transformSync(code, { loader: "ts", target: "es2022" }).code
      : code;
    if (named) return write(join(this.cwd, named[1].replace(/\.ts$/, ".js")), content);

    const command = [...code.matchAll(/\b(?:cli|CliProgram)\("(\w+)/g)].at(-1)?.[1];
    if (!command) throw new Error(`this block is no file, program or transcript:\n${code}`);
    const script = join(this.cwd, `${command}.js`);
    write(script, content);
    write(join(this.#commands, command), `#!/bin/sh\nexec node "${script}" "$@"\n`);
  }

  async #perform(lines) {
    for (const line of lines) {
      await this.terminal.enter(line);
      if (line.startsWith("cd ")) this.cwd = join(this.cwd, line.slice(3));
      await this.terminal.enter("echo $?");
      expect(this.terminal.rows.at(-2), this.terminal.text).toBe("0");
    }
  }

  /** A transcript ends back in bash, or with what a Tab has shown. */
  async #replay(lines) {
    const { terminal } = this;
    const top = terminal.cursor.row;
    const shown = () => terminal.rows.slice(top).join("\n");
    const inputs = lines.filter(promptOf);
    for (const [index, line] of inputs.entries()) {
      const prompt = promptOf(line);
      const typed = line.slice(prompt.length);
      if (typed.includes(TAB)) {
        const expected = lines.map((line) => line.replaceAll(TAB, "").trimEnd()).join("\n");
        await terminal.type(typed.replaceAll(TAB, "\t"));
        await terminal.until(() => expect(shown()).toBe(expected));
        return this.#leave(prompt);
      }
      const next = promptOf(inputs[index + 1] ?? SYSTEM_PROMPT);
      await terminal.enter(typed, next.replace("✓", "?") + "|");
    }
    expect(shown()).toBe([...lines, SYSTEM_PROMPT.trim()].join("\n"));
  }

  /** Drops what is typed, and ends the program whose prompt that is. */
  async #leave(prompt) {
    await this.terminal.type(prompt === SYSTEM_PROMPT ? ctrl("u") : ctrl("c") + ctrl("d"));
    await this.terminal.isAt(SYSTEM_PROMPT + "|");
  }
}
