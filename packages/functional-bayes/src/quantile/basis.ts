import { type Backend, type Matrix, SettingError } from "@foldwise/core";
import { bsplineBasis } from "@foldwise/functional";
import { designOf, domainOf, fpcaOfRows } from "@foldwise/functional/toolkit";
import { type SparseRows, waveletTransform } from "@foldwise/functional/wavelets";
import { transpose } from "@foldwise/linalg";
import type { Problem } from "./problem.js";
import type { FunctionalQuantileSettings } from "./settings.js";

export interface GroupedBasis {
  /** Φ, K × T. */
  readonly functions: SparseRows;
  /** Each function's group, from 0; a group shares one scale of shrinkage. */
  readonly groups: Int32Array;
}

export function basisOf(
  { curve, y }: Problem,
  settings: FunctionalQuantileSettings,
  backend: Backend,
): GroupedBasis {
  if (settings.basis === "wavelets") return wavelets(curve.size, settings);
  if (settings.basis === "bspline") return splines(curve.axis, settings);
  return components(transpose(y), settings, backend);
}

/** A group for the approximation, and one for each level of detail. */
export function wavelets(
  length: number,
  { wavelet = "db4", levels: given }: Pick<FunctionalQuantileSettings, "wavelet" | "levels">,
): GroupedBasis {
  const most = Math.ceil(Math.log2(length));
  const levels = given ?? Math.max(1, Math.floor(Math.log2(length / 3.5)));
  if (levels > most)
    throw new SettingError(`levels is ${levels}, but ${length} points allow at most ${most}.`);
  const transform = waveletTransform({ length, levels, wavelet });
  return { functions: transform.sparseFunctions(), groups: transform.blockOf };
}

function splines(axis: Float64Array, { basisSize }: FunctionalQuantileSettings): GroupedBasis {
  const size = basisSize ?? Math.max(4, Math.ceil(axis.length / 3));
  if (size > axis.length)
    throw new SettingError(`${size} splines need as many points; the response has ${axis.length}.`);
  const { first, width, values } = designOf(
    bsplineBasis({ domain: domainOf(axis), size, ends: "repeated" }),
    axis,
  );
  const valueAt = (k: number, t: number): number =>
    k >= first[t] && k < first[t] + width ? values[t * width + k - first[t]] : 0;
  return { functions: sparseRows(size, axis.length, valueAt), groups: new Int32Array(size) };
}

/** Components whose variances share a decade are a group. */
function components(
  rows: Matrix,
  { varianceShare = 0.99 }: FunctionalQuantileSettings,
  backend: Backend,
): GroupedBasis {
  const quadrature = new Float64Array(rows.columns).fill(1);
  const { functions, values } = fpcaOfRows(rows, { quadrature, share: varianceShare, backend });
  const decades = Array.from(values, (value) => Math.floor(Math.log10(value)));
  const distinct = [...new Set(decades)];
  return {
    functions: sparseRows(functions.rows, rows.columns, (k, t) => functions.data[k * rows.columns + t]),
    groups: Int32Array.from(decades, (decade) => distinct.indexOf(decade)),
  };
}

function sparseRows(
  rows: number,
  columns: number,
  valueAt: (row: number, column: number) => number,
): SparseRows {
  const starts = new Int32Array(rows + 1);
  const [indices, values]: number[][] = [[], []];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const value = valueAt(row, column);
      if (value === 0) continue;
      indices.push(column);
      values.push(value);
    }
    starts[row + 1] = values.length;
  }
  return { rows, columns, starts, indices: Int32Array.from(indices), values: Float64Array.from(values) };
}

/** Overwrites `out` with Φ·curve. */
export function project(
  { rows, starts, indices, values }: SparseRows,
  curve: Float64Array,
  out: Float64Array,
): void {
  for (let k = 0; k < rows; k++) {
    let sum = 0;
    for (let at = starts[k], end = starts[k + 1]; at < end; at++) sum += values[at] * curve[indices[at]];
    out[k] = sum;
  }
}

/** Overwrites `out` with Φᵀ·coefficients. */
export function expand(
  { rows, starts, indices, values }: SparseRows,
  coefficients: Float64Array,
  out: Float64Array,
): void {
  out.fill(0);
  for (let k = 0; k < rows; k++) {
    const coefficient = coefficients[k];
    for (let at = starts[k], end = starts[k + 1]; at < end; at++)
      out[indices[at]] += coefficient * values[at];
  }
}
