// The asymmetric Laplace likelihood as a normal mixture. With κ = τ(1 − τ) and θ = (1 − 2τ)/κ,
// y = xᵀβ + θξ + √(2σξ/κ)·Z, where ξ is exponential with mean σ. Given ξ, each point is a weighted regression.
import type { Matrix, Random } from "@foldwise/core";
import { drawInverseGamma, drawInverseGaussian } from "@foldwise/core/statistics";
import { rowOf, transpose, zeros } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import type { InverseGamma } from "../posterior/inverse-gamma.js";

export interface Latent {
  /** σ at each point. */
  readonly scales: Float64Array;
  /** T × p²: XᵀWX at each point, for the weights w = κ/(2σξ). */
  readonly products: Matrix;
  /** T × p: XᵀW(y − θξ). */
  readonly targets: Matrix;
  /** Draws σ with ξ integrated out, and then ξ, of which only those sums are kept. `y` is T × N and `effects` p × T. */
  update(y: Matrix, effects: Matrix, random: Random): void;
}

/** Nearly flat, for standardised curves. */
const VAGUE: InverseGamma = { shape: 0.001, scale: 0.001 };

export function createLatent(design: Matrix, points: number, quantile: number, prior = VAGUE): Latent {
  const { rows: count, columns: size } = design;
  const columns = transpose(design).data;
  const kappa = quantile * (1 - quantile);
  const theta = (1 - 2 * quantile) / kappa;
  const [residuals, weights, shifted, weighted] = Array.from({ length: 4 }, () => new Float64Array(count));
  const [scales, products, targets] = [
    new Float64Array(points),
    zeros(points, size * size),
    zeros(points, size),
  ];

  function updatePoint(y: Float64Array, effects: Float64Array, t: number, random: Random): void {
    residuals.set(y);
    for (let k = 0; k < size; k++)
      addScaled(residuals, 0, -effects[k * points + t], columns, k * count, count);
    const scale = drawInverseGamma(random, prior.shape + count, prior.scale + checkLoss(residuals, quantile));
    scales[t] = scale;
    drawInverses(random, residuals, kappa, 1 / (2 * kappa * scale), weights);
    const unit = kappa / (2 * scale);
    for (let i = 0; i < count; i++) {
      weights[i] *= unit;
      shifted[i] = weights[i] * y[i] - theta * unit;
    }
    for (let a = 0; a < size; a++) {
      targets.data[t * size + a] = dot(columns, a * count, shifted, 0, count);
      for (let i = 0; i < count; i++) weighted[i] = weights[i] * columns[a * count + i];
      for (let b = 0; b <= a; b++) {
        const product = dot(columns, b * count, weighted, 0, count);
        products.data[(t * size + a) * size + b] = product;
        products.data[(t * size + b) * size + a] = product;
      }
    }
  }

  return {
    scales,
    products,
    targets,
    update(y, effects, random) {
      for (let t = 0; t < points; t++) updatePoint(rowOf(y, t), effects.data, t, random);
    },
  };
}

/** Σρ(u), with ρ(u) = |u|/2 + (τ − ½)·u. */
function checkLoss(residuals: Float64Array, quantile: number): number {
  let loss = 0;
  for (let i = 0; i < residuals.length; i++)
    loss += 0.5 * Math.abs(residuals[i]) + (quantile - 0.5) * residuals[i];
  return loss;
}

/** 1/ξ for each residual. Most of a sweep is spent here; alone in a small function, the variates are inlined. */
function drawInverses(
  random: Random,
  residuals: Float64Array,
  kappa: number,
  shape: number,
  out: Float64Array,
): void {
  for (let i = 0; i < out.length; i++)
    out[i] = drawInverseGaussian(random, 1 / (kappa * Math.abs(residuals[i])), shape);
}
