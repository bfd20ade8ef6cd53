import { type Matrix, zeros } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";

/**
 * The Gram matrix of the centred features, each times √w: S·H·K·Hᵀ·S, with S = diag(√w) and H = I − 1wᵀ/Σw.
 * Without weights that is HKH.
 */
export function centreKernel(kernel: Matrix, given?: Float64Array | null): Matrix {
  const { rows: n, data } = kernel;
  const weights = given ?? new Float64Array(n).fill(1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const means = new Float64Array(n);
  for (let i = 0; i < n; i++) addScaled(means, 0, weights[i] / total, data, i * n, n);
  const grand = dot(means, 0, weights, 0, n) / total;
  const roots = weights.map(Math.sqrt);
  const centred = zeros(n, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++)
      centred.data[i * n + j] = roots[i] * roots[j] * (data[i * n + j] - (means[i] + means[j]) + grand);
  }
  return centred;
}
