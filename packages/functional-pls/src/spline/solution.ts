import type { Moments } from "@foldwise/core";
import { type Backend, rowRange } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { fromMoments } from "@foldwise/pls/toolkit";
import { type Components, sparseNipals } from "./sparse-nipals.js";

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
  const path = sparseNipals(fromMoments(moments), Math.min(most, size), sparsity, backend);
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

export function predictRow({ coefficients, centre, level }: Solution, features: Float64Array): number {
  let sum = level;
  for (let k = 0; k < centre.length; k++) sum += (features[k] - centre[k]) * coefficients[k];
  return sum;
}
