// A training set, from its rows or from its cross-products.
import type { Backend, ColumnMoments, DataSet, Matrix, Moments, Part } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import type { RowView } from "./project.js";

/** The columns of X or of Y. */
export interface Side {
  readonly mean: Float64Array;
  /** Each column's deviation, with the weights' sum as divisor; exactly 0 for a constant one. */
  readonly varies: Float64Array;
}

export type Training = {
  /** Rows of positive weight. */
  readonly samples: number;
  readonly x: Side;
  readonly y: Side;
  readonly backend: Backend;
} & (
  | { readonly moments: Moments; readonly rows: null }
  /** Each row's factor is √(its share of the weight), so that products of rows are covariances. */
  | { readonly moments: null; readonly rows: { readonly x: RowView; readonly y: RowView } }
);

function sideOf({ mean, deviation }: ColumnMoments, samples: number): Side {
  const factor = Math.sqrt((samples - 1) / samples);
  return { mean, varies: deviation.map((value) => factor * value) };
}

/** From the listed rows, which are not copied. Default: all of positive weight. */
export function poseRows(
  data: Pick<DataSet, "x" | "y" | "weights">,
  backend: Backend,
  rows = trainingRows(data),
): Training {
  const weights = Float64Array.from(rows, (row) => data.weights?.[row] ?? 1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const factors = weights.map((weight) => Math.sqrt(weight / total));
  const [x, y] = [data.x, data.y].map((matrix) =>
    sideOf(
      columnMoments(spreadOfRows(matrix, rows, data.weights), { center: true, scale: false }),
      rows.length,
    ),
  );
  const views = { x: { matrix: data.x, rows, factors }, y: { matrix: data.y, rows, factors } };
  return { samples: rows.length, x, y, backend, moments: null, rows: views };
}

/** From moments that are centred and not scaled. */
export function poseMoments(moments: Moments, backend: Backend): Training {
  const { samples } = moments;
  return {
    samples,
    x: sideOf(moments.x, samples),
    y: sideOf(moments.y, samples),
    backend,
    moments,
    rows: null,
  };
}

/** One part's own square of XᵀX or YᵀY, as a covariance. */
export function covarianceOf(products: Matrix, { start, size }: Part, weight: number): Matrix {
  const covariance = zeros(size, size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++)
      covariance.data[i * size + k] = products.data[(start + i) * products.columns + start + k] / weight;
  }
  return covariance;
}
