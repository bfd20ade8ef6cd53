import type { Method, Plugin } from "@foldwise/core";
import { definePathMethod, type PathMethod } from "../../path/define-path-method.js";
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
function behaviour<S extends FdosSettings>(): Omit<PathMethod<S, FaddosFitted>, "name" | "summary"> {
  const whole = (settings: S): FaddosSettings => ({ adaptivity: 0, ...settings });
  return {
    check: checkFdosSettings,
    path: (settings) => gridsOf(settings).penalties,
    *fit(settings, training, context, data) {
      return createFitted(
        settings,
        yield* tunedPath(whole(settings), training, context, data),
        context.backend,
      );
    },
    fitsFromMoments: (settings) => !tunesSettings(whole(settings)),
    restore: (settings, saved, context) =>
      createFitted(settings, readTrained(saved, context), context.backend),
  };
}

/** A sparse group lasso on B-spline coefficients: it drops whole predictors, and intervals of those that it keeps. */
export const fdos: Plugin<FdosSettings, Method<FaddosFitted>> = definePathMethod({
  ...behaviour<FdosSettings>(),
  name: "fdos",
  summary: "A scalar from several curves, dropping whole curves and intervals of the rest",
  settings: FDOS_SETTINGS,
});

/** FDoS with each predictor's penalties divided by the size of its slope in a smooth pilot fit. */
export const faddos: Plugin<FaddosSettings, Method<FaddosFitted>> = definePathMethod({
  ...behaviour<FaddosSettings>(),
  name: "faddos",
  summary: "FDoS with adaptive weights, which drops idle curves more surely",
  settings: FADDOS_SETTINGS,
});
