// The change of variables that turns a penalized problem into a plain one: with RᵀR = I + λDᵀD, X̃ = XR⁻¹ and w = R⁻¹w̃.
import { differenceRows } from "@foldwise/functional/toolkit";
import { type Matrix, rowOf, zeros } from "@foldwise/linalg";

/** What is penalized: the differences within each run of `size` coefficients. */
export interface Roughness {
  readonly size: number;
  readonly order: number;
  readonly axis: Float64Array | null;
}

/** Both work in place, in O(order) a value. Values past the last whole run are left alone. */
export interface Smoother {
  /** R⁻ᵀv: a row of X, or of YᵀX, becomes one of X̃. */
  smoothRow(row: Float64Array): void;
  /** R⁻¹v: a direction for X̃ becomes one for X. */
  restoreDirection(direction: Float64Array): void;
}

export function createSmoother({ size, order, axis }: Roughness, penalty: number): Smoother {
  const { data } = triangularFactor(differenceRows(size, order, axis), size, penalty);
  const width = order + 1;
  const inverseDiagonal = new Float64Array(size).map((_, k) => 1 / data[k * width]);
  return {
    smoothRow(row) {
      for (let start = 0; start + size <= row.length; start += size) {
        for (let k = 0; k < size; k++) {
          let sum = row[start + k];
          for (let d = k < order ? k : order; d > 0; d--)
            sum -= data[(k - d) * width + d] * row[start + k - d];
          row[start + k] = sum * inverseDiagonal[k];
        }
      }
    },
    restoreDirection(direction) {
      for (let start = 0; start + size <= direction.length; start += size) {
        for (let k = size - 1; k >= 0; k--) {
          let sum = direction[start + k];
          for (let d = Math.min(order, size - 1 - k); d > 0; d--)
            sum -= data[k * width + d] * direction[start + k + d];
          direction[start + k] = sum * inverseDiagonal[k];
        }
      }
    },
  };
}

/** A copy of `rows` with one of a smoother's functions applied to each. */
export function mapRows(
  rows: Matrix,
  apply: (row: Float64Array) => void,
  target = zeros(rows.rows, rows.columns),
): Matrix {
  target.data.set(rows.data);
  for (let i = 0; i < rows.rows; i++) apply(rowOf(target, i));
  return target;
}

/**
 * R of the QR decomposition of [I; √λ·D], by Givens rotations; entry (k, d) is R[k][k + d]. A Cholesky factor of
 * I + λDᵀD would lose I to rounding under a large λ, or where two points of the axis nearly meet.
 */
function triangularFactor(differences: Matrix, size: number, penalty: number): Matrix {
  const width = differences.columns;
  const factor = zeros(size, width);
  const { data } = factor;
  for (let k = 0; k < size; k++) data[k * width] = 1;
  const incoming = new Float64Array(width);
  const root = Math.sqrt(penalty);
  for (let k = 0; k < differences.rows; k++) {
    for (let i = 0; i < width; i++) incoming[i] = root * differences.data[k * width + i];
    for (let i = 0, at = k * width; i < width; i++, at += width) {
      const length = Math.sqrt(data[at] ** 2 + incoming[i] ** 2);
      const cosine = data[at] / length;
      const sine = incoming[i] / length;
      for (let d = 0; i + d < width; d++) {
        const kept = data[at + d];
        data[at + d] = cosine * kept + sine * incoming[i + d];
        incoming[i + d] = cosine * incoming[i + d] - sine * kept;
      }
    }
  }
  return factor;
}
