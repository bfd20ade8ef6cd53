// Ridge and principal-component regression share one reduction: of XᵀX, or of XXᵀ if the rows are fewer.
import { type Matrix, transpose } from "@foldwise/linalg";
import { copyOf, createScratch, range, type Tridiagonal, tridiagonalise } from "@foldwise/linalg/toolkit";
import { gatherColumns, times } from "../algebra/dense.js";
import { crossProducts, type Training } from "../algebra/training-set.js";

export interface Reduction {
  /** Good until the next reduction. */
  readonly reduced: Tridiagonal;
  /** The right-hand sides, a response a row: YᵀX, or Yᵀ. */
  readonly sides: Matrix;
  /** Rows of the reduced matrix's size as rows over the variables: unchanged, or times X. */
  toVariables(vectors: Matrix): Matrix;
}

const reflectors = createScratch();

export function reduce(training: Training): Reduction {
  const { rows, cross, backend } = training;
  const products = crossProducts(training);
  return {
    reduced: tridiagonalise(products, reflectors(products.rows, products.rows)),
    sides: rows ? transpose(rows.y) : copyOf(cross),
    toVariables: (vectors) =>
      rows ? gatherColumns(times(vectors, rows.x, backend), range(0, cross.columns)) : vectors,
  };
}
