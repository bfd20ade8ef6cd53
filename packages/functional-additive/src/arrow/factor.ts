// Cholesky's method with the random coefficients eliminated first. Only their Schur complement, p × p, is dense.
import { type Backend, type Matrix, zeros } from "@foldwise/linalg";
import { addScaled, cholesky, dot, logDeterminant, solveFactored } from "@foldwise/linalg/toolkit";
import type { Arrow } from "./matrix.js";

export interface Factor {
  /** Its `sparse` and `border` hold the random coefficients' rows of U, where H = UᵀU. */
  readonly rows: Arrow;
  /** The lower Cholesky factor of the Schur complement. */
  readonly schur: Matrix;
  readonly logDeterminant: number;
}

/** Overwrites `matrix`. Null if it is not positive definite. */
export function factorArrow(matrix: Arrow, backend: Backend): Factor | null {
  const { dense, border, sparse } = matrix;
  const { diagonal, end, columns } = matrix.pattern;
  const p = dense.rows;
  let logPivots = 0;
  for (let i = 0; i < border.rows; i++) {
    const pivot = sparse[diagonal[i]];
    if (!(pivot > 0)) return null;
    logPivots += Math.log(pivot);
    const scale = 1 / Math.sqrt(pivot);
    for (let at = diagonal[i]; at < end[i]; at++) sparse[at] *= scale;
    for (let k = i * p; k < (i + 1) * p; k++) border.data[k] *= scale;
    for (let a = diagonal[i] + 1; a < end[i]; a++) {
      // The rest of row i lies within the pattern of each row that it updates.
      for (let b = a, at = diagonal[columns[a]]; b < end[i]; b++) {
        while (columns[at] !== columns[b]) at++;
        sparse[at] -= sparse[a] * sparse[b];
      }
      addScaled(border.data, columns[a] * p, -sparse[a], border.data, i * p, p);
    }
  }
  if (border.rows > 0) {
    const taken = zeros(p, p);
    backend.syrk(border, taken);
    for (let i = 0; i < p; i++) {
      for (let j = 0; j <= i; j++) dense.data[i * p + j] -= taken.data[j * p + i];
    }
  }
  const schur = cholesky(dense, backend);
  return schur && { rows: matrix, schur, logDeterminant: logPivots + logDeterminant(schur) };
}

/** H⁻¹·vector, as a new vector. */
export function solveArrow({ rows, schur }: Factor, vector: Float64Array): Float64Array {
  const { border, sparse } = rows;
  const { diagonal, end, columns } = rows.pattern;
  const p = schur.rows;
  const x = vector.slice();
  for (let i = 0; i < border.rows; i++) {
    x[p + i] /= sparse[diagonal[i]];
    for (let at = diagonal[i] + 1; at < end[i]; at++) x[p + columns[at]] -= sparse[at] * x[p + i];
    addScaled(x, 0, -x[p + i], border.data, i * p, p);
  }
  solveFactored(schur, x.subarray(0, p));
  for (let i = border.rows - 1; i >= 0; i--) {
    let sum = x[p + i] - dot(border.data, i * p, x, 0, p);
    for (let at = diagonal[i] + 1; at < end[i]; at++) sum -= sparse[at] * x[p + columns[at]];
    x[p + i] = sum / sparse[diagonal[i]];
  }
  return x;
}
