import {
  defineEstimator,
  type FitContext,
  type Method,
  type Piecewise,
  type Plugin,
  SettingError,
} from "@foldwise/core";
import { piecewiseFit, runPieces, singleAxis, withPlaceInPieces } from "@foldwise/core/toolkit";
import { createFitted, type FitKind } from "../result/fitted.js";
import { readPath } from "../result/state.js";
import { BASIS_SETTINGS, checkBasis, checkGrid, iterationSettings, pathLength } from "../settings.js";
import { type Training, trainingOfMoments, trainingOfRows } from "../training.js";
import { FUN_PLS_SIZES } from "../tuning/basis-sizes.js";
import type { SpaFunPlsSettings, SplineFitted } from "../types.js";
import { fitBands } from "./select-bands.js";

const NAME = "spa-fun-pls";

function kindOf(context: FitContext, variables: number): FitKind {
  return {
    axis: singleAxis(context, variables),
    projection: "quadrature",
    tuned: ["penalty", "roughness"],
    robust: false,
    bands: true,
    criterion: "BIC",
    localised: true,
  };
}

function* fit(settings: SpaFunPlsSettings, training: Training, context: FitContext): Piecewise<SplineFitted> {
  const kind = kindOf(context, training.grid.cross.columns);
  const { path, components, warnings } = yield* fitBands(settings, training, kind, context);
  return { ...createFitted(kind, path, components ?? context.maxComponents, context.backend), warnings };
}

/** SpaFunPLS (Guan, 2020): functional PLS on the bands that sparse directions pick, tuned by BIC. */
export const spaFunPls: Plugin<SpaFunPlsSettings, Method<SplineFitted>> = defineEstimator<
  SpaFunPlsSettings,
  SplineFitted
>({
  name: NAME,
  summary: "Functional PLS whose slope function is exactly 0 outside the bands that it selects",
  module: import.meta.url,
  settings: {
    ...BASIS_SETTINGS,
    penalty: {
      type: "number",
      summary: "SCAD threshold, as a share of the first direction's peak; tuned if not given",
    },
    penalties: { type: "numbers", summary: "Penalties to try; by default 0 and 12 from 0.002 to 0.3" },
    roughness: { type: "number", summary: "Curvature penalty of the directions; tuned if not given" },
    roughnesses: { type: "numbers", summary: "Roughnesses to try; by default 1e-6, 1e-5, 1e-4" },
    intervals: {
      type: "integer",
      min: 1,
      max: 2000,
      summary: "Parts of the axis that bands are made of; at most 100 if not given",
    },
    ridge: { type: "number", default: 0.1, summary: "Penalty on the squared length of a direction" },
    concavity: {
      type: "number",
      min: 0,
      max: 0.5,
      default: 0.1,
      summary: "Weight of the concave term of the objective",
    },
    ...iterationSettings({ tolerance: 1e-6, maxIterations: 1000 }, "the search for a direction"),
  },
  check(settings) {
    checkBasis(settings);
    checkGrid(settings, ["penalty", "penalties"], (value) => value >= 0, "0 or more");
    checkGrid(settings, ["roughness", "roughnesses"], (value) => value >= 0, "0 or more");
    if (!(settings.ridge > 0)) throw new SettingError(`ridge must be above 0; received ${settings.ridge}.`);
  },
  countsRows: () => true,
  maxComponents: (settings, size) => pathLength(settings, size, { usualSizes: FUN_PLS_SIZES, robust: false }),
  choosesCount: () => true,
  ...piecewiseFit((settings: SpaFunPlsSettings, data, context) =>
    withPlaceInPieces(NAME, fit(settings, trainingOfRows(data, context.backend), context)),
  ),
  fitMoments: (settings, moments, context) =>
    runPieces(
      withPlaceInPieces(NAME, fit(settings, trainingOfMoments(moments, context.backend), context)),
      context.progress,
    ),
  restore(_settings, saved, context) {
    const kind = kindOf(context, context.variables);
    const usual = context.components || context.maxComponents;
    return createFitted(kind, readPath(saved, kind, context), usual, context.backend);
  },
});
