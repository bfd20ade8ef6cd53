// Small least-squares problems, by modified Gram–Schmidt. A basis has one orthonormal (or zero) vector a row.
import { absoluteSum } from "./absolute-sum.js";
import { type Matrix, rowOf, rowRange } from "./matrix.js";
import { addScaled, dot } from "./vector.js";

/** A remainder this small a share of the vector is rounding noise. */
const ROUNDING = 64 * Number.EPSILON;
/** Below this share, the rounding of the first pass matters and a second pass removes it. */
const CANCELLED = 1e-4;

/**
 * Turns `vector` into its least-squares residual on the rows of `basis`, and adds the fitted coefficients to
 * `coefficients`. A residual that is only rounding noise becomes exactly zero, and false is returned.
 */
export function removeProjection(vector: Float64Array, basis: Matrix, coefficients?: Float64Array): boolean {
  const before = absoluteSum(vector);
  subtractRows(vector, basis, coefficients);
  if (absoluteSum(vector) > CANCELLED * before) return true;
  subtractRows(vector, basis, coefficients);
  if (absoluteSum(vector) > ROUNDING * before) return true;
  vector.fill(0);
  return false;
}

/**
 * Makes one row of `basis` orthonormal to those above it, in place, or zero if they span it. Returns the c with
 * old row = Σ c[j]·(row j) for j ≤ `row`: a column of R in a QR decomposition.
 */
export function orthonormalizeRow(basis: Matrix, row: number): Float64Array {
  const vector = rowOf(basis, row);
  const above = rowRange(basis, 0, row);
  const coefficients = new Float64Array(row + 1);
  if (!removeProjection(vector, above, coefficients)) return coefficients;
  subtractRows(vector, above, coefficients);
  // Dividing by the size first keeps the squares from underflowing.
  const size = absoluteSum(vector);
  for (let i = 0; i < vector.length; i++) vector[i] /= size;
  const length = Math.sqrt(dot(vector, 0, vector, 0, vector.length));
  for (let i = 0; i < vector.length; i++) vector[i] /= length;
  coefficients[row] = size * length;
  return coefficients;
}

function subtractRows(vector: Float64Array, basis: Matrix, coefficients?: Float64Array): void {
  const { rows, columns, data } = basis;
  for (let j = 0; j < rows; j++) {
    const coefficient = dot(vector, 0, data, j * columns, columns);
    addScaled(vector, 0, -coefficient, data, j * columns, columns);
    if (coefficients) coefficients[j] += coefficient;
  }
}
