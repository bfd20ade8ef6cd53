// Case weights from Hampel's redescending function, with cut-offs at the 0.95, 0.975 and 0.999 quantiles.
import { chiSquaredQuantile, normalQuantile, quantileOfSorted } from "@foldwise/core/statistics";
import { createScratch } from "@foldwise/linalg/toolkit";

const PROBABILITIES = [0.95, 0.975, 0.999];
export const RESIDUAL_CUTOFFS = PROBABILITIES.map((probability) => normalQuantile(probability));
/** As in the paper, these apply to a ratio of distances that is not squared. */
const LEVERAGE_CUTOFFS = PROBABILITIES.map((probability) => chiSquaredQuantile(probability, 1));
/** Makes the median absolute deviation of normal values their standard deviation. */
const MAD_FACTOR = 1.4826;

const copies = createScratch();

export function hampel(x: number, cutoffs: readonly number[]): number {
  if (x <= cutoffs[0]) return 1;
  if (x <= cutoffs[1]) return cutoffs[0] / x;
  return x < cutoffs[2] ? ((cutoffs[0] / x) * (cutoffs[2] - x)) / (cutoffs[2] - cutoffs[1]) : 0;
}

/** It is good until the next one is asked for. */
export function sortedCopy(values: Float64Array): Float64Array {
  const { data } = copies(1, values.length);
  data.set(values);
  return data.sort();
}

/** Overwrites residuals with their weights. A spread below `rounding` is that of an exact fit, and counts as that much. */
export function toResidualWeights(residuals: Float64Array, rounding: number): void {
  const centre = quantileOfSorted(sortedCopy(residuals), 0.5);
  for (let i = 0; i < residuals.length; i++) residuals[i] = Math.abs(residuals[i] - centre);
  toWeights(residuals, Math.max(MAD_FACTOR * typicalSize(residuals), rounding), RESIDUAL_CUTOFFS);
}

/** Overwrites squared distances from the centre with their weights. */
export function toLeverageWeights(squares: Float64Array): void {
  for (let i = 0; i < squares.length; i++) squares[i] = Math.sqrt(squares[i]);
  toWeights(squares, typicalSize(squares), LEVERAGE_CUTOFFS);
}

function toWeights(sizes: Float64Array, scale: number, cutoffs: readonly number[]): void {
  for (let i = 0; i < sizes.length; i++) sizes[i] = scale > 0 ? hampel(sizes[i] / scale, cutoffs) : 1;
}

/** The median; if that is 0, the median of the sizes that are not; 0 if there are none. */
export function typicalSize(sizes: Float64Array): number {
  const sorted = sortedCopy(sizes);
  const median = quantileOfSorted(sorted, 0.5);
  const first = sorted.lastIndexOf(0) + 1;
  return median > 0 || first === sorted.length ? median : quantileOfSorted(sorted.subarray(first), 0.5);
}
