import type { Matrix } from "@foldwise/core";
import { addScaled, polynomialBasis } from "@foldwise/linalg/toolkit";

/** A least-squares polynomial on one window. Its derivative at point i is Σⱼ derived[j][i]·(basis[j]·values). */
export interface WindowFit {
  /** (order + 1) × window, orthonormal rows. */
  readonly basis: Matrix;
  /** The wanted derivative of each row of `basis`. */
  readonly derived: Matrix;
  /** What the fit gives for a row of ones. */
  readonly total: number;
}

export function fitWindow(points: Float64Array, order: number, derivative: number): WindowFit {
  const bases = polynomialBasis(points, order, derivative);
  return { basis: bases[0], derived: bases[derivative], total: derivative === 0 ? 1 : 0 };
}

/** Adds the weights that give the fit at the middle of its window to `weights`, from `start` on. */
export function addMiddleWeights({ basis, derived }: WindowFit, weights: Float64Array, start: number): void {
  const window = basis.columns;
  for (let j = 0; j < basis.rows; j++) {
    addScaled(weights, start, derived.data[j * window + (window >> 1)], basis.data, j * window, window);
  }
}

/** Writes the first or last half window of `out` from the polynomial through that end's whole window. */
export function fillEdge(fit: WindowFit, end: "first" | "last", row: Float64Array, out: Float64Array): void {
  const { rows, columns: window, data } = fit.basis;
  const half = window >> 1;
  const start = end === "first" ? 0 : row.length - window;
  const from = end === "first" ? 0 : half + 1;
  const middle = row[start + half];
  for (let i = 0; i < half; i++) out[start + from + i] = fit.total * middle;
  for (let j = 0; j < rows; j++) {
    let coefficient = 0;
    for (let i = 0; i < window; i++) coefficient += data[j * window + i] * (row[start + i] - middle);
    addScaled(out, start + from, coefficient, fit.derived.data, j * window + from, half);
  }
}
