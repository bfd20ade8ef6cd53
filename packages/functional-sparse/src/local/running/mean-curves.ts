// A class's mean curves at any prior p: (Σ vᵢBᵢᵀGᵢBᵢ)⁻¹·Σ vᵢBᵢᵀGᵢxᵢ, with vᵢ = exp(−(p − pᵢ)²/bandwidth).
import { type Backend, DataError, type Matrix } from "@foldwise/core";
import { expandRows } from "@foldwise/functional/toolkit";
import { rowOf, zeros } from "@foldwise/linalg";
import { addScaled, factorBanded, solveBanded } from "@foldwise/linalg/toolkit";
import { isRead, type Signals } from "./signals.js";

const BANDS = 4;
const PANEL_ROWS = 64;
/** Far cases keep this weight, so that they settle the times at which the near ones have gaps. */
const LEAST_WEIGHT = 1e-12;

/** All that the mean curves need of a class: the sums of its cases, pooled by prior. */
export interface CaseSums {
  readonly priors: Float64Array;
  /** One row a prior. For each signal: the bands of BᵀGB, then BᵀGx. */
  readonly sums: Matrix;
}

export const sumsWidth = ({ curves, design }: Signals): number => curves.length * design.size * (BANDS + 1);

/** One row for each case. They are formed once, and every inner fold pools its own. */
export function sumCases(signals: Signals, x: Matrix): Matrix {
  const { size, first, values, points } = signals.design;
  const sums = zeros(x.rows, sumsWidth(signals));
  for (let i = 0; i < x.rows; i++) {
    const [row, out] = [rowOf(x, i), rowOf(sums, i)];
    for (let j = 0; j < points; j++) {
      if (!isRead(signals, row, j)) continue;
      for (let c = 0; c < signals.curves.length; c++) {
        const at = c * size * (BANDS + 1);
        for (let k = 0; k < BANDS; k++) {
          const weighted = signals.precisions[c][j] ** 2 * values[j * BANDS + k];
          out[at + size * BANDS + first[j] + k] += weighted * row[signals.curves[c].start + j];
          for (let d = 0; d <= k; d++)
            out[at + (first[j] + k) * BANDS + d] += weighted * values[j * BANDS + k - d];
        }
      }
    }
  }
  return sums;
}

export function poolCases(all: CaseSums, rows: readonly number[], weights: Float64Array | null): CaseSums {
  const priors = Float64Array.from(new Set(rows.map((row) => all.priors[row]))).sort();
  const places = new Map(Array.from(priors, (prior, place) => [prior, place]));
  const { columns, data } = all.sums;
  const sums = zeros(priors.length, columns);
  for (const row of rows) {
    const place = places.get(all.priors[row]) as number;
    addScaled(sums.data, place * columns, weights?.[row] ?? 1, data, row * columns, columns);
  }
  return { priors, sums };
}

/** For each prior asked for, the mean curves: one row a signal and one column a time. */
export function* meanCurves(
  { curves, design }: Signals,
  { priors, sums }: CaseSums,
  bandwidth: number,
  asked: Float64Array,
  backend: Backend,
): Generator<Matrix, void, undefined> {
  const { size } = design;
  const coefficients = zeros(curves.length, size);
  const panel = Math.min(PANEL_ROWS, asked.length);
  const [kernel, pooled] = [zeros(panel, priors.length), zeros(panel, sums.columns)];
  for (let from = 0; from < asked.length; from += panel) {
    const count = Math.min(panel, asked.length - from);
    for (let i = 0; i < count; i++) kernelWeights(priors, asked[from + i], bandwidth, rowOf(kernel, i));
    backend.gemm(kernel, sums, pooled);
    for (let i = 0; i < count; i++) {
      for (const [c, { name }] of curves.entries()) {
        const own = rowOf(pooled, i).subarray(c * size * (BANDS + 1), (c + 1) * size * (BANDS + 1));
        const band = { rows: size, columns: BANDS, data: own.subarray(0, size * BANDS) };
        if (!factorBanded(band))
          throw new DataError(`a class has too few readings of "${name}" for ${size} basis functions.`);
        solveBanded(band, own.subarray(size * BANDS));
        coefficients.data.set(own.subarray(size * BANDS), c * size);
      }
      yield expandRows(design, coefficients);
    }
  }
}

/** Relative to the nearest case's, so that they cannot all underflow. */
function kernelWeights(priors: Float64Array, prior: number, bandwidth: number, out: Float64Array): void {
  let nearest = Number.POSITIVE_INFINITY;
  for (let i = 0; i < priors.length; i++) nearest = Math.min(nearest, (priors[i] - prior) ** 2);
  for (let i = 0; i < priors.length; i++)
    out[i] = Math.max(Math.exp((nearest - (priors[i] - prior) ** 2) / bandwidth), LEAST_WEIGHT);
}
