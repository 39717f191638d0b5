import { builderOf } from "../command/cli.ts";
import { asCommand } from "../command/tree.ts";
import type { Command, CommandConfig } from "../command/types.ts";
import { atCallOf, CliError, messageOf } from "../errors.ts";
import { programFile, runChild, runtimeCommand } from "../runtime/children.ts";
import { fs, paths, requirePermission, stat, toPath } from "../runtime/files.ts";
import { isWindows } from "../runtime/globals.ts";

/** The settings of an {@link executable}. */
export interface ExecutableConfig extends CommandConfig {
  /** The file to run, absolute or from the script's folder. Default: `program-command`. */
  file?: string | URL;
}

const SCRIPT = /\.[cm]?[jt]s$/;
const BATCH = /\.(cmd|bat)$/i;

/** Looks beside the real script, and then beside the link that it was run through. */
function locate(name: string, script = "./script"): string {
  const link = toPath(script);
  requirePermission("read", link);
  const real = stat(link) ? fs().realpathSync(link) : link;
  const scripts = [SCRIPT.exec(real)?.[0] ?? ".js", ".js", ".mjs", ".cjs", ".ts", ".mts"];
  const endings = isWindows() ? [...scripts, ".exe", "", ".cmd", ".bat"] : ["", ...scripts];
  for (const folder of [real, link].map((path) => paths().dirname(path))) {
    const base = paths().resolve(folder, name);
    requirePermission("read", base);
    const found = endings.find((ending) => stat(base + ending)?.isFile());
    if (found !== undefined) return base + found;
  }
  const message = `cannot find the executable ${name} in ${paths().dirname(real)}`;
  throw new CliError(message, { code: "missing-executable", exitCode: 127 });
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
  let command;
  try {
    command = builderOf(app).command(spec, description, { ...config, passThrough: "all" });
  } catch (error) {
    throw atCallOf(executable, error);
  }
  // The placeholders are for help alone. The executable judges its own words, `--help` too.
  command.argumentFields = command.argumentFields.map((field) => {
    const placeholders = [{ ...field.placeholders[0], type: undefined }];
    return { ...field, placeholders, isRequired: false };
  });
  command.action(async (args, ctx) => {
    const { host, rest } = ctx;
    const node = builderOf(ctx.command);
    const { file = [node.program(host), ...node.path].join("-") } = config;
    const path = locate(
      /^file:/.test(String(file)) ? toPath(file) : String(file),
      programFile(host),
    );
    const words = [...node.argumentFields.flatMap(({ key }) => args[key] ?? []), ...rest].map(
      String,
    );
    try {
      if (BATCH.test(path)) {
        throw new Error("a batch file needs a shell, which could change the words");
      }
      host.exitCode = await runChild(
        [...SCRIPT.test(path) ? runtimeCommand() : [], path, ...words],
        host,
      );
    } catch (cause) {
      if (cause instanceof CliError) throw cause;
      throw new CliError(`cannot run ${path}: ${messageOf(cause)}`, { exitCode: 126, cause });
    }
  });
  return asCommand(command);
}
