import { DataError, type DataSet, type Sums } from "@foldwise/core";
import { type Backend, type Matrix, mirrorUpper, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { heaviestRow } from "./spread.js";

export type Rows = Pick<DataSet, "x" | "y" | "weights">;

/** The most columns of [X Y] whose products are formed: 2 GB of them. */
export const MAX_COLUMNS = 16_384;
const PANEL_ROWS = 1024;

export function emptySums(variables: number, responses: number): Sums {
  const size = variables + responses;
  if (size > MAX_COLUMNS) {
    throw new DataError(
      `X and Y have ${size} columns together; their cross-products are limited to ${MAX_COLUMNS}.`,
    );
  }
  const [shift, remainder] = [new Float64Array(size), new Float64Array(size)];
  return { variables, responses, samples: 0, weight: 0, shift, remainder, scatter: zeros(size, size) };
}

/**
 * The sums of the listed rows, reading each row once.
 *
 * Rows are taken in runs, each centred on the mean of all rows before it. With s the run's weighted sum of
 * centred rows and W the weight so far, run included, its products overstate the scatter by exactly ssᵀ/W.
 * A run never outweighs what came before it, so taking that away cancels at most one bit.
 */
export function sumRows({ x, y, weights }: Rows, listed: ArrayLike<number>, backend: Backend): Sums {
  const sums = emptySums(x.columns, y.columns);
  const rows = weights ? Int32Array.from(listed).filter((row) => weights[row] > 0) : listed;
  if (rows.length === 0) return sums;
  const { shift, remainder, scatter } = sums;
  const origin = heaviestRow(rows, weights);
  shift.set(rowOf(x, origin));
  shift.set(rowOf(y, origin), x.columns);

  const panel = zeros(Math.min(PANEL_ROWS, rows.length - 1), scatter.columns);
  const run: Run = { shift, remainder, sum: new Float64Array(scatter.columns), panel: panel.data };
  const excesses: Float64Array[] = [];
  let settled = weights ? weights[origin] : 1;
  let running = 0;
  let filled = 0;

  function closeRun(): void {
    settled += running;
    running = 0;
    const excess = new Float64Array(run.sum.length);
    const root = Math.sqrt(settled);
    for (let k = 0; k < excess.length; k++) {
      excess[k] = run.sum[k] / root;
      remainder[k] += run.sum[k] / settled;
    }
    excesses.push(excess);
    run.sum.fill(0);
  }
  function flush(): void {
    backend.syrk(rowRange(panel, 0, filled), scatter, { accumulate: true });
    filled = 0;
  }

  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row === origin) continue;
    const weight = weights ? weights[row] : 1;
    if (running + weight > settled) closeRun();
    running += weight;
    const root = Math.sqrt(weight);
    centreRow(run, x, row, 0, filled * panel.columns, root);
    centreRow(run, y, row, x.columns, filled * panel.columns, root);
    if (++filled === panel.rows) flush();
  }
  if (rows.length > 1) {
    flush();
    closeRun();
    subtractProducts(scatter, excesses, backend);
    mirrorUpper(scatter);
  }
  return { ...sums, samples: rows.length, weight: settled };
}

interface Run {
  readonly shift: Float64Array;
  readonly remainder: Float64Array;
  readonly sum: Float64Array;
  readonly panel: Float64Array;
}

/** Writes √w·(row − mean so far) into the panel, from column `first` on, and adds w times it to the run's sum. */
function centreRow(run: Run, source: Matrix, row: number, first: number, target: number, root: number): void {
  const { shift, remainder, sum, panel } = run;
  const { columns, data } = source;
  const from = row * columns - first;
  for (let k = first; k < first + columns; k++) {
    const rooted = root * (data[from + k] - shift[k] - remainder[k]);
    panel[target + k] = rooted;
    sum[k] += root * rooted;
  }
}

function subtractProducts(scatter: Matrix, vectors: readonly Float64Array[], backend: Backend): void {
  const stacked = zeros(vectors.length, scatter.columns);
  for (const [i, vector] of vectors.entries()) stacked.data.set(vector, i * scatter.columns);
  const negated = { ...stacked, data: stacked.data.map((value) => -value) };
  backend.gemm(negated, stacked, scatter, { transposeA: true, accumulate: true });
}
