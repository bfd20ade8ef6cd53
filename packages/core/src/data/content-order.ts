// An order of the rows that follows from what they hold, so that random draws among them do not depend on the file's order.
import type { Matrix } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import type { DataSet } from "../contracts/data.js";
import { trainingRows } from "./rows.js";

type Rows = Pick<DataSet, "x" | "y" | "weights" | "groups">;
type Compare = (a: number, b: number) => number;

/** Values that differ by less than this share of their size count as equal: a learned step rounds by the rows' order. */
const ROUNDING = 1e-9;

/**
 * The rows by their responses; those that tie, by how far their spectra lie from the mean, and then by the values
 * themselves. A change of units leaves the order as it is, and so does rounding.
 */
export function contentOrder(data: Rows): Int32Array {
  const { x, y, weights, groups } = data;
  let distances: Matrix | undefined;
  const byDistance: Compare = (a, b) => {
    distances ??= distancesFromMean(data);
    return compareRows(distances, a, b);
  };
  const label = (row: number): string => String(groups?.[row]);
  return range(0, y.rows).sort(
    (a, b) =>
      compareRows(y, a, b) ||
      byDistance(a, b) ||
      compareRows(x, a, b) ||
      (weights ? weights[a] - weights[b] : 0) ||
      Number(label(a) > label(b)) - Number(label(a) < label(b)),
  );
}

/** By the first column that differs; a gap comes last. */
function compareRows({ columns, data }: Matrix, a: number, b: number): number {
  for (let k = 0; k < columns; k++) {
    const first = data[a * columns + k];
    const second = data[b * columns + k];
    if (Math.abs(first - second) > ROUNDING * Math.abs(first + second)) return first - second;
    if (Number.isNaN(first) !== Number.isNaN(second)) return Number.isNaN(first) ? 1 : -1;
  }
  return 0;
}

/** N × 1: Σ ((x − mean) / deviation)², over the columns that vary by more than rounding. */
function distancesFromMean({ x, weights }: Rows): Matrix {
  const rows = trainingRows({ x, weights });
  const sumOver = (term: (value: number, k: number) => number): Float64Array => {
    const sums = new Float64Array(x.columns);
    for (const row of rows) {
      for (let k = 0; k < x.columns; k++) sums[k] += term(x.data[row * x.columns + k], k) || 0;
    }
    return sums;
  };
  const counts = sumOver((value) => Number(!Number.isNaN(value)));
  const means = sumOver((value, k) => value / counts[k]);
  const variances = sumOver((value, k) => (value - means[k]) ** 2 / counts[k]);
  const widest = variances.reduce((a, b) => Math.max(a, b));
  const factors = variances.map((variance, k) =>
    variance > 1e-26 * Math.max(widest, means[k] ** 2) ? 1 / variance : 0,
  );
  const data = new Float64Array(x.rows);
  for (let row = 0; row < x.rows; row++) {
    for (let k = 0; k < x.columns; k++)
      data[row] += (x.data[row * x.columns + k] - means[k]) ** 2 * factors[k] || 0;
  }
  return { rows: x.rows, columns: 1, data };
}
