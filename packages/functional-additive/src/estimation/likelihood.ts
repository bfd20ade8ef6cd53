import type { Density } from "../families/family.js";

/** One entry for each observed point. */
export interface Observations {
  readonly y: Float64Array;
  readonly trials: Float64Array;
  readonly offset: Float64Array;
  /** Each multiplies its point's log-likelihood. Their mean is 1. */
  readonly weights: Float64Array;
}

/** For each point: u = ∂ℓ/∂η, w = −∂²ℓ/∂η² and ∂w/∂η. */
export interface PointDerivatives {
  readonly score: Float64Array;
  readonly weight: Float64Array;
  readonly weightSlope: Float64Array;
}

export function emptyDerivatives(points: number): PointDerivatives {
  const [score, weight, weightSlope] = [0, 1, 2].map(() => new Float64Array(points));
  return { score, weight, weightSlope };
}

/** The part of the log-likelihood that depends on η. Overwrites `out`. */
export function evaluatePoints(
  density: Density,
  { y, trials, weights }: Observations,
  link: Float64Array,
  { score, weight, weightSlope }: PointDerivatives,
): number {
  const point = new Float64Array(4);
  let sum = 0;
  for (let m = 0; m < y.length; m++) {
    density.at(y[m], link[m], trials[m], point);
    sum += weights[m] * point[0];
    score[m] = weights[m] * point[1];
    weight[m] = weights[m] * point[2];
    weightSlope[m] = weights[m] * point[3];
  }
  return sum;
}

/** The rest of the log-likelihood. */
export function constantPart(density: Density, { y, trials, weights }: Observations): number {
  let sum = 0;
  for (let m = 0; m < y.length; m++) sum += weights[m] * density.constant(y[m], trials[m]);
  return sum;
}

/** Points whose likelihood has levelled off, since their η is on its way to infinity. For links that have no unit. */
export function countCertain({ trials, weights }: Observations, { score, weight }: PointDerivatives): number {
  return weights.filter(
    (prior, m) => trials[m] > 0 && Math.abs(score[m]) + Math.abs(weight[m]) < 1e-12 * prior,
  ).length;
}

export function total(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}
