// Coordinates in which a Gram matrix G = BᵀWB and a penalty P are both diagonal (Demmler and Reinsch 1975).
import { DataError, type Matrix } from "@foldwise/core";
import { rowOf, selectRows, transpose } from "@foldwise/linalg";
import {
  cholesky,
  eigenvalues,
  positiveCount,
  range,
  solveLowerRows,
  solveLowerTransposedRows,
  symmetricEigen,
  trace,
  tridiagonalise,
} from "@foldwise/linalg/toolkit";

/** With A = `vectors`: A·G·Aᵀ = I and A·P·Aᵀ = diag(`values`), so (G + λP)⁻¹ = Aᵀ·diag(1/(1 + λ·values))·A. */
export interface DemmlerReinsch {
  /** Rising. Those of the penalty's null space are exactly 0. */
  readonly values: Float64Array;
  /** The basis coefficients of one function a row. */
  readonly vectors: Matrix;
}

/** A·G·Aᵀ = diag(`seen`) and A·P·Aᵀ = diag(`roughness`), rising, where seen + balance·roughness = 1. */
export interface JointDiagonal {
  readonly seen: Float64Array;
  readonly roughness: Float64Array;
  /** The λ at which G and λP have the same trace. */
  readonly balance: number;
  readonly vectors: Matrix;
}

/** Below this, `seen` has too few digits to divide by. */
export const LEAST_SEEN = 1e-10;

/** Whitening by G + balance·P, not by G, lets G be singular, as gaps make it. Null if that sum is singular too. */
export function diagonaliseJointly(gram: Matrix, penalty: Matrix, nullity: number): JointDiagonal | null {
  const size = gram.rows;
  const balance = trace(gram) / (trace(penalty) || 1);
  const factor = cholesky({
    ...gram,
    data: gram.data.map((value, at) => value + balance * penalty.data[at]),
  });
  if (!factor) return null;
  const half = transpose(penalty);
  solveLowerRows(factor, half);
  const whitened = transpose(half);
  solveLowerRows(factor, whitened);
  const eigen = symmetricEigen(whitened);
  const vectors = selectRows(eigen.vectors, range(0, size).reverse());
  solveLowerTransposedRows(factor, vectors);
  const roughness = eigen.values.reverse().map((value, k) => (k < nullity ? 0 : Math.max(value, 0)));
  return { seen: roughness.map((value) => Math.max(1 - balance * value, 0)), roughness, balance, vectors };
}

/**
 * For any positive semidefinite penalty; a singular G is refused. `nullity`, the dimension of the penalty's null
 * space, is read from its eigenvalues unless given. Give it where known: for hundreds of functions and differences
 * of order 3 or more, the smallest true eigenvalues are as small as rounding.
 */
export function demmlerReinsch(
  gram: Matrix,
  penalty: Matrix,
  { nullity }: { readonly nullity?: number } = {},
): DemmlerReinsch {
  const size = gram.rows;
  const joint = diagonaliseJointly(
    gram,
    penalty,
    nullity ?? size - positiveCount(eigenvalues(tridiagonalise(penalty))),
  );
  if (!joint || joint.seen[size - 1] < LEAST_SEEN)
    throw new DataError(`the points do not settle all ${size} basis functions. Use fewer functions.`);
  const { seen, roughness, vectors } = joint;
  for (let k = 0; k < size; k++) {
    const vector = rowOf(vectors, k);
    for (let j = 0; j < size; j++) vector[j] /= Math.sqrt(seen[k]);
  }
  return { values: roughness.map((value, k) => value / seen[k]), vectors };
}
