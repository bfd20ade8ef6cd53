import type { Centring } from "../centre-rows.js";
import type { Matrix } from "../matrix.js";
import { LEFT, RIGHT, STAGE, type Workspace } from "./workspace.js";

/** The five vectors must fit one region of the workspace. */
export const MOST_WIDTH = 20_000;
/** A panel stays in cache from being copied in to being copied out. */
const PANEL_VALUES = 8192;
/** Shorter rows are quicker copied by a loop than through a view. */
const LEAST_VIEW = 48;

const [PANEL, VECTORS, ROOTS] = [STAGE / 8, LEFT / 8, RIGHT / 8];

export function centreInWasm(
  { kernels, heap }: Workspace,
  sources: readonly Matrix[],
  rows: ArrayLike<number>,
  centring: Centring,
): void {
  const { shift, remainder, factor, weights, target, sums, squares } = centring;
  const width = target?.columns ?? shift.length;
  const stride = width + (width % 2);
  const slot = (index: number): number => VECTORS + index * stride;
  heap.fill(0, slot(0), slot(5));
  heap.set(shift, slot(0));
  if (remainder) heap.set(remainder, slot(1));
  if (factor) heap.set(factor, slot(2));
  else heap.fill(1, slot(2), slot(2) + shift.length);
  if (sums) heap.set(sums, slot(3));
  if (squares) heap.set(squares, slot(4));

  const height = Math.min(rows.length, Math.ceil(PANEL_VALUES / width));
  if (width > shift.length) heap.fill(0, PANEL, PANEL + height * width);
  for (let start = 0; start < rows.length; start += height) {
    const count = Math.min(height, rows.length - start);
    let column = 0;
    for (const source of sources) {
      copyRows(source, rows, start, count, heap, PANEL + column, width);
      column += source.columns;
    }
    for (let i = 0; i < count; i++) heap[ROOTS + i] = weights ? Math.sqrt(weights[rows[start + i]]) : 1;
    kernels.centrePanel(STAGE, count, width, RIGHT, LEFT);
    target?.data.set(heap.subarray(PANEL, PANEL + count * width), start * width);
  }
  sums?.set(heap.subarray(slot(3), slot(3) + sums.length));
  squares?.set(heap.subarray(slot(4), slot(4) + squares.length));
}

function copyRows(
  { columns, data }: Matrix,
  rows: ArrayLike<number>,
  start: number,
  count: number,
  heap: Float64Array,
  to: number,
  width: number,
): void {
  for (let i = 0, run = 1; i < count; i += run) {
    const from = rows[start + i] * columns;
    // Consecutive rows that lie end to end in the panel too go in one copy.
    for (run = 1; columns === width && i + run < count && rows[start + i + run] === rows[start + i] + run; )
      run++;
    if (run * columns >= LEAST_VIEW) heap.set(data.subarray(from, from + run * columns), to + i * width);
    else for (let k = 0; k < run * columns; k++) heap[to + i * width + k] = data[from + k];
  }
}
