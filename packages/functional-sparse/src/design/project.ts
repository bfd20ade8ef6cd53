import { type Backend, type Matrix, zeros } from "@foldwise/linalg";
import { createScratch } from "@foldwise/linalg/toolkit";
import { type Block, offsetsOf } from "./blocks.js";

/** Listed rows of a matrix, each to be multiplied by its factor (default 1). */
export interface RowView {
  readonly matrix: Matrix;
  readonly rows: Int32Array;
  readonly factors?: Float64Array;
}

/** The columns' means, and 0 in `varies` for a column to be taken as constant. */
export interface Centre {
  readonly mean: Float64Array;
  readonly varies?: Float64Array;
}

const [panels, products] = [createScratch(), createScratch()];

/** Writes `size` centred columns from `start` into `target`, from its column `first`. */
export function centreColumns(
  { matrix, rows, factors }: RowView,
  { mean, varies }: Centre,
  { start, size }: { readonly start: number; readonly size: number },
  target: Matrix,
  first = 0,
): Matrix {
  const [source, out] = [matrix.data, target.data];
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * matrix.columns + start;
    const to = i * target.columns + first;
    const factor = factors ? factors[i] : 1;
    for (let k = 0; k < size; k++) out[to + k] = factor * (source[from + k] - mean[start + k]);
  }
  for (let k = 0; varies && k < size; k++) {
    if (varies[start + k] === 0)
      for (let i = 0; i < rows.length; i++) out[i * target.columns + first + k] = 0;
  }
  return target;
}

/** The blocks' features side by side, before their `scale`. Only one curve is ever copied at a time. */
export function project(view: RowView, centre: Centre, blocks: readonly Block[], backend: Backend): Matrix {
  const offsets = offsetsOf(blocks);
  const count = view.rows.length;
  const features = zeros(count, offsets[blocks.length]);
  for (let j = 0; j < blocks.length; j++) {
    const { part, loadings } = blocks[j];
    const first = offsets[j];
    if (!loadings) {
      // Neighbouring scalars go together, so that memory is read in order.
      let size = part.size;
      while (blocks[j + 1]?.loadings === null && blocks[j + 1].part.start === part.start + size)
        size += blocks[++j].part.size;
      centreColumns(view, centre, { start: part.start, size }, features, first);
      continue;
    }
    const product = products(count, loadings.rows);
    backend.gemm(centreColumns(view, centre, part, panels(count, part.size)), loadings, product, {
      transposeB: true,
    });
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < product.columns; k++)
        features.data[i * features.columns + first + k] = product.data[i * product.columns + k];
    }
  }
  return features;
}
