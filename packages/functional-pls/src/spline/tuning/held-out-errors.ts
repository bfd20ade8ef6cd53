// The squared errors of an inner fold's held-out rows, which the tuner pools and trims.
import type { DataSet } from "@foldwise/core";
import { type Backend, type Matrix, rowOf, selectRows, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { downdateSums, sumRows } from "@foldwise/moments/toolkit";
import type { FoldTask, InnerFold } from "@foldwise/validate/toolkit";
import { remembered } from "../remembered.js";
import { robustSolver } from "../robust/reweight.js";
import { predictRow, type Solution, solvePath } from "../solution.js";
import type { IterationSettings } from "../types.js";

/** A fold's models in one basis, by sparsity and then by count. */
type FoldSolver = (sparsity: number) => (components: number) => Solution | null;

/** `tableAt` gives the rows in a basis, all of positive weight. `robust` is null for a fit without case weights. */
export function heldOutErrors(
  tableAt: (size: number) => DataSet | null,
  robust: IterationSettings | null,
  backend: Backend,
): (task: FoldTask) => Iterable<Matrix> {
  const sumsOf = remembered((table: DataSet) => sumRows(table, range(0, table.x.rows), backend));

  function solverOf(table: DataSet, { trainingRows, heldOutRows }: InnerFold, count: number): FoldSolver {
    if (robust) {
      const solve = robustSolver(
        selectRows(table.x, trainingRows),
        selectRows(table.y, trainingRows),
        robust,
        backend,
      );
      return (sparsity) => (components) => solve(components, sparsity);
    }
    const sums =
      downdateSums(sumsOf(table), table, heldOutRows, backend) ?? sumRows(table, trainingRows, backend);
    const moments = momentsFromSums(sums);
    return (sparsity) => solvePath(moments, count, sparsity, backend);
  }

  return function* ({ fold, choices, path: { length }, pulse }) {
    const { heldOutRows: rows } = fold;
    const errors = zeros(rows.length, length);
    let last: { table: DataSet; solver: FoldSolver } | undefined;
    for (const { basisSize, sparsity = 0 } of choices) {
      const table = tableAt(basisSize);
      errors.data.fill(Number.POSITIVE_INFINITY);
      if (table) {
        if (last?.table !== table) last = { table, solver: solverOf(table, fold, length) };
        const solutionOf = last.solver(sparsity);
        for (let a = 0; a < Math.min(length, basisSize); a++) {
          const solution = solutionOf(a + 1);
          for (let i = 0; solution && i < rows.length; i++)
            errors.data[i * length + a] =
              (table.y.data[rows[i]] - predictRow(solution, rowOf(table.x, rows[i]))) ** 2;
          if (robust) pulse();
        }
      }
      yield errors;
    }
  };
}
