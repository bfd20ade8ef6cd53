// How fast PLS approaches ordinary least squares (del Val Moncholí 2024).

import { type Backend, DataError } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { multiply, rowOf, zeros } from "@foldwise/linalg";
import { addScaled, dot, orthonormalizeRow } from "@foldwise/linalg/toolkit";
import type { Factors } from "@foldwise/pls/toolkit";
import { principalFactors } from "./principal.js";
import type { CurveProblem } from "./problem.js";

/** Entry a − 1 is for a components. */
export interface OlsComparison {
  /** ‖ŷ_PLS − ŷ_OLS‖² / ‖ŷ_OLS − ȳ‖² over the training rows, from 0 to 1. */
  readonly distance: Float64Array;
  /** What the distance cannot exceed, whatever the response: see `olsDistanceBound`. */
  readonly bound: Float64Array;
}

const MOST_COMPONENTS = 100_000;

/**
 * For 1 to `components` components, the least Σ p(λ)² over the positive eigenvalues λ of the covariance, among
 * polynomials of that degree with p(0) = 1. It is small once the degree reaches the number of clusters of eigenvalues.
 * A value above 1 says nothing.
 */
export function olsDistanceBound(eigenvalues: ArrayLike<number>, components: number): Float64Array {
  checkWithin("components", components, 1, MOST_COMPONENTS);
  const given = Array.from(eigenvalues);
  const bad = given.findIndex((value) => !(Number.isFinite(value) && value >= 0));
  if (bad >= 0)
    throw new DataError(`Eigenvalue ${bad + 1} is ${given[bad]}; it must be finite and 0 or more.`);
  const largest = given.reduce((most, value) => Math.max(most, value), 0);
  const nodes = Float64Array.from(given.filter(Boolean), (value) => value / largest);
  const size = nodes.length;

  // The residual of 1 on λ, λ², …, through orthonormal polynomials: the powers themselves are nearly dependent.
  const polynomials = zeros(Math.min(components, size), size);
  const residual = new Float64Array(size).fill(1);
  const bound = new Float64Array(components);
  for (let a = 0; a < polynomials.rows; a++) {
    const next = rowOf(polynomials, a);
    for (let d = 0; d < size; d++) next[d] = nodes[d] * (a === 0 ? 1 : polynomials.data[(a - 1) * size + d]);
    orthonormalizeRow(polynomials, a);
    addScaled(residual, 0, -dot(next, 0, residual, 0, size), next, 0, size);
    bound[a] = dot(residual, 0, residual, 0, size);
  }
  return bound;
}

/** For one response. Least squares is the solution of least norm, so there may be more variables than rows. */
export function compareWithOls(
  problem: CurveProblem,
  { rotations, yLoadings }: Factors,
  components: number,
  backend: Backend,
): OlsComparison {
  const principal = principalFactors(problem, rotations.columns, backend);
  const { scoreSquares: eigenvalues, reached: size } = principal;
  // In the eigenvectors' coordinates, the squared norm of fitted values is Σ λ·coordinate².
  const steps = multiply(rotations, principal.rotations, { transposeB: true, backend });
  const remaining = principal.yLoadings.data.slice();
  const squaredNorm = (): number =>
    remaining.reduce((sum, value, d) => sum + eigenvalues[d] * value * value, 0);
  const whole = squaredNorm() || 1;
  const distance = new Float64Array(components).map((_, a) => {
    if (a < steps.rows) addScaled(remaining, 0, -yLoadings.data[a], steps.data, a * size, size);
    return squaredNorm() / whole;
  });
  return { distance, bound: olsDistanceBound(eigenvalues, components) };
}
