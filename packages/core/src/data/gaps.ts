import { type Matrix, rowOf } from "@foldwise/linalg";
import { absoluteSum } from "@foldwise/linalg/toolkit";

export function hasGaps({ data }: Matrix): boolean {
  return Number.isNaN(absoluteSum(data, 0, data.length));
}

/** Weighted column means over the values that are there. A column with none takes the mean of its nearest neighbour before it, or else after. */
export function observedMeans(y: Matrix, weights: Float64Array | null, rows: Iterable<number>): Float64Array {
  const [sums, totals] = [new Float64Array(y.columns), new Float64Array(y.columns)];
  for (const row of rows) {
    const weight = weights ? weights[row] : 1;
    const values = rowOf(y, row);
    for (let m = 0; m < values.length; m++) {
      if (Number.isNaN(values[m])) continue;
      sums[m] += weight * values[m];
      totals[m] += weight;
    }
  }
  const first = totals.findIndex((total) => total > 0);
  let last = first < 0 ? 0 : sums[first] / totals[first];
  return sums.map((sum, m) => {
    if (totals[m] > 0) last = sum / totals[m];
    return last;
  });
}
