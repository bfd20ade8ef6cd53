import type { Moments } from "@foldwise/core";
import { type Backend, rowRange } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import { fromMoments, ikpls } from "@foldwise/pls/toolkit";

export type Components = Pick<
  ReturnType<typeof ikpls>,
  "weights" | "rotations" | "yLoadings" | "reached" | "doubtful"
>;

/** One PLS model in feature space. It predicts level + (features − centre)·coefficients. */
export interface Solution extends Components {
  readonly coefficients: Float64Array;
  readonly centre: Float64Array;
  readonly level: number;
}

/** Runs PLS once, and gives the model of any count up to `most`. Counts that the data do not support repeat the last. */
export function solvePath(
  moments: Moments,
  most: number,
  sparsity: number,
  backend: Backend,
): (components: number) => Solution {
  const size = moments.xtx.rows;
  const reshape = sparsity > 0 ? (weight: Float64Array): void => softThreshold(weight, sparsity) : undefined;
  const path = ikpls(fromMoments(moments), Math.min(most, size), backend, { reshape });
  return (components) => {
    const reached = Math.min(components, path.reached);
    const coefficients = new Float64Array(size);
    for (let a = 0; a < reached; a++)
      addScaled(coefficients, 0, path.yLoadings.data[a], path.rotations.data, a * size, size);
    return {
      weights: rowRange(path.weights, 0, reached),
      rotations: rowRange(path.rotations, 0, reached),
      yLoadings: rowRange(path.yLoadings, 0, reached),
      reached,
      doubtful: path.doubtful <= reached ? path.doubtful : 0,
      coefficients,
      centre: moments.x.mean,
      level: moments.y.mean[0],
    };
  };
}

/** Gurer et al. (2024), section 2.3: each entry shrinks by this share of the largest. The length is then 1 again. */
function softThreshold(weight: Float64Array, sparsity: number): void {
  let level = 0;
  for (let k = 0; k < weight.length; k++) level = Math.max(level, sparsity * Math.abs(weight[k]));
  for (let k = 0; k < weight.length; k++)
    weight[k] = Math.abs(weight[k]) > level ? weight[k] - Math.sign(weight[k]) * level : 0;
  const length = Math.sqrt(dot(weight, 0, weight, 0, weight.length));
  for (let k = 0; k < weight.length; k++) weight[k] /= length;
}

export function predictRow({ coefficients, centre, level }: Solution, features: Float64Array): number {
  let sum = level;
  for (let k = 0; k < centre.length; k++) sum += (features[k] - centre[k]) * coefficients[k];
  return sum;
}
