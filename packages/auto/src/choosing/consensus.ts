// What the good models agree on, as a yardstick for each row that no single model sets.
import { median } from "@foldwise/core/statistics";
import type { Pool } from "./pool.js";

const GOOD_SHARE = 0.05;
const [FEWEST, MOST] = [5, 41];
/** The deviation of normal errors over the median of their sizes. */
const MEDIAN_TO_DEVIATION = 1.4826;
/** While blending, an error beyond this many deviations counts as if it were that large. */
const CLIP = 2;

export interface Consensus {
  /** For each row: the median error of the good models, and their deviation about it. */
  readonly errors: Float64Array;
  readonly spreads: Float64Array;
  /** The deviation of those errors, from their median size. */
  readonly scale: number;
}

export function robustDeviation(errors: Float64Array): number {
  return MEDIAN_TO_DEVIATION * median(errors.map(Math.abs));
}

/** For one response. */
export function consensusOf({ entries, data: { weights } }: Pool): Consensus {
  const count = Math.min(MOST, Math.max(FEWEST, Math.floor(GOOD_SHARE * entries.length)));
  const good = [...entries].sort((a, b) => a.size - b.size).slice(0, count);
  const [errors, spreads] = [0, 1].map(() => new Float64Array(good[0].errors.length));
  const own = new Float64Array(good.length);
  for (let row = 0; row < errors.length; row++) {
    for (let i = 0; i < own.length; i++) own[i] = good[i].errors[row];
    errors[row] = median(own);
    spreads[row] = Math.sqrt(own.reduce((sum, error) => sum + (error - errors[row]) ** 2, 0) / own.length);
  }
  return { errors, spreads, scale: robustDeviation(errors.filter((_, row) => !weights || weights[row] > 0)) };
}

/** What each row's errors are multiplied by before they are squared: the root of its weight, lowered if it is far out. */
export function lossFactors(pool: Pool): Float64Array {
  const { y, weights, classes } = pool.data;
  const factors = new Float64Array(y.rows).map((_, row) => Math.sqrt(weights?.[row] ?? 1));
  if (classes) return factors;
  const { errors, scale } = consensusOf(pool);
  return scale > 0
    ? factors.map((factor, row) => factor * Math.min(1, (CLIP * scale) / Math.abs(errors[row])))
    : factors;
}
