import type { DataSet, FitContext, Method, Piecewise, Plugin } from "@foldwise/core";
import { type Grid, tune } from "@foldwise/validate/toolkit";
import type { Training } from "../../design/training-set.js";
import { definePathMethod } from "../../path/define-path-method.js";
import { type Effort, finalEffort, onFolds, pathFitted } from "../../path/fold-paths.js";
import { checkRoughness, gridOf, interim } from "../../path/grids.js";
import {
  describeSpline,
  type PenalizedSplineFitted,
  readSplinePath,
  type SplinePath,
  splineFitted,
  toSplinePath,
} from "./fitted.js";
import { type PenalizedSplineSettings, ROUGHNESSES, SPLINE_SETTINGS } from "./settings.js";
import { bicScores, type SplineFit, type SplineProblem, smoothFit, splineProblem } from "./spline-problem.js";

const roughnessesOf = ({ roughness, roughnesses }: PenalizedSplineSettings): Grid =>
  gridOf(roughness, roughnesses, ROUGHNESSES);

/** y = α + ∫x·β + noise, with a penalty on ∫β″². The path is of falling roughness penalties. */
export const penalizedSpline: Plugin<
  PenalizedSplineSettings,
  Method<PenalizedSplineFitted>
> = definePathMethod<PenalizedSplineSettings, PenalizedSplineFitted>({
  name: "penalized-spline",
  summary: "A scalar from one curve, with a smooth slope",
  countsRows: () => true,
  settings: SPLINE_SETTINGS,
  check: checkRoughness,
  path: roughnessesOf,
  fit,
  choosesCount: ({ criterion }) => criterion === "bic",
  fitsFromMoments: (settings) => settings.criterion === "bic" || roughnessesOf(settings).values.length === 1,
  restore: (settings, saved, context) => createFitted(settings, readSplinePath(saved, context), context),
});

function* fit(
  settings: PenalizedSplineSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): Piecewise<PenalizedSplineFitted> {
  const path = interim(roughnessesOf(settings), !context.final);
  const pose = (rows: Training): SplineProblem => splineProblem(rows, context, settings.basisSize);
  const fitsOf = (on: SplineProblem, { onStep }: Effort): SplineFit[] =>
    path.values.map((roughness, done) => {
      onStep(done, path.values.length);
      return smoothFit(on, roughness);
    });
  const problem = pose(training);
  const fits = fitsOf(problem, finalEffort(context, "roughnesses"));
  const scorer =
    data && context.final && settings.criterion === "cv" && path.values.length > 1
      ? onFolds(
          data,
          settings,
          context,
          pose,
        )((inner, _choice, effort) =>
          pathFitted(
            inner.design,
            fitsOf(inner, effort).map(({ solution }) => solution),
          ),
        )
      : { criterion: () => bicScores(problem, fits) };
  const { position, warnings } = yield* tune({ path, ...scorer });
  return { ...createFitted(settings, toSplinePath(problem, fits, position), context), warnings };
}

function createFitted(
  settings: PenalizedSplineSettings,
  path: SplinePath,
  { backend }: FitContext,
): PenalizedSplineFitted {
  const fitted = splineFitted(path, backend);
  return {
    ...fitted,
    describe: ({ components }) =>
      describeSpline(path, { components, slope: fitted.slope(components) }, [
        { label: "Roughness", value: roughnessesOf(settings).values[components - 1] },
      ]),
  };
}
