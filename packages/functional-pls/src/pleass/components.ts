// The slope from the moments: in the Krylov space of the covariance (PLEASS), or on its eigenfunctions (PACE).
import type { Backend, Matrix } from "@foldwise/core";
import { quadratureWeights } from "@foldwise/functional";
import { multiply, rowRange } from "@foldwise/linalg";
import { absoluteSum, addScaled, dot } from "@foldwise/linalg/toolkit";
import { GRAM_PRECISION, ikpls } from "@foldwise/pls/toolkit";
import { type CurveMoments, covarianceRoot, timesColumns } from "./moments.js";

/** One component a row. With a components, response m has the slope Σ_{j ≤ a} yLoadingsⱼₘ·directionⱼ. */
export interface Components {
  /** A × G values; the weights are orthonormal. */
  readonly weights: Matrix;
  readonly directions: Matrix;
  /** A × M. */
  readonly yLoadings: Matrix;
}

/** Finds `count` components, or as many as the moments hold. */
export type ComponentFinder = (moments: CurveMoments, count: number, backend: Backend) => Components;

/** PLS on S = √a·V·√a and s = √a·(cross-covariance), for quadrature weights a. */
export const krylovComponents: ComponentFinder = (moments, count, backend) => {
  const roots = quadratureWeights(moments.grid).map(Math.sqrt);
  const size = roots.length;
  const half = timesColumns(covarianceRoot(moments), roots);
  const cross = timesColumns(moments.crossCovariance, roots);
  const xSquares = new Float64Array(size);
  for (let at = 0; at < half.data.length; at++) xSquares[at % size] += half.data[at] ** 2;
  // The responses' variances are not among the moments. ‖s‖² / trace(S) is a lower bound, and serves as their scale.
  const trace = absoluteSum(xSquares) || 1;
  const ySquares = moments.responseMeans.map(
    (_, m) => dot(cross.data, m * size, cross.data, m * size, size) / trace,
  );
  const applyGram = (rotation: Float64Array, out: Float64Array): number => {
    let squares = 0;
    for (let k = 0; k < half.rows; k++) {
      const score = dot(half.data, k * size, rotation, 0, size);
      addScaled(out, 0, score, half.data, k * size, size);
      squares += score * score;
    }
    return squares;
  };
  const problem = {
    cross,
    xSquares,
    ySquares,
    xLevels: new Float64Array(size),
    precision: GRAM_PRECISION,
    applyGram,
  };
  const { weights, rotations, yLoadings } = ikpls(problem, Math.min(count, half.rows), backend);
  const back = roots.map((root) => 1 / root);
  return { weights: timesColumns(weights, back), directions: timesColumns(rotations, back), yLoadings };
};

export const eigenComponents: ComponentFinder = (moments, count, backend) => {
  const { grid, eigenvalues, eigenfunctions, crossCovariance } = moments;
  const kept = rowRange(eigenfunctions, 0, Math.min(count, eigenvalues.length));
  const weighted = timesColumns(crossCovariance, quadratureWeights(grid));
  const yLoadings = multiply(kept, weighted, { transposeB: true, backend });
  for (let at = 0; at < yLoadings.data.length; at++)
    yLoadings.data[at] /= eigenvalues[Math.floor(at / yLoadings.columns)];
  return { weights: kept, directions: kept, yLoadings };
};

/** M × G. Counts beyond the components found repeat the last slope. */
export function slopesAt({ directions, yLoadings }: Components, count: number, backend: Backend): Matrix {
  const used = Math.min(count, directions.rows);
  return multiply(rowRange(yLoadings, 0, used), rowRange(directions, 0, used), { transposeA: true, backend });
}
