import type { Fitted } from "@foldwise/core";
import { type Matrix, rowOf, rowRange, zeros } from "@foldwise/linalg";

const PANEL_ROWS = 256;

export interface PathShape {
  readonly maxComponents: number;
  readonly responses: number;
}

/** The whole path, by `predictPath` if the fit has it. */
export function predictPath(fitted: Fitted, x: Matrix, { maxComponents, responses }: PathShape): Matrix {
  if (fitted.predictPath) return fitted.predictPath(x);
  const path = zeros(x.rows, maxComponents * responses);
  for (let a = 0; a < maxComponents; a++) {
    const predictions = fitted.predict(x, a + 1);
    // A wrong shape is passed on as it is, for the scorer to report.
    if (predictions?.rows !== x.rows || predictions.columns !== responses) return predictions;
    for (let i = 0; i < x.rows; i++) path.data.set(rowOf(predictions, i), i * path.columns + a * responses);
  }
  return path;
}

/** The listed rows of x a panel at a time, so that a large fold is never copied whole. Each panel replaces the last. */
export function* panelsOf(x: Matrix, listed: Int32Array): Iterable<{ rows: Int32Array; panel: Matrix }> {
  const store = zeros(Math.min(PANEL_ROWS, listed.length), x.columns);
  for (let start = 0; start < listed.length; start += PANEL_ROWS) {
    const rows = listed.subarray(start, start + PANEL_ROWS);
    for (let i = 0; i < rows.length; i++) store.data.set(rowOf(x, rows[i]), i * x.columns);
    yield { rows, panel: rowRange(store, 0, rows.length) };
  }
}
