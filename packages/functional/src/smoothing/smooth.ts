import type { Curve } from "../curves/curve.js";

/** What every smoother says of its fit. */
export interface SmoothSummary {
  /** n: how many values counted, which leaves out gaps and zero weights. */
  readonly observations: number;
  /** The sum of each value's weight in its own fit. */
  readonly degreesOfFreedom: number;
  /** The mean squared residual over (1 − degreesOfFreedom/n)². Infinity for a fit that passes through every value. */
  readonly gcv: number;
}

export interface Smooth extends SmoothSummary {
  readonly curve: Curve;
  /** The curve at every point given, gaps included. */
  readonly fitted: Float64Array;
}

/** Fewer degrees of freedom left than this are rounding. */
const LEAST_LEFT = 1e-8;

export function summarise(squares: number, degreesOfFreedom: number, observations: number): SmoothSummary {
  const left = observations - degreesOfFreedom;
  const gcv =
    left > LEAST_LEFT ? (observations * Math.max(squares, 0)) / left ** 2 : Number.POSITIVE_INFINITY;
  return { observations, degreesOfFreedom, gcv };
}

/** Σ w·(value − fitted)² over the values of positive weight. */
export function residualSquares(values: Float64Array, fitted: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < values.length; j++)
    if (weights[j] > 0) sum += weights[j] * (values[j] - fitted[j]) ** 2;
  return sum;
}
