// Random designs for the studies of Uzochukwu (2020).
import type { Matrix, Random } from "@foldwise/core";
import { multiply, toMatrix, transpose, zeros } from "@foldwise/linalg";
import { cholesky, orthonormalizeRow } from "@foldwise/linalg/toolkit";
import { computeMoments } from "@foldwise/moments";

function normalMatrix(random: Random, rows: number, columns: number): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns).map(() => random.normal()) };
}

/** Orthonormal rows, uniformly distributed. */
export function randomRotation(random: Random, size: number): Matrix {
  const rotation = normalMatrix(random, size, size);
  for (let row = 0; row < size; row++) orthonormalizeRow(rotation, row);
  return rotation;
}

/** ρ^|i − j|. */
export function autoregressive(size: number, rho: number): Matrix {
  return toMatrix(
    Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => rho ** Math.abs(i - j))),
  );
}

export interface Design {
  readonly rows: number;
  /** The eigenvectors of X's covariance, one a row, and its eigenvalues. */
  readonly axes: Matrix;
  readonly variances: ArrayLike<number>;
  readonly coefficients: Matrix;
  /** The errors have the covariance δ^|k − l|. */
  readonly delta: number;
}

/** Y = XB + E, with X and Y then autoscaled. */
export function drawData(
  random: Random,
  { rows, axes, variances, coefficients, delta }: Design,
): { x: Matrix; y: Matrix } {
  const scores = normalMatrix(random, rows, axes.rows);
  for (let i = 0; i < scores.data.length; i++) scores.data[i] *= Math.sqrt(variances[i % axes.rows]);
  const x = multiply(scores, axes);
  const root = transpose(cholesky(autoregressive(coefficients.columns, delta)) ?? zeros(0, 0));
  const y = multiply(normalMatrix(random, rows, coefficients.columns), root);
  for (const [i, value] of multiply(x, coefficients).data.entries()) y.data[i] += value;
  const data = { x, y };
  const moments = computeMoments(data);
  for (const block of ["x", "y"] as const) {
    const [{ columns, data: values }, { mean, deviation }] = [data[block], moments[block]];
    for (let i = 0; i < values.length; i++)
      values[i] = (values[i] - mean[i % columns]) / deviation[i % columns];
  }
  return data;
}
