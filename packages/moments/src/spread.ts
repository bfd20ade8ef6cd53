import type { ColumnMoments, Sums } from "@foldwise/core";
import type { Matrix } from "@foldwise/linalg";
import { centreRows } from "@foldwise/linalg/toolkit";

/** The part of `Sums` that concerns single columns: O(K) where the sums are O(K²). */
export interface Spread extends Pick<Sums, "samples" | "weight" | "shift" | "remainder"> {
  /** Σwᵢ(zᵢ − mean)² of each column. */
  readonly squares: Float64Array;
}

/** A deviation this small beside the mean is a few units in its last place: rounding, not signal. */
const CONSTANT_BELOW = 16 * Number.EPSILON;

/** The spread of the listed rows, which must have positive weights. Two passes, so nothing cancels. */
export function spreadOfRows(matrix: Matrix, rows: ArrayLike<number>, weights: Float64Array | null): Spread {
  const { columns, data } = matrix;
  const first = heaviestRow(rows, weights) * columns;
  const shift = data.slice(first, first + columns);
  const remainder = new Float64Array(columns);
  const squares = new Float64Array(columns);
  let weight = 0;
  for (let i = 0; i < rows.length; i++) weight += weights ? weights[rows[i]] : 1;
  centreRows([matrix], rows, { shift, weights, sums: remainder });
  for (let k = 0; k < columns; k++) remainder[k] /= weight;
  centreRows([matrix], rows, { shift, remainder, weights, squares });
  return { samples: rows.length, weight, shift, remainder, squares };
}

/** A real row serves as the shift: it leaves a constant column exactly zero, which a rounded mean would not. */
export function heaviestRow(rows: ArrayLike<number>, weights: Float64Array | null): number {
  let heaviest = rows[0];
  if (weights)
    for (let i = 1; i < rows.length; i++) if (weights[rows[i]] > weights[heaviest]) heaviest = rows[i];
  return heaviest;
}

export function spreadOfSums(sums: Sums, block: "x" | "y"): Spread {
  const { variables, samples, weight, scatter } = sums;
  const [start, end] = block === "x" ? [0, variables] : [variables, scatter.columns];
  const shift = sums.shift.slice(start, end);
  const squares = shift.map((_, k) => scatter.data[(start + k) * (scatter.columns + 1)]);
  return { samples, weight, shift, remainder: sums.remainder.slice(start, end), squares };
}

export function columnMoments(
  spread: Spread,
  { center, scale }: { center: boolean; scale: boolean },
): ColumnMoments {
  const { samples, weight, shift, remainder, squares } = spread;
  const columns = shift.length;
  const perFreedom = samples > 1 ? samples / ((samples - 1) * weight) : 0;
  const mean = new Float64Array(columns);
  const deviation = new Float64Array(columns);
  const divisor = new Float64Array(columns).fill(1);
  for (let k = 0; k < columns; k++) {
    mean[k] = shift[k] + remainder[k];
    const measured = Math.sqrt(squares[k] * perFreedom);
    if (!(measured > CONSTANT_BELOW * Math.abs(mean[k]))) continue;
    deviation[k] = measured;
    if (scale) divisor[k] = measured;
  }
  return { mean, deviation, offset: center ? mean.slice() : new Float64Array(columns), divisor };
}
