// ln Γ and its first three derivatives, for x > 0: recurrence up to 15, and Stirling's series from there.
import { requirePositive } from "./checks.js";

export const STIRLING_FROM = 15;
const HALF_LOG_TWO_PI = 0.9189385332046728;

/** ln Γ(x). */
export function logGamma(x: number): number {
  requirePositive("x", x);
  let z = x;
  let product = 1;
  for (; z < STIRLING_FROM; z++) product *= z;
  return (z - 0.5) * Math.log(z) - z + HALF_LOG_TWO_PI + stirlingRemainder(z) - Math.log(product);
}

/** ψ(x), the derivative of ln Γ. */
export function digamma(x: number): number {
  requirePositive("x", x);
  let z = x;
  let sum = 0;
  for (; z < STIRLING_FROM; z++) sum += 1 / z;
  const s = 1 / (z * z);
  return Math.log(z) - 0.5 / z - s * (1 / 12 - s * (1 / 120 - s * (1 / 252 - s * (1 / 240 - s / 132)))) - sum;
}

/** ψ′(x). */
export function trigamma(x: number): number {
  requirePositive("x", x);
  let z = x;
  let sum = 0;
  for (; z < STIRLING_FROM; z++) sum += 1 / (z * z);
  const s = 1 / (z * z);
  const series = 1 / 6 - s * (1 / 30 - s * (1 / 42 - s * (1 / 30 - s * (5 / 66 - (s * 691) / 2730))));
  return sum + (1 + 0.5 / z + s * series) / z;
}

/** ψ″(x). */
export function tetragamma(x: number): number {
  requirePositive("x", x);
  let z = x;
  let sum = 0;
  for (; z < STIRLING_FROM; z++) sum += 2 / (z * z * z);
  const s = 1 / (z * z);
  const series = 1 / 2 - s * (1 / 6 - s * (1 / 6 - s * (3 / 10 - s * (5 / 6 - (s * 691) / 210))));
  return -sum - s * (1 + 1 / z + s * series);
}

/** ln Γ(1 + a), written as a difference from ln Γ(15) so that it keeps its digits for small a. */
export function logGammaOfOnePlus(a: number): number {
  const z = STIRLING_FROM;
  let sum = stirlingRemainder(z + a) - stirlingRemainder(z);
  for (let k = z - 1; k >= 1; k--) sum -= Math.log1p(a / k);
  return sum + (z - 0.5 + a) * Math.log1p(a / z) + a * (Math.log(z) - 1);
}

/** ln Γ(z) − (z − ½)·ln z + z − ½·ln 2π, for z ≥ 15. */
export function stirlingRemainder(z: number): number {
  const s = 1 / (z * z);
  return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / z;
}
