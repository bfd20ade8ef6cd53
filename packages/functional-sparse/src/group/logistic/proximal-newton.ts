// Proximal Newton for the logistic loss: each step is a weighted least-squares problem for the block solver.
import { DataError } from "@foldwise/core";
import { type Matrix, multiply, zeros } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import type { Design } from "../../design/design.js";
import { sigmoid } from "../../model/sigmoid.js";
import { type Solution, toDense, toSolution } from "../../path/solution.js";
import { groupViolation } from "../../solver/optimality.js";
import { createPathSolver, type PathOptions, type PathSolver, ROUGH } from "../../solver/path-solver.js";
import { groupNorm } from "../../solver/proximal.js";

/** The log odds are intercept + z·values, for centred features z. */
export interface LogisticSolution extends Solution {
  readonly intercept: number;
}

const MOST_STEPS = 100;
const MOST_HALVINGS = 30;
/** Keeps the working response of a row that is all but certain in range. The optimum does not depend on it. */
const LEAST_VARIANCE = 1e-9;

const softPlus = (value: number): number => Math.max(value, 0) + Math.log1p(Math.exp(-Math.abs(value)));
const column = (data: Float64Array): Matrix => ({ rows: data.length, columns: 1, data });

interface Point {
  readonly intercept: number;
  readonly values: Float64Array;
  readonly logOdds: Float64Array;
}

/** `design` has the rows of the training set, and the second class's column as its response. */
export function logisticSolver(
  design: Design,
  penalty: { readonly lassoShare: number; readonly roughness: Float64Array },
  options: PathOptions,
): PathSolver<LogisticSolution> {
  const { offsets, backend, training } = design;
  const { roughness, lassoShare } = penalty;
  const { x } = design.rows as { x: Matrix };
  const view = (training.rows as NonNullable<typeof training.rows>).y;
  // Each row of x carries its factor, whose square is the row's share of the weight.
  const factors = view.factors as Float64Array;
  const labels = Float64Array.from(view.rows, (row) => view.matrix.data[2 * row + 1]);
  if (labels.every((label) => label === labels[0]))
    throw new DataError(
      "a training set holds only one of the two classes. Each needs rows in several folds.",
    );
  const groups = Array.from(offsets.subarray(1), (end, j) => [offsets[j], end - offsets[j]]);
  const weighted = zeros(x.rows, x.columns);
  const { largest } = createPathSolver(design, penalty, options);

  function pointAt(intercept: number, values: Float64Array): Point {
    const logOdds = factors.map(
      (factor, i) => intercept + dot(x.data, i * x.columns, values, 0, x.columns) / factor,
    );
    return { intercept, values, logOdds };
  }

  function objective({ values, logOdds }: Point, lasso: number, ridge: number): number {
    return (
      logOdds.reduce((sum, eta, i) => sum + factors[i] ** 2 * softPlus(labels[i] ? -eta : eta), 0) +
      values.reduce((sum, value, l) => sum + ((roughness[l] + ridge) * value * value) / 2, 0) +
      groups.reduce((sum, [start, size]) => sum + lasso * groupNorm(values, start, size), 0)
    );
  }

  function breach({ values, logOdds }: Point, lasso: number, ridge: number): number {
    const pulls = values.map((value, l) => -roughness[l] * value);
    let onIntercept = 0;
    for (const [i, factor] of factors.entries()) {
      const residual = factor * (labels[i] - sigmoid(logOdds[i]));
      addScaled(pulls, 0, residual, x.data, i * x.columns, x.columns);
      onIntercept += factor * residual;
    }
    return groups.reduce(
      (worst, [start, size]) =>
        Math.max(worst, groupViolation(pulls.subarray(start), values.subarray(start), size, lasso, ridge)),
      Math.abs(onIntercept),
    );
  }

  /** The minimum of the loss's quadratic at this point plus the penalty. Centring by its weights frees the intercept. */
  function newtonTarget(
    { values, logOdds }: Point,
    lasso: number,
    tolerance: number,
    pulse?: () => void,
  ): Point {
    const variances = logOdds.map((eta) => Math.max(sigmoid(eta) * sigmoid(-eta), LEAST_VARIANCE));
    const working = logOdds.map((eta, i) => eta + (labels[i] - sigmoid(eta)) / variances[i]);
    const total = variances.reduce((sum, variance, i) => sum + factors[i] ** 2 * variance, 0);
    const level = working.reduce((sum, value, i) => sum + factors[i] ** 2 * variances[i] * value, 0) / total;
    const mean = new Float64Array(x.columns);
    for (let i = 0; i < x.rows; i++)
      addScaled(mean, 0, (factors[i] * variances[i]) / total, x.data, i * x.columns, x.columns);
    for (let i = 0, at = 0; i < x.rows; i++) {
      const root = Math.sqrt(variances[i]);
      for (let l = 0; l < x.columns; l++, at++)
        weighted.data[at] = root * (x.data[at] - factors[i] * mean[l]);
    }
    const y = column(working.map((value, i) => factors[i] * Math.sqrt(variances[i]) * (value - level)));
    const cross = multiply(weighted, y, { transposeA: true, backend });
    const products = { offsets, cross, gram: null, rows: { x: weighted, y }, backend };
    const solver = createPathSolver(products, penalty, {
      tolerance,
      gradientUnit: 1,
      maxIterations: options.maxIterations,
    });
    const { data } = toDense(solver.solve(lasso, toSolution(column(values), offsets), pulse), offsets);
    return pointAt(level - dot(mean, 0, data, 0, data.length), data);
  }

  const between = (from: Point, to: Point, share: number): Point =>
    pointAt(
      from.intercept + share * (to.intercept - from.intercept),
      from.values.map((value, l) => value + share * (to.values[l] - value)),
    );

  const rate = training.y.mean[1];
  let point = pointAt(Math.log(rate / (1 - rate)), new Float64Array(x.columns));

  function solve(lasso: number, _start?: Solution, pulse?: () => void): LogisticSolution {
    const ridge = (lasso * (1 - lassoShare)) / lassoShare;
    // No gradient of this loss is known to better than rounding, even where no predictor varies.
    const tolerance = Math.max(options.tolerance * largest, options.rough ? 10 * ROUGH * lasso : 0, 1e-15);
    let left = breach(point, lasso, ridge);
    for (let step = 0; left > tolerance && step < Math.min(MOST_STEPS, options.maxIterations); step++) {
      const ceiling = objective(point, lasso, ridge) * (1 + 1e-13);
      let next = newtonTarget(point, lasso, Math.max(tolerance / 2, left / 100), pulse);
      for (
        let halvings = 0;
        halvings < MOST_HALVINGS && !(objective(next, lasso, ridge) <= ceiling);
        halvings++
      )
        next = between(point, next, 0.5);
      point = next;
      left = breach(point, lasso, ridge);
    }
    return { ...toSolution(column(point.values), offsets, left <= tolerance), intercept: point.intercept };
  }

  return { largest, solve };
}
