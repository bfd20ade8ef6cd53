// Small dense operations. A basis has one vector a row.
import { type Backend, gram, type Matrix, rowOf, zeros } from "@foldwise/linalg";
import {
  cholesky,
  copyOf,
  invertFactored,
  logDeterminant,
  orthonormalizeRow,
  scaleVector,
  symmetricEigen,
} from "@foldwise/linalg/toolkit";

export function largestSize(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > most) most = Math.abs(values[i]);
  return most;
}

export function distance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.sqrt(sum);
}

/** A·B, or A·Bᵀ, without the checks of `multiply`. */
export function times(a: Matrix, b: Matrix, backend: Backend, { transposeB = false } = {}): Matrix {
  const product = zeros(a.rows, transposeB ? b.rows : b.columns);
  backend.gemm(a, b, product, { transposeB });
  return product;
}

export function gatherColumns(
  { rows, columns, data }: Matrix,
  listed: Int32Array,
  out = zeros(rows, listed.length),
): Matrix {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < listed.length; j++) out.data[i * listed.length + j] = data[i * columns + listed[j]];
  }
  return out;
}

/** The reverse of `gatherColumns`, with zeros in the columns not listed. */
export function spreadColumns({ rows, data }: Matrix, listed: Int32Array, columns: number): Matrix {
  const out = zeros(rows, columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < listed.length; j++) out.data[i * columns + listed[j]] = data[i * listed.length + j];
  }
  return out;
}

/** Gram–Schmidt on a copy: the first rows span what they spanned. */
export function orthonormalised(basis: Matrix): Matrix {
  const copy = copyOf(basis);
  for (let i = 0; i < copy.rows; i++) orthonormalizeRow(copy, i);
  return copy;
}

/** Null if the matrix is not positive definite. */
export function invertPositive(matrix: Matrix): { inverse: Matrix; logDeterminant: number } | null {
  const factor = cholesky(matrix);
  return factor && { inverse: invertFactored(factor), logDeterminant: logDeterminant(factor) };
}

/** (ZZᵀ)^−½·Z, the nearest matrix with orthonormal rows; null if the rows are dependent. Zero columns stay zero. */
export function polarFactor(z: Matrix, backend: Backend): Matrix | null {
  const { values, vectors } = symmetricEigen(gram(z, { ofRows: true, backend }));
  const share = values[z.rows - 1] / values[0];
  if (!(share > 64 * Number.EPSILON)) return null;
  for (let i = 0; i < z.rows; i++) scaleVector(rowOf(vectors, i), values[i] ** -0.25);
  const factor = times(gram(vectors, { backend }), z, backend);
  // ZZᵀ squares the condition number; a second pass restores the orthogonality that this cost.
  return share < 1e-3 ? polarFactor(factor, backend) : factor;
}
