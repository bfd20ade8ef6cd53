// One group's exact minimum, in coordinates where its curvature is diagonal.
import { groupNorm } from "./proximal.js";

/** Keeps the group that defines the largest penalty out at that penalty, whatever the rounding. */
export const ROUNDING = 1 + 1e-12;
const MOST_STEPS = 100;

/**
 * Overwrites v with the minimiser of ½Σdᵢbᵢ² − ⟨v, b⟩ + lasso·‖b‖, and says whether it is other than 0.
 * Its norm t solves f(t) = Σ vᵢ²/(dᵢt + lasso)² = 1. f^−½ is concave and nearly straight, so Newton's steps on it
 * rise to the root from any start, after the first at most.
 */
export function blockMinimum(
  v: Float64Array,
  d: Float64Array,
  length: number,
  lasso: number,
  guess: number,
): boolean {
  if (groupNorm(v, 0, length) <= lasso * ROUNDING) return false;
  let t = guess;
  for (let step = 0; step < MOST_STEPS; step++) {
    let f = 0;
    let slope = 0;
    for (let i = 0; i < length; i++) {
      const inverse = 1 / (d[i] * t + lasso);
      const term = v[i] * inverse * (v[i] * inverse);
      f += term;
      slope += term * d[i] * inverse;
    }
    if (!(slope > 0)) return false;
    const change = ((Math.sqrt(f) - 1) * f) / slope;
    t = Math.max(0, t + change);
    // The error left is about the square of this share.
    if (Math.abs(change) <= 1e-8 * t) break;
  }
  for (let i = 0; i < length; i++) v[i] *= t / (d[i] * t + lasso);
  return t > 0;
}
