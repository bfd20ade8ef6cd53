// BIC = RSS + ln n·σ̂²·d with σ̂² = RSS/(n − d), where d = 1 + tr(∂ŷ/∂y) is PLS's own degrees of freedom.
import type { Moments } from "@foldwise/core";
import { degreesOfFreedom, momentsSpectrum } from "@foldwise/pls-kernel/toolkit";

/** Entry a − 1 is for a components. */
export interface BicPath {
  /** Infinity where the degrees of freedom are not between 0 and n. */
  readonly scores: Float64Array;
  readonly degrees: Float64Array;
}

/** An exact fit leaves only rounding, which must not rank the models. */
const LEAST_RESIDUAL = 1e-12;

export function bicPath(moments: Moments, count: number): BicPath {
  const n = moments.samples;
  const spectrum = momentsSpectrum(moments);
  const freedom = degreesOfFreedom(spectrum, count);
  const degrees = freedom.degrees.map((trace) => trace + 1);
  const scores = degrees.map((d, a) => {
    if (!(d > 0 && d < n * (1 - 1e-9))) return Number.POSITIVE_INFINITY;
    const squares = Math.max(freedom.residualSquares[a], LEAST_RESIDUAL * spectrum.total);
    return squares * (1 + (Math.log(n) * d) / (n - d));
  });
  return { scores, degrees };
}

/** The scores of a basis, which has no model of more components than functions. */
export function basisScores(moments: Moments, count: number): Float64Array {
  return bicPath(moments, count).scores.fill(Number.POSITIVE_INFINITY, moments.xtx.rows);
}
