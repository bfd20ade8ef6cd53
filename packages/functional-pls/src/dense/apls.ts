import type { Method, Plugin } from "@foldwise/core";
import { ikpls } from "@foldwise/pls/toolkit";
import { defineRegression } from "./define-regression.js";
import { growingBasis, toUnitScores } from "./krylov.js";
import { type FunctionalRegressionSettings, regressionSettings } from "./settings.js";
import type { FunctionalRegressionFitted } from "./types.js";

const MOST_COMPONENTS = 20;

/**
 * Delaigle and Hall (2012). The slope is Σ βⱼψⱼ, where the ψⱼ (`directions`) are orthonormal under the covariance
 * and the βⱼ (`yLoadings`) are 0 or more. It predicts as `functionalPls` does.
 */
export const apls: Plugin<
  FunctionalRegressionSettings,
  Method<FunctionalRegressionFitted>
> = defineRegression<FunctionalRegressionSettings>({
  name: "apls",
  summary: "Functional PLS in a basis whose scores are uncorrelated and of variance 1",
  module: import.meta.url,
  mostComponents: MOST_COMPONENTS,
  settings: regressionSettings(MOST_COMPONENTS),
  oneResponseFor: () => "this method",
  solve(problem, _settings, { maxComponents, backend }) {
    const factors = ikpls(problem, maxComponents, backend, { rotate: growingBasis });
    toUnitScores(factors, problem.weight);
    return factors;
  },
});
