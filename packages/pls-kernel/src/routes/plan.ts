// The one kernel that all folds share.
import type { DataSet, RouteSource } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { type Matrix, selectRows, sharedZeros } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import type { DualFold } from "../dual/batch.js";
import { learnInputs, mapRows } from "../kernels/inputs.js";
import { checkedNorm } from "../kernels/size.js";
import { drawPool, landmarksIn, type Pool } from "../landmarks.js";
import type { Recipe } from "../recipe.js";

export interface KernelPlan {
  /** n × n, or n × (the pool's length). */
  readonly kernel: Matrix;
  readonly kernelNorm: number;
  readonly rowSquares: Float64Array;
  /** For the rectangular form: the rows that each fold takes its landmarks from, in order of preference. */
  readonly pool: Pool | null;
}

/** Enough for a fold that holds out a third of the rows. One that finds too few in the pool is refitted. */
export function poolSize(samples: number, landmarks = samples): number {
  return Math.min(samples, Math.ceil(1.6 * landmarks) + 32);
}

export function planKernel(
  { settings, kernel }: Recipe,
  sigma: number,
  { data, backend }: RouteSource,
): KernelPlan {
  const { landmarks, seed } = settings;
  const points = mapRows(learnInputs(data, kernel, false), data.x);
  const pool = landmarks === undefined ? null : drawPool(data, seed, poolSize(points.rows, landmarks));
  const spectra = pool ? selectRows(points, pool.rows) : points;
  const values = sharedZeros(points.rows, spectra.rows);
  kernel.pair(points, spectra, values, backend)(sigma, values);
  const { columns, data: entries } = values;
  const rowSquares = new Float64Array(points.rows).map((_, i) =>
    dot(entries, i * columns, entries, i * columns, columns),
  );
  const rowNorms = { rows: 1, columns: points.rows, data: rowSquares.map(Math.sqrt) };
  return { kernel: values, kernelNorm: checkedNorm(rowNorms, kernel, sigma), rowSquares, pool };
}

/** The fold with the columns that its refit would use, or null if the pool does not hold them all. */
export function planFold(
  { settings, direct }: Recipe,
  { pool }: KernelPlan,
  data: DataSet,
  heldOut: Int32Array,
): DualFold | null {
  if (!direct) return { heldOut };
  if (!pool) return { heldOut, columns: trainingRows(data, heldOut) };
  const { landmarks = 0 } = settings;
  const columns = landmarksIn(pool, landmarks, heldOut);
  const complete = columns.length === landmarks || pool.rows.length === trainingRows(data).length;
  return complete ? { heldOut, columns } : null;
}
