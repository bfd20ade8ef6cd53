// Features F with FFᵀ = K, by Cholesky's method with pivoting. The rows pivoted on are the landmarks.
import type { Backend, Matrix, State, StateReader } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { selectRows, zeros } from "@foldwise/linalg";
import { dot, solveLowerRows } from "@foldwise/linalg/toolkit";

export type AdditiveKernel = "gaussian" | "linear";

export interface KernelMap {
  /** The Gaussian kernel is exp(−‖u − v‖²/unit) and the linear one ⟨u, v⟩/unit. */
  readonly unit: number;
  /** r × m. */
  readonly landmarks: Matrix;
  /** The Cholesky factor of their kernel matrix. */
  readonly factor: Matrix;
}

/** The factorisation ends where what is left of the diagonal is this share of its largest entry. */
const LEAST_PIVOT = 1e-9;

function kernelValue(
  kernel: AdditiveKernel,
  unit: number,
  a: Matrix,
  i: number,
  b: Matrix,
  l: number,
): number {
  const size = a.columns;
  if (kernel === "linear") return dot(a.data, i * size, b.data, l * size, size) / unit;
  let squares = 0;
  for (let k = 0; k < size; k++) {
    const difference = a.data[i * size + k] - b.data[l * size + k];
    squares += difference * difference;
  }
  return Math.exp(-squares / unit);
}

/** The map, and the features of the points themselves. It is exact once `most` reaches their number. */
export function learnKernelMap(
  kernel: AdditiveKernel,
  unit: number,
  points: Matrix,
  most: number,
): { map: KernelMap; features: Matrix } {
  const room = Math.min(most, points.rows);
  const { data } = zeros(points.rows, room);
  const left = new Float64Array(points.rows).map((_, i) => kernelValue(kernel, unit, points, i, points, i));
  const least = LEAST_PIVOT * left.reduce((largest, value) => Math.max(largest, value), 0);
  const pivots: number[] = [];
  for (let k = 0; k < room; k++) {
    // The margin keeps rounding from choosing among rows that tie.
    const pivot = left.reduce((best, value, i) => (value > left[best] * (1 + 1e-9) ? i : best), 0);
    if (!(left[pivot] > least)) break;
    const root = Math.sqrt(left[pivot]);
    for (let i = 0; i < points.rows; i++) {
      const value =
        (kernelValue(kernel, unit, points, i, points, pivot) - dot(data, i * room, data, pivot * room, k)) /
        root;
      data[i * room + k] = value;
      left[i] = Math.max(0, left[i] - value * value);
    }
    pivots.push(pivot);
  }
  const features = columnsOf({ rows: points.rows, columns: room, data }, { start: 0, size: pivots.length });
  return {
    map: { unit, landmarks: selectRows(points, pivots), factor: selectRows(features, pivots) },
    features,
  };
}

export function mapFeatures(
  kernel: AdditiveKernel,
  { unit, landmarks, factor }: KernelMap,
  points: Matrix,
  backend: Backend,
): Matrix {
  const features = zeros(points.rows, landmarks.rows);
  for (let i = 0, at = 0; i < points.rows; i++) {
    for (let l = 0; l < landmarks.rows; l++)
      features.data[at++] = kernelValue(kernel, unit, points, i, landmarks, l);
  }
  solveLowerRows(factor, features, backend);
  return features;
}

export const kernelMapState = (map: KernelMap): State => ({ ...map, rank: map.landmarks.rows });

export function readKernelMap(state: StateReader, size: number): KernelMap {
  const [rank, unit] = [state.integer("rank", 1), state.number("unit")];
  const factor = state.matrix("factor", rank, rank);
  if (!(unit > 0)) state.fail("unit", `expected a number above 0, found ${unit}.`);
  if (factor.data.some((value, at) => at % (rank + 1) === 0 && !(value > 0)))
    state.fail("factor", "expected a positive diagonal.");
  return { unit, landmarks: state.matrix("landmarks", rank, size), factor };
}
