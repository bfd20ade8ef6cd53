import { type Backend, type CurvePart, DataError, type Matrix } from "@foldwise/core";
import { type Basis, bsplineBasis } from "@foldwise/functional";
import { domainOf } from "@foldwise/functional/toolkit";
import { gram, multiply, zeros } from "@foldwise/linalg";
import { cholesky, solveFactoredRows, trace } from "@foldwise/linalg/toolkit";

/** The K splines of one response curve. */
export interface Splines {
  readonly basis: Basis;
  /** Θ, points × K. */
  readonly values: Matrix;
}

/** One response's share of the model: its columns of Y, and of all coefficients side by side. */
export interface Block extends Splines {
  readonly curve: CurvePart;
  readonly start: number;
  readonly size: number;
  /** P, K × K, and its Cholesky factor. */
  readonly penalty: Matrix;
  readonly penaltyFactor: Matrix;
  readonly ridgeShare: number;
}

/** Settles the splines that an uneven axis leaves without points, and moves no other. */
const STEADYING = 1e-8;

export function splinesOn(axis: Float64Array, size: number): Splines {
  const basis = bsplineBasis({ domain: domainOf(axis), size, ends: "repeated" });
  return { basis, values: basis.evaluate(axis) };
}

/** The least-squares coefficients of each row. */
export function splineCoefficients({ values }: Splines, rows: Matrix, backend: Backend): Matrix {
  const products = gram(values, { backend });
  const steadying = (STEADYING * trace(products)) / products.rows;
  for (let k = 0; k < products.rows; k++) products.data[k * (products.rows + 1)] += steadying;
  const coefficients = multiply(rows, values, { backend });
  solveFactoredRows(factorOf(products, backend), coefficients, backend);
  return coefficients;
}

/** The Cholesky factor of a matrix that the model makes positive definite. */
export function factorOf(matrix: Matrix, backend: Backend): Matrix {
  const factor = cholesky(matrix, backend);
  if (factor) return factor;
  throw new DataError(
    "a covariance of the model is singular to working precision: the curves have almost no noise in some direction. Lower varianceShare, or give residualPrior a larger scale.",
  );
}

/** All Θᵀ along the diagonal: coefficients × D. */
export function jointSplines(blocks: readonly Block[]): Matrix {
  const { start, size, curve } = blocks[blocks.length - 1];
  const joint = zeros(start + size, curve.start + curve.size);
  for (const { start, size, curve, values } of blocks) {
    for (let t = 0; t < curve.size; t++) {
      for (let k = 0; k < size; k++)
        joint.data[(start + k) * joint.columns + curve.start + t] = values.data[t * size + k];
    }
  }
  return joint;
}
