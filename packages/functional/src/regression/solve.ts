// Least squares on the first 1, 2, … scores of FACE, or on the joint scores of several curves.
import type { CurvePart, Matrix } from "@foldwise/core";
import { columnsOf, type LinearPath, withPlace } from "@foldwise/core/toolkit";
import { multiply, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { addScaled, dot, identity, scaleRows, symmetricEigen } from "@foldwise/linalg/toolkit";
import type { Basis } from "../bases/basis.js";
import { expandRows } from "../bases/design-products.js";
import { derivativeFace, integralLoadings } from "../face/derivative.js";
import { face } from "../face/face.js";
import { smoothingOf } from "../face/pooled-gcv.js";
import { splineSpace } from "../face/spline-space.js";
import { type Expansion, leading, sumOf } from "../fpca/expansion.js";
import type { FpcaSmoothing, SplineSettings } from "../fpca/types.js";
import { quadratureWeights } from "../grids/quadrature.js";
import type { TrainingSums } from "./training-sums.js";

export interface RegressionSettings extends SplineSettings {
  /** Regress on this derivative of the curves. Default 0. */
  readonly derivative?: number;
  /** Of several curves: "x" gives each the same total variance. Default "none". */
  readonly scale?: "none" | "x";
}

export interface CurveSlopes {
  readonly name: string;
  readonly basis: Basis;
  /** The coefficients of β(t), with rows as in the linear path. */
  readonly functions: Matrix;
  readonly smoothing: FpcaSmoothing;
}

export interface Regression {
  readonly path: LinearPath;
  readonly curves: readonly CurveSlopes[];
  /** Longer models repeat this one. */
  readonly reached: number;
  /** The count of least GCV. */
  readonly best: number;
}

/** A share of the first eigenvalue. Cross-products leave smaller components too few digits. */
const LEAST_VARIANCE = 1e-10;

interface CurveScores {
  readonly expansion: Expansion;
  /** The scores are the centred curve times these, one row a component. */
  readonly weights: Matrix;
  readonly smoothing: FpcaSmoothing;
}

const resolved = (variances: Float64Array): number =>
  variances.filter((value) => value > LEAST_VARIANCE * variances[0]).length;

function scoresOfCurve(
  part: CurvePart,
  training: TrainingSums,
  settings: RegressionSettings,
  most: number,
): CurveScores {
  const { derivative = 0 } = settings;
  const space = splineSpace(part.axis, settings, derivative);
  const sums = training.ofCurve(part, space.design);
  const fit = derivative ? derivativeFace(space, sums, derivative, settings) : face(space, sums, settings);
  const { variances } = fit.expansion;
  const kept = leading(fit.expansion, Math.min(most, resolved(variances)));
  const factor = settings.scale === "x" ? sumOf(variances) ** -0.5 : 1;
  const expansion = {
    ...kept,
    functions: scaleRows(
      kept.functions,
      kept.variances.map(() => factor),
    ),
  };
  const loadings =
    "toDerivative" in fit ? integralLoadings(expansion, fit.toDerivative) : expansion.functions;
  const weights = expandRows(space.design, loadings);
  if (derivative === 0) {
    const quadrature = quadratureWeights(part.axis);
    for (let at = 0; at < weights.data.length; at++) weights.data[at] *= quadrature[at % part.size];
  }
  return { expansion, weights, smoothing: smoothingOf(space, fit.smoother) };
}

export function regress(
  parts: readonly CurvePart[],
  training: TrainingSums,
  settings: RegressionSettings,
  length: number,
): Regression {
  const { xMean, yMean } = training;
  // A joint component draws on all of each curve's own.
  const most = parts.length > 1 ? Number.POSITIVE_INFINITY : length;
  const curves = parts.map((part) =>
    withPlace(part.name, () => scoresOfCurve(part, training, settings, most)),
  );
  const weights = zeros(
    curves.reduce((sum, curve) => sum + curve.weights.rows, 0),
    xMean.length,
  );
  let row = 0;
  const blocks = curves.map(({ weights: own }, p) => {
    for (let k = 0; k < own.rows; k++) rowOf(weights, row++).set(rowOf(own, k), parts[p].start);
    return { start: row - own.rows, size: own.rows };
  });
  const sums = training.ofScores(weights);
  const directions = curves.length > 1 && row > 0 ? jointDirections(sums.scores, length) : identity(row);
  const { coefficients, ...counts } = nestedFits(directions, sums, training, length);
  return {
    path: { xOffset: xMean, yOffset: yMean, slopes: multiply(coefficients, weights) },
    curves: curves.map(({ expansion: { basis, functions }, smoothing }, p) => ({
      name: parts[p].name,
      basis,
      functions: multiply(columnsOf(coefficients, blocks[p]), functions),
      smoothing,
    })),
    ...counts,
  };
}

function jointDirections(covariance: Matrix, most: number): Matrix {
  const { values, vectors } = symmetricEigen(covariance);
  return rowRange(vectors, 0, Math.min(most, resolved(values)));
}

/**
 * Scores of the raw curves on smoothed functions are not quite uncorrelated, so each direction, in place, is made
 * uncorrelated with those before it. Every model is then the last one plus one term.
 */
function nestedFits(
  directions: Matrix,
  { scores, responses }: ReturnType<TrainingSums["ofScores"]>,
  { samples, ySquares }: TrainingSums,
  length: number,
): { coefficients: Matrix; reached: number; best: number } {
  const [size, count] = [scores.rows, responses.rows];
  const coefficients = zeros(length * count, size);
  const images = zeros(directions.rows, size);
  const imageOf = (vector: Float64Array): Float64Array =>
    vector.map((_, i) => dot(scores.data, i * size, vector, 0, size));
  const left = ySquares.slice();
  let [reached, best, leastGcv] = [0, 1, Number.POSITIVE_INFINITY];
  for (let a = 0; a < length; a++) {
    const model = rowRange(coefficients, a * count, (a + 1) * count);
    if (a > 0) model.data.set(rowRange(coefficients, (a - 1) * count, a * count).data);
    if (a > reached || a >= directions.rows) continue;
    const direction = rowOf(directions, a);
    const before = dot(direction, 0, imageOf(direction), 0, size);
    for (let b = 0; b < a; b++)
      addScaled(
        direction,
        0,
        -dot(direction, 0, images.data, b * size, size),
        directions.data,
        b * size,
        size,
      );
    const variance = dot(direction, 0, imageOf(direction), 0, size);
    if (!(variance > LEAST_VARIANCE * before)) continue;
    for (let i = 0; i < size; i++) direction[i] /= Math.sqrt(variance);
    rowOf(images, a).set(imageOf(direction));
    for (let m = 0; m < count; m++) {
      const slope = dot(direction, 0, responses.data, m * size, size);
      addScaled(model.data, m * size, slope, direction, 0, size);
      left[m] -= slope * slope;
    }
    reached++;
    const unexplained = sumOf(
      left.map((value, m) => (ySquares[m] > 0 ? Math.max(value, 0) / ySquares[m] : 0)),
    );
    const spare = samples - reached - 1;
    if (spare > 0 && unexplained / spare ** 2 < leastGcv)
      [best, leastGcv] = [reached, unexplained / spare ** 2];
  }
  return { coefficients, reached, best };
}
