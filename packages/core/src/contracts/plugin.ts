interface SettingBase {
  /** One line for `foldwise methods`. */
  readonly summary: string;
  /** Refuse to run without it. A setting that is neither required nor has a default may stay undefined. */
  readonly required?: boolean;
  /** Model files from before this setting existed lack it, and open with `formerly`, or else with its default. */
  readonly addedLater?: boolean;
  /** With `addedLater`: the value that does what the plugin did before, if the default does not. */
  readonly formerly?: SettingValue;
}

export type SettingSpec = SettingBase &
  (
    | {
        readonly type: "integer" | "number";
        readonly min?: number;
        readonly max?: number;
        readonly default?: number;
      }
    | { readonly type: "boolean"; readonly default?: boolean }
    | { readonly type: "choice"; readonly choices: readonly string[]; readonly default?: string }
    | { readonly type: "numbers"; readonly default?: readonly number[] }
    | { readonly type: "text"; readonly default?: string }
    | { readonly type: "texts"; readonly default?: readonly string[] }
    | {
        readonly type: "texts";
        /** It names some of these other settings: by default, those that were not given. */
        readonly names: readonly string[];
        readonly default?: undefined;
      }
    | {
        readonly type: "records";
        readonly fields: Readonly<Record<string, SettingSpec>>;
        readonly default?: readonly Settings[];
      }
  );

export type SettingValue = number | boolean | string | readonly SettingValue[] | Settings;
export interface Settings {
  readonly [name: string]: SettingValue;
}

type ValueOf<Spec> = Spec extends { readonly type: "integer" | "number" }
  ? number
  : Spec extends { readonly type: "boolean" }
    ? boolean
    : Spec extends { readonly choices: readonly (infer Choice)[] }
      ? Choice
      : Spec extends { readonly type: "numbers" }
        ? readonly number[]
        : Spec extends { readonly type: "text" }
          ? string
          : Spec extends { readonly fields: infer Fields }
            ? readonly SettingsOf<Fields>[]
            : readonly string[];

type AlwaysSet = { readonly default: SettingValue } | { readonly required: true };

/** The type of the settings that these specs declare. One with no default may be missing, unless it is required. */
export type SettingsOf<Specs> = {
  readonly [Name in keyof Specs as Specs[Name] extends AlwaysSet ? Name : never]: ValueOf<Specs[Name]>;
} & {
  readonly [Name in keyof Specs as Specs[Name] extends AlwaysSet ? never : Name]?: ValueOf<Specs[Name]>;
};

/** Specs that are typed only as `SettingSpec`, or generically, say nothing of their values, and are refused by this. */
export type WrittenOut<Specs> = Specs & NoInfer<SettingSpec extends Specs[keyof Specs] ? never : unknown>;

/** Inference leaves `unknown` where no type is named, and `never` for a result that is just a `Plugin`; `any` is a name. */
type IsUnnamed<S> = 0 extends 1 & S ? false : unknown extends S ? true : [S] extends [never] ? true : false;

/** The type that the author names, in a callback or the result; otherwise the one that the specs declare. */
export type NamedOrDeclared<S, Specs> = IsUnnamed<S> extends true ? SettingsOf<Specs> : S;

/** What the callbacks get: also the settings that a named type leaves out. */
export type ReceivedSettings<S, Specs> = NamedOrDeclared<S, Specs> &
  NoInfer<{ readonly [Name in keyof Specs]?: unknown }>;

/** What a plugin takes beyond finite numbers on one axis. Everything is false by default. */
export interface Accepts {
  /** NaN in the curves of X. A step that takes gaps fills them. */
  readonly gaps?: boolean;
  /** With `gaps`: new curves at positions that the training set lacked. A step is prepared anew for them; a fit needs `onAxis`. */
  readonly anyAxis?: boolean;
  /** Of a step: all named predictors at once. Otherwise it runs on each curve by itself. */
  readonly parts?: boolean;
  /** Of an estimator: NaN in response curves. */
  readonly responseGaps?: boolean;
  /** Of an estimator: levels that the training set lacked, which arrive as a factor's columns all 0. */
  readonly newLevels?: boolean;
}

/** What every definition starts with. `S` is the type of its settings once the defaults are filled in. */
export interface PluginDefinition<S> {
  /** Lower-case letters, digits and hyphens: the name in model files and on the command line. */
  readonly name: string;
  readonly summary: string;
  readonly settings?: { readonly [Name in keyof S]-?: SettingSpec };
  readonly accepts?: Accepts;
  /** Rules that span several settings. Throws a `SettingError`. */
  check?(settings: S): void;
  /**
   * `import.meta.url` of a module that exports this plugin and does nothing else when imported.
   * Worker threads load the plugin from there; without it, folds that need the plugin use one thread.
   */
  readonly module?: string;
}

export interface PluginInfo {
  readonly name: string;
  readonly kind: "row-wise" | "learned" | "estimator";
  readonly summary: string;
  readonly settings: Readonly<Record<string, SettingSpec>>;
  /** An estimator whose responses are classes. */
  readonly classifies: boolean;
  readonly accepts: Accepts;
  readonly module?: string;
}

/** What `definePreprocessor` and `defineEstimator` return: call it with settings to get a step or a method. */
export interface Plugin<S = never, Instance = unknown> {
  (settings?: Partial<S>): Instance;
  readonly info: PluginInfo;
}

/** A plugin with its settings, as plain data. */
export interface PluginSpec {
  readonly name: string;
  readonly settings: Settings;
}
