// The few sums through which FACE sees the curves. Rows are read one at a time, and the data are never copied.
import type { Matrix, Progress } from "@foldwise/core";
import { gram, rowOf, transpose, zeros } from "@foldwise/linalg";
import { asRow, dot, trace } from "@foldwise/linalg/toolkit";
import type { Design } from "../bases/design.js";
import { projectRows } from "../bases/design-products.js";
import { sumOf } from "../fpca/expansion.js";

export interface CurveRows {
  readonly axis: Float64Array;
  /** One for each curve; they add up to 1. */
  readonly shares: Float64Array;
  /** Valid until the next call, and not to be written to. */
  row(index: number): Float64Array;
  readonly progress?: (progress: Progress) => void;
}

/** With K the J × J covariance of the curves, which is never formed. */
export interface CurveSums {
  readonly mean: Float64Array;
  /** BᵀKB. */
  readonly products: Matrix;
  /** tr K. */
  readonly squares: number;
}

/** Progress is reported after about this many values. */
const REPORT_EVERY = 2 ** 20;

export function curveRows(
  x: Matrix,
  axis: Float64Array,
  weights: Float64Array | null,
  progress?: CurveRows["progress"],
): CurveRows {
  const total = weights ? sumOf(weights) : x.rows;
  const shares = new Float64Array(x.rows).map((_, i) => (weights ? weights[i] : 1) / total);
  return { axis, shares, row: (index) => rowOf(x, index), progress };
}

export function eachRow(
  rows: CurveRows,
  stage: string,
  visit: (row: Float64Array, index: number) => void,
): void {
  const total = rows.shares.length;
  const stride = Math.ceil(REPORT_EVERY / rows.axis.length);
  for (let i = 0; i < total; i++) {
    if (i % stride === 0) rows.progress?.({ stage, done: i, total });
    visit(rows.row(i), i);
  }
}

/** Summed as departures from the first curve, so that a constant column's mean is exact. */
export function meanCurve(rows: CurveRows): Float64Array {
  const origin = rows.row(0).slice();
  const sums = new Float64Array(origin.length);
  eachRow(rows, "mean", (row, i) => addDeparture(sums, rows.shares[i], row, origin));
  return sums.map((sum, j) => origin[j] + sum);
}

/** The share of white noise's variance that is left about the curves' own mean: (n − 1)/n for n equal shares. */
export function leftByCentring({ shares }: CurveRows): number {
  return Math.max(1 - dot(shares, 0, shares, 0, shares.length), Number.EPSILON);
}

function addDeparture(sums: Float64Array, share: number, row: Float64Array, origin: Float64Array): void {
  for (let j = 0; j < sums.length; j++) sums[j] += share * (row[j] - origin[j]);
}

/** out = factor·(row − mean). */
export function centreInto(
  out: Float64Array,
  row: Float64Array,
  mean: Float64Array,
  factor = 1,
): Float64Array {
  for (let j = 0; j < out.length; j++) out[j] = factor * (row[j] - mean[j]);
  return out;
}

export function sumsOfRows(design: Design, rows: CurveRows, mean = meanCurve(rows)): CurveSums {
  const projected = zeros(rows.shares.length, design.size);
  const centred = new Float64Array(design.points);
  let squares = 0;
  eachRow(rows, "curves", (row, i) => {
    centreInto(centred, row, mean, Math.sqrt(rows.shares[i]));
    squares += dot(centred, 0, centred, 0, centred.length);
    rowOf(projected, i).set(projectRows(design, asRow(centred)).data);
  });
  return { mean, products: gram(projected), squares };
}

/** The same from the centred cross-products of curves whose weights add up to `weight`. */
export function sumsOfProducts(design: Design, xtx: Matrix, mean: Float64Array, weight: number): CurveSums {
  const products = projectRows(design, transpose(projectRows(design, xtx)));
  return {
    mean,
    products: { ...products, data: products.data.map((value) => value / weight) },
    squares: trace(xtx) / weight,
  };
}

/** All the curves as one new matrix. */
export function gatherRows(rows: CurveRows): Matrix {
  const x = zeros(rows.shares.length, rows.axis.length);
  for (let i = 0; i < x.rows; i++) rowOf(x, i).set(rows.row(i));
  return x;
}
