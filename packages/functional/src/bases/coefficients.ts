import { DataError, type Matrix, type MatrixInput } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { toMatrix } from "@foldwise/linalg";
import { cholesky, solveFactoredRows } from "@foldwise/linalg/toolkit";
import { checkFiniteMatrix, weightList } from "../checks.js";
import type { Basis } from "./basis.js";
import { designOf } from "./design.js";
import { designGram, projectRows } from "./design-products.js";
import { MOST_DENSE } from "./limits.js";

export interface CoefficientOptions {
  /** One for each point, 0 or more. Default: equal. */
  readonly weights?: ArrayLike<number>;
}

/** A function of which the points see less than this share of the best seen one's squares is not settled by them. */
const LEAST_PIVOT = 1e-13;

/** Least-squares coefficients, N × size, of N curves, one a row, that were all measured at `points`. */
export function basisCoefficients(
  basis: Basis,
  points: ArrayLike<number>,
  curves: MatrixInput,
  options: CoefficientOptions = {},
): Matrix {
  const { size } = basis;
  checkWithin("size", size, 1, MOST_DENSE);
  const design = designOf(basis, points);
  const rows = toMatrix(curves, "curves");
  checkFiniteMatrix(rows, "curves", [rows.rows, design.points]);
  const weights = weightList(options.weights, design.points);
  const factor = size <= design.points ? cholesky(designGram(design, weights)) : null;
  const pivots = new Float64Array(size).map((_, k) => (factor ? factor.data[k * (size + 1)] ** 2 : 0)).sort();
  if (!factor || pivots[0] < LEAST_PIVOT * pivots[size - 1]) {
    throw new DataError(
      `the ${design.points} points do not settle all ${size} basis functions. Use fewer functions, or smooth with a penalty.`,
    );
  }
  const coefficients = projectRows(design, rows, weights);
  solveFactoredRows(factor, coefficients);
  return coefficients;
}
