import { type Backend, gram, type Matrix, rowOf } from "@foldwise/linalg";
import { addScaled, copyOf, inner, scaleVector, softThreshold } from "@foldwise/linalg/toolkit";
import { nextWeight } from "@foldwise/pls/toolkit";
import { distance, largestSize } from "../algebra/dense.js";
import type { Convergence } from "../types.js";

const TOLERANCE = 1e-6;

export interface Thresholding {
  /** η: entries up to this share of the largest become 0. */
  readonly sparsity: number;
  readonly maxIterations: number;
}

/**
 * Chun and Keleş's direction c for κ = ½ and λ₂ → ∞, from Zᵀ (M × K), which is not zero: the fixed point of
 * c ← softThreshold(v, η·max|v|) with v = (ZZᵀ)²c. One response needs a single thresholding.
 */
export function sparseDirection(
  covariances: Matrix,
  { sparsity, maxIterations }: Thresholding,
  backend: Backend,
): Convergence & { direction: Float64Array } {
  const z = copyOf(covariances);
  scaleVector(z.data, 1 / largestSize(z.data));
  const { rows: responses, columns: variables } = z;

  function threshold(v: Float64Array): Float64Array {
    const level = sparsity * largestSize(v);
    for (let k = 0; k < variables; k++) v[k] = softThreshold(v[k], level);
    scaleVector(v, 1 / Math.sqrt(inner(v, v)));
    return v;
  }
  if (responses === 1) return { direction: threshold(z.data), converged: true, iterations: 1 };

  const ztz = gram(z, { ofRows: true, backend });
  const rows = Array.from({ length: responses }, (_, m) => rowOf(z, m));
  const mix = new Float64Array(responses);
  let direction: Float64Array = new Float64Array(variables).fill(1 / Math.sqrt(variables));
  // Spectra that sum to a constant, as after SNV, leave only rounding noise along the usual start.
  if (rows.every((row) => Math.abs(inner(row, direction)) < TOLERANCE))
    direction = nextWeight(z, backend) ?? direction;
  let spare: Float64Array = new Float64Array(variables);
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    for (let m = 0; m < responses; m++) mix[m] = inner(rows[m], direction);
    spare.fill(0);
    for (let m = 0; m < responses; m++) addScaled(spare, 0, inner(rowOf(ztz, m), mix), rows[m], 0, variables);
    [direction, spare] = [threshold(spare), direction];
    if (distance(direction, spare) < TOLERANCE) return { direction, converged: true, iterations };
  }
  return { direction, converged: false, iterations: maxIterations };
}
