// A curve is mean + zᵀU for K hidden scores z. With B the columns of U at a subject's readings, one a row, and e the
// readings less the mean, e = Bz + noise. The likelihood sees a subject only through BᵀB, Bᵀe and eᵀe.
import { DataError, type Matrix } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { expandRows } from "../bases/design-products.js";
import { interpolationDesign } from "../grids/interpolation.js";
import type { Readings } from "../smoothing/pair-sums.js";

/** One row a subject. */
export interface SubjectSums {
  /** N × K²: BᵀB. */
  readonly products: Matrix;
  /** N × K: Bᵀe. */
  readonly projections: Matrix;
  /** Σeᵀe, and the number of readings, over all subjects. */
  readonly squares: number;
  readonly readings: number;
}

/** The law of each subject's scores, given the readings. */
export interface Scores {
  /** N × K. */
  readonly means: Matrix;
  /** N × K². */
  readonly covariances: Matrix;
}

/** `root` is U, K × G, on the grid. */
export function subjectSums(centred: readonly Readings[], grid: Float64Array, root: Matrix): SubjectSums {
  const size = root.rows;
  const [products, projections] = [zeros(centred.length, size * size), zeros(centred.length, size)];
  let [squares, readings] = [0, 0];
  for (const [i, { points, values }] of centred.entries()) {
    const [e, count] = [Float64Array.from(values), values.length];
    if (count === 0) continue;
    const { data } = expandRows(interpolationDesign(grid, Float64Array.from(points)), root);
    for (let k = 0; k < size; k++) {
      projections.data[i * size + k] = dot(data, k * count, e, 0, count);
      for (let l = 0; l < size; l++)
        products.data[(i * size + k) * size + l] = dot(data, k * count, data, l * count, count);
    }
    squares += dot(e, 0, e, 0, count);
    readings += count;
  }
  return { products, projections, squares, readings };
}

/**
 * Inverts a positive definite matrix where it lies, by sweeping its lower triangle, and returns its log determinant.
 * It runs for every subject in every round, on matrices too small to repay a factor of their own. `column` is scratch.
 */
export function invertInPlace(data: Float64Array, column: Float64Array): number {
  const size = column.length;
  let logDeterminant = 0;
  for (let k = 0; k < size; k++) {
    const pivot = data[k * size + k];
    if (!(pivot > 0)) throw new DataError("the noise is lost beside the covariance of the readings.");
    logDeterminant += Math.log(pivot);
    for (let j = 0; j < size; j++) column[j] = data[j < k ? k * size + j : j * size + k];
    const inverse = 1 / pivot;
    for (let i = 0; i < size; i++) {
      const factor = column[i] * inverse;
      for (let j = 0, at = i * size; j <= i; j++, at++) data[at] -= factor * column[j];
    }
    for (let j = 0; j < size; j++) data[j < k ? k * size + j : j * size + k] = column[j] * inverse;
    data[k * size + k] = -inverse;
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      data[i * size + j] *= -1;
      data[j * size + i] = data[i * size + j];
    }
  }
  return logDeterminant;
}
