import type { Centring } from "../centring.js";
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
  const isInside = target?.data.buffer === heap.buffer;
  const onlyShifts = !(remainder || factor || weights || sums || squares);
  if (width > shift.length) (isInside ? target.data : heap.subarray(PANEL, PANEL + height * width)).fill(0);
  for (let start = 0; start < rows.length; start += height) {
    const count = Math.min(height, rows.length - start);
    const panel = isInside ? target.data.byteOffset / 8 + start * width : PANEL;
    for (let s = 0, column = 0; s < sources.length; column += sources[s++].columns)
      copyRows(sources[s], rows, start, count, heap, panel + column, width);
    if (onlyShifts) kernels.shiftPanel(8 * panel, count, width, LEFT);
    else {
      writeRoots(heap, weights, rows, start, count);
      kernels.centrePanel(8 * panel, count, width, RIGHT, LEFT);
    }
    if (!isInside) target?.data.set(heap.subarray(PANEL, PANEL + count * width), start * width);
  }
  sums?.set(heap.subarray(slot(3), slot(3) + sums.length));
  squares?.set(heap.subarray(slot(4), slot(4) + squares.length));
}

function writeRoots(
  heap: Float64Array,
  weights: Centring["weights"],
  rows: ArrayLike<number>,
  start: number,
  count: number,
): void {
  if (weights) for (let i = 0; i < count; i++) heap[ROOTS + i] = Math.sqrt(weights[rows[start + i]]);
  else heap.fill(1, ROOTS, ROOTS + count);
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
