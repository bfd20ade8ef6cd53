// The two decompositions that make a fold cheap when X is not scaled.
import { type Backend, gram, type Matrix, zeros } from "@foldwise/linalg";
import { toTridiagonalBasis, tridiagonalise } from "@foldwise/linalg/toolkit";
import { Arena, copyColumns, padded } from "./kernels.js";

export interface Tridiagonal {
  readonly diagonal: Float64Array;
  /** beside[i] joins i − 1 and i; beside[0] is 0. */
  readonly beside: Float64Array;
}

/** G = BᵀTB for a G of even size. The rows of `basis` (B) are orthonormal, so a row z becomes z·Bᵀ. */
export function reduce(symmetric: Matrix): Tridiagonal & { readonly basis: Matrix } {
  const reduced = tridiagonalise(symmetric);
  const { unit, diagonal, beside } = reduced;
  return {
    basis: toTridiagonalBasis(reduced),
    diagonal: diagonal.map((value) => unit * value),
    beside: beside.map((_, i) => (i === 0 ? 0 : unit * beside[i - 1])),
  };
}

/** The N rows in coordinates of their own span, with the same inner products: at most N columns, padded. */
export function rowSpaceCoordinates(rows: Matrix, backend: Backend): Matrix {
  const size = rows.rows;
  const products = gram(rows, { ofRows: true, backend });
  const arena = new Arena(2 * (size + 3) ** 2);
  const kernel = arena.store(products);
  const [factor, work] = [size * padded(size), 2 * padded(size)].map((length) => arena.allocate(length));
  const rank = arena.kernels.pivotedCholesky(kernel, size, factor, work, 4 * Number.EPSILON);
  return copyColumns(arena.matrix(factor, size, padded(size)), zeros(size, padded(Math.max(rank, 1))));
}
