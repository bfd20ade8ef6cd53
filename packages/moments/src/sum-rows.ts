import { DataError, type DataSet, type Sums } from "@foldwise/core";
import { type Backend, type Matrix, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { centreRows, createScratch, mirrorUpper } from "@foldwise/linalg/toolkit";
import { heaviestRow } from "./spread.js";

export type Rows = Pick<DataSet, "x" | "y" | "weights">;

/** The most columns of [X Y] whose products are formed: 2 GB of them. */
export const MAX_COLUMNS = 16_384;
const PANEL_ROWS = 768;

const panels = createScratch();

/** The sums of no rows. `allocate` gives the scatter, which must hold zeros. */
export function emptySums(variables: number, responses: number, allocate: typeof zeros = zeros): Sums {
  const size = variables + responses;
  if (size > MAX_COLUMNS) {
    throw new DataError(
      `X and Y have ${size} columns together; their cross-products are limited to ${MAX_COLUMNS}.`,
    );
  }
  const [shift, remainder] = [new Float64Array(size), new Float64Array(size)];
  return { variables, responses, samples: 0, weight: 0, shift, remainder, scatter: allocate(size, size) };
}

/**
 * The sums of the listed rows, reading each row once. Their scatter goes to `target`, if that is given.
 *
 * Rows are taken in runs, each centred on the mean of all rows before it. With s the run's weighted sum of
 * centred rows and W the weight so far, run included, its products overstate the scatter by exactly ssᵀ/W.
 * A run never outweighs what came before it, so taking that away cancels at most one bit.
 */
export function sumRows(
  { x, y, weights }: Rows,
  listed: ArrayLike<number>,
  backend: Backend,
  target?: Matrix,
): Sums {
  target?.data.fill(0);
  const sums = emptySums(x.columns, y.columns, target && (() => target));
  const counted = weights ? new Int32Array(listed).filter((row) => weights[row] > 0) : new Int32Array(listed);
  if (counted.length === 0) return sums;
  const { shift, remainder, scatter } = sums;
  const origin = heaviestRow(counted, weights);
  shift.set(rowOf(x, origin));
  shift.set(rowOf(y, origin), x.columns);
  const rows = counted.filter((row) => row !== origin);
  const weightOf = (row: number): number => (weights ? weights[row] : 1);

  const panel = panels(Math.min(PANEL_ROWS, rows.length), scatter.columns);
  const excesses: Float64Array[] = [];
  let settled = weightOf(origin);
  let filled = 0;
  for (let start = 0, end = 0; start < rows.length; ) {
    let running = 0;
    while (end < rows.length && running + weightOf(rows[end]) <= settled) running += weightOf(rows[end++]);
    const sum = new Float64Array(scatter.columns);
    while (start < end) {
      const count = Math.min(end - start, panel.rows - filled);
      const part = rowRange(panel, filled, filled + count);
      centreRows([x, y], rows.subarray(start, start + count), {
        shift,
        remainder,
        weights,
        target: part,
        sums: sum,
      });
      start += count;
      filled += count;
      if (filled < panel.rows && start < rows.length) continue;
      backend.syrk(rowRange(panel, 0, filled), scatter, { accumulate: true });
      filled = 0;
    }
    settled += running;
    const root = Math.sqrt(settled);
    for (let k = 0; k < sum.length; k++) {
      remainder[k] += sum[k] / settled;
      sum[k] /= root;
    }
    excesses.push(sum);
  }
  if (rows.length > 0) {
    subtractProducts(scatter, excesses, backend);
    mirrorUpper(scatter);
  }
  return { ...sums, samples: counted.length, weight: settled };
}

function subtractProducts(scatter: Matrix, vectors: readonly Float64Array[], backend: Backend): void {
  const [stacked, negated] = [zeros(vectors.length, scatter.columns), zeros(vectors.length, scatter.columns)];
  for (const [i, vector] of vectors.entries()) stacked.data.set(vector, i * scatter.columns);
  for (let i = 0; i < stacked.data.length; i++) negated.data[i] = -stacked.data[i];
  backend.gemm(negated, stacked, scatter, { transposeA: true, accumulate: true });
}
