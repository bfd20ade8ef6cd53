import type { Readings } from "../smoothing/pair-sums.js";

/** The values of a row that are not gaps, and where they stand. */
export function rowReadings(row: Float64Array, axis: Float64Array): Readings {
  return {
    points: axis.filter((_, j) => !Number.isNaN(row[j])),
    values: row.filter((value) => !Number.isNaN(value)),
  };
}
