// Curves as a few numbers each, on which ordinary PLS is functional PLS. φ are the B-splines and Φ = ∫φφᵀ.
import { type BSplineBasis, bsplineBasis, quadratureWeights } from "@foldwise/functional";
import { designGram, designOf, domainOf } from "@foldwise/functional/toolkit";
import { type Backend, type Matrix, multiply, transpose } from "@foldwise/linalg";
import { cholesky, scaleColumns, solveFactoredRows, symmetricRoots } from "@foldwise/linalg/toolkit";

/** How ∫x·φ is found: exactly, for the spline nearest to x in least squares, or by the trapezoid rule on x itself. */
export type Projection = "least-squares" | "quadrature";

export interface FeatureRule {
  readonly axis: Float64Array;
  readonly projection: Projection;
  /** Scales each B-spline to length 1 instead of making them orthonormal, which keeps them local. */
  readonly exactZeros?: boolean;
}

export interface Features {
  readonly basis: BSplineBasis;
  /** size × points: times a curve, its integrals against the B-splines. */
  readonly integrals: Matrix;
  /** size × size and symmetric, usually Φ^(−½): from a vector in feature space to spline coefficients. */
  readonly toSpline: Matrix;
  /** toSpline·integrals: times a curve, its features. */
  readonly map: Matrix;
}

/** A B-spline of which the points see less than this share of the best seen one's squares is not settled by them. */
const LEAST_PIVOT = 1e-8;

export function cubicBasis(axis: ArrayLike<number>, size: number): BSplineBasis {
  return bsplineBasis({ domain: domainOf(axis), size, ends: "repeated" });
}

/** Null if least squares cannot settle so many coefficients, as when the axis has a wide gap. */
export function splineFeatures(rule: FeatureRule, size: number, backend: Backend): Features | null {
  const basis = cubicBasis(rule.axis, size);
  const gram = basis.gram();
  const integrals =
    rule.projection === "quadrature"
      ? byQuadrature(basis, rule.axis)
      : byLeastSquares(basis, gram, rule.axis, backend);
  if (!integrals) return null;
  const toSpline = rule.exactZeros ? inverseLengths(gram) : symmetricRoots(gram, backend).inverseRoot;
  return { basis, integrals, toSpline, map: multiply(toSpline, integrals, { backend }) };
}

/** Bᵀ·diag(w). */
function byQuadrature(basis: BSplineBasis, axis: Float64Array): Matrix {
  return scaleColumns(transpose(basis.evaluate(axis)), quadratureWeights(axis));
}

/** Φ(BᵀB)⁻¹Bᵀ. */
function byLeastSquares(
  basis: BSplineBasis,
  gram: Matrix,
  axis: Float64Array,
  backend: Backend,
): Matrix | null {
  const factor = cholesky(designGram(designOf(basis, axis)), backend);
  if (!factor) return null;
  const pivots = Array.from({ length: basis.size }, (_, k) => factor.data[k * (basis.size + 1)] ** 2);
  if (Math.min(...pivots) < LEAST_PIVOT * Math.max(...pivots)) return null;
  const solved = basis.evaluate(axis);
  solveFactoredRows(factor, solved, backend);
  return multiply(gram, solved, { transposeB: true, backend });
}

function inverseLengths(gram: Matrix): Matrix {
  return { ...gram, data: gram.data.map((value, at) => (at % (gram.rows + 1) === 0 ? value ** -0.5 : 0)) };
}
