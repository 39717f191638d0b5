// The names of the settings in `types.ts`, for the functions that look at a config as data.

import type { CliConfig, CommandConfig, OptionConfig, ValueConfig } from "./types.ts";

/** In the order in which an outline has them. */
export const OPTION_SETTINGS = [
  "required",
  "default",
  "defaultText",
  "preset",
  "choices",
  "match",
  "hint",
  "env",
  "multiple",
  "count",
  "attached",
  "allowDashes",
  "local",
  "override",
  "hidden",
  "group",
  "conflicts",
  "requires",
  "implies",
  "key",
  "parse",
  "complete",
  "reduce",
  "action",
] as const;

/** `mount` gives `override` to an argument that meets an inherited option. */
export const ARGUMENT_SETTINGS = [
  "default",
  "defaultText",
  "choices",
  "match",
  "hint",
  "parse",
  "complete",
  "override",
] as const;

/** In the order in which an outline has them. */
export const COMMAND_SETTINGS = [
  "alias",
  "mode",
  "details",
  "group",
  "default",
  "hidden",
  "inheritedHelp",
  "allowUnknown",
  "passThrough",
  "restAfterDashes",
  "usage",
  "init",
  "formatHelp",
] as const;

/** What a program may have besides the settings of any command. */
export const PROGRAM_SETTINGS = [
  "version",
  "description",
  "versionFlags",
  "helpFlags",
  "messages",
] as const;

type None<Names extends never> = Names;

/** The compiler refuses this type while a list above lacks a setting. */
export type Unlisted = None<
  | Exclude<keyof OptionConfig, (typeof OPTION_SETTINGS)[number]>
  | Exclude<keyof ValueConfig, (typeof ARGUMENT_SETTINGS)[number]>
  | Exclude<keyof CommandConfig, (typeof COMMAND_SETTINGS)[number]>
  | Exclude<keyof CliConfig, keyof CommandConfig | (typeof PROGRAM_SETTINGS)[number]>
>;

/** A copy of a config, less some settings. */
export function without(config: object, names: readonly string[]): object {
  return Object.fromEntries(Object.entries(config).filter(([name]) => !names.includes(name)));
}
