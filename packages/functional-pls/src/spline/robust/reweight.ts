// Algorithm 1 of Gurer et al. (2024). New weights come from unweighted residuals and scores: from weighted ones,
// as the paper prints it, a rejected case would have residual 0 and be let in again at once.
import type { Moments } from "@foldwise/core";
import { median, quantileOfSorted } from "@foldwise/core/statistics";
import { type Backend, type Matrix, rowOf, transpose } from "@foldwise/linalg";
import { addScaled, createScratch, range } from "@foldwise/linalg/toolkit";
import { standardise, sumRows } from "@foldwise/moments/toolkit";
import { predictRow, type Solution, solvePath } from "../solution.js";
import { CENTRED } from "../training.js";
import type { IterationSettings } from "../types.js";
import { sortedCopy, toLeverageWeights, toResidualWeights, typicalSize } from "./hampel.js";
import { qnOfSorted } from "./qn.js";

export interface WeightFactors {
  readonly residual: Float64Array;
  readonly leverage: Float64Array;
}

export interface RobustSolution extends Solution {
  /** The weights that this model was fitted with. */
  readonly cases: WeightFactors;
  readonly iterations: number;
  readonly converged: boolean;
}

/** Null if fewer than components + 2 cases keep a positive weight. */
export type RobustSolver = (components: number, sparsity: number) => RobustSolution | null;

/** Residuals below this share of the response's spread are rounding. */
const EXACT_FIT = 1e-8;
/**
 * Full steps can cycle for ever. After each run of this many iterations the step towards the new weights is halved,
 * and the tolerance with it. That changes the way to a fixed point, not what counts as one.
 */
const PATIENCE = 20;
const LEAST_STEP = 1 / 16;

const [scoreRoom, scatterRoom, gramRoom] = [createScratch(), createScratch(), createScratch()];

/** For n × size features and n × 1 responses. The starting weights are found once, from these rows alone. */
export function robustSolver(
  x: Matrix,
  y: Matrix,
  { tolerance, maxIterations }: IterationSettings,
  backend: Backend,
): RobustSolver {
  const { rows: n, columns: size } = x;
  const rows = range(0, n);
  const yMedian = median(y.data);
  const rounding = EXACT_FIT * typicalSize(y.data.map((value) => Math.abs(value - yMedian)));
  const start = startingWeights(x, y);
  const weights = new Float64Array(n);
  const [current, proposed] = [0, 1].map(() => ({
    residual: new Float64Array(n),
    leverage: new Float64Array(n),
  }));

  /** XᵀX goes to `room`, if that is given. */
  function momentsUnder(factors: WeightFactors, room?: Matrix): Moments {
    for (let i = 0; i < n; i++) weights[i] = factors.residual[i] * factors.leverage[i];
    const sums = sumRows({ x, y, weights }, rows, backend, scatterRoom(size + 1, size + 1));
    return standardise(sums, CENTRED, room);
  }
  const startMoments = momentsUnder(start);

  function propose({ rotations, yLoadings, reached }: Solution, { residual, leverage }: WeightFactors): void {
    const scores = scoreRoom(reached, n);
    backend.gemm(rotations, x, scores, { transposeB: true });
    residual.set(y.data);
    leverage.fill(0);
    for (let a = 0; a < reached; a++) {
      const score = rowOf(scores, a);
      addScaled(residual, 0, -yLoadings.data[a], score, 0, n);
      const sorted = sortedCopy(score);
      addSquares(leverage, score, quantileOfSorted(sorted, 0.5), qnOfSorted(sorted));
    }
    toResidualWeights(residual, rounding);
    toLeverageWeights(leverage);
  }

  return (components, sparsity) => {
    let moments = startMoments;
    let previous: Solution | undefined;
    let step = 1;
    moveWeights(current, start, step);
    for (let iterations = 1; moments.samples >= components + 2; iterations++) {
      const solution = solvePath(moments, components, sparsity, backend)(components);
      const converged = previous !== undefined && isSettled(solution, previous, step * tolerance);
      if (converged || iterations === maxIterations) {
        const cases = { residual: current.residual.slice(), leverage: current.leverage.slice() };
        const shift = median(y.data.map((value, i) => value - predictRow(solution, rowOf(x, i))));
        return { ...solution, level: solution.level + shift, cases, iterations, converged };
      }
      previous = solution;
      propose(solution, proposed);
      if (iterations % PATIENCE === 0) step = Math.max(step / 2, LEAST_STEP);
      moveWeights(current, proposed, step);
      moments = momentsUnder(current, gramRoom(size, size));
    }
    return null;
  };
}

/** From the distances of y and of the features to their medians. */
function startingWeights(x: Matrix, y: Matrix): WeightFactors {
  const [residual, leverage] = [y.data.slice(), new Float64Array(x.rows)];
  const columns = transpose(x);
  for (let k = 0; k < x.columns; k++) addSquares(leverage, rowOf(columns, k), median(rowOf(columns, k)), 1);
  toResidualWeights(residual, 0);
  toLeverageWeights(leverage);
  return { residual, leverage };
}

function addSquares(sums: Float64Array, values: Float64Array, centre: number, scale: number): void {
  if (scale === 0) return;
  for (let i = 0; i < sums.length; i++) {
    const standardised = (values[i] - centre) / scale;
    sums[i] += standardised * standardised;
  }
}

function moveWeights(current: WeightFactors, target: WeightFactors, step: number): void {
  for (const factor of ["residual", "leverage"] as const) {
    const [from, to] = [current[factor], target[factor]];
    for (let i = 0; i < from.length; i++) from[i] = (1 - step) * from[i] + step * to[i];
  }
}

/** The test is relative, where the paper's is absolute, so that units do not matter. */
function isSettled({ coefficients }: Solution, previous: Solution, tolerance: number): boolean {
  let change = 0;
  let length = 0;
  for (let k = 0; k < coefficients.length; k++) {
    change += (coefficients[k] - previous.coefficients[k]) ** 2;
    length += previous.coefficients[k] ** 2;
  }
  return change <= tolerance ** 2 * length;
}
