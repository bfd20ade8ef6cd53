import type { Layout } from "@foldwise/core";

/** Weights for each whole window of a spectrum. */
export interface Filter {
  /** Odd. */
  readonly window: number;
  /** Those of the window that starts at variable k start at k·stride. */
  readonly weights: Float64Array;
  /** 0 if all windows share their weights. */
  readonly stride: number;
  /** What the weights of a window add up to: 1 for smoothing, 0 for a derivative. */
  readonly total: number;
}

/**
 * Writes one value for each whole window of `row`, from `out[start]` on. Values are measured from the middle of
 * their window, so an offset costs no accuracy and a flat stretch has a derivative of exactly 0.
 */
export function applyFilter(filter: Filter, row: Float64Array, out: Float64Array, start: number): void {
  const { window, weights, stride, total } = filter;
  const half = window >> 1;
  for (let k = 0, at = 0; k + window <= row.length; k++, at += stride) {
    const middle = row[k + half];
    let before = 0;
    let after = 0;
    for (let i = 0, j = window - 1; i < half; i++, j--) {
      before += weights[at + i] * (row[k + i] - middle);
      after += weights[at + j] * (row[k + j] - middle);
    }
    out[start + k] = before + after + total * middle;
  }
}

/** The variables that are the middle of a whole window. */
export function trimmedLayout({ variables, axis }: Layout, window: number): Layout {
  const half = window >> 1;
  return { variables: variables - 2 * half, axis: axis?.slice(half, variables - half) ?? null };
}
