import type { CurvePart, Matrix } from "@foldwise/core";
import { observedMeans } from "@foldwise/core/toolkit";
import { rowOf, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import type { Unit } from "../effects/responses.js";

export interface Standardised {
  /** n × D, with first guesses in the gaps. */
  readonly y: Matrix;
  /** For each row, the columns that are missing. */
  readonly gaps: readonly (readonly number[])[];
}

/** The guesses serve the priors and the start; the fit then replaces them. */
export function standardiseCurves(
  given: Matrix,
  curves: readonly CurvePart[],
  units: readonly Unit[],
): Standardised {
  const y = zeros(given.rows, given.columns);
  const gaps: number[][] = Array.from({ length: y.rows }, () => []);
  for (const [m, { start, size }] of curves.entries()) {
    const { offset, scale } = units[m];
    for (let row = 0; row < y.rows; row++) {
      for (let k = start, at = row * y.columns + start; k < start + size; k++, at++) {
        y.data[at] = (given.data[at] - offset) / scale;
        if (Number.isNaN(y.data[at])) gaps[row].push(k);
      }
    }
  }
  const means = observedMeans(y, null, range(0, y.rows));
  for (const [row, missing] of gaps.entries()) {
    if (missing.length === 0) continue;
    for (const { start, size, axis } of curves)
      bridge(rowOf(y, row).subarray(start, start + size), means.subarray(start, start + size), axis);
  }
  return { y, gaps };
}

/** Fills each gap with the mean curve plus a straight line between the departures from it on either side. */
function bridge(values: Float64Array, means: Float64Array, axis: Float64Array): void {
  for (let next = 0, last = -1; next <= values.length; next++) {
    if (Number.isNaN(values[next])) continue;
    const [left, right] = [last >= 0 ? last : next, next < values.length ? next : last];
    const departure = (k: number): number => (k >= 0 && k < values.length ? values[k] - means[k] : 0);
    for (let k = last + 1; k < next; k++) {
      const share =
        last >= 0 && next < values.length ? (axis[k] - axis[left]) / (axis[right] - axis[left]) : 0;
      values[k] = means[k] + (1 - share) * departure(left) + share * departure(right);
    }
    last = next;
  }
}
