// FACE (Xiao, Zipunnikov, Ruppert and Crainiceanu 2016): the covariance S·K·S, for a P-spline smoother S.
import type { Matrix } from "@foldwise/core";
import { multiply } from "@foldwise/linalg";
import { scaleRows, trace } from "@foldwise/linalg/toolkit";
import { countComponents } from "../fpca/component-count.js";
import { type Expansion, eigenInMetric, sandwich, withSigns } from "../fpca/expansion.js";
import type { SplineSettings } from "../fpca/types.js";
import type { CurveSums } from "./curve-sums.js";
import { residualFreedom, type Smoother, smootherOfProducts } from "./pooled-gcv.js";
import type { Rotation, SplineSpace } from "./spline-space.js";

export interface Face {
  readonly smoother: Smoother;
  readonly expansion: Expansion;
  /** The residual over its degrees of freedom. */
  readonly noiseVariance: number;
  /**
   * (tr K − tr SKS)/J, the paper's noise. It also holds the signal that S shrinks, which is the larger part where the noise
   * is small. Gaps are predicted better with it, since to them all that the smoothed covariance lacks is noise.
   */
  readonly removedVariance: number;
}

/** `products` is smoothed; it differs from that of `sums`, which choose the smoother, only for an indefinite K. */
export function face(
  space: SplineSpace,
  sums: Omit<CurveSums, "mean">,
  settings: SplineSettings,
  products = sums.products,
): Face {
  const smoother = smootherOfProducts(space, sums, settings);
  const covariance = smoothedCovariance(smoother, products);
  return {
    smoother,
    expansion: expansionOf(space, smoother.rotation, covariance),
    noiseVariance: smoother.residual / residualFreedom(smoother, space.axis.length),
    removedVariance: Math.max(sums.squares - trace(covariance), 0) / space.axis.length,
  };
}

/** Of the smoothed curves' coordinates in the rotation: diag(h)·C·diag(h). */
export function smoothedCovariance({ rotation, shrink }: Smoother, products: Matrix): Matrix {
  return sandwich(scaleRows(rotation.vectors, shrink), products);
}

/** The eigenfunctions are orthonormal under the trapezoid rule, so a crowded part of the axis counts no more. */
export function expansionOf(
  { basis, metric }: SplineSpace,
  { vectors }: Rotation,
  covariance: Matrix,
): Expansion {
  const { functions, variances } = eigenInMetric(covariance, sandwich(vectors, metric));
  return withSigns({ basis, functions: multiply(functions, vectors), variances });
}

/**
 * How many components to predict missing values from. White noise alone gives eigenvalues up to
 * σ²·step·(1 + √(freedom/curves))² (Marchenko and Pastur); those above twice that count, and never fewer than hold
 * 95% of the variance. Beyond half as many as there are curves, a curve would mostly be predicted from itself.
 */
export function signalCount(
  { variances, basis }: Expansion,
  {
    noiseVariance,
    freedom,
    curves,
    points,
  }: Record<"noiseVariance" | "freedom" | "curves" | "points", number>,
): number {
  const step = (basis.domain[1] - basis.domain[0]) / (points - 1);
  const edge = noiseVariance * step * (1 + Math.sqrt(freedom / curves)) ** 2;
  const above = variances.filter((value) => value > 2 * edge).length;
  return Math.max(countComponents(variances, { share: 0.95 }), Math.min(above, (curves - 1) >> 1));
}
