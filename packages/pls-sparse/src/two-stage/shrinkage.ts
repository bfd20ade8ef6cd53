// The proximal map of σ·(λ₁·Σⱼ‖bⱼ‖ + Σⱼₘ λ₂τⱼₘ|bⱼₘ|) on K × M coefficients: soft-threshold, then shrink each row.

import type { Matrix } from "@foldwise/linalg";
import { softThreshold } from "@foldwise/linalg/toolkit";

export interface Thresholds {
  /** λ₁. */
  readonly group: number;
  /** λ₂τ, K × M; infinite for a coefficient that must stay 0. */
  readonly entries: Float64Array;
}

/** Writes the map of `point` to `out`, and to `kept` the share of each row's length that the second step leaves. */
export function shrink(
  { group, entries }: Thresholds,
  sigma: number,
  point: Float64Array,
  out: Matrix,
  kept: Float64Array,
): void {
  const { rows, columns, data } = out;
  for (let j = 0, start = 0; j < rows; j++, start += columns) {
    let squares = 0;
    for (let i = start; i < start + columns; i++) {
      data[i] = softThreshold(point[i], sigma * entries[i]);
      squares += data[i] * data[i];
    }
    kept[j] = 0;
    if (squares === 0) continue;
    kept[j] = Math.max(0, 1 - (sigma * group) / Math.sqrt(squares));
    for (let i = start; i < start + columns; i++) data[i] = kept[j] > 0 ? kept[j] * data[i] : 0;
  }
}

/**
 * The lower triangle of ½·I⊗Σ + σ·Σⱼ (lⱼlⱼᵀ)⊗Jⱼ, where Jⱼ = kept·I + (1 − kept)·bⱼbⱼᵀ/‖bⱼ‖² is the map's derivative on
 * the nonzero entries of row j. Rows of zeros add nothing, which is what makes a Newton step cheap.
 */
export function fillHessian(
  hessian: Matrix,
  { root, noise }: { root: Matrix; noise: Matrix },
  sigma: number,
  { columns: responses, data: shrunk }: Matrix,
  kept: Float64Array,
): void {
  const [count, size, data] = [root.columns, hessian.rows, hessian.data.fill(0)];
  for (let m = 0; m < responses; m++) {
    for (let n = 0; n <= m; n++) {
      for (let a = 0; a < count; a++)
        data[(m * count + a) * size + n * count + a] = noise.data[m * responses + n] / 2;
    }
  }
  for (let j = 0; j < kept.length; j++) {
    if (kept[j] === 0) continue;
    const [row, l] = [j * responses, j * count];
    let squares = 0;
    for (let m = 0; m < responses; m++) squares += shrunk[row + m] ** 2;
    for (let m = 0; m < responses; m++) {
      for (let n = 0; n <= m; n++) {
        if (shrunk[row + m] === 0 || shrunk[row + n] === 0) continue;
        const slope =
          sigma * ((m === n ? kept[j] : 0) + ((1 - kept[j]) * shrunk[row + m] * shrunk[row + n]) / squares);
        for (let a = 0; a < count; a++) {
          const factor = slope * root.data[l + a];
          const at = (m * count + a) * size + n * count;
          for (let b = 0, end = m === n ? a + 1 : count; b < end; b++)
            data[at + b] += factor * root.data[l + b];
        }
      }
    }
  }
}
