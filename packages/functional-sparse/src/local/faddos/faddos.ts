import { defineEstimator, type EstimatorDefinition, type Method, type Plugin } from "@foldwise/core";
import { piecewiseFit, runPieces } from "@foldwise/core/toolkit";
import { poseMoments, poseRows } from "../../design/training-set.js";
import { penaltyLabels } from "../../path/penalties.js";
import { createFitted, type FaddosFitted, readTrained } from "./fitted.js";
import {
  checkFdosSettings,
  FADDOS_SETTINGS,
  type FaddosSettings,
  FDOS_SETTINGS,
  type FdosSettings,
  gridsOf,
} from "./settings.js";
import { tunedPath, tunesSettings } from "./tuned-path.js";

/** FDoS is FadDoS with an adaptivity of 0. */
function behaviour<S extends FdosSettings>(): Omit<EstimatorDefinition<S, FaddosFitted>, "name" | "summary"> {
  const whole = (settings: S): FaddosSettings => ({ adaptivity: 0, ...settings });
  return {
    module: import.meta.url,
    check: checkFdosSettings,
    maxComponents: (settings) => gridsOf(settings).penalties.values.length,
    pathLabels: (settings) => penaltyLabels(gridsOf(settings).penalties.values),
    ...piecewiseFit(function* (settings: S, data, context) {
      const trained = yield* tunedPath(whole(settings), poseRows(data, context.backend), context, data);
      return createFitted(settings, trained, context.backend);
    }),
    fitsFromMoments: (settings) => !tunesSettings(whole(settings)),
    fitMoments: (settings, moments, context) =>
      createFitted(
        settings,
        runPieces(tunedPath(whole(settings), poseMoments(moments, context.backend), context)),
        context.backend,
      ),
    restore: (settings, saved, context) =>
      createFitted(settings, readTrained(saved, context), context.backend),
  };
}

/** A sparse group lasso on B-spline coefficients: it drops whole predictors, and intervals of those that it keeps. */
export const fdos: Plugin<FdosSettings, Method<FaddosFitted>> = defineEstimator({
  ...behaviour<FdosSettings>(),
  name: "fdos",
  summary: "A scalar from several curves, dropping whole curves and intervals of the rest",
  settings: FDOS_SETTINGS,
});

/** FDoS with each predictor's penalties divided by the size of its slope in a smooth pilot fit. */
export const faddos: Plugin<FaddosSettings, Method<FaddosFitted>> = defineEstimator({
  ...behaviour<FaddosSettings>(),
  name: "faddos",
  summary: "FDoS with adaptive weights, which drops idle curves more surely",
  settings: FADDOS_SETTINGS,
});
