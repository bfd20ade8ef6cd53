import { groupNorm } from "./proximal.js";

/**
 * How far one group is from optimal under lasso·‖b‖ + ½·ridge·‖b‖². `pull` is minus the gradient of the smooth loss.
 * A kept group needs pull = (ridge + lasso/‖b‖)·b, and a dropped one ‖pull‖ ≤ lasso.
 */
export function groupViolation(
  pull: Float64Array,
  values: Float64Array,
  length: number,
  lasso: number,
  ridge: number,
): number {
  const norm = groupNorm(values, 0, length);
  if (norm === 0) return Math.max(0, groupNorm(pull, 0, length) - lasso);
  const factor = ridge + lasso / norm;
  let squares = 0;
  for (let i = 0; i < length; i++) squares += (pull[i] - factor * values[i]) ** 2;
  return Math.sqrt(squares);
}
