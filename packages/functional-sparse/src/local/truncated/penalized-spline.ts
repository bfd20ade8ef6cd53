import { type DataSet, defineEstimator, type FitContext, type Method, type Plugin } from "@foldwise/core";
import { createTuner } from "@foldwise/validate/toolkit";
import { gridOf, penaltyLabels } from "../../shared/penalties.js";
import { fromMoments, fromRows, type Training } from "../../shared/training.js";
import { edgeWarnings, foldTraining, heldOutPath } from "../tuning.js";
import {
  describeSpline,
  type PenalizedSplineFitted,
  readSplinePath,
  type SplinePath,
  splineFitted,
  toSplinePath,
} from "./fitted.js";
import {
  checkSplineSettings,
  type PenalizedSplineSettings,
  ROUGHNESSES,
  SPLINE_SETTINGS,
} from "./settings.js";
import { leastBic, smoothPath, splineProblem } from "./spline-problem.js";

const roughnessesOf = ({ roughness, roughnesses }: PenalizedSplineSettings): readonly number[] =>
  gridOf(roughness, roughnesses, ROUGHNESSES);

/** y = α + ∫x·β + noise, with a penalty on ∫β″². The path is of falling roughness penalties. */
export const penalizedSpline: Plugin<
  PenalizedSplineSettings,
  Method<PenalizedSplineFitted>
> = defineEstimator({
  name: "penalized-spline",
  summary: "A scalar from one curve, with a smooth slope",
  module: import.meta.url,
  settings: SPLINE_SETTINGS,
  check: checkSplineSettings,
  maxComponents: (settings: PenalizedSplineSettings) => roughnessesOf(settings).length,
  pathLabels: (settings) => penaltyLabels(roughnessesOf(settings), "Roughness"),
  fit: (settings, data, context) => fit(settings, fromRows(data, context.backend), context, data),
  fitsFromMoments: (settings) => settings.criterion === "bic" || roughnessesOf(settings).length === 1,
  fitMoments: (settings, moments, context) => fit(settings, fromMoments(moments, context.backend), context),
  restore: (settings, saved, context) => fittedFrom(settings, readSplinePath(saved, context), context),
});

function fit(
  settings: PenalizedSplineSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): PenalizedSplineFitted {
  const { basisSize, innerFolds: folds, seed } = settings;
  const grid = roughnessesOf(settings);
  const problem = splineProblem(training, context, basisSize);
  const fits = smoothPath(problem, grid);
  let components = 1 + leastBic(fits, training.samples);
  if (data && context.final && settings.criterion === "cv" && grid.length > 1) {
    const tuner = createTuner(data, { folds, seed, backend: context.backend });
    let done = 0;
    components = tuner.choose(grid.length, (fold) => {
      context.progress?.({ stage: "Choosing the roughness", done: done++, total: tuner.heldOut.length });
      const inner = splineProblem(foldTraining(data, fold, context), context, basisSize);
      return [
        heldOutPath(
          inner.design,
          smoothPath(inner, grid).map(({ solution }) => solution),
          fold,
        ),
      ];
    }).components;
  }
  // At the top of the usual grid the slope is already a straight line.
  const warnings = context.final
    ? edgeWarnings(["roughness", "roughnesses"], grid[components - 1], grid, ROUGHNESSES[0])
    : [];
  return { ...fittedFrom(settings, toSplinePath(problem, fits, components), context), warnings };
}

function fittedFrom(
  settings: PenalizedSplineSettings,
  path: SplinePath,
  { backend }: FitContext,
): PenalizedSplineFitted {
  const fitted = splineFitted(path, backend);
  return {
    ...fitted,
    describe: ({ components }) =>
      describeSpline(path, { components, slope: fitted.slope(components) }, [
        { label: "Roughness", value: roughnessesOf(settings)[components - 1] },
      ]),
  };
}
