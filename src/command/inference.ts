// The types of `args`, worked out from specs. `spec.ts` does the same at run time.

// An intersection as one plain object type, which is how an editor should show it.
/** @internal */
export type Flat<T> = { [Key in keyof T]: T[Key] } & unknown;

// An object type with no keys.
/** @internal */
export type Empty = Record<never, never>;

// The part of some values that was given.
/** @internal */
export type GivenOf<Values> = Flat<{ [Key in keyof Values]?: Exclude<Values[Key], undefined> }>;

// Two sets of values as one, in which the later wins.
/** @internal */
export type Merged<Earlier, Later> = [keyof Later] extends [never] ? Earlier
  : Omit<Earlier, keyof Later> & Later;

// What a result adds to `args`: nothing if it is `void`, and optional keys if it may be.
/** @internal */
export type Joining<Result> = [Result] extends [object] ? Result
  : Partial<Or<Extract<Result, object>, Empty>>;

// A name as a key of `args`.
/** @internal */
export type Camel<Name> = Name extends `${infer Head}-${infer Tail}`
  ? `${Head}${Capitalize<Camel<Tail>>}`
  : Name & string;

type Before<Text, Stop extends string> = Text extends `${infer Head}${Stop}${string}` ? Head : Text;

type Placeholder = { key: string; value: unknown; required: boolean; variadic: boolean };

type Undotted<Inner> = Inner extends `...${infer Name}` ? Name
  : Inner extends `${infer Name}...` ? Name
  : Inner extends `${infer Name}..` ? Name
  : Inner;

type ToPlaceholder<Inner, Required, Name = Undotted<Inner>> = {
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
export type Defaulted<Default> = { default: Default } | { default?: undefined };

// What a default adds to the type of the given values.
type Beyond<Default, Given> = Default extends Given | Readonly<Given> ? never : Widened<Default>;

// An argument's type once `.argument` has configured it.
/** @internal */
export type Retyped<Old, Choice, Parsed, Default> = [Old] extends [(infer Item)[]]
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
export type OptionKey<Flags> = Camel<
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
export type Item<Flags, Choice, Parsed, Default, Preset = never> = Placeholders<Flags> extends []
  ? boolean
  : Placeholders<Flags> extends [infer P extends Placeholder]
    ? Converted<P["value"], Choice, Parsed, Default> extends infer Value ?
        | Value
        | ([P["required"], P["variadic"]] extends [false, false] ? Bare<Preset, Value> : never)
    : never
  : Tuple<Placeholders<Flags>, Choice, Parsed>;

// An option's value when it is given.
/** @internal */
export type Given<Flags, Value, Reduced, Multiple, Count> = (
  Count extends true ? number
    : Or<Reduced, true extends Multiple | IsVariadic<Flags> ? Value[] : Value>
) extends infer Whole ? IsNested<Flags> extends true ? Nested<Whole> : Whole
  : never;

// An option's value when it is not: nothing new if it has an empty value, such as `[]`.
/** @internal */
export type Absent<Flags, Value, Default, Reduced, Multiple> = [Default] extends [never]
  ? IsNested<Flags> extends true ? never
  : [Reduced] extends [never] ? true extends Multiple | IsVariadic<Flags> ? never
    : Placeholders<Flags> extends [] ? never
    : undefined
  : undefined
  : Beyond<Default, Value>;

// `Options` with one more. A flag and its negation share a key, and are `undefined` if absent.
/** @internal */
export type WithOption<Options, Notes, Flags, Key extends string, Value, IsSettled> = string extends
  Flags ? Options & Record<string, unknown>
  : Key extends keyof Options ?
      & Omit<Options, Key>
      & Record<
        Key,
        | Exclude<IsNegation<Flags> extends true ? Options[Key] : Value, undefined>
        | false
        | (IsSettled extends true ? never : Key extends Notes ? never : undefined)
      >
  : Options & Record<Key, Value>;

// Whether an option has a value even when its negation is declared and neither is given.
/** @internal */
export type IsSettled<Default, Required> = Required extends true ? true
  : undefined extends Or<Default, undefined> ? false
  : true;

// What `reduce` starts from: the default, widened, with `[]` taken as a list of the values.
/** @internal */
export type Seed<Default, Value> = [Default] extends [never] ? Value | undefined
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
export type NotesOf<Flags, Key extends string, Rival> =
  | `${Exclude<NamesOf<Flags>, Key>}=${Key}`
  | `!${Name<Rival>}`;

/** @internal */
export type RequiredNote<Key extends string, Absent> = undefined extends Absent ? `${Key}!` : never;

// The keys that some names stand for.
type KeysNamed<Names extends string, Notes> =
  | Names
  | (Notes extends `${Names}=${infer Key}` ? Key : never);

// `Options` without those that an overriding option replaces.
/** @internal */
export type Overridden<Options, Notes, Flags, Key extends string> = Omit<
  Options,
  Key | KeysNamed<NamesOf<Flags>, Notes>
>;

// Whether an option always has a value: it is required, and no conflict can excuse it.
/** @internal */
export type IsCertain<Required, Notes, Flags, Key extends string, Rival> = Required extends true
  ? [Rival | Extract<Notes, `!${Key | NamesOf<Flags>}`>] extends [never] ? true : false
  : false;

type RequiredKeys<Notes> = Notes extends `${infer Key}!` ? Key : never;

// `Options` once a new option conflicts with some of them: the required ones may now be absent.
/** @internal */
export type Excused<Options, Notes, Rival> = [Rival] extends [never] ? Options
  : KeysNamed<Name<Rival>, Notes> & RequiredKeys<Notes> extends infer Keys
    ? { [Key in keyof Options]: Key extends Keys ? Options[Key] | undefined : Options[Key] }
  : never;
