// Tuning for a method that shares no work between its choices: it is simply fitted again for each.
import type { DataSet, Estimator, FitContext, Matrix } from "@foldwise/core";
import { predictPath } from "../routes/predict.js";
import type { FoldTask, InnerFolds } from "./types.js";

/** The length of the path that both the data and the smallest inner training set allow. */
export function innerLength(
  estimator: Pick<Estimator, "maxComponents">,
  { x, y }: DataSet,
  { smallestTraining: samples }: InnerFolds,
  { maxComponents }: FitContext,
): number {
  const description = "the smallest inner training set";
  const size = { samples, variables: x.columns, responses: y.columns, description };
  return Math.min(maxComponents, estimator.maxComponents(size));
}

/** The held-out rows' path. Tall data are fitted from downdated moments, if the estimator takes them. */
export function refitFold(
  estimator: Pick<Estimator, "fit" | "fitMoments" | "scaling">,
  { fold, path, pulse }: FoldTask,
  { x, y }: DataSet,
  context: FitContext,
): Matrix {
  const inner = { ...context, maxComponents: path.length, final: false, progress: pulse };
  const fitted =
    estimator.fitMoments && fold.trainingRows.length > x.columns
      ? estimator.fitMoments(fold.moments(estimator.scaling), inner)
      : estimator.fit(fold.training(), inner);
  return predictPath(fitted, fold.heldOutX(), { maxComponents: path.length, responses: y.columns });
}
