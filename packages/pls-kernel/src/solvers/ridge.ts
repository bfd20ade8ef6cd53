// LS-SVM, (K + λI)α = y, and its direct form LS-RSVM, (KᵀK + λI)α = Kᵀy, both on the centred kernel.
import { DataError, type Moments } from "@foldwise/core";
import { type Matrix, rowOf, selectRows, transpose, zeros } from "@foldwise/linalg";
import { addScaled, dot, range } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { spreadOfRows, sumRows } from "@foldwise/moments/toolkit";
import type { Grid } from "@foldwise/validate/toolkit";
import { type DualFold, type DualProblem, trainingWeights } from "../dual/batch.js";
import { centreKernel } from "../dual/centre-kernel.js";
import type { Expansion } from "../dual/run.js";
import { byCholesky, byReduction } from "./shifted.js";
import { applyExpansion, removeMean, removeRowMeans, type Solver, subMatrix } from "./solver.js";

/** Weights are scaled to mean 1, so that only their ratios matter. */
export interface RidgeSystem {
  readonly samples: number;
  /** The mean of the diagonal that λ is added to. */
  readonly level: number;
  /** Null if rounding, or a kernel with negative eigenvalues, outweighs λ. */
  solve(penalty: number): Expansion | null;
}

export type Penalty = (system: RidgeSystem) => number;

/** Bennett and Embrechts (2003), equation 26, for a Gaussian kernel on autoscaled variables. */
export const ruleOfThumb: Penalty = ({ samples }) => 0.05 * (samples / 200) ** 1.5;

/** λ / level, from 10 to 10⁻¹⁰. Above, the model is the mean; below, rounding takes over. */
export const PENALTY_SHARES: Grid = {
  name: "penalty",
  label: "ratio of penalty to mean diagonal",
  values: Array.from({ length: 12 }, (_, k) => 10 ** (1 - k)),
};

interface Equations {
  readonly samples: number;
  readonly matrix: Matrix;
  /** M × s. */
  readonly targets: Matrix;
  /** Of the kernel's columns, and of the responses. */
  readonly columnMeans: Float64Array;
  readonly responseMeans: Float64Array;
  /** Turns a solution for response m into coefficients that sum to zero, in place. */
  finish(solution: Float64Array, m: number): void;
}

/** From this many penalties on, one reduction costs less than a Cholesky factor for each. */
const LEAST_FOR_REDUCTION = 5;

/** `penalties` is how many it will be solved for. */
function systemOf(equations: Equations, penalties: number): RidgeSystem {
  const { samples, matrix, targets, columnMeans, responseMeans, finish } = equations;
  const { rows: size, data } = matrix;
  let trace = 0;
  for (let i = 0; i < size; i++) trace += Math.abs(data[i * (size + 1)]);
  const solveShifted = (penalties < LEAST_FOR_REDUCTION ? byCholesky : byReduction)(matrix, targets);
  return {
    samples,
    level: trace / size || 1,
    solve(penalty) {
      const coefficients = solveShifted(penalty);
      if (!coefficients) return null;
      const intercepts = responseMeans.map((mean, m) => {
        finish(rowOf(coefficients, m), m);
        return mean - dot(coefficients.data, m * size, columnMeans, 0, size);
      });
      return { coefficients, intercepts };
    },
  };
}

function squareEquations(kernel: Matrix, y: Matrix, weights: Float64Array): Equations {
  const n = y.rows;
  const { shift, remainder } = spreadOfRows(y, range(0, n), weights);
  const [targets, columnMeans] = [zeros(y.columns, n), new Float64Array(n)];
  for (let i = 0; i < n; i++) {
    addScaled(columnMeans, 0, weights[i] / n, kernel.data, i * n, n);
    for (let m = 0; m < y.columns; m++)
      targets.data[m * n + i] = Math.sqrt(weights[i]) * (y.data[i * y.columns + m] - shift[m] - remainder[m]);
  }
  return {
    samples: n,
    matrix: centreKernel(kernel, weights),
    targets,
    columnMeans,
    responseMeans: shift.map((value, m) => value + remainder[m]),
    finish(solution) {
      for (let i = 0; i < n; i++) solution[i] *= Math.sqrt(weights[i]);
      addScaled(solution, 0, -solution.reduce((sum, value) => sum + value, 0) / n, weights, 0, n);
    },
  };
}

function directEquations({ xtx, xty, x, y, samples, weight }: Moments): Equations {
  const rescaled = (matrix: Matrix): Matrix => ({
    ...matrix,
    data: matrix.data.map((value) => (value * samples) / weight),
  });
  return {
    samples,
    matrix: rescaled(xtx),
    targets: rescaled(transpose(xty)),
    columnMeans: x.mean,
    responseMeans: y.mean,
    finish(solution, m) {
      removeMean(solution);
      for (let j = 0; j < solution.length; j++) solution[j] *= y.divisor[m];
    },
  };
}

/** One training set's equations, and the columns of the kernel that their solutions apply to. */
export function ridgeSystem(
  { kernel, y, weights: given = null, backend }: DualProblem,
  { heldOut, columns }: DualFold,
  penalties = 1,
): RidgeSystem & { readonly columns: Int32Array } {
  const { rows, weights } = trainingWeights(y, given, heldOut);
  const own = { y: selectRows(y, rows), weights: Float64Array.from(rows, (row) => weights[row]) };
  const block = subMatrix(kernel, rows, columns ?? rows);
  const equations = columns
    ? directEquations(
        momentsFromSums(sumRows({ ...own, x: removeRowMeans(block) }, range(0, rows.length), backend)),
      )
    : squareEquations(block, own.y, own.weights);
  return { ...systemOf(equations, penalties), columns: columns ?? rows };
}

/** The model of the last of the penalties that can be solved for. */
export function solveRidge(
  system: RidgeSystem,
  penalties: readonly Penalty[],
): Expansion & { penalty: number } {
  for (const rule of penalties.toReversed()) {
    const penalty = rule(system);
    const expansion = system.solve(penalty);
    if (expansion) return { ...expansion, penalty };
  }
  throw new DataError(
    `The kernel plus penalty = ${penalties[0](system)} is not positive definite to working precision. Raise penalty.`,
  );
}

/** Its path has one model for each penalty. */
export function ridgeSolver(penalties: readonly Penalty[]): Solver {
  return {
    *predictFolds(problem, folds) {
      const responses = problem.y.columns;
      for (const fold of folds) {
        const system = ridgeSystem(problem, fold, penalties.length);
        const coefficients = zeros(penalties.length * responses, system.columns.length);
        const intercepts = new Float64Array(coefficients.rows);
        let model: Expansion | undefined;
        for (const [k, penalty] of penalties.entries()) {
          model = model ? (system.solve(penalty(system)) ?? model) : solveRidge(system, [penalty]);
          coefficients.data.set(model.coefficients.data, k * model.coefficients.data.length);
          intercepts.set(model.intercepts, k * responses);
        }
        const rows = subMatrix(problem.kernel, fold.heldOut, system.columns);
        yield {
          predictions: applyExpansion({ coefficients, intercepts }, rows, problem.backend),
          warnings: [],
        };
      }
    },
    fromMoments(moments) {
      const system = systemOf(directEquations(moments), 1);
      return system.solve(penalties[0](system));
    },
  };
}
