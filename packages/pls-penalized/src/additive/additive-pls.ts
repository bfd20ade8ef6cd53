import { DataError, defineEstimator, type Method, type Plugin, SettingError } from "@foldwise/core";
import { piecewiseFit } from "@foldwise/core/toolkit";
import { maxComponents } from "@foldwise/pls/toolkit";
import { solveRows } from "../solve-penalized.js";
import { createExpansion, expand, rangesOf, rangeWarnings } from "./expansion.js";
import { type AdditivePlsFitted, fittedFrom, restoreFitted } from "./fitted.js";
import { splineDowndate } from "./route.js";
import {
  ADDITIVE_SETTINGS,
  type AdditivePlsSettings,
  checkAdditiveSettings,
  forSplines,
  roughnessOf,
} from "./settings.js";

/** 1 GB of Z. */
const MOST_VALUES = 2 ** 27;

/** y = baseline + Σ fₖ(xₖ): penalized PLS on the B-splines of every variable, with differences within each. */
export const additivePls: Plugin<AdditivePlsSettings, Method<AdditivePlsFitted>> = defineEstimator({
  name: "additive-pls",
  summary: "A sum of smooth curves, one for each variable, by penalized PLS on B-splines",
  module: import.meta.url,
  settings: ADDITIVE_SETTINGS,
  check: checkAdditiveSettings,
  hasCoefficients: false,
  maxComponents(settings, size) {
    const { samples, variables } = size;
    const given = settings.range?.length ?? 2;
    if (given !== 2 && given !== 2 * variables)
      throw new SettingError(
        `range must have 2 values, or ${2 * variables} for ${variables} variables; it has ${given}.`,
      );
    if (samples * variables * settings.basisSize > MOST_VALUES) {
      throw new DataError(
        `${samples} rows × ${variables} variables × ${settings.basisSize} splines exceed the limit of ${MOST_VALUES} values. ` +
          "Lower basisSize, or reduce the variables first, as the step penalized-pca does.",
      );
    }
    return maxComponents(settings, { ...size, variables: variables * settings.basisSize });
  },
  ...piecewiseFit(function* (settings: AdditivePlsSettings, data, context) {
    const expansion = createExpansion(rangesOf(data, settings), settings);
    const splines = { ...data, x: expand(data.x, expansion), axis: null, variableNames: null, parts: null };
    const roughness = roughnessOf(settings, data.x.columns);
    const solved = yield* solveRows(splines, forSplines(settings), roughness, context);
    const warnings = [...solved.warnings, ...rangeWarnings(data, expansion, settings)];
    return fittedFrom({ ...solved, warnings }, expansion, settings, context);
  }),
  routes(settings) {
    const { range, penalty, form } = settings;
    return range && penalty !== undefined && form !== "dual" ? [splineDowndate(settings, penalty)] : [];
  },
  restore: restoreFitted,
});
