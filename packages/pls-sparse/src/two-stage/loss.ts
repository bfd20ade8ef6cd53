// The loss of the second stage: ℓ(B) = tr[(B − B₀)ᵀ·H·(B − B₀)·Σ⁻¹], with H = Γ(ΓᵀSΓ)Γᵀ = L·Lᵀ.

import { type Backend, type Matrix, transpose, zeros } from "@foldwise/linalg";
import { inner, scaleVector } from "@foldwise/linalg/toolkit";
import { invertPositive, times } from "../algebra/dense.js";
import { regressOn } from "../algebra/regress-on.js";
import { blockUnit, type Training } from "../algebra/training-set.js";

/** Each block is in units of its mean deviation, so that a penalty means the same for data of any size. */
export interface Loss {
  readonly backend: Backend;
  /** Turns coefficients in these units into standardised ones. */
  readonly unit: number;
  /** B₀, K × M: the regression on the basis. */
  readonly unpenalised: Matrix;
  /** L, K × count. */
  readonly root: Matrix;
  /** LᵀB₀, count × M. */
  readonly target: Matrix;
  /** Σ, the covariance of the residuals of B₀, and its inverse. */
  readonly noise: Matrix;
  readonly precision: Matrix;
}

/** A residual variance this small a share of the response's is rounding. */
const EXACT = 1e-12;

/** For an orthonormal basis. Null if its scores or the residuals are linearly dependent. */
export function poseLoss(training: Training, basis: Matrix): Loss | null {
  const { cross, yty, xSquares, ySquares, weight, backend } = training;
  const fit = regressOn(training, basis);
  if (!fit) return null;
  const [xUnit, yUnit] = [blockUnit(training, xSquares), blockUnit(training, ySquares)];
  const noise = times(cross, fit.slopes, backend, { transposeB: true });
  for (let i = 0; i < noise.data.length; i++)
    noise.data[i] = (yty.data[i] - noise.data[i]) / weight / yUnit ** 2;
  // A constant response has B₀ = 0 and keeps it, whatever variance it is given.
  for (const [m, squares] of ySquares.entries()) if (squares === 0) noise.data[m * (noise.rows + 1)] = 1;
  const precision = invertPositive(noise)?.inverse;
  const isNoisy = (squares: number, m: number): boolean =>
    (precision?.data[m * (noise.rows + 1)] ?? Number.NaN) * (squares / weight / yUnit ** 2) < 1 / EXACT;
  if (!precision || !ySquares.every(isNoisy)) return null;

  const [unpenalised, root, target] = [
    transpose(fit.slopes),
    zeros(basis.columns, basis.rows),
    zeros(basis.rows, cross.rows),
  ];
  scaleVector(unpenalised.data, xUnit / yUnit);
  backend.gemm(basis, fit.factor, root, { transposeA: true });
  scaleVector(root.data, 1 / Math.sqrt(weight) / xUnit);
  backend.gemm(root, unpenalised, target, { transposeA: true });
  return { backend, unit: yUnit / xUnit, unpenalised, root, target, noise, precision };
}

export function lossAt({ root, target, precision, backend }: Loss, coefficients: Matrix): number {
  const gap = { ...target, data: target.data.map((value) => -value) };
  backend.gemm(root, coefficients, gap, { transposeA: true, accumulate: true });
  return inner(times(gap, precision, backend).data, gap.data);
}
