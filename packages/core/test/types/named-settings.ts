// Every way to name the type of the settings. All of this compiles against the first release too.
import {
  defineEstimator,
  definePreprocessor,
  type EstimatorDefinition,
  type Method,
  type Plugin,
  type Preprocessor,
  type PreprocessorDefinition,
  type SettingSpec,
} from "@foldwise/core";
import { about, anyText, fitted, mode, type Named, type OwnFit, size, transform, typeOf } from "./parts.js";

const estimator = { ...about, fit: () => fitted, restore: () => fitted };
const step = { ...about, kind: "row-wise", prepare: () => transform } as const;

// Type arguments.
defineEstimator<Named, OwnFit>({
  ...estimator,
  settings: { size, mode },
  check: (settings) => typeOf(settings).is<Named>(true),
})({ mode: anyText });
defineEstimator<Named>({ ...estimator, settings: { size, mode } })({ mode: anyText });
definePreprocessor<Named>({
  ...step,
  settings: { size, mode },
  check: (settings) => typeOf(settings).is<Named>(true),
})({ mode: anyText });
definePreprocessor<Record<string, never>>(step)();

// Annotated callbacks, wholly or in part.
const annotated = defineEstimator({
  ...estimator,
  settings: { size, mode },
  fit: (_settings: Named) => fitted,
});
typeOf(annotated).is<Plugin<Named, Method<OwnFit>>>(true);
defineEstimator({
  ...about,
  settings: { size, mode },
  fit: (_settings: Named, _training) => fitted,
  restore: (settings) => ({ ...fitted, own: settings.size }),
})({ mode: anyText });
definePreprocessor({
  ...about,
  kind: "learned",
  settings: { size, mode },
  learn: (_settings: Named, _training) => ({}),
  prepare: () => transform,
})({
  mode: anyText,
});

// A declared result, which may name all of the settings, some or none.
export const declared: Plugin<Named, Method<OwnFit>> = defineEstimator({
  ...estimator,
  settings: { size, mode },
  check: ({ size }) => void Number(size),
});
export const declaredStep: Plugin<Named, Preprocessor> = definePreprocessor({
  ...step,
  settings: { size, mode },
  check: ({ size }) => void Number(size),
});
export const some: Plugin<{ size: number }, Preprocessor> = definePreprocessor({
  ...step,
  settings: { size, mode },
  check: ({ mode }) => void String(mode),
});
export const none: Plugin[] = [
  definePreprocessor({ ...step, settings: { size }, check: ({ size }) => void Number(size) }),
  defineEstimator({ ...estimator, settings: { size }, check: ({ size }) => void Number(size) }),
];

// Specs, or a whole definition, that were typed beforehand.
const specs: Record<keyof Named, SettingSpec> = { size, mode };
const open: Record<string, SettingSpec> = specs;
defineEstimator({ ...estimator, settings: specs, check: (settings) => void (settings.size as Date) })({
  mode: anyText,
});
definePreprocessor({ ...step, settings: open, check: (settings) => void (settings.other as Date) })({
  other: 1,
});
definePreprocessor({ ...step, settings: specs, check: (_settings: Named) => {} })({ mode: anyText });
const whole: EstimatorDefinition<Named, OwnFit> = estimator;
typeOf(defineEstimator(whole)).is<Plugin<Named, Method<OwnFit>>>(true);

// A helper that is generic itself, and no settings at all.
export const generic = <S>(definition: PreprocessorDefinition<S>): Plugin<S, Preprocessor> =>
  definePreprocessor(definition);
export const genericEstimator = <S extends Named>(
  settings: EstimatorDefinition<S, OwnFit>["settings"],
): Plugin<S, Method<OwnFit>> =>
  defineEstimator<S, OwnFit>({ ...estimator, settings, fit: (own) => ({ ...fitted, own: own.size }) });
export const genericByCallback = <S extends Named>(
  settings: { [Name in keyof S]-?: SettingSpec },
): Plugin<S, Method<OwnFit>> =>
  defineEstimator({ ...estimator, settings, fit: (own: S, _training) => ({ ...fitted, own: own.size }) });
export const genericByResult = <S>(
  settings: { [Name in keyof S]-?: SettingSpec },
  check: (own: S) => void,
): Plugin<S, Method<OwnFit>> => defineEstimator({ ...estimator, settings, check: (own) => check(own) });
typeOf(definePreprocessor(step)).is<Plugin<Record<string, never>, Preprocessor>>(true);
typeOf(defineEstimator(estimator)).is<Plugin<Record<string, never>, Method<OwnFit>>>(true);
