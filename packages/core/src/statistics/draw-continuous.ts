// A draw beyond the range of doubles, as half of those with shape 0.001 are, is moved to the nearest end of it.
// So a gamma is never 0, an inverse gamma never infinite and a beta never 0 or 1, and their logarithms are finite.
import type { Random } from "../random.js";
import { refuse, requirePositive } from "./checks.js";
import { drawNormal } from "./draw-normal.js";

const LEAST = 2 ** -1022;
const MOST = 2 ** 1022;
const BELOW_ONE = 1 - 2 ** -53;

const inRange = (value: number): number => Math.max(LEAST, Math.min(value, MOST));

/** Mean 1. */
export function drawExponential(random: Random): number {
  return inRange(-Math.log(1 - random.uniform()));
}

/** Density ∝ x^(shape − 1)·exp(−x/scale). */
export function drawGamma(random: Random, shape: number, scale = 1): number {
  requirePositive("shape", shape);
  requirePositive("scale", scale);
  return inRange(
    shape < 1 ? Math.exp(logOfGamma(random, shape) + Math.log(scale)) : scale * gammaFromOne(random, shape),
  );
}

/** Density ∝ x^(−shape − 1)·exp(−scale/x). */
export function drawInverseGamma(random: Random, shape: number, scale: number): number {
  requirePositive("shape", shape);
  requirePositive("scale", scale);
  return inRange(
    shape < 1 ? Math.exp(Math.log(scale) - logOfGamma(random, shape)) : scale / gammaFromOne(random, shape),
  );
}

export function drawChiSquared(random: Random, freedom: number): number {
  requirePositive("freedom", freedom);
  return drawGamma(random, freedom / 2, 2);
}

export function drawBeta(random: Random, a: number, b: number): number {
  requirePositive("a", a);
  requirePositive("b", b);
  const oddsAgainst =
    a < 1 || b < 1
      ? Math.exp(logOfGamma(random, b) - logOfGamma(random, a))
      : gammaFromOne(random, b) / gammaFromOne(random, a);
  return Math.min(BELOW_ONE, inRange(1 / (1 + oddsAgainst)));
}

export function drawStudentT(random: Random, freedom: number): number {
  return drawNormal(random) / Math.sqrt(drawChiSquared(random, freedom) / freedom);
}

/**
 * Variance mean³/shape, by the two roots of Michael, Schucany and Haas (1976). The smaller is found as a reciprocal
 * of positive terms, so nothing cancels, and an infinite mean gives the limit shape/Z².
 */
export function drawInverseGaussian(random: Random, mean: number, shape: number): number {
  if (!(mean > 0)) refuse("mean", "positive", mean);
  requirePositive("shape", shape);
  const z = drawNormal(random);
  const half = (z * z) / (2 * shape);
  const smaller = 1 / (1 / mean + half + Math.sqrt(half) * Math.sqrt(half + 2 / mean));
  const ratio = smaller / mean;
  return inRange(random.uniform() * (1 + ratio) > 1 ? mean / ratio : smaller);
}

/** Marsaglia and Tsang (2000), for shape ≥ 1. */
function gammaFromOne(random: Random, shape: number): number {
  if (shape === 1) return drawExponential(random);
  const centre = shape - 1 / 3;
  const spread = 1 / Math.sqrt(9 * centre);
  for (;;) {
    const z = drawNormal(random);
    const root = 1 + spread * z;
    if (root <= 0) continue;
    const cube = root * root * root;
    const square = z * z;
    const u = random.uniform();
    if (u < 1 - 0.0331 * square * square || Math.log(u) < square / 2 + centre * (1 - cube + Math.log(cube)))
      return centre * cube;
  }
}

/** The logarithm of a gamma draw. Below shape 1 that is Gamma(shape + 1)·U^(1/shape), which may underflow. */
function logOfGamma(random: Random, shape: number): number {
  if (shape >= 1) return Math.log(gammaFromOne(random, shape));
  return Math.log(gammaFromOne(random, shape + 1)) - drawExponential(random) / shape;
}
