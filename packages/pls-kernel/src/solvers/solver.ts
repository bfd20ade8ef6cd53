import type { FoldOutcome, Moments, Warning } from "@foldwise/core";
import { type Backend, type Matrix, rowOf, zeros } from "@foldwise/linalg";
import type { DualFold, DualProblem } from "../dual/batch.js";
import type { Expansion } from "../dual/run.js";

export interface Solution extends Expansion {
  readonly warnings: readonly Warning[];
}

/** PLS or ridge on a kernel that is already computed. Every path has `components` models. */
export interface Solver {
  /** Each fold's predictions of its held-out rows. */
  predictFolds(problem: DualProblem, folds: readonly DualFold[]): Iterable<NonNullable<FoldOutcome>>;
  /** The direct form from the moments of the kernel's columns; null where those are not accurate enough. */
  fromMoments(moments: Moments, components: number, backend: Backend): Expansion | null;
}

/** From rows of the kernel, N × s, to one column for each row of the expansion. */
export function applyExpansion(
  { coefficients, intercepts }: Expansion,
  kernelRows: Matrix,
  backend: Backend,
  out = zeros(kernelRows.rows, coefficients.rows),
): Matrix {
  backend.gemm(kernelRows, coefficients, out, { transposeB: true });
  for (let start = 0; start < out.data.length; start += intercepts.length) {
    for (let r = 0; r < intercepts.length; r++) out.data[start + r] += intercepts[r];
  }
  return out;
}

export function subMatrix(matrix: Matrix, rows: ArrayLike<number>, columns: ArrayLike<number>): Matrix {
  const block = zeros(rows.length, columns.length);
  for (let i = 0; i < block.rows; i++) {
    const from = rows[i] * matrix.columns;
    for (let j = 0; j < block.columns; j++)
      block.data[i * block.columns + j] = matrix.data[from + columns[j]];
  }
  return block;
}

/** Subtracts from the first `count` entries their mean, in place. */
export function removeMean(values: Float64Array, count = values.length): void {
  let sum = 0;
  for (let j = 0; j < count; j++) sum += values[j];
  for (let j = 0, mean = sum / count; j < count; j++) values[j] -= mean;
}

export function removeRowMeans(matrix: Matrix): Matrix {
  for (let i = 0; i < matrix.rows; i++) removeMean(rowOf(matrix, i));
  return matrix;
}
