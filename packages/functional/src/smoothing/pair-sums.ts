// Sums over all ordered pairs of two readings of one subject, at a cost that is linear in the readings.
import { DataError, type Matrix } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { defaultBackend, rowOf, zeros } from "@foldwise/linalg";
import { addScaled, createScratch, range } from "@foldwise/linalg/toolkit";
import { finiteList } from "../checks.js";

/** One subject's values and where they were read, in any order. */
export interface Readings {
  readonly points: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** All readings, sorted by point: those from `starts[d]` to `starts[d + 1] − 1` are at `points[d]`. */
export interface PooledReadings {
  readonly subjects: number;
  readonly points: Float64Array;
  readonly starts: Int32Array;
  readonly owners: Int32Array;
  readonly values: Float64Array;
  readonly pairs: number;
  /** Σ (valueₗ·valueₘ)² over the pairs. */
  readonly squares: number;
}

/** Writes a vector that depends on `points[index]` alone to `out`, which holds zeros. */
export type Features = (index: number, out: Float64Array) => void;

/** Points handled in one product. */
const CHUNK = 256;
const [totalScratch, partnerScratch, featureScratch] = [createScratch(), createScratch(), createScratch()];

export function poolReadings(subjects: readonly Readings[]): PooledReadings {
  const [at, values, owners]: number[][] = [[], [], []];
  let [pairs, squares] = [0, 0];
  for (const [i, subject] of subjects.entries()) {
    withPlace(`subject ${i + 1}`, () => {
      const points = finiteList(subject.points, "points");
      let earlier = 0;
      for (const [l, value] of finiteList(subject.values, "values", points.length).entries()) {
        at.push(points[l]);
        values.push(value);
        owners.push(i);
        pairs += 2 * l;
        squares += 2 * earlier * value * value;
        earlier += value * value;
      }
    });
  }
  if (pairs === 0) throw new DataError("a covariance needs subjects with 2 or more readings; received none.");
  const order = range(0, at.length).sort((a, b) => at[a] - at[b]);
  const starts = range(0, at.length + 1).filter((r) => at[order[r]] !== at[order[r - 1]]);
  return {
    subjects: subjects.length,
    points: Float64Array.from(starts.subarray(0, -1), (r) => at[order[r]]),
    starts,
    owners: order.map((r) => owners[r]),
    values: Float64Array.from(order, (r) => values[r]),
    pairs,
    squares,
  };
}

/**
 * For each of `lefts`, the size × size matrix Σ eₗ·eₘ·left(Tₗ)·right(Tₘ)ᵀ over the pairs l ≠ m, where e is `factors`.
 * A reading's partners add up to its subject's total less its own term, so no pair is ever visited.
 */
export function pairSums(
  pooled: PooledReadings,
  factors: Float64Array,
  size: number,
  lefts: readonly Features[],
  right: Features,
): Matrix[] {
  const { points, starts, owners } = pooled;
  const totals = totalScratch(pooled.subjects, size).data.fill(0);
  const own = new Float64Array(size);
  for (let d = 0; d < points.length; d++) {
    right(d, own.fill(0));
    for (let r = starts[d]; r < starts[d + 1]; r++)
      addScaled(totals, owners[r] * size, factors[r], own, 0, size);
  }
  const sums = lefts.map(() => zeros(size, size));
  for (let first = 0; first < points.length; first += CHUNK) {
    const count = Math.min(CHUNK, points.length - first);
    const partners = partnerScratch(count, size);
    partners.data.fill(0);
    for (let d = first; d < first + count; d++) {
      right(d, own.fill(0));
      const row = rowOf(partners, d - first);
      for (let r = starts[d]; r < starts[d + 1]; r++) {
        const factor = factors[r];
        for (let k = 0, at = owners[r] * size; k < size; k++)
          row[k] += factor * (totals[at + k] - factor * own[k]);
      }
    }
    const features = featureScratch(count, size);
    for (const [which, left] of lefts.entries()) {
      features.data.fill(0);
      for (let d = 0; d < count; d++) left(first + d, rowOf(features, d));
      defaultBackend().gemm(features, partners, sums[which], { transposeA: true, accumulate: true });
    }
  }
  return sums;
}
