// The beta distribution. Quantiles of F and t follow from its odds, so it is the only one needed.
import { requirePositive, requireProbability } from "./checks.js";
import { stirlingRemainder } from "./gamma.js";

/**
 * x/(1 − x) at the quantile x of Beta(a, b). The odds keep their digits at both ends, and
 * F(m, n) = (n/m)·odds of Beta(m/2, n/2).
 */
export function betaOdds(probability: number, a: number, b: number): number {
  requireProbability("probability", probability);
  requirePositive("a", a);
  requirePositive("b", b);
  let [low, high] = [-700, 700];
  // Bisection on the log odds cannot fail, and 64 halvings leave only rounding.
  for (let step = 0; step < 64; step++) {
    const middle = (low + high) / 2;
    if (isBelowQuantile(Math.exp(middle), probability, a, b)) low = middle;
    else high = middle;
  }
  return Math.exp((low + high) / 2);
}

export function betaQuantile(probability: number, a: number, b: number): number {
  const odds = betaOdds(probability, a, b);
  return odds / (1 + odds);
}

/** The t for which ±t holds `confidence` of Student's distribution: t² is F(1, freedom). */
export function twoSidedT(confidence: number, freedom: number): number {
  return Math.sqrt(freedom * betaOdds(confidence, 0.5, freedom / 2));
}

function isBelowQuantile(odds: number, probability: number, a: number, b: number): boolean {
  return odds < (a + 1) / (b + 1)
    ? lowerTail(odds, a, b) < probability
    : lowerTail(1 / odds, b, a) > 1 - probability;
}

/** Iₓ(a, b) by its continued fraction, which converges quickly for odds below (a + 1)/(b + 1). */
function lowerTail(odds: number, a: number, b: number): number {
  const x = odds / (1 + odds);
  // Lentz's method carries the ratios of successive numerators and of successive denominators.
  let [numerators, denominators, fraction] = [1, 0, 1];
  for (let j = 1, change = 0; Math.abs(change - 1) > 1e-15 || j % 2 === 1; j++) {
    const m = Math.floor(j / 2);
    const term = (x * (j % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + j - 1) * (a + j));
    numerators = 1 + term / numerators || 1e-300;
    denominators = 1 / (1 + term * denominators || 1e-300);
    change = numerators * denominators;
    fraction *= change;
  }
  return Math.exp(-a * Math.log1p(1 / odds) - b * Math.log1p(odds) - logBeta(a, b)) / (a * fraction);
}

/** Stirling's series, arranged so that nothing large cancels when one argument is huge. */
function logBeta(a: number, b: number): number {
  if (a < 15) return logBeta(a + 1, b) + Math.log1p(b / a);
  if (b < 15) return logBeta(b, a);
  const leading =
    0.5 * Math.log(2 * Math.PI * (1 / a + 1 / b)) - a * Math.log1p(b / a) - b * Math.log1p(a / b);
  return leading + stirlingRemainder(a) + stirlingRemainder(b) - stirlingRemainder(a + b);
}
