// The standard normal distribution, from the fact that Z²/2 is gamma with shape ½.
import { requireProbability } from "./checks.js";
import { gammaQuantile, gammaUpperTail } from "./incomplete-gamma.js";

/** Φ(x). For a small upper tail take Φ(−x). */
export function normalCdf(x: number): number {
  const tail = gammaUpperTail(0.5, (x * x) / 2) / 2;
  return x < 0 ? tail : 1 - tail;
}

/** Φ⁻¹(probability), infinite at 0 and 1. */
export function normalQuantile(probability: number): number {
  requireProbability("probability", probability);
  const outside = 2 * Math.min(probability, 1 - probability);
  const distance = Math.sqrt(2 * gammaQuantile(0.5, 1 - outside, outside));
  return probability < 0.5 ? -distance : distance;
}
