// What the ports of programs on yargs share.

import fc from "fast-check";
import { oneOf } from "./support.ts";

export const camel = (name) => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());

/** A silent yargs, which adds each option that it is given to `definitions`. */
export function spyOn(yargs, definitions) {
  const { option } = yargs.exitProcess(false).fail(false);
  yargs.option = yargs.options = (name, settings) => {
    Object.assign(definitions, settings ? { [name]: settings } : name);
    return option.call(yargs, name, settings);
  };
  yargs.showHelp = () => {};
  return yargs;
}

const flagsOf = (name, { alias = [] }) =>
  [name, alias].flat().map((one) => (one.length > 1 ? "--" : "-") + one);

/** Gives argsh an option that yargs has defined. */
export function addOption(app, name, definition, more) {
  const { type, default: usual, array: multiple, describe = "" } = definition;
  const takesBoolean = type === "boolean";
  const value = takesBoolean ? "" : `<value${type === "number" ? ":number" : ""}>`;
  // A number as the default would make numbers of all values.
  const parse = type === "string" ? String : undefined;
  const config = { default: usual, multiple, takesBoolean, parse, ...more };
  app.option(`${flagsOf(name, definition).join(", ")} ${value}`, describe, config);
}

/** One use of an option, as words. */
export function useOf(name, definition, values) {
  const flag = oneOf(flagsOf(name, definition));
  if (definition.type !== "boolean") {
    return fc.tuple(flag, oneOf(values), fc.boolean())
      .map(([one, text, isJoined]) => isJoined ? [`${one}=${text}`] : [one, text]);
  }
  return flag.chain((one) =>
    oneOf([[one], [one, "false"], [one, "true"], [`--${name}=false`], [`--no-${name}`]])
  );
}
