// From what one fold answers for one choice, to that choice's scores over all folds.
import { DataError, type Matrix } from "@foldwise/core";
import { samplesOf } from "@foldwise/core/toolkit";
import { range } from "@foldwise/linalg/toolkit";
import { heldOutRows } from "../folds.js";
import { summarise } from "../metrics.js";
import { once } from "../routes/plan.js";
import { addTally, emptyTally, score, type Tally } from "../tally.js";
import type { DrawnFolds } from "./inner-folds.js";

export interface Loss<Part> {
  /** Plain data, which no longer needs the answer's memory. */
  ofFold(fold: number, answer: Matrix): Part;
  /** From all folds' parts, in their order. */
  pool(parts: readonly Part[]): number[];
}

/** RMSECV over deviation, averaged over the responses. The scores start with that of the mean. */
export function squaredError({ data, partition }: DrawnFolds, length: number): Loss<Tally> {
  const plain = { ...data, classes: null, responseParts: null };
  const scoring = { data: plain, folds: partition, kept: null };
  const samples = once(() => samplesOf(data));
  return {
    ofFold(fold, predictions) {
      const tally = emptyTally(length, plain);
      score(tally, scoring, fold, heldOutRows(partition, fold), predictions);
      return tally;
    },
    pool(parts) {
      const total = emptyTally(length, plain);
      for (const part of parts) addTally(total, part);
      return summarise(total, plain, 1, samples()).metrics.relativeError;
    },
  };
}

/** The weighted mean of losses that the method gives for each row, without the share `trim` that is largest. */
export function meanLoss({ data, partition }: DrawnFolds, length: number, trim: number): Loss<Float64Array> {
  const weights = Float64Array.from(partition.rows, (row) => data.weights?.[row] ?? 1);
  return {
    ofFold(fold, losses) {
      const rows = heldOutRows(partition, fold).length;
      if (losses?.rows !== rows || losses.columns !== length)
        throw new DataError(
          `The method gave ${losses?.rows} × ${losses?.columns} losses where ${rows} × ${length} are expected.`,
        );
      if (losses.data.some(Number.isNaN)) throw new DataError("The method gave a loss that is not a number.");
      return losses.data.slice();
    },
    pool: (parts) =>
      Array.from({ length }, (_, position) => {
        const losses = new Float64Array(weights.length);
        let row = 0;
        for (const part of parts)
          for (let at = position; at < part.length; at += length) losses[row++] = part[at];
        const hasModel = losses.every((loss, i) => loss < Number.POSITIVE_INFINITY || weights[i] === 0);
        return hasModel ? trimmedMean(losses, weights, trim) : Number.POSITIVE_INFINITY;
      }),
  };
}

/** The weighted mean of the smallest losses that hold 1 − trim of the weight. The one at the cut counts in part. */
function trimmedMean(losses: Float64Array, weights: Float64Array, trim: number): number {
  const order = range(0, losses.length);
  if (trim > 0) order.sort((i, j) => losses[i] - losses[j]);
  const kept = (1 - trim) * weights.reduce((sum, weight) => sum + weight);
  let [sum, left] = [0, kept];
  for (const i of order) {
    const share = Math.min(left, weights[i]);
    if (share > 0) sum += share * losses[i];
    left -= share;
  }
  return sum / kept;
}
