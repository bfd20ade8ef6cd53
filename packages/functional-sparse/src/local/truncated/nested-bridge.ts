// Minimises bᵀAb − 2sᵀb + λ·Σⱼ cⱼ‖b from j on‖₁^γ over the M knot intervals j, as a sequence of weighted lassos.
// Each replaces the concave penalty by its tangent, so the objective never rises; the result is a local minimum.
import type { Matrix } from "@foldwise/core";
import type { TruncatedLinearSettings } from "./settings.js";
import { WeightedLasso } from "./weighted-lasso.js";

/** Cubic B-splines on M intervals number M + 3. */
const DEGREE = 3;

/** cⱼ = (length of the tail)^(1 − γ) / ‖the pilot's tail‖₂^γ. */
function groupWeights(pilot: Float64Array, exponent: number): Float64Array {
  const weights = new Float64Array(pilot.length - DEGREE);
  for (let k = pilot.length - 1, squares = 0; k >= 0; k--) {
    squares += pilot[k] ** 2;
    if (k < weights.length) weights[k] = (pilot.length - k) ** (1 - exponent) / squares ** (exponent / 2);
  }
  return weights;
}

/** gₖ = λγ·Σ_{j ≤ k} cⱼ‖b from j on‖₁^(γ − 1). It is infinite in a tail that has reached zero, which so stays there. */
function tangent(
  b: Float64Array,
  groups: Float64Array,
  exponent: number,
  penalty: number,
  out: Float64Array,
): Float64Array {
  if (penalty === 0) return out.fill(0);
  for (let k = b.length - 1, tail = 0; k >= 0; k--) {
    tail += Math.abs(b[k]);
    out[k] = k < groups.length ? penalty * exponent * groups[k] * tail ** (exponent - 1) : 0;
  }
  for (let k = 1; k < b.length; k++) out[k] += out[k - 1];
  return out;
}

/** A solution for each of the falling `shares` of the least λ at which the first lasso is all zero. */
export function* bridgePath(
  quadratic: Matrix,
  linear: Float64Array,
  pilot: Float64Array,
  shares: readonly number[],
  {
    exponent,
    tolerance,
    maxIterations,
  }: Pick<TruncatedLinearSettings, "exponent" | "tolerance" | "maxIterations">,
): Generator<{ values: Float64Array; converged: boolean }, void, undefined> {
  const groups = groupWeights(pilot, exponent);
  const weights = tangent(pilot, groups, exponent, 1, new Float64Array(pilot.length));
  const largest = linear.reduce((most, value, k) => Math.max(most, (2 * Math.abs(value)) / weights[k]), 0);
  // Every λ starts again from the pilot, so only its first lasso can take up where the last λ's first one ended.
  const [first, lasso] = [new WeightedLasso(quadratic, linear), new WeightedLasso(quadratic, linear)];
  const before = new Float64Array(pilot.length);
  for (const share of shares) {
    const penalty = share * largest;
    let solved = first.solve(tangent(pilot, groups, exponent, penalty, weights));
    lasso.copyFrom(first);
    const b = lasso.coefficients;
    let settled = exponent === 1 || penalty === 0;
    for (let round = 1; round < maxIterations && !settled; round++) {
      before.set(b);
      solved = lasso.solve(tangent(before, groups, exponent, penalty, weights));
      let [change, size] = [0, 0];
      for (let k = 0; k < b.length; k++) {
        change = Math.max(change, Math.abs(b[k] - before[k]));
        size = Math.max(size, Math.abs(b[k]));
      }
      settled = change <= tolerance * size;
    }
    yield { values: b.slice(), converged: solved && settled };
  }
}
