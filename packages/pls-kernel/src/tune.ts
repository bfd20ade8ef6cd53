import type { Backend, DataSet, Matrix } from "@foldwise/core";
import { createTuner, type Tuned } from "@foldwise/validate/toolkit";
import type { AnySettings } from "./settings.js";

/**
 * Tuning in which a candidate predicts all inner folds at once, so that its kernel is formed once and the folds
 * share every product with it. `predict` yields, for each candidate, a path of `length` models for each fold.
 */
export function tuneTogether(
  data: DataSet,
  { innerFolds, seed }: AnySettings,
  backend: Backend,
  length: number,
  predict: (heldOut: readonly Int32Array[]) => Iterable<readonly Matrix[]>,
): Tuned {
  const tuner = createTuner(data, { folds: innerFolds, seed, backend });
  const paths = [...predict(tuner.heldOut)];
  let fold = -1;
  return tuner.choose(length, () => {
    fold++;
    return paths.map((candidate) => candidate[fold]);
  });
}
