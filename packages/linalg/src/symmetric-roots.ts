import type { Backend } from "./backend.js";
import { type Matrix, zeros } from "./matrix.js";
import { gram } from "./products.js";
import { symmetricEigen } from "./symmetric-eigen.js";
import { addScaled } from "./vector.js";

export interface SymmetricRoots {
  /** A^½. */
  readonly root: Matrix;
  /** The pseudo-inverse of A^½. */
  readonly inverseRoot: Matrix;
  readonly rank: number;
}

/** How many eigenvalues of a symmetric matrix, given all and descending, are positive beyond rounding. */
export function positiveCount(values: Float64Array): number {
  const noise = 4 * values.length * Number.EPSILON * Math.max(values[0], -values[values.length - 1]);
  return values.reduce((count, value) => (value > noise ? count + 1 : count), 0);
}

/** Both are symmetric. Eigenvalues that are negative, or zero but for rounding, count as zero. */
export function symmetricRoots(symmetric: Matrix, backend?: Backend): SymmetricRoots {
  const { values, vectors } = symmetricEigen(symmetric);
  const size = values.length;
  const rank = positiveCount(values);
  const power = (exponent: number): Matrix => {
    const half = zeros(rank, size);
    for (let k = 0; k < rank; k++)
      addScaled(half.data, k * size, values[k] ** (exponent / 2), vectors.data, k * size, size);
    return gram(half, { backend });
  };
  return { root: power(0.5), inverseRoot: power(-0.5), rank };
}
