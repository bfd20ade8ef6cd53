// Solving with a lower triangular L. Many right-hand sides stand one a row.
import type { Backend } from "./backend.js";
import { type Block, part, subtractProduct, whole } from "./blocks.js";
import { defaultBackend } from "./default-backend.js";
import type { Matrix } from "./matrix.js";
import { addScaled, dot } from "./vector.js";

/** Up to this order, or this many right-hand sides, plain loops beat copying blocks to a backend. */
const PLAIN_ORDER = 32;
const PLAIN_ROWS = 4;

/** Overwrites `vector` with L⁻¹·vector. */
export function solveLower(factor: Matrix, vector: Float64Array): void {
  forward(whole(factor), vector, 0);
}

/** Overwrites `vector` with L⁻ᵀ·vector. */
export function solveLowerTransposed(factor: Matrix, vector: Float64Array): void {
  backward(whole(factor), vector, 0);
}

/** Overwrites each row r with L⁻¹·r. */
export function solveLowerRows(factor: Matrix, rows: Matrix, backend: Backend = defaultBackend()): void {
  forwardRows(whole(factor), whole(rows), backend);
}

/** Overwrites each row r with L⁻ᵀ·r. */
export function solveLowerTransposedRows(
  factor: Matrix,
  rows: Matrix,
  backend: Backend = defaultBackend(),
): void {
  backwardRows(whole(factor), whole(rows), backend);
}

function forward({ data, start, stride, rows }: Block, x: Float64Array, at: number): void {
  for (let i = 0, row = start; i < rows; i++, row += stride)
    x[at + i] = (x[at + i] - dot(data, row, x, at, i)) / data[row + i];
}

function backward({ data, start, stride, rows }: Block, x: Float64Array, at: number): void {
  for (let i = rows - 1, row = start + i * stride; i >= 0; i--, row -= stride) {
    x[at + i] /= data[row + i];
    addScaled(x, at, -x[at + i], data, row, i);
  }
}

/** Halving L leaves all but thin diagonal blocks to products. */
export function forwardRows(lower: Block, x: Block, backend: Backend): void {
  if (lower.rows <= PLAIN_ORDER || x.rows <= PLAIN_ROWS) {
    for (let r = 0; r < x.rows; r++) forward(lower, x.data, x.start + r * x.stride);
    return;
  }
  const half = lower.rows >> 1;
  const [head, tail] = [part(x, 0, 0, x.rows, half), part(x, 0, half)];
  forwardRows(part(lower, 0, 0, half, half), head, backend);
  subtractProduct(tail, head, part(lower, half, 0, lower.rows, half), backend, { transposeB: true });
  forwardRows(part(lower, half, half), tail, backend);
}

function backwardRows(lower: Block, x: Block, backend: Backend): void {
  if (lower.rows <= PLAIN_ORDER || x.rows <= PLAIN_ROWS) {
    for (let r = 0; r < x.rows; r++) backward(lower, x.data, x.start + r * x.stride);
    return;
  }
  const half = lower.rows >> 1;
  const [head, tail] = [part(x, 0, 0, x.rows, half), part(x, 0, half)];
  backwardRows(part(lower, half, half), tail, backend);
  subtractProduct(head, tail, part(lower, half, 0, lower.rows, half), backend);
  backwardRows(part(lower, 0, 0, half, half), head, backend);
}
