import { type Matrix, zeros } from "./matrix.js";
import { addScaled, dot } from "./vector.js";

/** The lower triangular L with A = L·Lᵀ, from A's lower triangle; null if A is not positive definite to working precision. */
export function cholesky({ rows: size, data }: Matrix): Matrix | null {
  const factor = zeros(size, size);
  const lower = factor.data;
  for (let i = 0; i < size; i++) {
    const row = i * size;
    for (let j = 0; j < i; j++)
      lower[row + j] = (data[row + j] - dot(lower, row, lower, j * size, j)) / lower[j * size + j];
    const pivot = data[row + i] - dot(lower, row, lower, row, i);
    if (!(pivot > size * Number.EPSILON * data[row + i])) return null;
    lower[row + i] = Math.sqrt(pivot);
  }
  return factor;
}

/** Overwrites `vector` with L⁻¹·vector. */
export function solveLower({ rows: size, data }: Matrix, vector: Float64Array): void {
  for (let i = 0; i < size; i++)
    vector[i] = (vector[i] - dot(data, i * size, vector, 0, i)) / data[i * size + i];
}

/** Overwrites `vector` with L⁻ᵀ·vector. After `solveLower`, that gives A⁻¹·vector. */
export function solveLowerTransposed({ rows: size, data }: Matrix, vector: Float64Array): void {
  for (let i = size - 1; i >= 0; i--) {
    vector[i] /= data[i * size + i];
    addScaled(vector, 0, -vector[i], data, i * size, i);
  }
}
