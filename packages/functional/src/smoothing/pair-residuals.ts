import type { Matrix } from "@foldwise/core";
import { dot } from "@foldwise/linalg/toolkit";
import { interpolationDesign } from "../grids/interpolation.js";
import { type Features, type PooledReadings, pairSums } from "./pair-sums.js";
import { type SmoothSummary, summarise } from "./smooth.js";

/**
 * Judges surfaces on a grid against the products u of all pairs, in O(G²) each. A bilinear û is linear in the grid's
 * heights, so Σ(u − û)² = Σu² − 2Σuû + Σû² needs only sums over the pairs that are taken once.
 */
export function pairJudge(
  pooled: PooledReadings,
  grid: Float64Array,
): (heights: Matrix, leverages: Matrix) => SmoothSummary {
  const size = grid.length;
  const { first, values: shares } = interpolationDesign(grid, pooled.points);
  const ones = pooled.values.map(() => 1);
  const hats: Features = (d, out) => out.set(shares.subarray(2 * d, 2 * d + 2), first[d]);
  // Entry p is the product of hats ⌊p/2⌋ and ⌈p/2⌉; it stands for both orders where they differ.
  const hatProducts: Features = (d, out) => {
    const [below, above] = [shares[2 * d], shares[2 * d + 1]];
    out.set([below * below, below * above, above * above], 2 * first[d]);
  };
  const [counts] = pairSums(pooled, ones, size, [hats], hats);
  const [products] = pairSums(pooled, pooled.values, size, [hats], hats);
  const [overlaps] = pairSums(pooled, ones, 2 * size - 1, [hatProducts], hatProducts);

  return ({ data }, leverages) => {
    let squares = pooled.squares - 2 * dot(products.data, 0, data, 0, data.length);
    for (let p = 0; p < overlaps.rows; p++) {
      const [top, bottom] = [(p >> 1) * size, ((p + 1) >> 1) * size];
      for (let q = 0; q < overlaps.rows; q++) {
        const left = q >> 1;
        const right = (q + 1) >> 1;
        const crossed = data[top + left] * data[bottom + right] + data[top + right] * data[bottom + left];
        squares += (overlaps.data[p * overlaps.rows + q] * crossed * (1 + (p & 1)) * (1 + (q & 1))) / 2;
      }
    }
    return summarise(squares, dot(counts.data, 0, leverages.data, 0, data.length), pooled.pairs);
  };
}
