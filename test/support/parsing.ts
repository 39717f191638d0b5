import { CliError } from "../../mod.ts";

export const words = (line) => Array.isArray(line) ? line : line.split(" ").filter(Boolean);

const hostWith = (env) => ({ env: (name) => env[name], stdout: {}, stderr: {} });

export const argsOf = (app, line, env = {}) => app.parse(words(line), { host: hostWith(env) }).args;

/** The error of a parse, as `code: message`. */
export function errorOf(app, line, env = {}) {
  try {
    argsOf(app, line, env);
  } catch (error) {
    if (!(error instanceof CliError)) throw error;
    return `${error.code}: ${error.message}`;
  }
  return "no error";
}
