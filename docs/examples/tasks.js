#!/usr/bin/env node
// A task list. Run it with a command, pipe a script into it, or start it bare for its shell.
// It keeps its list and history in ~/.argsh-tasks, or in the folder that TASKS_HOME names.

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setTimeout } from "node:timers";
import { ask, cli, CliError, completions, shell } from "argsh";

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

/** Changes the task with a title, if it is in one of the states. */
function update(title, states, edit) {
  change((tasks) => {
    const task = tasks.find((one) => one.title === title);
    if (!task) throw new CliError(`there is no task "${title}"`);
    if (!states.includes(task.state)) throw new CliError(`"${title}" is ${task.state}`);
    edit(task);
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
  .example("add -p high -t home water the plants")
  .example("timer 25 water the plants");

app.command("add <title:text>", "Add a task")
  .option("-p, --priority <level>", "How urgent it is", { choices: priorities, default: "normal" })
  .option("-t, --tag <name>", "File it under a tag", { multiple: true, complete: knownTags })
  .action(({ title, priority, tag }, ctx) => add({ title, priority, tags: tag }, ctx));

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
      update(title, from, (task) => task.state = to);
      ctx.ok(`${said} "${title}"`);
    });
}

mover("done", "Finish a task", ["open"], "done", "Finished");
mover("reopen", "Take a finished task up again", ["done"], "open", "Reopened");
mover("drop", "Move a task to the trash", ["open", "done"], "dropped", "Dropped");

app.command("tag add <name> <title:text>", "Give a task a tag")
  .argument("name", "The tag", { complete: knownTags })
  .argument("title", "Which task", { complete: titles("open") })
  .action(({ name, title }, ctx) => {
    update(title, ["open", "done"], (task) => task.tags = [...new Set([...task.tags, name])]);
    ctx.ok(`Tagged "${title}" #${name}`);
  });

app.command("tag list", "Show the tags in use").action((_, ctx) => {
  for (const tag of knownTags()) ctx.log(`#${tag}`);
});

app.command("timer <minutes:number> [title:text]", "Report when the time is up")
  .argument("title", "What it is for", { complete: titles("open") })
  .action(({ minutes, title }, ctx) => {
    if (minutes <= 0 || minutes > 1440) throw new CliError("a timer runs for up to 1440 minutes");
    const report = () => ctx.info(title ? `Time is up for "${title}"` : "Time is up");
    const timer = setTimeout(report, minutes * 60_000);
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

const sh = shell(completions(app), {
  state: { isInteractive: Boolean(process.stdin.isTTY) && process.argv.length === 2 },
  openModes: ["main", "trash"],
  history: { file: join(home, "history") },
});

if (sh.state.isInteractive) sh.info("Press Tab to see the commands. Ctrl-D leaves.");
await sh.run();
