import type { Backend } from "./backend.js";
import { type Block, part, subtractSquare, whole } from "./blocks.js";
import { defaultBackend } from "./default-backend.js";
import { identity, type Matrix, zeros } from "./matrix.js";
import {
  forwardRows,
  solveLower,
  solveLowerRows,
  solveLowerTransposed,
  solveLowerTransposedRows,
} from "./triangular.js";
import { dot } from "./vector.js";

/** Up to this order plain loops beat copying blocks to a backend. */
const PLAIN_ORDER = 96;
/** The inverse skips the zeros of a triangle in stripes this wide. */
const STRIPE = 128;

/** The lower triangular L with A = L·Lᵀ, from A's lower triangle; null if A is not positive definite to working precision. */
export function cholesky(matrix: Matrix, backend: Backend = defaultBackend()): Matrix | null {
  const { rows: size, data } = matrix;
  const factor = zeros(size, size);
  for (let i = 0; i < size; i++) {
    for (let at = i * size, last = at + i; at <= last; at++) factor.data[at] = data[at];
  }
  return factorBlock(whole(factor), matrix, backend) ? factor : null;
}

/** In place, on a diagonal block. Pivots are judged against the diagonal of `original`. */
function factorBlock(block: Block, original: Matrix, backend: Backend): boolean {
  const { data, start, stride, rows: size } = block;
  if (size > PLAIN_ORDER) {
    const half = size >> 1;
    const [head, below, tail] = [
      part(block, 0, 0, half, half),
      part(block, half, 0, size, half),
      part(block, half, half),
    ];
    if (!factorBlock(head, original, backend)) return false;
    forwardRows(head, below, backend);
    subtractSquare(tail, below, backend);
    return factorBlock(tail, original, backend);
  }
  for (let i = 0, row = start; i < size; i++, row += stride) {
    for (let j = 0, other = start; j < i; j++, other += stride)
      data[row + j] = (data[row + j] - dot(data, row, data, other, j)) / data[other + j];
    const pivot = data[row + i] - dot(data, row, data, row, i);
    if (!(pivot > original.rows * Number.EPSILON * original.data[row + i])) return false;
    data[row + i] = Math.sqrt(pivot);
  }
  return true;
}

/** Overwrites `vector` with A⁻¹·vector, given A's Cholesky factor. */
export function solveFactored(factor: Matrix, vector: Float64Array): void {
  solveLower(factor, vector);
  solveLowerTransposed(factor, vector);
}

/** Overwrites each row r with A⁻¹·r, given A's Cholesky factor. */
export function solveFactoredRows(factor: Matrix, rows: Matrix, backend: Backend = defaultBackend()): void {
  solveLowerRows(factor, rows, backend);
  solveLowerTransposedRows(factor, rows, backend);
}

/** A⁻¹ = L⁻ᵀ·L⁻¹, exactly symmetric, given A's Cholesky factor. */
export function invertFactored(factor: Matrix, backend: Backend = defaultBackend()): Matrix {
  const size = factor.rows;
  const upper = whole(identity(size));
  for (let i = 0; i < size; i += STRIPE)
    forwardRows(part(whole(factor), i, i), part(upper, i, i, STRIPE), backend);
  const inverse = zeros(size, size);
  const { data } = inverse;
  const blocked = size > PLAIN_ORDER;
  for (let j = 0; blocked && j < size; j += STRIPE) {
    const end = j + STRIPE;
    subtractSquare(part(whole(inverse), 0, 0, end, end), part(upper, 0, j, end, STRIPE), backend);
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = blocked
        ? -data[i * size + j]
        : dot(upper.data, i * size + i, upper.data, j * size + i, size - i);
      data[i * size + j] = entry;
      data[j * size + i] = entry;
    }
  }
  return inverse;
}

/** ln det A, given A's Cholesky factor. */
export function logDeterminant({ rows: size, data }: Matrix): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += 2 * Math.log(data[i * (size + 1)]);
  return sum;
}
