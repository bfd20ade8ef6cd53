// The proximal point method, each step solved in the dual by Newton's method.
// ℓ has rank count·M only and is nearly flat for spectra, where first-order methods crawl. The dual has count·M unknowns.
import { type Matrix, zeros } from "@foldwise/linalg";
import { addScaled, cholesky, copyOf, inner, solveFactored } from "@foldwise/linalg/toolkit";
import { distance, largestSize } from "../algebra/dense.js";
import type { Convergence } from "../types.js";
import type { Loss } from "./loss.js";
import { fillHessian, shrink, type Thresholds } from "./shrinkage.js";

/** For the last move, as a share of ‖B₀‖. */
const TOLERANCE = 1e-9;
const GROWTH = 5;
/** Beyond this σ·‖∇²ℓ‖, rounding takes over the Newton systems. */
const MOST_STIFFNESS = 1e16;

/**
 * Minimises ℓ(B) + penalty, each time from the last solution. A step takes B to prox(B − σLy), where y (count × M)
 * is the root of the gradient ½·yΣ + LᵀB₀ − Lᵀprox(B − σLy) of a convex function.
 */
export function createSolver(
  loss: Loss,
  maxIterations: number,
): (thresholds: Thresholds) => Convergence & { coefficients: Matrix } {
  const { root, target, noise, precision, unpenalised, backend } = loss;
  const { rows: count, columns: responses } = target;
  const [centre, point, trial, shift, current, next] = Array.from({ length: 6 }, () =>
    zeros(root.rows, responses),
  );
  // These are M × count, as the Hessian is ordered.
  const [dual, pull, gradient, move, bend] = Array.from({ length: 5 }, () => zeros(responses, count));
  const hessian = zeros(count * responses, count * responses);
  const kept = new Float64Array(root.rows);
  const size = Math.sqrt(inner(unpenalised.data, unpenalised.data));
  const curvature = 2 * inner(root.data, root.data) * largestSize(precision.data);

  /** Moves y, and with it `point` and `current`. Returns how far `current` went, or infinity after a shortened step. */
  function newtonStep(thresholds: Thresholds, sigma: number): number {
    backend.gemm(noise, dual, pull);
    backend.gemm(current, root, gradient, { transposeA: true });
    for (let i = 0; i < pull.data.length; i++) {
      pull.data[i] = pull.data[i] / 2 + target.data[(i % count) * responses + Math.floor(i / count)];
      gradient.data[i] = pull.data[i] - gradient.data[i];
      move.data[i] = -gradient.data[i];
    }
    fillHessian(hessian, loss, sigma, current, kept);
    // Where few coefficients are active, ½Σ may be lost beside the σ term; this keeps the matrix positive definite.
    for (let i = 0; i < hessian.data.length; i += hessian.rows + 1)
      hessian.data[i] *= 1 + 8 * hessian.rows * Number.EPSILON;
    const factor = cholesky(hessian);
    if (!factor) return Number.NaN;
    solveFactored(factor, move.data);
    backend.gemm(root, move, shift, { transposeB: true });
    backend.gemm(noise, move, bend);

    // The search goes by the slope, which keeps its digits where the function's values do not.
    const [first, rise] = [inner(gradient.data, move.data), inner(bend.data, move.data) / 2];
    const slopeAt = (length: number): number => {
      for (let i = 0; i < trial.data.length; i++)
        trial.data[i] = point.data[i] - length * sigma * shift.data[i];
      shrink(thresholds, sigma, trial.data, next, kept);
      let slope = first + length * rise;
      for (let i = 0; i < next.data.length; i++) slope -= (next.data[i] - current.data[i]) * shift.data[i];
      return slope;
    };
    let slope = slopeAt(1);
    const whole = distance(next.data, current.data);
    let length = 1;
    if (slope > -0.1 * first && whole > 0.1 * TOLERANCE * size) {
      for (let [low, high, tries] = [0, 1, 0]; Math.abs(slope) > -0.1 * first && tries < 60; tries++) {
        length = low === 0 ? high / 4 : (low + high) / 2;
        slope = slopeAt(length);
        if (slope > 0) high = length;
        else low = length;
      }
    }
    addScaled(dual.data, 0, length, move.data, 0, move.data.length);
    point.data.set(trial.data);
    current.data.set(next.data);
    return length === 1 && Math.abs(slope) <= -0.1 * first
      ? whole
      : whole > 0.1 * TOLERANCE * size
        ? Number.POSITIVE_INFINITY
        : whole;
  }

  return (thresholds) => {
    const least = thresholds.group + thresholds.entries.reduce((lowest, value) => Math.min(lowest, value));
    if (least === 0 || size === 0) return { coefficients: unpenalised, converged: true, iterations: 0 };
    // A step of σ shrinks by σ·λ, so this is the σ that can move a coefficient by its own size.
    const natural = largestSize(unpenalised.data) / least;
    let most = Math.min(MOST_STIFFNESS / curvature, 1e5 * natural);
    let sigma = Math.min(natural, most);
    let [converged, iterations] = [false, 0];
    while (!converged && iterations < maxIterations) {
      backend.gemm(root, dual, point, { transposeB: true });
      for (let i = 0; i < point.data.length; i++) point.data[i] = centre.data[i] - sigma * point.data[i];
      shrink(thresholds, sigma, point.data, current, kept);
      let [moved, left] = [0, Number.POSITIVE_INFINITY];
      while (left > 0.1 * Math.max(moved, TOLERANCE * size) && iterations < maxIterations) {
        left = newtonStep(thresholds, sigma);
        moved = distance(current.data, centre.data);
        iterations++;
      }
      if (Number.isNaN(left)) most = sigma / GROWTH;
      else centre.data.set(current.data);
      converged = Math.max(moved, left) <= TOLERANCE * size;
      sigma = Math.min(GROWTH * sigma, most);
    }
    return { coefficients: copyOf(centre), converged, iterations };
  };
}
