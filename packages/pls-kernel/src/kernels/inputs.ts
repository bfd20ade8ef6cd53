// What the kernel sees of a spectrum, and which widths suit that.
import type { DataSet } from "@foldwise/core";
import { median } from "@foldwise/core/statistics";
import { trainingRows } from "@foldwise/core/toolkit";
import { type Matrix, zeros } from "@foldwise/linalg";
import { centreRows, range } from "@foldwise/linalg/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import type { Grid } from "@foldwise/validate/toolkit";
import type { Kernel } from "./kernel.js";

/** x ↦ (x − shift)·factor. */
export interface InputMap {
  readonly shift: Float64Array;
  readonly factor: Float64Array;
}

type Widths = Pick<Grid, "values" | "richer">;

const MEDIAN_ROWS = 31;
/** A wider kernel than the first differs from the linear one in its last digits alone. */
const WIDTH_FACTORS = [128, 32, 8, 4, 2, 1, 1 / 2, 1 / 4];
const NARROWER = [1 / 8, 1 / 16];

/** Autoscaling, or else the spectra as they are: moved near the origin only if the kernel cannot tell. */
export function learnInputs(data: DataSet, kernel: Kernel, autoscale: boolean): InputMap {
  const rows = trainingRows(data);
  if (autoscale) {
    const spread = spreadOfRows(data.x, rows, data.weights);
    const { mean, deviation } = columnMoments(spread, { center: true, scale: true });
    return { shift: mean, factor: deviation.map((value) => (value > 0 ? 1 / value : 0)) };
  }
  const factor = new Float64Array(data.x.columns).fill(1);
  return {
    shift: kernel.shiftInvariant ? typicalRow(data.x, rows) : new Float64Array(factor.length),
    factor,
  };
}

/** A median, so that a wild spectrum costs no digits in the folds that hold it out. */
function typicalRow({ columns, data }: Matrix, rows: Int32Array): Float64Array {
  const sample = new Float64Array(Math.min(MEDIAN_ROWS, rows.length));
  return new Float64Array(columns).map((_, k) => {
    for (let i = 0; i < sample.length; i++)
      sample[i] = data[rows[Math.floor((i * rows.length) / sample.length)] * columns + k];
    return median(sample);
  });
}

export function mapRows(
  { shift, factor }: InputMap,
  x: Matrix,
  rows: Int32Array = range(0, x.rows),
  target = zeros(rows.length, x.columns),
): Matrix {
  centreRows([x], rows, { shift, factor, target });
  return target;
}

/**
 * Multiples of the root of the total variance, which is √K for K autoscaled variables. `aboutOrigin` adds the mean's
 * square, for a kernel of inner products.
 */
export function defaultWidths(points: Matrix, weights: Float64Array | null, aboutOrigin: boolean): Widths {
  const spread = spreadOfRows(points, range(0, points.rows), weights);
  const { mean, deviation } = columnMoments(spread, { center: true, scale: false });
  const total = deviation.reduce((sum, value, k) => sum + value ** 2 + (aboutOrigin ? mean[k] ** 2 : 0), 0);
  const scaled = (factor: number): number => factor * (Math.sqrt(total) || 1);
  return { values: WIDTH_FACTORS.map(scaled), richer: NARROWER.map(scaled) };
}
