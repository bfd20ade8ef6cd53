import { defineEstimator, type Method, type Plugin } from "@foldwise/core";
import { piecewiseFit } from "@foldwise/core/toolkit";
import { maxComponents } from "@foldwise/pls/toolkit";
import { fittedFrom, type PenalizedPlsFitted, restoreFitted } from "./fitted.js";
import { checkPlsSettings, type PenalizedPlsSettings, PLS_SETTINGS } from "./settings.js";
import { roughnessAlongCurves } from "./smoother.js";
import { solveMoments, solveRows } from "./solve-penalized.js";

/** Each weight vector maximises ‖YᵀXw‖² / (wᵀw + λ‖Dw‖²), where D takes differences along the axis. */
export const penalizedPls: Plugin<PenalizedPlsSettings, Method<PenalizedPlsFitted>> = defineEstimator({
  name: "penalized-pls",
  summary: "PLS with smooth coefficients, for noisy or differentiated spectra",
  module: import.meta.url,
  settings: PLS_SETTINGS,
  check: checkPlsSettings,
  maxComponents: (settings: PenalizedPlsSettings, size) => maxComponents(settings, size),
  scaling: ({ center, scale }) => ({ center, scale }),
  ...piecewiseFit(function* (settings: PenalizedPlsSettings, data, context) {
    const roughness = roughnessAlongCurves(data, data.x.columns, settings.order);
    return fittedFrom(yield* solveRows(data, settings, roughness, context), settings, context);
  }),
  fitsFromMoments: ({ penalty, form }) => penalty !== undefined && form !== "dual",
  fitMoments(settings, moments, context) {
    const roughness = roughnessAlongCurves(context, moments.xtx.rows, settings.order);
    return fittedFrom(
      solveMoments(moments, settings.penalty as number, roughness, context),
      settings,
      context,
    );
  },
  restore: restoreFitted,
});
