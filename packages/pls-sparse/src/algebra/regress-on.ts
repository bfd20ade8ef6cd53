import type { Matrix } from "@foldwise/linalg";
import { cholesky, solveFactoredRows } from "@foldwise/linalg/toolkit";
import { times } from "./dense.js";
import { type Training, timesGram } from "./training-set.js";

/**
 * Least squares on the scores XΓ: the slopes Bᵀ of B = Γ(ΓᵀXᵀXΓ)⁻¹ΓᵀXᵀY, and the Cholesky factor of the matrix
 * inverted there. Null if the scores are dependent.
 */
export function regressOn(training: Training, basis: Matrix): { slopes: Matrix; factor: Matrix } | null {
  const { cross, backend } = training;
  const factor = cholesky(times(timesGram(training, basis), basis, backend, { transposeB: true }));
  if (!factor) return null;
  const loadings = times(cross, basis, backend, { transposeB: true });
  solveFactoredRows(factor, loadings, backend);
  return { slopes: times(loadings, basis, backend), factor };
}
