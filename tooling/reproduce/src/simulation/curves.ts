// Random curves on a grid. Each is a sum of fixed functions with independent standard normal weights.
import { type Matrix, type Random, SettingError } from "@foldwise/core";
import { fillNormal } from "@foldwise/core/statistics";
import { type BSplineOptions, bsplineBasis } from "@foldwise/functional";
import { multiply, toMatrix, transpose, zeros } from "@foldwise/linalg";
import { symmetricEigen } from "@foldwise/linalg/toolkit";

/** `count` independent curves, one a row. */
export type CurveSampler = (random: Random, count: number) => Matrix;

export type Covariance = (s: number, t: number) => number;

export interface MaternOptions {
  /** ν. */
  readonly smoothness: 1.5 | 2.5 | 3.5;
  readonly range: number;
  /** Default 1. */
  readonly variance?: number;
}

const MATERN_POLYNOMIALS: Record<MaternOptions["smoothness"], (r: number) => number> = {
  1.5: (r) => 1 + r,
  2.5: (r) => 1 + r + r ** 2 / 3,
  3.5: (r) => 1 + r + (2 * r ** 2) / 5 + r ** 3 / 15,
};

/** variance·polynomial(r)·exp(−r), with r = √(2ν)·|s − t|/range. */
export function matern({ smoothness, range, variance = 1 }: MaternOptions): Covariance {
  if (!(range > 0 && variance >= 0))
    throw new SettingError(
      `range must be positive and variance not negative; received ${range} and ${variance}.`,
    );
  return (s, t) => {
    const r = (Math.sqrt(2 * smoothness) * Math.abs(s - t)) / range;
    return variance * MATERN_POLYNOMIALS[smoothness](r) * Math.exp(-r);
  };
}

/** Mean zero. It works from eigenvectors, since a smooth covariance is too near singular for Cholesky's method. */
export function gaussianProcess(points: ArrayLike<number>, covariance: Covariance): CurveSampler {
  const rows = Array.from(points, (s) => Array.from(points, (t) => covariance(s, t)));
  const { values, vectors } = symmetricEigen(toMatrix(rows));
  const least = values[values.length - 1];
  if (!(least >= -1e-10 * values[0]))
    throw new SettingError(`the covariance must have no negative eigenvalue; it has ${least}.`);
  const data = vectors.data.map(
    (value, i) => value * Math.sqrt(Math.max(0, values[Math.floor(i / points.length)])),
  );
  return weightedSums({ ...vectors, data });
}

/** Σ aⱼBⱼ over the B-splines that `options` describes, with standard normal aⱼ. */
export function randomSplines(points: ArrayLike<number>, options: BSplineOptions): CurveSampler {
  return weightedSums(transpose(bsplineBasis(options).evaluate(points)));
}

/** `count` evenly spaced points from 0 to 1, both included. */
export function unitGrid(count: number): Float64Array {
  return new Float64Array(count).map((_, i) => i / Math.max(1, count - 1));
}

export function normalMatrix(random: Random, rows: number, columns: number): Matrix {
  const matrix = zeros(rows, columns);
  fillNormal(random, matrix.data);
  return matrix;
}

function weightedSums(functions: Matrix): CurveSampler {
  return (random, count) => multiply(normalMatrix(random, count, functions.rows), functions);
}
