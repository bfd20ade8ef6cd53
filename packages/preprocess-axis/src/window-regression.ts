import type { Matrix } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import { absoluteSum, dot, orthonormalizeRow, removeProjection } from "@foldwise/linalg/toolkit";

export interface WindowRegression {
  readonly offset: number;
  readonly weights: Float64Array;
  /** For each sample, its residual under the fit that leaves it out. */
  readonly heldOut: Float64Array;
}

/** A sample whose leverage is this close to 1 decides a weight alone, so the others say nothing of it. */
const ALONE = 1e-12;

/**
 * The offset a and weights b that minimise |target − a − Σᵢ bᵢ·xᵢ|² + ridge·s²·Σᵢ bᵢ², where the xᵢ are the rows of
 * `window` (variables × samples) and s² is their mean sum of squares about their means. The penalty leaves out
 * row `free`, so a large ridge tends to a slope and bias on that variable, not to a constant.
 */
export function regressOnWindow(
  target: Float64Array,
  window: Matrix,
  free: number,
  ridge: number,
): WindowRegression {
  const { rows: width, columns: samples } = window;
  const penalty = Math.sqrt(ridge) * spreadOf(window);
  // Ridge is least squares with one more sample for each weight. Row 0 is for the offset.
  const basis = zeros(width + 1, samples + width);
  basis.data.fill(1, 0, samples);
  for (let i = 0; i < width; i++) {
    const row = rowOf(basis, i + 1);
    row.set(rowOf(window, i));
    if (i !== free) row[samples + i] = penalty;
  }
  const triangle = Array.from({ length: width + 1 }, (_, j) => orthonormalizeRow(basis, j));
  const padded = new Float64Array(samples + width);
  padded.set(target);
  const solution = new Float64Array(width + 1);
  removeProjection(padded, basis, solution);
  // Back-substitution. A variable that the others already span gets the weight 0.
  for (let j = width; j >= 0; j--) {
    solution[j] = triangle[j][j] > 0 ? solution[j] / triangle[j][j] : 0;
    for (let i = 0; i < j; i++) solution[i] -= triangle[j][i] * solution[j];
  }
  // Leaving a sample out divides its residual by 1 − leverage.
  const heldOut = padded.subarray(0, samples);
  for (let i = 0; i < samples; i++) {
    let rest = 1;
    for (let j = 0; j <= width; j++) rest -= basis.data[j * basis.columns + i] ** 2;
    heldOut[i] = rest > ALONE ? heldOut[i] / rest : 0;
  }
  return { offset: solution[0], weights: solution.subarray(1), heldOut };
}

/** s. */
function spreadOf(window: Matrix): number {
  const { rows, columns } = window;
  const constant = { rows: 1, columns, data: new Float64Array(columns).fill(1 / Math.sqrt(columns)) };
  const centred = { rows, columns, data: window.data.slice() };
  for (let i = 0; i < rows; i++) removeProjection(rowOf(centred, i), constant);
  const unit = absoluteSum(centred.data) || 1;
  const scaled = centred.data.map((value) => value / unit);
  return unit * Math.sqrt(dot(scaled, 0, scaled, 0, scaled.length) / rows);
}
