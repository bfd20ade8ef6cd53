import { defineEstimator, type Method, type Plugin } from "@foldwise/core";
import { fitAdditive } from "./fit/fit-additive.js";
import { type AdditiveFitted, createFitted } from "./model/fitted.js";
import { readLearned } from "./model/state.js";
import { type AdditiveSettings, checkSettings, SETTINGS } from "./settings.js";
import { layoutOf } from "./terms/layout.js";

/** Generalized functional additive mixed models (Scheipl, Gertheiss and Greven 2016). */
export const functionalAdditive: Plugin<AdditiveSettings, Method<AdditiveFitted>> = defineEstimator<
  AdditiveSettings,
  AdditiveFitted
>({
  name: "functional-additive",
  summary: "Additive mixed models for a curve or a number, in ten families, smoothed by marginal likelihood",
  module: import.meta.url,
  settings: SETTINGS,
  accepts: { responseGaps: true, newLevels: true },
  check: checkSettings,
  hasCoefficients: false,
  fit(settings, data, context) {
    const { learned, warnings } = fitAdditive(settings, data, context);
    const fitted = createFitted(settings, learned, context.backend);
    return { ...fitted, warnings: [...(fitted.warnings ?? []), ...warnings] };
  },
  restore(settings, saved, context) {
    const layout = layoutOf(context, context.variables, context.responses);
    return createFitted(settings, readLearned(saved, settings.family, layout), context.backend);
  },
});
