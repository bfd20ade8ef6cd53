// Control limits; docs/diagnostics.md states the formulas. A training row is part of the sum of squares that it
// is compared with, which gives a beta distribution; a new row is independent of it, which gives F.
import { dot } from "@foldwise/linalg/toolkit";
import type { LatentSpace } from "../contracts/diagnostics.js";
import { betaOdds, betaQuantile } from "../statistics/beta.js";

/** The residual is a difference of sums of squares, so a smaller share of the total cannot be told from rounding. */
export const LEAST_RESIDUAL = 1e-13;

export interface LimitRequest {
  /** How many of the space's components. */
  readonly used: number;
  readonly confidence: number;
  readonly training: boolean;
  /** Allow for the spread of new rows' leverages in the Q limit. The limits of PLS were released without. */
  readonly leverageVaries: boolean;
}

export function freedomOf({ samples, centred }: Pick<LatentSpace, "samples" | "centred">): number {
  return samples - Number(centred);
}

/** The number of variables that take part. */
export function widthOf({ scale }: Pick<LatentSpace, "scale">): number {
  return scale.reduce((count, value) => count + Number(value > 0), 0);
}

/** tᵀt·‖loading‖²: the sum of squares that component `a` explains. */
export function explainedSquares({ scoreSquares, loadings }: LatentSpace, a: number): number {
  const { data, columns } = loadings;
  return scoreSquares[a] * dot(data, a * columns, data, a * columns, columns);
}

export function t2Limit(space: LatentSpace, { used, confidence, training }: LimitRequest): number | null {
  const [samples, freedom] = [space.samples, freedomOf(space)];
  if (used === 0 || used >= freedom) return null;
  return training
    ? (freedom ** 2 / samples) * betaQuantile(confidence, used / 2, (freedom - used) / 2)
    : (1 + (samples - freedom) / samples) *
        freedom *
        betaOdds(confidence, used / 2, (freedom - used + 1) / 2);
}

/** Takes Q for a multiple of χ²(h) with the mean and variance that the training residuals imply. */
export function qLimit(space: LatentSpace, request: LimitRequest): number | null {
  const { used, confidence, training, leverageVaries } = request;
  const { samples, weight, totalSquares } = space;
  const left = freedomOf(space) - used;
  if (left < 2) return null;
  let residual = totalSquares;
  for (let a = 0; a < used; a++) residual -= explainedSquares(space, a);
  const squares = Math.max(residual, LEAST_RESIDUAL * totalSquares) * (samples / weight);
  // Even pure noise has a concentration of 1/left in a sample, so that part is taken off.
  const excess = (left ** 2 / ((left - 1) * (left + 2))) * (space.concentration()[used] - 1 / left);
  const h = 1 / Math.min(1, Math.max(excess, 1 / Math.max(1, widthOf(space) - used)));
  const meanLeverage = (samples - left) / samples;
  if (training) return squares * (1 - meanLeverage) * betaQuantile(confidence, h / 2, ((left - 1) * h) / 2);
  // A new row's Q grows with 1 + its leverage, which has a variance of about 2A/n².
  const hNew = leverageVaries ? 1 / (1 / h + used / (samples * (1 + meanLeverage)) ** 2) : h;
  return squares * (1 + meanLeverage) * (h / hNew) * betaOdds(confidence, hNew / 2, (left * h) / 2);
}
