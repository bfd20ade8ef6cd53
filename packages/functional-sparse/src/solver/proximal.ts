// Proximal steps: the minimisers of ½‖b − v‖² + penalty(b).
import { dot } from "@foldwise/linalg/toolkit";

export function groupNorm(values: Float64Array, start = 0, length = values.length - start): number {
  return Math.sqrt(dot(values, start, values, start, length));
}

/**
 * For threshold·‖b‖ + ½·ridge·‖b‖², in place on one run of values: (1 − threshold/‖v‖)₊·v / (1 + ridge).
 * Returns the norm of the result, which is exactly 0 for a dropped group.
 */
export function shrinkGroup(
  values: Float64Array,
  start: number,
  length: number,
  threshold: number,
  ridge = 0,
): number {
  const norm = groupNorm(values, start, length);
  const factor = norm > threshold ? (1 - threshold / norm) / (1 + ridge) : 0;
  for (let i = start; i < start + length; i++) values[i] = factor === 0 ? 0 : factor * values[i];
  return factor * norm;
}
