// The gamma distribution of scale 1, and chi-squared. A small tail is never found by subtracting from 1.
import { refuse, requireProbability } from "./checks.js";
import { logGamma, logGammaOfOnePlus, STIRLING_FROM, stirlingRemainder } from "./gamma.js";

/** Near the mean the series takes about 8·√shape terms. */
const MOST_SHAPE = 1e12;

/** The regularised incomplete gamma function P(shape, x). */
export function gammaLowerTail(shape: number, x: number): number {
  check(shape, x);
  if (x <= 0) return 0;
  return x < shape + 1 ? lowerBySeries(shape, x) : 1 - upperByFraction(shape, x);
}

/** Q(shape, x) = 1 − P(shape, x). */
export function gammaUpperTail(shape: number, x: number): number {
  check(shape, x);
  if (x <= 0) return 1;
  if (x >= shape + 1) return upperByFraction(shape, x);
  return shape < 0.25 ? upperForSmallShape(shape, x) : 1 - lowerBySeries(shape, x);
}

/** The chance that χ² exceeds x. */
export function chiSquaredTail(x: number, freedom: number): number {
  return gammaUpperTail(freedom / 2, x / 2);
}

/** The x that χ² stays below with this probability. */
export function chiSquaredQuantile(probability: number, freedom: number): number {
  requireProbability("probability", probability);
  return 2 * gammaQuantile(freedom / 2, probability, 1 - probability);
}

/**
 * The x with these two tails, of which the smaller is matched. Its logarithm is concave in ln x, which suits
 * Newton's method; bisection takes over where the tail underflows.
 */
export function gammaQuantile(shape: number, lower: number, upper: number): number {
  check(shape, 0);
  if (upper === 0) return Infinity;
  let [low, high] = [Number.MIN_VALUE, Number.MAX_VALUE];
  const isLower = lower < upper;
  if (isLower ? lower <= gammaLowerTail(shape, low) : upper >= gammaUpperTail(shape, low)) return 0;
  let x = shape;
  // Even bisection alone would leave only rounding after 64 steps.
  for (let round = 0; round < 128; round++) {
    const tail = isLower ? gammaLowerTail(shape, x) : gammaUpperTail(shape, x);
    const excess = Math.log(isLower ? tail / lower : upper / tail);
    if (excess < 0) low = x;
    else high = x;
    const step = (-excess * tail) / leadingFactor(shape, x);
    const next = x * Math.exp(step);
    if (Math.abs(step) < 1e-12) return next;
    x = next > low && next < high ? next : Math.sqrt(low) * Math.sqrt(high);
  }
  return x;
}

function check(shape: number, x: number): void {
  if (!(shape > 0 && shape <= MOST_SHAPE))
    refuse("the shape, or half the degrees of freedom,", "above 0 and at most 1e12", shape);
  if (Number.isNaN(x - 0)) refuse("x", "a number", x);
}

/** xᵃe⁻ˣ/Γ(a). For large a the big terms are cancelled on paper. */
function leadingFactor(a: number, x: number): number {
  if (a < STIRLING_FROM) return Math.exp(a * Math.log(x) - x - logGamma(a));
  const logRatio = x > a / 2 ? Math.log1p((x - a) / a) : Math.log(x / a);
  return Math.sqrt(a / (2 * Math.PI)) * Math.exp(a * logRatio - (x - a) - stirlingRemainder(a));
}

/** DLMF 8.7.1. */
function lowerBySeries(a: number, x: number): number {
  let sum = 1;
  for (let n = 1, term = 1; term > 1e-18 * sum; n++) {
    term *= x / (a + n);
    sum += term;
  }
  return Math.min(1, (leadingFactor(a, x) * sum) / a);
}

/** DLMF 8.7.3, with the leading 1 taken out through expm1. */
function upperForSmallShape(a: number, x: number): number {
  let sum = 0;
  for (let n = 1, term = 1; Math.abs(term) > 1e-18; n++) {
    term *= -x / n;
    sum += term / (a + n);
  }
  const exponent = a * Math.log(x) - logGammaOfOnePlus(a);
  return -Math.expm1(exponent) - Math.exp(exponent) * a * sum;
}

/** Legendre's continued fraction by Lentz's method, for x ≥ a + 1. */
function upperByFraction(a: number, x: number): number {
  const factor = x === Infinity ? 0 : leadingFactor(a, x);
  if (factor === 0) return 0;
  let fraction = x - a + 1;
  let numerators = fraction;
  let denominators = 0;
  for (let n = 1, change = 0; Math.abs(change - 1) > 3e-16; n++) {
    const above = n * (a - n);
    const beside = x - a + 2 * n + 1;
    numerators = beside + above / numerators;
    denominators = 1 / (beside + above * denominators);
    change = numerators * denominators;
    fraction *= change;
  }
  return factor / fraction;
}
