// A symmetric n × n matrix A with b bands on each side is held as an n × (b + 1) matrix whose entry (i, d) is
// A[i][i − d]. Entries with d > i are never read.
import type { Matrix } from "./matrix.js";

/**
 * Cholesky without square roots, A = L·D·Lᵀ, in place and in O(n·b²): column 0 becomes 1/D and the others the
 * bands of L. Returns false, leaving `band` useless, if A is not positive definite to working precision.
 */
export function factorBanded(band: Matrix): boolean {
  const { rows, columns, data } = band;
  for (let i = 0, at = 0; i < rows; i++, at += columns) {
    const reach = i < columns ? i : columns - 1;
    // Row i holds L·D until it is complete.
    for (let d = reach - 1; d > 0; d--) {
      const other = at - d * columns - d;
      let sum = data[at + d];
      for (let e = d + 1; e <= reach; e++) sum -= data[at + e] * data[other + e];
      data[at + d] = sum;
    }
    let pivot = data[at];
    for (let d = reach; d > 0; d--) {
      const entry = data[at + d] * data[at - d * columns];
      pivot -= entry * data[at + d];
      data[at + d] = entry;
    }
    if (!(pivot > Number.EPSILON * data[at])) return false;
    data[at] = 1 / pivot;
  }
  return true;
}

/** Overwrites `vector` with A⁻¹·vector, given what `factorBanded` made of A. */
export function solveBanded(factor: Matrix, vector: Float64Array): void {
  const { rows, columns, data } = factor;
  for (let i = 1; i < rows; i++) {
    let sum = vector[i];
    for (let d = i < columns ? i : columns - 1; d > 0; d--) sum -= data[i * columns + d] * vector[i - d];
    vector[i] = sum;
  }
  for (let i = rows - 1; i >= 0; i--) {
    let sum = vector[i] * data[i * columns];
    for (let d = Math.min(columns, rows - i) - 1; d > 0; d--)
      sum -= data[(i + d) * columns + d] * vector[i + d];
    vector[i] = sum;
  }
}
