import { type Matrix, rowOf } from "@foldwise/linalg";
import { cholesky } from "@foldwise/linalg/toolkit";
import { solveFactored, times } from "./dense.js";
import { type Training, timesGram } from "./training.js";

/**
 * Least squares on the scores XΓ: the slopes Bᵀ of B = Γ(ΓᵀXᵀXΓ)⁻¹ΓᵀXᵀY, and the Cholesky factor of the matrix
 * inverted there. Null if the scores are dependent.
 */
export function regressOn(training: Training, basis: Matrix): { slopes: Matrix; factor: Matrix } | null {
  const { cross, backend } = training;
  const factor = cholesky(times(timesGram(training, basis), basis, backend, { transposeB: true }));
  if (!factor) return null;
  const loadings = times(cross, basis, backend, { transposeB: true });
  for (let m = 0; m < loadings.rows; m++) solveFactored(factor, rowOf(loadings, m));
  return { slopes: times(loadings, basis, backend), factor };
}
