import { asCommand, builderOf } from "../command/cli.ts";
import type { Command, CommandConfig } from "../command/types.ts";
import { atCallOf, CliError, messageOf } from "../errors.ts";
import type { Say } from "../messages.ts";
import { programFile, runChild, runtimeCommand } from "../runtime/children.ts";
import { fs, paths, requirePermission, stat, toPath } from "../runtime/files.ts";
import { isWindows } from "../runtime/globals.ts";
import type { Host } from "../runtime/interfaces.ts";

/** The settings of an {@link executable}. */
export interface ExecutableConfig extends CommandConfig {
  /** The file to run, absolute or from the script's folder. Default: `program-command`. */
  file?: string | URL | undefined;
}

const SCRIPT = /\.[cm]?[jt]s$/;
const BATCH = /\.(cmd|bat)$/i;

/** Looks beside the real script, and then beside the link that it was run through. */
function locate(name: string, script: string, say: Say): string {
  const link = toPath(script);
  requirePermission("read", link, say);
  const real = stat(link) ? fs().realpathSync(link) : link;
  const scripts = [SCRIPT.exec(real)?.[0] ?? ".js", ".js", ".mjs", ".cjs", ".ts", ".mts"];
  const endings = isWindows() ? [...scripts, ".exe", "", ".cmd", ".bat"] : ["", ...scripts];
  for (const folder of [real, link].map((path) => paths().dirname(path))) {
    const base = paths().resolve(folder, name);
    requirePermission("read", base, say);
    const found = endings.find((ending) => stat(base + ending)?.isFile());
    if (found !== undefined) return base + found;
  }
  const folder = paths().dirname(real);
  const message = say("cannot find the executable {name} in {folder}", { name, folder });
  throw new CliError(message, { code: "missing-executable", exitCode: 127 });
}

/** Runs a file to its end, a script on this program's runtime. Resolves to its exit code. */
async function runFile(path: string, words: string[], host: Host, say: Say): Promise<number> {
  const failure = (reason: string, cause?: unknown) =>
    new CliError(say("cannot run {path}: {reason}", { path, reason }), { exitCode: 126, cause });
  if (BATCH.test(path)) {
    throw failure(say("a batch file needs a shell, which could change the words"));
  }
  const command = SCRIPT.test(path) ? [...runtimeCommand(), path] : [path];
  requirePermission("run", command[0], say);
  try {
    return await runChild([...command, ...words], host);
  } catch (cause) {
    throw failure(messageOf(cause), cause);
  }
}

/**
 * Adds a command that runs another program, as git does: `deploy install` runs `deploy-install`.
 * Every word after the command's name goes to it unchanged. Returns the command.
 */
export function executable(
  app: Command,
  spec: string,
  description?: string,
  config: ExecutableConfig = {},
): Command {
  const { file, ...settings } = config;
  let command;
  try {
    command = builderOf(app).command(spec, description, { ...settings, passThrough: "all" });
  } catch (error) {
    throw atCallOf(executable, error);
  }
  // The placeholders are for help alone. The executable judges its own words, `--help` too.
  command.node.argumentFields = command.node.argumentFields.map((field) => {
    const placeholders = [{ ...field.placeholders[0], type: undefined }];
    return { ...field, placeholders, isRequired: false };
  });
  command.action(async (args, ctx) => {
    const { host, rest } = ctx;
    const { node } = builderOf(ctx.command);
    const place = String(file ?? [node.program(host), ...node.path].join("-"));
    const name = place.startsWith("file:") ? toPath(place) : place;
    // A text that is run with `-e` counts as a script in the working folder.
    const path = locate(name, programFile(host) ?? "./script", node.say);
    const words = [...node.argumentFields.flatMap(({ key }) => args[key] ?? []), ...rest];
    host.exitCode = await runFile(path, words.map(String), host, node.say);
  });
  return asCommand(command);
}
