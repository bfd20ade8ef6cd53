// Householder reduction of a symmetric matrix, and what the tridiagonal form makes cheap.
import { DataError } from "./errors.js";
import type { Matrix } from "./matrix.js";
import { addScaled, dot } from "./vector.js";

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
  const data = room?.data ?? new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let at = i * size, last = at + i; at <= last; at++) data[at] = source[at] / unit;
  }
  const [diagonal, beside] = [new Float64Array(size), new Float64Array(size)];
  // Four entries for each index: the v and q of the update A − vqᵀ − qvᵀ still owed, the next v, and A times that.
  const work = new Float64Array(4 * size);
  for (let i = size - 1; i >= 0; i--) {
    const row = i * size;
    for (let k = 0; k <= i; k++)
      data[row + k] -= work[4 * i] * work[4 * k + 1] + work[4 * i + 1] * work[4 * k];
    diagonal[i] = data[row + i];
    if (i === 0) break;
    beside[i - 1] = toReflector(data.subarray(row, row + i));
    for (let k = 0; k < i; k++) {
      work[4 * k + 2] = data[row + k];
      work[4 * k + 3] = 0;
    }
    updateAndMultiply(data, size, i, work);
    let overlap = 0;
    for (let k = 0; k < i; k++) overlap += work[4 * k + 2] * work[4 * k + 3];
    for (let k = 0; k < i; k++) {
      work[4 * k] = work[4 * k + 2];
      work[4 * k + 1] = work[4 * k + 3] - 0.5 * overlap * work[4 * k];
    }
  }
  return { unit, diagonal, beside, reflectors: { rows: size, columns: size, data } };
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

/** One pass over the first `count` rows of the triangle does both; two rows share each load of the vectors. */
function updateAndMultiply(data: Float64Array, size: number, count: number, work: Float64Array): void {
  if (count % 2 === 1) {
    data[0] -= 2 * work[0] * work[1];
    work[3] = data[0] * work[2];
  }
  for (let r = count % 2; r < count; r += 2) {
    const own = 4 * r;
    const v0 = work[own];
    const q0 = work[own + 1];
    const next0 = work[own + 2];
    const v1 = work[own + 4];
    const q1 = work[own + 5];
    const next1 = work[own + 6];
    let sum0 = 0;
    let sum1 = 0;
    let at = r * size;
    for (let k = 0; k < own; k += 4, at++) {
      const v = work[k];
      const q = work[k + 1];
      const next = work[k + 2];
      const a0 = data[at] - (v0 * q + q0 * v);
      const a1 = data[at + size] - (v1 * q + q1 * v);
      data[at] = a0;
      data[at + size] = a1;
      sum0 += a0 * next;
      sum1 += a1 * next;
      work[k + 3] += a0 * next0 + a1 * next1;
    }
    data[at] -= 2 * v0 * q0;
    data[at + size] -= v1 * q0 + q1 * v0;
    data[at + size + 1] -= 2 * v1 * q1;
    work[own + 3] = sum0 + data[at] * next0 + data[at + size] * next1;
    work[own + 7] = sum1 + data[at + size] * next0 + data[at + size + 1] * next1;
  }
}

/** Overwrites each row x of `vectors` with Bx. */
export function intoTridiagonalBasis({ reflectors }: Tridiagonal, vectors: Matrix): void {
  for (let i = reflectors.rows - 1; i > 0; i--) reflectRows(reflectors, i, vectors, vectors.rows);
}

/** Overwrites each row z of `vectors` with Bᵀz. */
export function outOfTridiagonalBasis({ reflectors }: Tridiagonal, vectors: Matrix): void {
  for (let i = 1; i < reflectors.rows; i++) reflectRows(reflectors, i, vectors, vectors.rows);
}

/** Applies Hᵢ to the first `count` rows, four at a time while they last. */
export function reflectRows({ data: v }: Matrix, i: number, { columns, data }: Matrix, count: number): void {
  const [from, to] = [i * columns, i * columns + i];
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let k = from, at = row * columns; k < to; k++, at++) {
      const value = v[k];
      s0 += data[at] * value;
      s1 += data[at + columns] * value;
      s2 += data[at + 2 * columns] * value;
      s3 += data[at + 3 * columns] * value;
    }
    for (let k = from, at = row * columns; k < to; k++, at++) {
      const value = v[k];
      data[at] -= s0 * value;
      data[at + columns] -= s1 * value;
      data[at + 2 * columns] -= s2 * value;
      data[at + 3 * columns] -= s3 * value;
    }
  }
  for (; row < count; row++)
    addScaled(data, row * columns, -dot(data, row * columns, v, from, i), v, from, i);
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
