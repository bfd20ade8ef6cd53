// The tuner's folds, scores and ties for a caller that numbers its own candidates, and needs no threads or edges.
import type { Backend, DataSet, Estimator, FitContext, Matrix } from "@foldwise/core";
import { runPieces } from "@foldwise/core/toolkit";
import { heldOutRows } from "../folds.js";
import type { Tally } from "../tally.js";
import { drawFolds } from "./inner-folds.js";
import { squaredError } from "./losses.js";
import { innerLength, refitFold } from "./refits.js";
import { EXACT_FIT, firstLeast } from "./ties.js";
import { tune } from "./tune.js";
import type { InnerFold } from "./types.js";

export interface Tuned {
  /** The index of the candidate of least error, the first if several tie, and its best count from 1. */
  readonly candidate: number;
  readonly components: number;
  /** [candidate][count], count 0 being the mean: RMSECV over deviation, averaged over the responses. */
  readonly errors: readonly number[][];
}

export interface Tuner {
  /** Rows of positive weight in the smallest inner training set, which may shorten the path. */
  readonly smallestTraining: number;
  /** Each inner fold's held-out rows, for a method that predicts all folds together. */
  readonly heldOut: readonly Int32Array[];
  /**
   * `predict` yields, for each candidate in turn, the held-out rows' path of `maxComponents` models, laid out as by
   * `Fitted.predictPath`. Each is read before the next is asked for.
   */
  choose(maxComponents: number, predict: (fold: InnerFold) => Iterable<Matrix>): Tuned;
}

export interface TunerOptions {
  /** Lowered to the number of rows, or groups, if that is less. */
  readonly folds: number;
  readonly seed: number;
  readonly backend: Backend;
  /** The fit's `context.progress`. It is called after every candidate of every fold. */
  readonly progress?: FitContext["progress"];
}

/** The folds are random, keep groups whole and are stratified by class. */
export function createTuner(data: DataSet, { folds: wanted, seed, backend, progress }: TunerOptions): Tuner {
  const folds = drawFolds(data, { innerFolds: wanted, seed }, backend);
  const total = folds.count;
  return {
    smallestTraining: folds.smallestTraining,
    heldOut: Array.from({ length: total }, (_, fold) => heldOutRows(folds.partition, fold)),
    choose(maxComponents, predict) {
      const loss = squaredError(folds, maxComponents);
      const parts: Tally[][] = [];
      for (let fold = 0; fold < total; fold++) {
        let candidate = 0;
        for (const path of predict(folds.at(fold))) {
          parts[candidate] ??= [];
          parts[candidate++].push(loss.ofFold(fold, path));
          progress?.({ stage: "inner folds", done: fold, total });
        }
        if (candidate === 0 || candidate < parts.length)
          throw new Error(`Inner fold ${fold + 1} predicted only ${candidate} candidates.`);
      }
      progress?.({ stage: "inner folds", done: total, total });
      const rule = { floor: EXACT_FIT };
      const errors = parts.map(loss.pool);
      const counts = errors.map((path) => 1 + firstLeast(path.slice(1), rule));
      const candidate = firstLeast(
        errors.map((path, index) => path[counts[index]]),
        rule,
      );
      return { candidate, components: counts[candidate], errors };
    },
  };
}

/** The best count of a method that has nothing else to tune. */
export function tuneCount(
  estimator: Estimator,
  data: DataSet,
  context: FitContext,
  options: TunerOptions,
): number {
  const folds = drawFolds(data, { innerFolds: options.folds, seed: options.seed }, options.backend);
  const fromRows = { ...estimator, fitMoments: undefined };
  const work = tune({
    folds,
    path: innerLength(estimator, data, folds, context),
    predict: (task) => [refitFold(fromRows, task, data, context)],
  });
  return runPieces(work, options.progress ?? context.progress).position;
}
