import type { Method, Plugin } from "@foldwise/core";
import { defineRegression } from "./define-regression.js";
import { principalFactors } from "./principal.js";
import { type FunctionalRegressionSettings, regressionSettings } from "./settings.js";
import type { FunctionalRegressionFitted } from "./types.js";

/** Twice that of PLS: the components ignore the response, so more are needed. */
const MOST_COMPONENTS = 40;

/** Regression on the scores of the leading eigenfunctions of the curves' covariance. */
export const functionalPcr: Plugin<
  FunctionalRegressionSettings,
  Method<FunctionalRegressionFitted>
> = defineRegression<FunctionalRegressionSettings>({
  name: "functional-pcr",
  summary: "Regression on functional principal components",
  module: import.meta.url,
  mostComponents: MOST_COMPONENTS,
  isPrincipal: true,
  settings: regressionSettings(MOST_COMPONENTS),
  solve: (problem, _settings, { maxComponents, backend }) =>
    principalFactors(problem, maxComponents, backend),
});
