// The change of variables that turns a penalized problem into a plain one: with RᵀR = I + λDᵀD, X̃ = XR⁻¹ and w = R⁻¹w̃.
import { DataError, type Labels } from "@foldwise/core";
import { differenceRows } from "@foldwise/functional/toolkit";
import { type Matrix, rowOf, zeros } from "@foldwise/linalg";

/** Coefficients whose differences are penalized: `count` runs of `size`, end to end from `start`. */
interface Runs {
  readonly start: number;
  readonly count: number;
  readonly size: number;
  readonly axis: Float64Array | null;
}

/** No difference spans two runs, and a coefficient in none is not penalized. */
export interface Roughness {
  readonly order: number;
  readonly runs: readonly Runs[];
}

/** Within each named curve; without names, along all the variables. */
export function roughnessAlongCurves(
  { axis, parts }: Pick<Labels, "axis" | "parts">,
  variables: number,
  order: number,
): Roughness {
  if (!parts) return { order, runs: [{ start: 0, count: 1, size: variables, axis }] };
  const runs = parts
    .filter((part) => part.kind === "curve")
    .map(({ start, size, axis }) => ({ start, count: 1, size, axis }));
  if (runs.length > 0) return { order, runs };
  throw new DataError("The penalty smooths along curves, but these predictors are all scalars and factors.");
}

/** Both work in place, in O(order) a value. */
export interface Smoother {
  /** R⁻ᵀv: a row of X, or of YᵀX, becomes one of X̃. */
  smoothRow(row: Float64Array): void;
  /** R⁻¹v: a direction for X̃ becomes one for X. */
  restoreDirection(direction: Float64Array): void;
}

export function createSmoother({ order, runs }: Roughness, penalty: number): Smoother {
  const smoothers = runs.map((own) => smootherOfRuns(own, order, penalty));
  return {
    smoothRow(row) {
      for (const { smoothRow } of smoothers) smoothRow(row);
    },
    restoreDirection(direction) {
      for (const { restoreDirection } of smoothers) restoreDirection(direction);
    },
  };
}

function smootherOfRuns({ start: first, count, size, axis }: Runs, order: number, penalty: number): Smoother {
  const end = first + count * size;
  const { data } = triangularFactor(differenceRows(size, order, axis), size, penalty);
  const width = order + 1;
  const inverseDiagonal = new Float64Array(size).map((_, k) => 1 / data[k * width]);
  return {
    smoothRow(row) {
      for (let start = first; start < end; start += size) {
        for (let k = 0; k < size; k++) {
          let sum = row[start + k];
          for (let d = Math.min(k, order); d > 0; d--) sum -= data[(k - d) * width + d] * row[start + k - d];
          row[start + k] = sum * inverseDiagonal[k];
        }
      }
    },
    restoreDirection(direction) {
      for (let start = first; start < end; start += size) {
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

/** `createSmoother`, with each penalty's factor found once. */
export function smoothersOf(roughness: Roughness): (penalty: number) => Smoother {
  const known = new Map<number, Smoother>();
  return (penalty) => {
    if (!known.has(penalty)) known.set(penalty, createSmoother(roughness, penalty));
    return known.get(penalty) as Smoother;
  };
}
