import { evenlySpaced, minimiseFromGrid } from "@foldwise/linalg/toolkit";
import type { JointDiagonal } from "./demmler-reinsch.js";
import { summarise } from "./smooth.js";

const TRIALS = 100;
/** How far ln λ goes above the λ that halves the smoothest penalised function. */
const ABOVE = 14;
/** Closer to interpolation, GCV is a ratio of two vanishing numbers. */
const LEAST_LEFT = 0.5;

export function degreesOfFreedom({ seen, roughness }: JointDiagonal, lambda: number): number {
  return seen.reduce((sum, value, k) => sum + value / (value + lambda * roughness[k]), 0);
}

/**
 * The λ of least GCV from `least` up, at O(size) a trial. `coordinates` are A·BᵀWy, which is the fit at λ = balance, and `squares`
 * is that fit's residual sum. Other sums follow from it, not from ‖y‖², so an offset in y cancels nothing.
 */
export function choosePenalty(
  joint: JointDiagonal,
  coordinates: Float64Array,
  { squares, observations, least }: Record<"squares" | "observations" | "least", number>,
): number {
  const { seen, roughness, balance } = joint;
  function gcv(logLambda: number): number {
    const lambda = Math.exp(logLambda);
    const freedom = degreesOfFreedom(joint, lambda);
    if (observations - freedom < LEAST_LEFT) return Number.POSITIVE_INFINITY;
    let sum = squares;
    for (let k = 0; k < seen.length; k++) {
      const pull = roughness[k] * coordinates[k];
      const move = ((balance - lambda) * pull) / (seen[k] + lambda * roughness[k]);
      sum += move * (seen[k] * move - 2 * balance * pull);
    }
    return summarise(sum, freedom, observations).gcv;
  }
  const smoothest = roughness.find((value) => value > 0) ?? 1 / balance;
  const grid = evenlySpaced(ABOVE - Math.log(smoothest), Math.log(least), TRIALS);
  return Math.exp(minimiseFromGrid(gcv, grid, { tolerance: 1e-6 }).at);
}
