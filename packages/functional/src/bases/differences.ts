import { DataError, type Matrix, SettingError } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { evenStep } from "@foldwise/linalg/toolkit";
import { MOST_DENSE } from "./limits.js";

const MOST_ORDER = 10;

export interface DifferenceOptions {
  /** The number of coefficients. */
  readonly size: number;
  /** Polynomials of lower degree cost nothing. Default 2. */
  readonly order?: number;
  /** Where the coefficients stand, rising or falling. Default: evenly spaced. */
  readonly axis?: ArrayLike<number> | null;
  /** Whether the first coefficient follows the last, so that only constants cost nothing. Default false. */
  readonly cyclic?: boolean;
}

/** DᵀD, size × size, so that cᵀ·DᵀD·c is the sum of the squared differences of c. */
export function differencePenalty({ size, order = 2, axis, cyclic = false }: DifferenceOptions): Matrix {
  checkWithin("size", size, 1, MOST_DENSE);
  checkWithin("order", order, 0, MOST_ORDER);
  if (cyclic && axis) throw new SettingError("cyclic differences are evenly spaced; give no axis.");
  const points = axis ? Float64Array.from(axis) : null;
  if (points && points.length !== size)
    throw new DataError(`axis has ${points.length} values where size is ${size}.`);
  const bad = points?.findIndex((value) => !Number.isFinite(value)) ?? -1;
  if (bad >= 0) throw new DataError(`axis value ${bad + 1} is ${axis?.[bad]}; it must be finite.`);
  const { rows, columns, data } = differenceRows(cyclic ? size + order : size, order, points);
  const penalty = zeros(size, size);
  for (let k = 0; k < rows; k++) {
    for (let i = 0; i < columns; i++) {
      for (let j = 0; j < columns; j++)
        penalty.data[((k + i) % size) * size + ((k + j) % size)] +=
          data[k * columns + i] * data[k * columns + j];
    }
  }
  return penalty;
}

/**
 * D without its zeros, (size − order) × (order + 1): row k applies to coefficients k to k + order. These are divided
 * differences times order!·(mean step)^order, which on an even axis are the plain ones, such as 1, −2, 1.
 */
export function differenceRows(size: number, order: number, axis: Float64Array | null): Matrix {
  const uneven = axis && size > 1 && evenStep(axis) === null ? axis : null;
  const step = uneven ? (uneven[size - 1] - uneven[0]) / (size - 1) : 1;
  const rows = zeros(Math.max(size - order, 0), order + 1);
  let factorial = 1;
  for (let i = 2; i <= order; i++) factorial *= i;
  for (let k = 0; k < rows.rows; k++) {
    for (let i = 0; i <= order; i++) {
      let product = 1;
      for (let j = 0; j <= order; j++)
        if (j !== i) product *= uneven ? (uneven[k + i] - uneven[k + j]) / step : i - j;
      rows.data[k * rows.columns + i] = factorial / product;
    }
  }
  return rows;
}
