import { DataError, type Matrix, type MatrixInput, type SpectraInput, type Warning } from "@foldwise/core";
import { checkWithin, singleAxis, toSpectra } from "@foldwise/core/toolkit";
import { type Curve, gridCurve, gridSurface } from "@foldwise/functional";
import { gram, multiply, rowOf } from "@foldwise/linalg";
import type { PathContext } from "../path-context.js";
import { slopesAt } from "./components.js";
import { describeFit } from "./describe.js";
import { covarianceRoot } from "./moments.js";
import { type Predictor, predictorOn } from "./predictor.js";
import { type Solution, saveSolution } from "./solution.js";
import type { PleassFitted } from "./types.js";

export function createFitted(
  solution: Solution,
  axis: Float64Array,
  context: PathContext,
  warnings: readonly Warning[] = [],
): PleassFitted {
  const { maxComponents, backend, components: usual = maxComponents } = context;
  const { grid, mean, weights, eigenvalues, noiseVariance, bandwidths, gcv } = solution;
  const own = predictorOn(axis, solution, context);
  const asCurves = (functions: Matrix): Curve[] =>
    Array.from({ length: functions.rows }, (_, row) => gridCurve(grid, rowOf(functions, row)));
  const ofResponse = (functions: Matrix, response = 0): Curve =>
    gridCurve(grid, rowOf(functions, checkWithin("response", response, 0, functions.rows - 1)));

  /** Curves that bring no axis are on that of the fit. */
  function receive(curves: MatrixInput | SpectraInput): [Predictor, Matrix] {
    const given = toSpectra(curves, { gaps: true });
    const { x } = given;
    if (given.axis || given.parts) return [predictorOn(singleAxis(given, x.columns), solution, context), x];
    if (x.columns === axis.length) return [own, x];
    throw new DataError(
      `x has ${x.columns} columns and no axis, but the model's axis has ${axis.length} points.`,
    );
  }

  const fitted: PleassFitted = Object.freeze<PleassFitted>({
    warnings,
    components: usual,
    reached: weights.rows,
    eigenvalues,
    noiseVariance,
    bandwidths,
    gcv,
    predict: own.predict,
    predictPath: own.predictPath,
    predictInterval: own.predictInterval,
    onAxis: (other) => createFitted(solution, other, context, warnings),
    slope: (components = usual, response = 0) =>
      ofResponse(
        slopesAt(solution, checkWithin("components", components, 0, maxComponents), backend),
        response,
      ),
    mean: () => gridCurve(grid, mean),
    covariance: () => gridSurface(grid, grid, gram(covarianceRoot(solution), { backend })),
    crossCovariance: (response) => ofResponse(solution.crossCovariance, response),
    weights: () => asCurves(weights),
    scores(curves) {
      const [predictor, x] = receive(curves);
      return predictor.integrals(x, weights);
    },
    reconstruct(curves) {
      const [predictor, x] = receive(curves);
      const rebuilt = multiply(predictor.expected(x), covarianceRoot(solution), { backend });
      return asCurves({ ...rebuilt, data: rebuilt.data.map((value, at) => value + mean[at % mean.length]) });
    },
    describe: (shown) => describeFit(fitted, grid, shown),
    save: () => saveSolution(solution),
  });
  return fitted;
}
