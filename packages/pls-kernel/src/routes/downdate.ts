// The rectangular form from cross-products. The pool's columns are an ordinary data matrix, so a fold subtracts its
// held-out rows from their sums, keeps its own landmarks' columns, and only then centres each row over those.
import type { Backend, DataSet, FitContext, FoldEvaluator, FoldOutcome, Sums } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { rowOf, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { downdateSums, selectVariables, sumRows } from "@foldwise/moments/toolkit";
import type { DualFold } from "../dual/batch.js";
import type { Recipe } from "../recipe.js";
import { applyExpansion, removeMean, removeRowMeans, subMatrix } from "../solvers/solver.js";
import { evaluateRows } from "./one-kernel.js";
import { type KernelPlan, planFold } from "./plan.js";

export interface SummedPlan extends KernelPlan {
  readonly sums: Sums;
}

/** Centring the plan's rows over the whole pool changes no fold, and leaves each fold less to cancel. */
export function withSums(plan: KernelPlan, data: DataSet, backend: Backend): SummedPlan {
  const rows = { x: removeRowMeans(plan.kernel), y: data.y, weights: data.weights };
  return { ...plan, sums: sumRows(rows, trainingRows(data), backend) };
}

/** The sums of X·C from those of X, in place, where C = I − 11ᵀ/s centres a row. */
function centreSummedRows(sums: Sums): Sums {
  const { variables, shift, remainder, scatter } = sums;
  const size = scatter.columns;
  const meanRow = new Float64Array(size);
  for (let i = 0; i < size; i++) removeMean(rowOf(scatter, i), variables);
  for (let i = 0; i < variables; i++) addScaled(meanRow, 0, 1 / variables, scatter.data, i * size, size);
  for (let i = 0; i < variables; i++) addScaled(scatter.data, i * size, -1, meanRow, 0, size);
  removeMean(shift, variables);
  removeMean(remainder, variables);
  return sums;
}

export function startDowndating(recipe: Recipe, plan: SummedPlan, context: FitContext): FoldEvaluator {
  const { maxComponents, backend } = context;
  const { kernel, sums } = plan;
  const spare = zeros(sums.scatter.rows, sums.scatter.columns);
  const scale = recipe.settings.scale;

  function evaluate({ y, weights }: DataSet, { heldOut, columns }: DualFold): FoldOutcome {
    const rest = downdateSums(sums, { x: kernel, y, weights }, heldOut, backend, spare);
    if (!rest || !columns) return null;
    const moments = momentsFromSums(centreSummedRows(selectVariables(rest, columns)), { scale });
    const expansion = recipe.solver.fromMoments(moments, maxComponents, backend);
    if (!expansion) return null;
    const rows = removeRowMeans(subMatrix(kernel, heldOut, columns));
    return { predictions: applyExpansion(expansion, rows, backend), warnings: [] };
  }

  return (data, heldOut) => {
    const folds = heldOut.map((rows) => planFold(recipe, plan, data, rows));
    const outcomes = folds.map((fold) => fold && evaluate(data, fold));
    // Cross-products square the condition number; a fold that they fail still has the kernel's rows.
    const failed = folds.map((fold, f) => (outcomes[f] ? null : fold));
    return Array.from(
      evaluateRows(recipe, plan, data, failed, context),
      (outcome, f) => outcomes[f] ?? outcome,
    );
  };
}
