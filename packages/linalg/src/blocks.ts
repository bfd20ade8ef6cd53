// Rectangles inside a matrix, and their products on a backend, which takes only whole matrices.
import type { Backend } from "./backend.js";
import type { Matrix } from "./matrix.js";
import { createScratch } from "./scratch.js";
import { addScaled } from "./vector.js";

/** Entry (i, j) is `data[start + i * stride + j]`. */
export interface Block {
  readonly data: Float64Array;
  readonly start: number;
  readonly stride: number;
  readonly rows: number;
  readonly columns: number;
}

/** Products go a tile at a time, so that the copies take the same memory whatever the size. */
const TILE = 256;
const leftScratch = createScratch();
const rightScratch = createScratch();
const productScratch = createScratch();

export function whole({ rows, columns, data }: Matrix): Block {
  return { data, start: 0, stride: columns, rows, columns };
}

/** From (row, column) on, and no further than the block reaches. */
export function part(
  block: Block,
  row: number,
  column: number,
  rows = block.rows,
  columns = block.columns,
): Block {
  return {
    data: block.data,
    start: block.start + row * block.stride + column,
    stride: block.stride,
    rows: Math.min(rows, block.rows - row),
    columns: Math.min(columns, block.columns - column),
  };
}

function copied({ data, start, stride, rows, columns }: Block, scratch: typeof leftScratch): Matrix {
  const copy = scratch(rows, columns);
  for (let i = 0, at = start; i < rows; i++, at += stride)
    copy.data.set(data.subarray(at, at + columns), i * columns);
  return copy;
}

/** C −= A·B, or A·Bᵀ. */
export function subtractProduct(
  c: Block,
  a: Block,
  b: Block,
  backend: Backend,
  { transposeB = false } = {},
): void {
  for (let i = 0; i < c.rows; i += TILE) {
    for (let j = 0; j < c.columns; j += TILE) {
      const tile = part(c, i, j, TILE, TILE);
      const { data, start, stride, rows, columns } = tile;
      const product = productScratch(rows, columns);
      for (let k = 0; k < a.columns; k += TILE) {
        const left = copied(part(a, i, k, TILE, TILE), leftScratch);
        const right = copied(
          transposeB ? part(b, j, k, TILE, TILE) : part(b, k, j, TILE, TILE),
          rightScratch,
        );
        backend.gemm(left, right, product, { transposeB, accumulate: k > 0 });
      }
      for (let r = 0; r < rows; r++)
        addScaled(data, start + r * stride, -1, product.data, r * columns, columns);
    }
  }
}

/** C −= A·Aᵀ, on the lower triangle alone. */
export function subtractSquare(c: Block, a: Block, backend: Backend): void {
  for (let i = 0; i < c.rows; i += TILE) {
    const stripe = part(a, i, 0, TILE);
    subtractProduct(part(c, i, 0, TILE, i), stripe, part(a, 0, 0, i), backend, { transposeB: true });
    const { data, start, stride, rows } = part(c, i, i, TILE, TILE);
    const product = productScratch(rows, rows);
    for (let k = 0; k < a.columns; k += TILE) {
      const panel = copied(part(stripe, 0, k, TILE, TILE), leftScratch);
      backend.syrk(panel, product, { ofRows: true, accumulate: k > 0 });
    }
    for (let r = 0; r < rows; r++) {
      for (let s = 0; s <= r; s++) data[start + r * stride + s] -= product.data[s * rows + r];
    }
  }
}
