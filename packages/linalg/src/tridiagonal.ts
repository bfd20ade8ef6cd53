// Householder reduction of a symmetric matrix, and what the tridiagonal form makes cheap.
import { DataError } from "./errors.js";
import { type Matrix, zeros } from "./matrix.js";
import { addScaled, dot, range } from "./vector.js";
import { roomForSweeps, type SweepRoom } from "./wasm/workspace.js";

/** A = unit·BᵀTB, where B = H₁H₂…Hₙ₋₁ is orthogonal and T is tridiagonal. */
export interface Tridiagonal {
  /** The size of A's largest entry, or 1 if it is zero. */
  readonly unit: number;
  readonly diagonal: Float64Array;
  /** beside[i] joins i and i + 1; the last is 0. */
  readonly beside: Float64Array;
  /** The first i entries of row i are the v of Hᵢ = I − vvᵀ. */
  readonly reflectors: Matrix;
}

/** 4n³/3 operations on the lower triangle. The reflectors go to `room`, n × n, if that is given. */
export function tridiagonalise({ rows: size, data: source }: Matrix, room?: Matrix): Tridiagonal {
  const largest = largestEntry(source);
  if (!Number.isFinite(largest)) throw new DataError("A matrix that is not finite has no eigenvalues.");
  const unit = largest || 1;
  const area = size * size;
  const { sweeps, heap, start } = roomForSweeps(area + 4 * size);
  const data = heap.subarray(start, start + area + 4 * size);
  for (let i = 0; i < size; i++) {
    for (let at = i * size, last = at + i; at <= last; at++) data[at] = source[at] / unit;
    data.fill(0, i * size + i + 1, (i + 1) * size);
  }
  const [diagonal, beside] = [new Float64Array(size), new Float64Array(size)];
  // The v and q of the update A − vqᵀ − qvᵀ that is still owed, the next v, and A times that.
  const [v, q, next, product] = [0, 1, 2, 3].map((k) => area + k * size);
  data.fill(0, area);
  for (let i = size - 1; i >= 0; i--) {
    const row = i * size;
    addScaled(data, row, -data[v + i], data, q, i + 1);
    addScaled(data, row, -data[q + i], data, v, i + 1);
    diagonal[i] = data[row + i];
    if (i === 0) break;
    beside[i - 1] = toReflector(data.subarray(row, row + i));
    data.copyWithin(next, row, row + i).fill(0, product, product + i);
    sweeps.updateAndMultiply(start, size, i, start + v);
    data.copyWithin(v, next, next + i).copyWithin(q, product, product + i);
    addScaled(data, q, -0.5 * dot(data, v, data, q, i), data, v, i);
  }
  const reflectors = room ?? zeros(size, size);
  reflectors.data.set(data.subarray(0, area));
  return { unit, diagonal, beside, reflectors };
}

/** NaN if there is one. */
function largestEntry(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size <= most) continue;
    if (Number.isNaN(size)) return size;
    most = size;
  }
  return most;
}

/** Turns a vector into the v that reflects it onto its last axis, and returns where it lands there. */
function toReflector(v: Float64Array): number {
  const last = v.length - 1;
  const norm = Math.sqrt(dot(v, 0, v, 0, v.length)) * (v[last] < 0 ? -1 : 1);
  if (Math.abs(norm) < 1e-140) {
    v.fill(0);
    return 0;
  }
  v[last] += norm;
  const factor = 1 / Math.sqrt(norm * v[last]);
  for (let k = 0; k <= last; k++) v[k] *= factor;
  return -norm;
}

/** A matrix in the sweeps' memory, and so good only until the next product or sweep. */
export interface Staged extends SweepRoom {
  readonly matrix: Matrix;
}

export function stage(rows: number, columns: number): Staged {
  const room = roomForSweeps((rows + 1) * columns);
  return {
    ...room,
    matrix: { rows, columns, data: room.heap.subarray(room.start, room.start + rows * columns) },
  };
}

/** Applies Hᵢ to the first `count` rows. */
function reflect(
  { columns, data }: Matrix,
  i: number,
  { sweeps, heap, start, matrix }: Staged,
  count: number,
): void {
  const vector = start + matrix.data.length;
  heap.set(data.subarray(i * columns, i * columns + i), vector);
  sweeps.reflect(start, columns, count, vector, i);
}

function reflectAll(reflectors: Matrix, order: Int32Array, vectors: Matrix): void {
  const staged = stage(vectors.rows, vectors.columns);
  staged.matrix.data.set(vectors.data);
  for (const i of order) reflect(reflectors, i, staged, vectors.rows);
  vectors.data.set(staged.matrix.data);
}

/** Overwrites each row x of `vectors` with Bx. */
export function intoTridiagonalBasis({ reflectors }: Tridiagonal, vectors: Matrix): void {
  reflectAll(reflectors, range(0, reflectors.rows).reverse(), vectors);
}

/** Overwrites each row z of `vectors` with Bᵀz. */
export function outOfTridiagonalBasis({ reflectors }: Tridiagonal, vectors: Matrix): void {
  reflectAll(reflectors, range(0, reflectors.rows), vectors);
}

/** B, from the identity: each reflector touches only the block that the earlier ones have filled. */
export function stageBasis({ reflectors }: Tridiagonal): Staged {
  const size = reflectors.rows;
  const staged = stage(size, size);
  staged.matrix.data.fill(0);
  for (let i = 0; i < size; i++) {
    reflect(reflectors, i, staged, i);
    staged.matrix.data[i * size + i] = 1;
  }
  return staged;
}

/** B, one direction a row. It takes the place of the reflectors, which are lost. */
export function toTridiagonalBasis(reduced: Tridiagonal): Matrix {
  reduced.reflectors.data.set(stageBasis(reduced).matrix.data);
  return reduced.reflectors;
}

/**
 * A function that overwrites z with (T + shift·I)⁻¹z, by elimination with row exchanges. The shift is in T's units.
 * A pivot below rounding is raised to that level, so that a shift on an eigenvalue gives its eigenvector.
 */
export function shiftedSolver({ diagonal, beside }: Tridiagonal): (shift: number, z: Float64Array) => void {
  const size = diagonal.length;
  const [inverses, first, second] = [0, 1, 2].map(() => new Float64Array(size));
  const invert = (pivot: number): number => 1 / (Math.abs(pivot) < Number.EPSILON ? Number.EPSILON : pivot);
  return (shift, z) => {
    let pivot = diagonal[0] + shift;
    let right = beside[0];
    for (let i = 0; i < size - 1; i++) {
      const below = diagonal[i + 1] + shift;
      const exchange = Math.abs(beside[i]) > Math.max(Math.abs(pivot), Number.EPSILON);
      inverses[i] = invert(exchange ? beside[i] : pivot);
      first[i] = exchange ? below : right;
      second[i] = exchange ? beside[i + 1] : 0;
      const factor = (exchange ? pivot : beside[i]) * inverses[i];
      pivot = (exchange ? right : below) - factor * first[i];
      right = exchange ? -factor * second[i] : beside[i + 1];
      const other = z[exchange ? i : i + 1];
      if (exchange) z[i] = z[i + 1];
      z[i + 1] = other - factor * z[i];
    }
    z[size - 1] *= invert(pivot);
    for (let i = size - 2, later = 0; i >= 0; i--) {
      z[i] = (z[i] - first[i] * z[i + 1] - second[i] * later) * inverses[i];
      later = z[i + 1];
    }
  };
}
