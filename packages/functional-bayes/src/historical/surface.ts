// Back from packets: β = Wₓ·B·Wᵀ. Packets overlap, so that has some weight at v > t, which is dropped.
import type { FitContext, Matrix } from "@foldwise/core";
import { multiply, rowRange, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { rowsOf } from "../posterior/rows.js";
import { forEachFree, type Packets, type Products } from "./packets.js";

/**
 * For each cell with v ≤ t in turn, its value under each column of `cells`, which has one row for each free cell of B.
 * Only one t is held at a time. `factor` multiplies all.
 */
export function* surfaceRows(
  cells: Matrix,
  { predictor, response }: Packets,
  products: Products,
  factor: number,
  { backend, progress }: Pick<FitContext, "backend" | "progress">,
): Generator<Float64Array> {
  const count = cells.columns;
  const [half, whole] = [zeros(predictor.columns, count), zeros(predictor.rows, count)];
  for (let t = 0; t < response.rows; t++) {
    half.data.fill(0);
    forEachFree(products, (column, row, index) => {
      const weight = response.data[t * response.columns + column];
      if (weight !== 0) addScaled(half.data, row * count, factor * weight, cells.data, index * count, count);
    });
    const past = rowRange(whole, 0, t + 1);
    backend.gemm(rowRange(predictor, 0, t + 1), half, past);
    yield* rowsOf(past);
    progress?.({ stage: "bands", done: t + 1, total: response.rows });
  }
}

/** Bᵀ, K × p, from one value for each free cell. */
export function spreadCells(values: ArrayLike<number>, products: Products): Matrix {
  const spread = zeros(products.cross.rows, products.cross.columns);
  forEachFree(products, (column, row, index) => {
    spread.data[column * spread.columns + row] = values[index];
  });
  return spread;
}

/** βᵀ for one B, with its rows and columns in order of time; the cells above the diagonal are still to be dropped. */
export function surfaceOf(
  cells: Matrix,
  { predictor, response }: Packets,
  { backend }: Pick<FitContext, "backend">,
): Matrix {
  return multiply(multiply(response, cells, { backend }), predictor, { transposeB: true, backend });
}
