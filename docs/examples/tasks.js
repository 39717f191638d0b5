#!/usr/bin/env node
// A task list. Run it with a command, pipe a script into it, or start it bare for its shell.
// It keeps its list and history in ~/.argsh-tasks, or in the folder that TASKS_HOME names.

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { clearInterval, setInterval, setTimeout } from "node:timers";
import { ask, cli, CliError, completions, progress, redirection, shell } from "argsh";

const home = process.env.TASKS_HOME || join(homedir(), ".argsh-tasks");
const file = join(home, "tasks.json");
const priorities = ["high", "normal", "low"];

function load() {
  try {
    return JSON.parse(readFileSync(file, "utf8"));
  } catch (error) {
    if (error.code === "ENOENT") return [];
    throw new CliError(`cannot read ${file}: ${error.message}`);
  }
}

/** Reads the list afresh for each change, since another shell may have it open too. */
function change(edit) {
  const tasks = load();
  const result = edit(tasks);
  mkdirSync(home, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, JSON.stringify(tasks, null, 2) + "\n");
  renameSync(`${file}.${process.pid}`, file);
  return result;
}

/** The task with a title, or else the only one in the states whose title has those words. */
function find(tasks, words, states) {
  const exact = tasks.find(({ title }) => title === words);
  const fitting = tasks.filter(({ title }) => title.toLowerCase().includes(words.toLowerCase()));
  const usable = fitting.filter(({ state }) => states.includes(state));
  if (!exact && usable.length > 1) {
    throw new CliError(`which one: ${usable.map(({ title }) => `"${title}"`).join(" or ")}?`);
  }
  const task = exact ?? usable[0] ?? fitting[0];
  if (!task) throw new CliError(`there is no task "${words}"`);
  if (!states.includes(task.state)) throw new CliError(`"${task.title}" is ${task.state}`);
  return task;
}

/** Changes a task, and gives its whole title. */
function update(words, states, edit) {
  return change((tasks) => {
    const task = find(tasks, words, states);
    edit(task);
    return task.title;
  });
}

const inState = (...states) => load().filter((task) => states.includes(task.state));
const notes = ({ priority, tags }) =>
  [priority === "normal" ? [] : priority, tags.map((tag) => `#${tag}`)].flat(2).join(" ");
const titles = (...states) => () =>
  inState(...states).map((task) => ({ value: task.title, description: notes(task) }));
const knownTags = () => [...new Set(load().flatMap((task) => task.tags))];

function checkTitle(title) {
  if (!title.trim() || /\p{Cc}/u.test(title)) return "a title is one line of text";
  return !load().some((task) => task.title === title) || `"${title}" is on the list already`;
}

function add(task, ctx) {
  const verdict = checkTitle(task.title);
  if (verdict !== true) throw new CliError(verdict);
  change((tasks) => tasks.push({ ...task, state: "open" }));
  ctx.ok(`Added "${task.title}"`);
}

const app = cli("tasks", { version: "1.0.0", description: "A task list, kept in a file." })
  .example("add water the plants -p high -t home")
  .example("done plants")
  .example("timer 25 water the plants");

// A list of words lets options stand anywhere. After `:text` they would be part of the title.
app.command("add <title...>", "Add a task")
  .option("-p, --priority <level>", "How urgent it is", { choices: priorities, default: "normal" })
  .option("-t, --tag <name>", "File it under a tag", { multiple: true, complete: knownTags })
  .action(({ title, priority, tag }, ctx) =>
    add({ title: title.join(" "), priority, tags: tag }, ctx)
  );

app.command("new", "Add a task by answering questions").action(async (_, ctx) => {
  const { text, select, multiselect } = ask(ctx);
  const title = await text("Title?", { validate: checkTitle });
  const priority = await select("Priority?", priorities, { default: "normal" });
  const tags = await multiselect("Tags?", [...new Set(["home", "work", ...knownTags()])]);
  add({ title, priority, tags }, ctx);
});

app.command("list", "Show the tasks, most urgent first", { alias: "ls" })
  .option("-a, --all", "Show finished tasks too")
  .option("-t, --tag <name>", "Show one tag only", { complete: knownTags })
  .action(({ all, tag }, ctx) => {
    const tasks = inState("open", all && "done")
      .filter((task) => !tag || task.tags.includes(tag))
      .sort((one, other) => priorities.indexOf(one.priority) - priorities.indexOf(other.priority));
    for (const task of tasks) {
      ctx.log(`[${task.state === "done" ? "x" : " "}] ${task.title}  ${notes(task)}`.trimEnd());
    }
    if (!tasks.length) ctx.info("Nothing to do");
  });

/** A command that moves a task from some states to another. */
function mover(name, description, from, to, said, config) {
  app.command(`${name} <title:text>`, description, config)
    .argument("title", "Which task", { complete: titles(...from) })
    .action(({ title }, ctx) => {
      ctx.ok(`${said} "${update(title, from, (task) => task.state = to)}"`);
    });
}

mover("done", "Finish a task", ["open"], "done", "Finished");
mover("reopen", "Take a finished task up again", ["done"], "open", "Reopened");
mover("drop", "Move a task to the trash", ["open", "done"], "dropped", "Dropped", {
  alias: ["rm", "delete"],
});

app.command("tag add <name> <title:text>", "Give a task a tag")
  .argument("name", "The tag", { complete: knownTags })
  .argument("title", "Which task", { complete: titles("open") })
  .action(({ name, title }, ctx) => {
    const addTag = (task) => task.tags = [...new Set([...task.tags, name])];
    ctx.ok(`Tagged "${update(title, ["open", "done"], addTag)}" #${name}`);
  });

app.command("tag list", "Show the tags in use").action((_, ctx) => {
  for (const tag of knownTags()) ctx.log(`#${tag}`);
});

app.command("timer <minutes:number> [title:text]", "Report when the time is up")
  .argument("title", "What it is for", { complete: titles("open") })
  .action(({ minutes, title }, ctx) => {
    if (minutes <= 0 || minutes > 1440) throw new CliError("a timer runs for up to 1440 minutes");
    const [started, total] = [Date.now(), minutes * 60_000];
    // A timer for a task counts down above the prompt.
    const bar = sh.state.isInteractive && title ? progress(ctx, title, { total }) : undefined;
    const ticker = setInterval(() => bar?.update(Date.now() - started), 100).unref();
    const timer = setTimeout(() => {
      clearInterval(ticker);
      bar?.stop();
      ctx.info(title ? `Time is up for "${title}"` : "Time is up");
    }, total);
    // From argv or a script the process waits for the timer. A person who leaves is not kept.
    if (sh.state.isInteractive) timer.unref();
    ctx.ok(`Timer set for ${minutes} min`);
  });

// In the trash, `list` means something else, and there are commands that exist nowhere else.
const trash = { mode: "trash", group: "Trash commands" };

app.command("list", "Show the dropped tasks", { ...trash, alias: "ls" }).action((_, ctx) => {
  const tasks = inState("dropped");
  for (const { title } of tasks) ctx.log(`[-] ${title}`);
  if (!tasks.length) ctx.info("The trash is empty");
});

mover("restore", "Put a task back on the list", ["dropped"], "open", "Restored", trash);

app.command("empty", "Delete the dropped tasks for good", trash).action(async (_, ctx) => {
  const doomed = new Set(inState("dropped").map(({ title }) => title));
  if (!doomed.size) return ctx.info("The trash is empty");
  if (!await ask(ctx).confirm(`Delete ${doomed.size} for good?`, { default: false })) return;
  change((tasks) => tasks.splice(0, Infinity, ...tasks.filter(({ title }) => !doomed.has(title))));
  ctx.ok("Emptied the trash");
});

/** In `add mom's gift` the apostrophe is no quote, so such a line is run with it escaped. */
const escapeApostrophes = (line) =>
  line.replace(/"[^"]*"|(?<=[\s=])'[^']*'|(?<=\p{L})(')/gu, (text, lone) => lone ? "\\'" : text);
const evaluator = {
  isCommand: (line) => !/^\s*add\s/.test(line) || escapeApostrophes(line) === line,
  run: async (line, ctx) => ctx.host.exitCode = await sh.exec(escapeApostrophes(line)),
};

const sh = shell(completions(app), {
  state: { isInteractive: Boolean(process.stdin.isTTY) && process.argv.length === 2 },
  openModes: ["main", "trash"],
  history: { file: join(home, "history") },
  evaluator,
  redirect: redirection(),
});

if (sh.state.isInteractive) sh.info("Press Tab to see the commands. Ctrl-D leaves.");
await sh.run();
