// From what one fold answers for one choice, to that choice's scores over all folds.
import { DataError, type Matrix } from "@foldwise/core";
import { samplesOf } from "@foldwise/core/toolkit";
import { dot } from "@foldwise/linalg/toolkit";
import { heldOutRows } from "../folds.js";
import { summarise } from "../metrics.js";
import { once } from "../routes/plan.js";
import { addTally, emptyTally, score, type Tally } from "../tally.js";
import type { DrawnFolds } from "./inner-folds.js";
import { trimmedMean } from "./trimmed-mean.js";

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
  const total = weights.reduce((sum, weight) => sum + weight);
  const [column, reordered] = [weights.slice(), weights.slice()];
  return {
    ofFold(fold, losses) {
      const rows = heldOutRows(partition, fold).length;
      if (losses?.rows !== rows || losses.columns !== length)
        throw new DataError(
          `The method gave ${losses?.rows} × ${losses?.columns} losses where ${rows} × ${length} are expected.`,
        );
      if (losses.data.includes(Number.NaN))
        throw new DataError("The method gave a loss that is not a number.");
      return losses.data.slice();
    },
    pool: (parts) =>
      Array.from({ length }, (_, position) => {
        if (!gather(parts, position, length, weights, column)) return Number.POSITIVE_INFINITY;
        if (trim === 0) return dot(column, 0, weights, 0, column.length) / total;
        reordered.set(weights);
        return trimmedMean(column, reordered, (1 - trim) * total);
      }),
  };
}

/** Copies all rows' losses at one position to `column`. False if a row that counts has no model. */
function gather(
  parts: readonly Float64Array[],
  position: number,
  length: number,
  weights: Float64Array,
  column: Float64Array,
): boolean {
  let row = 0;
  for (const part of parts) {
    for (let at = position; at < part.length; at += length) {
      column[row] = weights[row] > 0 ? part[at] : 0;
      if (column[row++] === Number.POSITIVE_INFINITY) return false;
    }
  }
  return true;
}
