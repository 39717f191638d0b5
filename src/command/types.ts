// The public types of commands, and how the types of `args` follow from specs.

import type { Completer } from "../completion.ts";
import type { Messages } from "../messages.ts";
import type { Host } from "../runtime/host.ts";

/** @internal Prints a line, formatting values as `console.log` does. */
export interface Printer {
  /** Prints to stdout. */
  log(...values: unknown[]): void;
  /** Prints to stdout, marked as a success. */
  ok(...values: unknown[]): void;
  /** Prints to stdout, marked as a note. */
  info(...values: unknown[]): void;
  /** Prints to stderr, marked as a warning. */
  warn(...values: unknown[]): void;
  /** Prints to stderr, marked as an error. */
  error(...values: unknown[]): void;
}

/** What an action, hook or handler gets besides `args`. */
export interface Context<Given = Record<string, unknown>> extends Printer {
  /** The values that argv or a variable gave, without defaults. */
  readonly given: Given;
  /** Aborted by Ctrl-C. From argv, Ctrl-C kills the process unless this has been read. */
  readonly signal: AbortSignal;
  /** The unknown options and extra arguments, under `allowUnknown` or `passThrough`. */
  readonly rest: string[];
  /** The command being run. */
  readonly command: Command;
  /** The run's streams and environment. */
  readonly host: Host;
  /** The shell that runs the command, if one does. */
  readonly shell: Shell<ShellState> | undefined;
  /** In a shell, the line as it was typed. */
  readonly line?: string | undefined;
}

/** The type of `ctx.shell.state`. Add to it with `declare module "argsh"`. */
export interface ShellState {
  /** A variable whose type has not been declared. */
  [key: string]: unknown;
}

/** Where a run happens. */
export interface RunOptions {
  /** Default: this process. */
  host?: Host | undefined;
}

/** @internal How a line is parsed. */
export interface ParseOptions extends RunOptions {
  /** For help, the version or a usage error, prints as `run` does and ends the process. */
  exit?: boolean | undefined;
}

/** A session over a program's commands. What it prints lands above the prompt. */
export interface Shell<State = Record<string, unknown>> extends Printer {
  /** Decides which commands exist. Assigning it redraws the prompt. */
  mode: string;
  /** The session's variables. Assigning it redraws the prompt. */
  state: State;
  /** Runs the command in argv, or the loop if there is none. Resolves to the exit code. */
  run(argv?: readonly string[], options?: RunOptions): Promise<number>;
  /** Runs the loop. Resolves to the exit code. */
  start(): Promise<number>;
  /** Ends the loop, and aborts the `ctx.signal` of a running command. */
  stop(code?: number): void;
  /** Runs one line. Resolves to its exit code. */
  exec(line: string): Promise<number>;
  /** Takes the prompt away and leaves raw mode while `print` runs, which may be async. */
  safeOutput<Result>(print: () => Result): Result;
}

/** @internal The part of a Standard Schema, as zod and valibot make, that `parse` uses. */
export interface Schema<Value> {
  /** The standard's own property. */
  readonly "~standard": {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Value } | undefined;
  };
}

/** How an argument, or an option's value, is checked and converted. */
export interface ValueConfig<
  Choice = string | number,
  Parsed = unknown,
  Default = unknown,
  Earlier = Record<string, unknown>,
> {
  /** Used as it is when nothing is given. A number makes the value a number. */
  default?: Default | undefined;
  /** What help shows as the default. `false` shows none. */
  defaultText?: string | false | undefined;
  /** The only values allowed. They complete by themselves. */
  choices?: readonly Choice[] | undefined;
  /** A pattern that the text must match. */
  match?: RegExp | undefined;
  /** Tells the user what `match` wants. */
  hint?: string | undefined;
  /** Converts the text, after the checks. What it throws is shown as an invalid value. */
  parse?: ((text: string) => Parsed) | Schema<Parsed> | undefined;
  /** What Tab offers: a list, or a function of the word and the args so far. */
  complete?: Completer<Earlier> | undefined;
}

/** @internal What an option may have besides a {@link ValueConfig}, `reduce` and `action`. */
interface OptionRules<
  Required = boolean,
  Multiple = boolean,
  Count = boolean,
  Preset = unknown,
  Key = string,
  Override = boolean,
  Rival = string,
> {
  /** It must be given, in argv or by `env`. */
  required?: Required | undefined;
  /** The environment variable to read when argv does not give it. Of a list, the first that is set. */
  env?: string | readonly string[] | undefined;
  /** A switch also takes a next word that is `true` or `false`. */
  takesBoolean?: boolean | undefined;
  /** Collects one value from each occurrence into an array. */
  multiple?: Multiple | undefined;
  /** Counts the occurrences of a flag, as in `-vvv`. */
  count?: Count | undefined;
  /** Keeps it out of help, suggestions and completion. */
  hidden?: boolean | undefined;
  /** Its heading in help. */
  group?: string | undefined;
  /** It stands before a subcommand's name only, so subcommands may reuse its flags. */
  local?: boolean | undefined;
  /** The value when an optional one is left out. Default: `true`. */
  preset?: Preset | undefined;
  /** It always takes the next word as its value, even one that starts with a dash. */
  allowDashes?: boolean | undefined;
  /** An optional value must be in the flag's own word: `--color=always`, `-Skey`. */
  attached?: boolean | undefined;
  /** Its name in `args`. Default: its first long flag, in camelCase. */
  key?: Key | undefined;
  /** It replaces an inherited option that has the same flag or key, here and below. */
  override?: Override | undefined;
  /** The options that cannot be given with it, by key or flag. Each excuses it if `required`. */
  conflicts?: Rival | readonly Rival[] | undefined;
  /** The options that must have a value if it is given, by key or flag. */
  requires?: string | readonly string[] | undefined;
  /** Values by key, for options that are not given when this one is. */
  implies?: Readonly<Record<string, unknown>> | undefined;
}

/** @internal */
type Primitive = string | number | boolean;

// The settings that do not bear on a value's type.
/** @internal */
type Untyped = "env" | "hidden" | "group" | "defaultText";

/** @internal A config with no other settings than those, a default and choices. */
interface PlainConfig<Choice, Default>
  extends
    Pick<OptionConfig, Untyped>,
    Partial<Record<Exclude<keyof OptionConfig, Untyped | "default" | "choices">, undefined>> {
  /** Used when nothing is given. A number makes the value a number. */
  default: Default;
  /** The only values allowed. They complete by themselves. */
  choices?: readonly Choice[] | undefined;
}

// As methods, these may be given functions that name narrower types for their parameters.
/** @internal */
interface Callbacks {
  reduce(previous: unknown, value: unknown): unknown;
  action(value: unknown, ctx: Context): unknown;
  init(shell: Shell): unknown;
  formatHelp(sections: HelpSection[], command: Command): HelpSection[];
}

/** All of an option's config, with no types inferred. */
export interface OptionConfig extends ValueConfig, OptionRules {
  /** Folds each value into the previous result, starting from `default`. */
  reduce?: Callbacks["reduce"] | undefined;
  /** Runs before the command's action when the option is given. */
  action?: Callbacks["action"] | undefined;
}

/** One part of a help text. */
export interface HelpSection {
  /** The heading, without its colon. The usage line and descriptions have none. */
  title?: string | undefined;
  /** The text, already indented and wrapped. */
  body: string;
}

/** A command's settings. */
export interface CommandConfig {
  /** Other names for it. */
  alias?: string | readonly string[] | undefined;
  /** Runs it when no command is named. */
  default?: boolean | undefined;
  /** Keeps it out of help, suggestions and completion. */
  hidden?: boolean | undefined;
  /** Its heading in help. */
  group?: string | undefined;
  /** Replaces what follows its name in the usage line. */
  usage?: string | undefined;
  /** Long help, shown after the description. */
  details?: string | undefined;
  /** The shell modes in which it exists. Default: all. */
  mode?: string | readonly string[] | undefined;
  /** Awaited once, before a shell's first prompt or command. */
  init?: Callbacks["init"] | undefined;
  /** Sends unknown options and surplus words to `rest`, as typed. */
  allowUnknown?: boolean | undefined;
  /** Ends options at the first positional; with `"all"`, right after the command's name. */
  passThrough?: boolean | "all" | undefined;
  /** Sends the words after `--` to `rest`, apart from the positionals before it. */
  restAfterDashes?: boolean | undefined;
  /** With `false`, help here and below leaves the inherited options out. */
  inheritedHelp?: boolean | undefined;
  /** Changes the help of this command and all below. */
  formatHelp?: Callbacks["formatHelp"] | undefined;
}

/** A program's settings. */
export interface CliConfig extends CommandConfig {
  /** What `--version` prints. */
  version?: string | undefined;
  /** Shown in help. */
  description?: string | undefined;
  /** Default: `"-V, --version"`. */
  versionFlags?: string | undefined;
  /** Default: `"-h, --help"`. */
  helpFlags?: string | false | undefined;
  /** The exit code of a usage error. Default: 2. */
  usageExitCode?: number | undefined;
  /** Commands' names and aliases match in either case. */
  ignoreCase?: boolean | undefined;
  /** Replaces built-in texts, each under its English wording. */
  messages?: Partial<Messages> | undefined;
}

/** A parsed command line. */
export interface Parsed<Values> {
  /** The names that lead to the matched command, such as `["remote", "add"]`. */
  path: string[];
  /** Its arguments and options. */
  args: Values;
  /** Those of them that argv or a variable gave. */
  given: GivenOf<Values>;
  /** The unknown options and extra arguments, under `allowUnknown` or `passThrough`. */
  rest: string[];
  /** Runs hooks and actions as `run` does. Resolves to the exit code. */
  run(): Promise<number>;
}

/** @internal An action or a hook. */
type Step<Values, Derived, Result = unknown> = (
  args: Flat<Merged<Values, Derived>>,
  ctx: Context<GivenOf<Values>>,
) => Result;

/**
 * A program, or one of its commands. `Options` and `Arguments` make up its `args`, which `Derived` joins;
 * `Notes` is what the types must remember of its options.
 */
export interface Command<Options = Empty, Arguments = Empty, Notes = string, Derived = Empty> {
  /** The last word of its path; for a program, the program's name. */
  readonly name: string;

  /** Adds a subcommand, such as `"remote add <name> [url]"`, and returns the subcommand. */
  command<Spec extends string>(
    spec: Spec,
    description?: string,
    config?: CommandConfig,
  ): Command<Options, ArgumentsOf<Spec>, Notes, Derived>;

  // The first two forms say no more than the last. They are common, and take the checker far less time.
  /** Adds an option, such as `"-p, --port <n:int>"`, here and to every command below. */
  option<Flags extends string>(
    flags: Flags,
    description?: string,
  ): WithPlainOption<Options, Arguments, Notes, Derived, Flags>;
  /** Adds an option with a default, here and to every command below. */
  option<
    Flags extends string,
    const Choice extends string | number = never,
    const Default extends Primitive = never,
  >(
    flags: Flags,
    description: string,
    config: PlainConfig<Choice, Default>,
  ): WithPlainOption<Options, Arguments, Notes, Derived, Flags, Choice, Default> extends
    infer Result ? Result : never;
  // `infer` keeps the type that the result is assigned to from deciding the parameters.
  /** Adds an option with any settings, here and to every command below. */
  option<
    Flags extends string,
    const Choice extends string | number = never,
    Parsed = never,
    const Default = never,
    Reduced = never,
    Required extends boolean = false,
    Multiple extends boolean = false,
    Count extends boolean = false,
    Previous = never,
    Key extends string = never,
    Override extends boolean = false,
    Rival extends string = never,
    const Preset = never,
  >(
    flags: Flags,
    description?: string,
    config?:
      & ValueConfig<Choice, Parsed, Default, SoFar<Options, Arguments>>
      & Defaulted<Default>
      & OptionRules<Required, Multiple, Count, Preset, Key, Override, Rival>
      & {
        /** Folds each value into the previous result, starting from `default`. */
        reduce?:
          | ((
            previous: Or<Previous, NoInfer<Seed<Default, Item<Flags, Choice, Parsed, Default>>>>,
            value: NoInfer<Item<Flags, Choice, Parsed, Default, Preset>>,
          ) => Reduced)
          | undefined;
        /** Runs before the command's action when the option is given. */
        action?:
          | ((
            value: NoInfer<
              Given<Flags, Item<Flags, Choice, Parsed, Default, Preset>, Reduced, Multiple, Count>
            >,
            ctx: Context,
          ) => unknown)
          | undefined;
      },
  ): WithAnyOption<
    Options,
    Arguments,
    Notes,
    Derived,
    Flags,
    Choice,
    Parsed,
    Default,
    Reduced,
    Required,
    Multiple,
    Count,
    Or<Key, OptionKey<Flags>>,
    Override,
    Rival,
    Preset
  > extends infer Result ? Result : never;

  /** Describes and configures an argument of the spec. */
  argument<
    Name extends string,
    const Choice extends string | number = never,
    Parsed = never,
    const Default = never,
  >(
    name: Name,
    description?: string,
    config?: ValueConfig<Choice, Parsed, Default, SoFar<Options, Arguments>> & Defaulted<Default>,
  ): Command<
    Options,
    {
      [Key in keyof Arguments]: Key extends Camel<Name>
        ? Retyped<Arguments[Key], Choice, Parsed, Default>
        : Arguments[Key];
    },
    Notes,
    Derived
  >;

  /** Sets what the command does. It is always awaited. */
  action(action: Step<Arguments & Options, Derived>): this;
  /** Adds an example, which help shows after the program's name. */
  example(text: string): this;
  /** Adds a hook before this command and all below. The outermost runs first. */
  before(hook: Step<Partial<Arguments> & Options, Derived>): this;
  /** Adds a `before` hook whose result joins `args`, here and below. */
  derive<Result extends object | void>(
    compute: Step<Partial<Arguments> & Options, Derived, Result | PromiseLike<Result>>,
  ): Command<Options, Arguments, Notes, Merged<Derived, Joining<Result>>>;
  /** Adds a hook after this command and all below have succeeded. The outermost runs last. */
  after(hook: Step<Partial<Arguments> & Options, Derived>): this;
  /** Adds a hook that runs however the command ends, once the hooks added before it have run. */
  finally(hook: Step<Partial<Arguments> & Options, Derived>): this;
  /** Handles errors of a class, here and below. The handler may return the exit code. */
  catch<Thrown>(
    kind: abstract new (...values: never[]) => Thrown,
    handler: (error: Thrown, ctx: Context) => unknown,
  ): this;
  /** Takes over the options, hooks and handlers that another `cli()` has now. */
  use<More, Unused, MoreNotes, MoreDerived>(
    other: Command<More, Unused, MoreNotes, MoreDerived>,
  ): Command<Merged<Options, More>, Arguments, Notes | MoreNotes, Merged<Derived, MoreDerived>>;
  /** Removes a subcommand by its name, or an option by a flag. */
  remove(name: string): this;
  /** Returns this command's help, without colour, as wide as the host's stdout. */
  help(options?: RunOptions): string;
  /** Parses the program's words and runs nothing. Throws a `CliError`, unless it may `exit`. */
  parse(argv?: readonly string[], options?: ParseOptions): Parsed<Flat<Arguments & Options>>;
  /** Parses, runs, prints errors, sets the exit code and resolves to it. Never rejects. */
  run(argv?: readonly string[], options?: RunOptions): Promise<number>;
}

/** The type of a parameter that takes every command. */
export type AnyCommand = Command<Empty, Empty, string, Empty>;

/** The type of a command's `args`: `Args<typeof command>`. */
export type Args<Of extends Pick<Command, "parse">> = Of extends
  { action(action: infer Action): unknown }
  ? Action extends (args: infer Values, ctx: never) => unknown ? Values : never
  : ReturnType<Of["parse"]>["args"];

// An intersection as one plain object type, which is how an editor should show it.
/** @internal */
export type Flat<T> = { [Key in keyof T]: T[Key] } & unknown;

// An object type with no keys.
/** @internal */
// deno-lint-ignore ban-types
export type Empty = {};

// The part of some values that was given.
/** @internal */
export type GivenOf<Values> = Flat<{ [Key in keyof Values]?: Exclude<Values[Key], undefined> }>;

// What a completer gets. Options that are added later are not known here.
/** @internal */
type SoFar<Options, Arguments> = Options & Arguments & Record<string, unknown>;

// Two sets of values as one, in which the later wins.
/** @internal */
export type Merged<Earlier, Later> = [keyof Later] extends [never] ? Earlier
  : Without<Earlier, keyof Later> & Later;

// As `Omit` and `Record`, whose names an editor would show in place of the keys.
type Without<Values, Keys> = { [Key in keyof Values as Exclude<Key, Keys>]: Values[Key] } & unknown;
type Entry<Key extends string, Value> = { [Name in Key]: Value } & unknown;

// What a result adds to `args`: nothing if it is `void`, and optional keys if it may be.
/** @internal */
type Joining<Result> = [Result] extends [object] ? Result
  : Partial<Or<Extract<Result, object>, Empty>>;

// A name as a key of `args`.
/** @internal */
type Camel<Name> = Name extends `${infer Head}-${infer Tail}` ? `${Head}${Capitalize<Camel<Tail>>}`
  : Name & string;

type Before<Text, Stop extends string> = Text extends `${infer Head}${Stop}${string}` ? Head : Text;

type Placeholder = { key: string; value: unknown; required: boolean; variadic: boolean };

type Undotted<Inner> = Inner extends `...${infer Name}` ? Name
  : Inner extends `${infer Name}...` ? Name
  : Inner extends `${infer Name}..` ? Name
  : Inner;

type ToPlaceholder<Inner, Required> = Inner extends `${string}${":" | ".."}${string}`
  ? ToMarkedPlaceholder<Inner, Required, Undotted<Inner>>
  : { key: Camel<Inner>; value: string; required: Required; variadic: false };

// One with a type or with dots.
type ToMarkedPlaceholder<Inner, Required, Name> = {
  key: Camel<Name extends `${infer Bare}:${"int" | "number" | "text"}` ? Bare : Name>;
  value: Name extends `${string}:${"int" | "number"}` ? number : string;
  required: Required;
  variadic: Name extends Inner ? false : true;
};

type Placeholders<Spec> = Spec extends `<${infer Inner}>${infer Rest}`
  ? [ToPlaceholder<Inner, true>, ...Placeholders<Rest>]
  : Spec extends `[${infer Inner}]${infer Rest}`
    ? [ToPlaceholder<Inner, false>, ...Placeholders<Rest>]
  : Spec extends `${string} ${infer Rest}` ? Placeholders<Rest>
  : [];

// The arguments that a command spec declares.
/** @internal */
export type ArgumentsOf<Spec extends string> = string extends Spec ? Record<string, unknown> : {
  [P in Extract<Placeholders<Spec>[number], Placeholder> as P["key"]]: P["variadic"] extends true
    ? P["value"][]
    : P["value"] | (P["required"] extends true ? never : undefined);
};

/** @internal */
type Or<Type, Otherwise> = [Type] extends [never] ? Otherwise : Type;

// One converted word: what `parse` gives, else one of `choices`, else a number or text.
type Converted<Declared, Choice, Parsed, Default> = Or<
  Parsed,
  Or<
    Choice,
    [Or<Default, string>] extends [number | readonly [number, ...number[]]] ? number : Declared
  >
>;

// A literal's type as it would be in a `let`.
type Widened<T> = T extends string ? string
  : T extends number ? number
  : T extends boolean ? boolean
  : T extends unknown[] ? T
  : T extends readonly (infer Item)[] ? Widened<Item>[]
  : T extends Record<string, unknown> ? { -readonly [Key in keyof T]: Widened<T[Key]> }
  : T;

// Keeps the `undefined` in a default's type, which an optional property would drop.
/** @internal */
type Defaulted<Default> = { default: Default } | { default?: undefined };

// What a default adds to the type of the given values.
type Beyond<Default, Given> = Default extends Given | Readonly<Given> ? never : Widened<Default>;

// An argument's type once `.argument` has configured it.
/** @internal */
type Retyped<Old, Choice, Parsed, Default> = [Old] extends [(infer Item)[]]
  ? Converted<Item, Choice, Parsed, Default>[]
  : Converted<Exclude<Old, undefined>, Choice, Parsed, Default> extends infer Given
    ? Given | (undefined extends Old ? Beyond<Or<Default, undefined>, Given> : never)
  : never;

type UpToNext<Text> = Before<Before<Text, " ">, ",">;

type IsLetter<Name> = Name extends `${infer _First}${infer Others}`
  ? Others extends "" ? true : false
  : false;

// Of flags with one dash, the first that is a word. `Rest` is the spec after its first dash.
type FirstWord<Rest> = IsLetter<UpToNext<Rest>> extends false ? UpToNext<Rest>
  : Rest extends `${infer _Letter}${infer After}`
    ? After extends `${"," | " " | ", "}-${infer Next}` ? FirstWord<Next> : never
  : never;

// The flag that gives an option its key, without dashes.
type MainFlag<Flags> = Flags extends `${string}--${infer Long}` ? UpToNext<Long>
  : Flags extends `-${infer Short}` ? Or<FirstWord<Short>, UpToNext<Short>>
  : never;

type IsNegation<Flags> = Placeholders<Flags> extends []
  ? MainFlag<Flags> extends `no-${string}` ? true : false
  : false;

type IsNested<Flags> = MainFlag<Flags> extends `${string}.*` ? true : false;

// The key of an option in `args`.
/** @internal */
type OptionKey<Flags> = Camel<
  MainFlag<Flags> extends `${infer Name}.*` ? Name
    : [IsNegation<Flags>, MainFlag<Flags>] extends [true, `no-${infer Name}`] ? Name
    : MainFlag<Flags>
>;

/** The value of an option such as `--env.* <value>`. */
export interface Nested<Value> {
  /** A value, or further keys. */
  [key: string]: Value | Nested<Value>;
}

type Tuple<List, Choice, Parsed> = List extends [infer P extends Placeholder, ...infer Rest]
  ? Converted<P["value"], Choice, Parsed, never> extends infer Value
    ? P["variadic"] extends true ? Value[]
    : P["required"] extends true ? [Value, ...Tuple<Rest, Choice, Parsed>]
    : [Value?, ...Tuple<Rest, Choice, Parsed>]
  : never
  : [];

type IsVariadic<Flags> = Placeholders<Flags> extends [{ variadic: true }] ? true : false;

// What an optional value gives when it is left out.
type Bare<Preset, Value> = [Preset] extends [never] ? true : Beyond<Preset, Value>;

// One value of an option: what `reduce` gets, and what `multiple` collects.
/** @internal */
type Item<Flags, Choice, Parsed, Default, Preset = never> = Placeholders<Flags> extends [] ? boolean
  : Placeholders<Flags> extends [infer P extends Placeholder]
    ? Converted<P["value"], Choice, Parsed, Default> extends infer Value ?
        | Value
        | ([P["required"], P["variadic"]] extends [false, false] ? Bare<Preset, Value> : never)
    : never
  : Tuple<Placeholders<Flags>, Choice, Parsed>;

// An option's value when it is given.
/** @internal */
type Given<Flags, Value, Reduced, Multiple, Count> = (
  Count extends true ? number
    : Or<Reduced, true extends Multiple | IsVariadic<Flags> ? Value[] : Value>
) extends infer Whole ? IsNested<Flags> extends true ? Nested<Whole> : Whole
  : never;

// An option's value when it is not: nothing new if it has an empty value, such as `[]`.
/** @internal */
type Absent<Flags, Value, Default, Reduced, Multiple> = [Default] extends [never]
  ? IsNested<Flags> extends true ? never
  : [Reduced] extends [never] ? true extends Multiple | IsVariadic<Flags> ? never
    : Placeholders<Flags> extends [] ? never
    : undefined
  : undefined
  : Beyond<Default, Value>;

// A command with one more option, of any kind.
/** @internal */
type WithAnyOption<
  Options,
  Arguments,
  Notes,
  Derived,
  Flags,
  Choice,
  Parsed,
  Default,
  Reduced,
  Required,
  Multiple,
  Count,
  Key extends string,
  Override,
  Rival,
  Preset,
> = Given<Flags, Item<Flags, Choice, Parsed, Default, Preset>, Reduced, Multiple, Count> extends
  infer Value ? Command<
    WithOption<
      Excused<
        Override extends true ? Overridden<Options, Notes, Flags, Key> : Options,
        Notes,
        Rival
      >,
      Notes,
      Flags,
      Key,
      | Value
      | (IsCertain<Required, Notes, Flags, Key, Rival> extends true ? never
        : Absent<Flags, Value, Default, Reduced, Multiple>),
      IsSettled<Default, IsCertain<Required, Notes, Flags, Key, Rival>>
    >,
    Arguments,
    | Notes
    | NotesOf<Flags, Key, Rival>
    | (IsSettled<Default, Required> extends true ? Key : never)
    | (Required extends true ? RequiredNote<Key, Absent<Flags, Value, Default, Reduced, Multiple>>
      : never),
    Derived
  >
  : never;

// All but `-p, --port <n>`, and that without its short flag or its value.
type Unusual =
  | `${string}${"--no-" | "*" | ".." | "[" | "> " | "  " | ", <"}${string}`
  | `${string}--${string}${" -" | ","}${string}`
  | `-${string}-${string}--${string}`
  | `${string} `;

// The key of a usual spec, what stands before its long flag, and the declared type of its value.
type UsualParts<Flags> = Flags extends Unusual ? false
  : Flags extends `${infer Short}--${infer Long} <${infer Inner}>`
    ? [Camel<Long>, Short, Inner extends `${string}:${"int" | "number"}` ? number : string]
  : Flags extends `${infer Short}--${infer Long}` ? [Camel<Long>, Short, boolean]
  : false;

// A command with an option that has at most a default and choices.
/** @internal */
type WithPlainOption<Options, Arguments, Notes, Derived, Flags, Choice = never, Default = never> =
  UsualParts<Flags> extends
    [infer Key extends string, infer Short extends "" | `-${string}, `, infer Declared] ? Command<
      Key extends keyof Options ? WithOption<
          Options,
          Notes,
          Flags,
          Key,
          UsualValue<Declared, Choice, Default>,
          IsSettled<Default, false>
        >
        : Options & { [Name in Key]: UsualValue<Declared, Choice, Default> },
      Arguments,
      | Notes
      | (Short extends `-${infer Letter}, ` ? `${Letter}=${Key}` : never)
      | ([Default] extends [never] ? never : Key),
      Derived
    >
    : WithAnyOption<
      Options,
      Arguments,
      Notes,
      Derived,
      Flags,
      Choice,
      never,
      Default,
      never,
      false,
      false,
      false,
      OptionKey<Flags>,
      false,
      never,
      never
    >;

type UsualValue<Declared, Choice, Default> = [Default] extends [never]
  ? boolean extends Declared ? boolean : Declared | undefined
  : (boolean extends Declared ? boolean : Converted<Declared, Choice, never, Default>) extends
    infer Value ? Value | Beyond<Default, Value>
  : never;

// `Options` with one more. A flag and its negation share a key, and are `undefined` if absent.
/** @internal */
type WithOption<Options, Notes, Flags, Key extends string, Value, IsSettled> = string extends Flags
  ? Options & Record<string, unknown>
  : Key extends keyof Options ?
      & Without<Options, Key>
      & Entry<
        Key,
        | Exclude<IsNegation<Flags> extends true ? Options[Key] : Value, undefined>
        | false
        | (IsSettled extends true ? never : Key extends Notes ? never : undefined)
      >
  : Options & Entry<Key, Value>;

// Whether an option has a value even when its negation is declared and neither is given.
/** @internal */
type IsSettled<Default, Required> = Required extends true ? true
  : undefined extends Or<Default, undefined> ? false
  : true;

// What `reduce` starts from: the default, widened, with `[]` taken as a list of the values.
/** @internal */
type Seed<Default, Value> = [Default] extends [never] ? Value | undefined
  : Default extends readonly [] ? Value[]
  : Widened<Default>;

// A command's `Notes` is a union of strings, which keeps its declaration short:
//   "port"     The option with this key has a default.
//   "p=port"   A flag with this name belongs to the option with that key.
//   "port!"    The option is required, and would be `undefined` if a conflict excused it.
//   "!port"    Some option conflicts with the one of this name.

// A flag or key without its dashes, as keys are written.
type Name<Flag> = Flag extends `-${infer Rest}` ? Name<Rest> : Camel<Flag>;

// The names of all the flags in a spec.
type NamesOf<Spec> = Spec extends `${infer Head},${infer Tail}` ? NamesOf<Head | Tail>
  : Spec extends `${infer Head} ${infer Tail}` ? NamesOf<Head | Tail>
  : Spec extends `-${string}` ? Name<Spec>
  : never;

/** @internal */
type NotesOf<Flags, Key extends string, Rival> =
  | `${Exclude<NamesOf<Flags>, Key>}=${Key}`
  | `!${Name<Rival>}`;

/** @internal */
type RequiredNote<Key extends string, Absent> = undefined extends Absent ? `${Key}!` : never;

// The keys that some names stand for.
type KeysNamed<Names extends string, Notes> =
  | Names
  | (Notes extends `${Names}=${infer Key}` ? Key : never);

// `Options` without those that an overriding option replaces.
/** @internal */
type Overridden<Options, Notes, Flags, Key extends string> = Without<
  Options,
  Key | KeysNamed<NamesOf<Flags>, Notes>
>;

// Whether an option always has a value: it is required, and no conflict can excuse it.
/** @internal */
type IsCertain<Required, Notes, Flags, Key extends string, Rival> = Required extends true
  ? [Rival | Extract<Notes, `!${Key | NamesOf<Flags>}`>] extends [never] ? true : false
  : false;

type RequiredKeys<Notes> = Notes extends `${infer Key}!` ? Key : never;

// `Options` once a new option conflicts with some of them: the required ones may now be absent.
/** @internal */
type Excused<Options, Notes, Rival> = [Rival] extends [never] ? Options
  : KeysNamed<Name<Rival>, Notes> & RequiredKeys<Notes> extends infer Keys
    ? { [Key in keyof Options]: Key extends Keys ? Options[Key] | undefined : Options[Key] }
  : never;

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
  "takesBoolean",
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
  "usageExitCode",
  "ignoreCase",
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
