import type { DataSet, FitContext, FoldOutcome } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import type { DualFold } from "../dual/batch.js";
import type { Recipe } from "../recipe.js";
import type { KernelPlan } from "./plan.js";

/** A wild spectrum has half of a square kernel's squares in its row, and the other half in its column. */
const LEAST_TRAINING_SHARE = 0.6;

/** An outcome for each fold, from the rows of the shared kernel; null for a fold that is null. */
export function* evaluateRows(
  { solver, settings }: Recipe,
  { kernel, kernelNorm, rowSquares }: KernelPlan,
  data: DataSet,
  folds: readonly (DualFold | null)[],
  { maxComponents: components, backend }: FitContext,
): Iterable<FoldOutcome> {
  const { y, weights } = data;
  const problem = {
    kernel,
    kernelNorm,
    y,
    weights,
    components,
    backend,
    scaleResponses: settings.scale.includes("y"),
  };
  const outcomes = solver
    .predictFolds(
      problem,
      folds.filter((fold) => fold !== null),
    )
    [Symbol.iterator]();
  // Rounding is judged by the whole kernel's size, which is too strict if that comes from rows the fold leaves out.
  const judgedFairly = ({ heldOut }: DualFold): boolean =>
    trainingRows(data, heldOut).reduce((sum, row) => sum + rowSquares[row], 0) >=
    LEAST_TRAINING_SHARE * kernelNorm ** 2;
  for (const fold of folds) {
    const outcome: FoldOutcome = fold && outcomes.next().value;
    yield fold && outcome && (outcome.warnings.length === 0 || judgedFairly(fold)) ? outcome : null;
  }
}
