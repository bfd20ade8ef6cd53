import { asRow } from "@foldwise/linalg/toolkit";
import type { Basis, EvaluateOptions } from "../bases/basis.js";
import { designOf } from "../bases/design.js";
import { expandRows } from "../bases/design-products.js";
import { finiteList } from "../checks.js";
import { risingGrid } from "../grids/grid.js";
import { hatBasis } from "../grids/interpolation.js";

/** A function of one variable: f(t) = Σ coefficientsₖ·basisₖ(t). */
export interface Curve {
  /** The interval, both ends included. */
  readonly domain: readonly [number, number];
  readonly basis: Basis;
  readonly coefficients: Float64Array;
  /** One value for each point. A point outside the domain is refused. */
  evaluate(points: ArrayLike<number>, options?: EvaluateOptions): Float64Array;
}

export function basisCurve(basis: Basis, coefficients: ArrayLike<number>): Curve {
  const own = finiteList(coefficients, "coefficients", basis.size);
  const evaluate: Curve["evaluate"] = (points, options) =>
    expandRows(designOf(basis, points, options), asRow(own)).data;
  return Object.freeze({ domain: basis.domain, basis, coefficients: own.slice(), evaluate });
}

/** Straight lines between values on a rising or falling grid. Its basis is the B-splines of degree 1 on the grid. */
export function gridCurve(grid: ArrayLike<number>, values: ArrayLike<number>): Curve {
  const { rising, falls } = risingGrid(grid);
  const heights = finiteList(values, "values", rising.length);
  return basisCurve(hatBasis(rising), falls ? heights.reverse() : heights);
}
