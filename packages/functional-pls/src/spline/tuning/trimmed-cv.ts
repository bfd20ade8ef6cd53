// Trimmed cross-validation: held-out squared errors are pooled over the folds, and the largest are left out.
import type { DataSet, FitContext } from "@foldwise/core";
import { trainingRows, withPlace } from "@foldwise/core/toolkit";
import { type Matrix, multiply, rowOf, selectRows, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { downdateSums, sumRows } from "@foldwise/moments/toolkit";
import { createTuner } from "@foldwise/validate/toolkit";
import type { Features } from "../features.js";
import { robustSolver } from "../robust/reweight.js";
import { predictRow, type Solution, solvePath } from "../solution.js";
import type { FoldSettings, IterationSettings } from "../types.js";

/** The weighted mean of the smallest errors that hold 1 − trim of the weight. The one at the cut counts in part. */
export function trimmedMean(errors: Float64Array, weights: Float64Array | null, trim: number): number {
  const order = weights && range(0, errors.length).sort((i, j) => errors[i] - errors[j]);
  const sorted = errors.slice().sort();
  const kept = (1 - trim) * (weights ? weights.reduce((sum, weight) => sum + weight) : errors.length);
  let sum = 0;
  for (let i = 0, left = kept; i < sorted.length && left > 0; i++) {
    const share = Math.min(left, weights && order ? weights[order[i]] : 1);
    sum += share * sorted[i];
    left -= share;
  }
  return sum / kept;
}

/** A fold's models, by sparsity and then by count. */
type FoldSolver = (sparsity: number) => (components: number) => Solution | null;

/** Gives the scores of a basis: for each sparsity, one for each count. `robust` is null for a fit without case weights. */
export function trimmedValidation(
  data: DataSet,
  { innerFolds, seed, trim }: FoldSettings,
  robust: IterationSettings | null,
  { maxComponents, backend, progress }: FitContext,
): (features: Features, sparsities: readonly number[]) => Float64Array[] {
  const { heldOut: folds } = withPlace("while tuning", () =>
    createTuner(data, { folds: innerFolds, seed, backend }),
  );

  function foldSolvers(x: Matrix, count: number): (heldOut: Int32Array) => FoldSolver {
    if (robust) {
      return (heldOut) => {
        const rows = trainingRows(data, heldOut);
        const solve = robustSolver(selectRows(x, rows), selectRows(data.y, rows), robust, backend);
        return (sparsity) => (components) => solve(components, sparsity);
      };
    }
    const table = { ...data, x };
    const whole = sumRows(table, trainingRows(data), backend);
    return (heldOut) => {
      const sums =
        downdateSums(whole, table, heldOut, backend) ?? sumRows(table, trainingRows(data, heldOut), backend);
      const moments = momentsFromSums(sums);
      return (sparsity) => solvePath(moments, count, sparsity, backend);
    };
  }

  return ({ map }, sparsities) => {
    const x = multiply(data.x, map, { transposeB: true, backend });
    const count = Math.min(maxComponents, map.rows);
    const errors = sparsities.map(() => zeros(count, x.rows));
    const scores = sparsities.map(() =>
      new Float64Array(maxComponents).fill(Number.POSITIVE_INFINITY, count),
    );
    const solverFor = foldSolvers(x, count);
    const [stage, total] = [`inner fits with ${map.rows} B-splines`, folds.length * sparsities.length];
    for (const [fold, heldOut] of folds.entries()) {
      const solver = solverFor(heldOut);
      for (const [s, sparsity] of sparsities.entries()) {
        const solutionOf = solver(sparsity);
        for (let a = 0; a < count; a++) {
          const solution = solutionOf(a + 1);
          if (!solution) scores[s][a] = Number.POSITIVE_INFINITY;
          else {
            for (const row of heldOut)
              errors[s].data[a * x.rows + row] =
                (data.y.data[row] - predictRow(solution, rowOf(x, row))) ** 2;
          }
        }
        progress?.({ stage, done: fold * sparsities.length + s + 1, total });
      }
    }
    return scores.map((path, s) =>
      path.map((score, a) =>
        Number.isFinite(score) ? trimmedMean(rowOf(errors[s], a), data.weights, trim) : score,
      ),
    );
  };
}
