// Scalar responses from random splines on [0, 1], and the errors of a fitted slope.
import { bsplineBasis, type Curve, quadratureWeights } from "@foldwise/functional";
import { multiply } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { type CurveSampler, randomSplines, unitGrid } from "../../simulation/curves.js";

export type Slope = (t: number) => number;

export interface SplineCurves {
  readonly axis: Float64Array;
  readonly draw: CurveSampler;
  /** The w for which x·w is ∫x·β, from β on the axis. */
  loadings(slope: Float64Array): Float64Array;
  /** Of ∫x·β over all curves. */
  variance(slope: Float64Array): number;
}

/** Sums of `size` clamped cubic B-splines with standard normal weights. */
export function splineCurves(points: number, size: number): SplineCurves {
  const axis = unitGrid(points);
  const options = { domain: [0, 1], size, ends: "repeated" } as const;
  const [weights, values] = [quadratureWeights(axis), bsplineBasis(options).evaluate(axis)];
  const loadings = (slope: Float64Array): Float64Array => slope.map((value, j) => value * weights[j]);
  return {
    axis,
    draw: randomSplines(axis, options),
    loadings,
    variance(slope) {
      const { data } = multiply([loadings(slope)], values);
      return dot(data, 0, data, 0, size);
    },
  };
}

const MIDPOINTS = new Float64Array(600).map((_, i) => (i + 0.5) / 600);

/** The mean of (fitted − true)² over the points that `where` accepts. A dropped curve's slope is zero. */
export function squaredError(
  fitted: Curve | undefined,
  truth: Slope,
  where: (t: number) => boolean = () => true,
): number {
  const points = MIDPOINTS.filter(where);
  const values = fitted?.evaluate(points);
  return points.reduce((sum, t, i) => sum + ((values?.[i] ?? 0) - truth(t)) ** 2, 0) / points.length;
}
