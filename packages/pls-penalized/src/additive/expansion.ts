// X, N × K, becomes Z, N × (K·splines): each variable's B-splines, side by side.
import type { DataSet, Warning } from "@foldwise/core";
import { rowPlace, trainingRows } from "@foldwise/core/toolkit";
import { bsplineBasis } from "@foldwise/functional";
import { localBSplines } from "@foldwise/functional/toolkit";
import { type Matrix, rowOf, zeros } from "@foldwise/linalg";
import type { AdditivePlsSettings } from "./settings.js";

/** A range this small beside its values is rounding, not signal. */
const CONSTANT_BELOW = 64 * Number.EPSILON;

/** Each variable's range. The ends are equal for a constant one. */
export interface Ranges {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

export interface Expansion extends Ranges {
  readonly splines: number;
  /** Writes the splines of one variable to `out` from `start`, which must hold zeros. Beyond the range they stay level. */
  write(variable: number, value: number, out: Float64Array, start: number): void;
}

export function createExpansion(
  { low, high }: Ranges,
  { basisSize: splines, degree }: AdditivePlsSettings,
): Expansion {
  const { knots } = bsplineBasis({ domain: [0, 1], size: splines, degree });
  const local = new Float64Array(degree + 1);
  return {
    low,
    high,
    splines,
    write(variable, value, out, start) {
      const width = high[variable] - low[variable];
      const share = width > 0 ? Math.min(Math.max((value - low[variable]) / width, 0), 1) : 0;
      const first = start + localBSplines(knots, degree, share, 0, local);
      for (let j = 0; j <= degree; j++) out[first + j] = local[j];
    },
  };
}

export function expand(x: Matrix, { splines, write }: Expansion, allocate: typeof zeros = zeros): Matrix {
  const z = allocate(x.rows, x.columns * splines);
  z.data.fill(0);
  for (let i = 0; i < x.data.length; i++) write(i % x.columns, x.data[i], z.data, i * splines);
  return z;
}

export function rangesOf(data: DataSet, { range }: AdditivePlsSettings): Ranges {
  const { columns, data: values } = data.x;
  const [low, high] = [new Float64Array(columns), new Float64Array(columns)];
  if (range) {
    return {
      low: low.map((_, k) => range[(2 * k) % range.length]),
      high: high.map((_, k) => range[(2 * k + 1) % range.length]),
    };
  }
  low.fill(Number.POSITIVE_INFINITY);
  high.fill(Number.NEGATIVE_INFINITY);
  for (const row of trainingRows(data)) {
    for (let k = 0; k < columns; k++) {
      low[k] = Math.min(low[k], values[row * columns + k]);
      high[k] = Math.max(high[k], values[row * columns + k]);
    }
  }
  return {
    low,
    high: high.map((value, k) => (value - low[k] > CONSTANT_BELOW * Math.abs(value) ? value : low[k])),
  };
}

/** Training values that a given range cuts off. */
export function rangeWarnings(
  data: DataSet,
  { low, high }: Ranges,
  { range }: AdditivePlsSettings,
): Warning[] {
  if (!range) return [];
  for (const row of trainingRows(data)) {
    const values = rowOf(data.x, row);
    const k = values.findIndex((value, at) => value < low[at] || value > high[at]);
    if (k < 0) continue;
    const message =
      `Training values outside range count as its nearer end. The first is ${values[k]}, in ${rowPlace(data, row)}, ` +
      `variable ${k + 1}, whose range is ${low[k]} to ${high[k]}.`;
    return [{ code: "OUTSIDE_RANGE", message }];
  }
  return [];
}
