// Principal components of a derivative (Zhu, Golovkine, Bargary and Simpkin 2026). The derivative of a spline is a
// spline of lower degree, whose Gram matrix, unlike that of the differentiated basis, has full rank.
import { DataError, type Matrix } from "@foldwise/core";
import { gram, multiply, transpose, zeros } from "@foldwise/linalg";
import { cholesky, dot, scaleRows, solveFactoredRows, trace } from "@foldwise/linalg/toolkit";
import type { BSplineBasis } from "../bases/basis.js";
import { bsplineBasis } from "../bases/bspline.js";
import { designOf } from "../bases/design.js";
import { projectRows } from "../bases/design-products.js";
import { type Expansion, eigenInMetric, sandwich, valuesAt, withSigns } from "../fpca/expansion.js";
import type { SplineSettings } from "../fpca/types.js";
import type { CurveSums } from "./curve-sums.js";
import { type Smoother, smootherOfProducts } from "./pooled-gcv.js";
import type { SplineSpace } from "./spline-space.js";

export interface DerivativeFace {
  readonly smoother: Smoother;
  readonly expansion: Expansion;
  /** Takes Bᵀy to the coefficients of the smoothed derivative of y. */
  readonly toDerivative: Matrix;
}

/** The derivatives of splines, one a row, in their own basis. */
export function differentiate(
  basis: BSplineBasis,
  splines: Matrix,
  times: number,
): { basis: BSplineBasis; functions: Matrix } {
  if (times === 0) return { basis, functions: splines };
  const { degree, knots, size } = basis;
  const slopes = zeros(splines.rows, size - 1);
  for (let i = 0; i < splines.rows; i++) {
    for (let k = 0; k < size - 1; k++) {
      const rise = splines.data[i * size + k + 1] - splines.data[i * size + k];
      slopes.data[i * (size - 1) + k] = (degree * rise) / (knots[k + degree + 1] - knots[k + 1]);
    }
  }
  return differentiate(bsplineBasis({ degree: degree - 1, knots: knots.slice(1, -1) }), slopes, times - 1);
}

export function derivativeFace(
  space: SplineSpace,
  sums: CurveSums,
  derivative: number,
  settings: SplineSettings,
): DerivativeFace {
  const smoother = smootherOfProducts(space, sums, settings);
  const { vectors } = smoother.rotation;
  const { basis, functions: slopes } = differentiate(space.basis, vectors, derivative);
  const toDerivative = multiply(slopes, scaleRows(vectors, smoother.shrink), { transposeA: true });
  // Curves that differ only by polynomials of lower degree leave the rounding of their variance, differentiated.
  const metric = basis.gram();
  const gain = dot(multiply(metric, toDerivative).data, 0, toDerivative.data, 0, toDerivative.data.length);
  const floor = (4 * Number.EPSILON * gain * trace(sums.products)) / sums.products.rows;
  const found = eigenInMetric(sandwich(toDerivative, sums.products), metric, floor);
  return { smoother, toDerivative, expansion: withSigns({ basis, ...found }) };
}

/** Takes Bᵀy to the exact integrals of the smoothed derivative of y times each function. */
export function integralLoadings({ basis, functions }: Expansion, toDerivative: Matrix): Matrix {
  return multiply(multiply(functions, basis.gram()), toDerivative);
}

/** Takes Bᵀy to (ΦᵀΦ + σ²·diag(1/ν))⁻¹Φᵀy′, with the functions Φ and the smoothed derivative y′ on the axis. */
export function shrunkLoadings(
  expansion: Expansion,
  toDerivative: Matrix,
  axis: Float64Array,
  noiseVariance: number,
): Matrix {
  const values = valuesAt(expansion, axis);
  const system = gram(values, { ofRows: true });
  for (const [k, variance] of expansion.variances.entries())
    system.data[k * (system.rows + 1)] += noiseVariance / variance;
  const factor = cholesky(system);
  if (!factor) throw new DataError("the points do not settle all the scores. Raise scoreNoise.");
  const loadings = transpose(multiply(projectRows(designOf(expansion.basis, axis), values), toDerivative));
  solveFactoredRows(factor, loadings);
  return transpose(loadings);
}
