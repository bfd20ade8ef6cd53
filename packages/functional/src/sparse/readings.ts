import type { Matrix } from "@foldwise/core";
import { rowOf } from "@foldwise/linalg";
import type { Readings } from "../smoothing/pair-sums.js";

/** The values of a row that are not gaps, and where they stand. */
export function rowReadings(row: Float64Array, axis: Float64Array): Readings {
  return {
    points: axis.filter((_, j) => !Number.isNaN(row[j])),
    values: row.filter((value) => !Number.isNaN(value)),
  };
}

/** One subject for each row of a matrix with NaN for gaps. */
export function readingsOf(x: Matrix, axis: Float64Array): Readings[] {
  return Array.from({ length: x.rows }, (_, i) => rowReadings(rowOf(x, i), axis));
}
