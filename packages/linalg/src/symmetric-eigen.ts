import { DataError } from "./errors.js";
import { type Matrix, rowOf, selectRows, zeros } from "./matrix.js";
import { orthonormalizeRow } from "./orthonormal.js";
import {
  intoTridiagonalBasis,
  outOfTridiagonalBasis,
  type Staged,
  shiftedSolver,
  stage,
  stageBasis,
  type Tridiagonal,
  tridiagonalise,
} from "./tridiagonal.js";
import { range } from "./vector.js";

export interface Eigen {
  /** Descending. */
  readonly values: Float64Array;
  /** Orthonormal, one a row, each with its largest entry positive. */
  readonly vectors: Matrix;
}

const MOST_SWEEPS = 60;
const INVERSE_ROUNDS = 3;

/** Householder reduction and implicit QL steps: about 9n³ operations. The matrix is not changed. */
export function symmetricEigen(symmetric: Matrix): Eigen {
  const reduced = tridiagonalise(symmetric);
  const { unit, diagonal, beside } = reduced;
  const size = diagonal.length;
  const basis = stageBasis(reduced);
  diagonalise(diagonal, beside, basis);
  const order = range(0, size).sort((a, b) => diagonal[b] - diagonal[a]);
  return {
    values: Float64Array.from(order, (i) => unit * diagonal[i]),
    vectors: fixSigns(selectRows(basis.matrix, order)),
  };
}

/** The eigenvalues, in no order, and a vector's coordinates along their eigenvectors, which are never formed. */
export function eigenCoordinates(
  symmetric: Matrix,
  vector: Float64Array,
): { values: Float64Array; coordinates: Float64Array } {
  const reduced = tridiagonalise(symmetric);
  const data = vector.slice();
  intoTridiagonalBasis(reduced, { rows: 1, columns: data.length, data });
  const column = stage(data.length, 1);
  column.matrix.data.set(data);
  diagonalise(reduced.diagonal, reduced.beside, column);
  data.set(column.matrix.data);
  return { values: reduced.diagonal.map((value) => reduced.unit * value), coordinates: data };
}

/** All eigenvalues, descending: O(n²) after the reduction. */
export function eigenvalues({ unit, diagonal, beside }: Tridiagonal): Float64Array {
  const values = diagonal.slice();
  diagonalise(values, beside.slice());
  return values
    .map((value) => unit * value)
    .sort()
    .reverse();
}

/** The `count` largest eigenvalues, and their vectors by inverse iteration: O(n²·count) after the reduction. */
export function leadingEigen(reduced: Tridiagonal, count: number): Eigen {
  const size = reduced.diagonal.length;
  const all = eigenvalues({ ...reduced, unit: 1 });
  const values = all.slice(0, count);
  const vectors = zeros(count, size);
  const solve = shiftedSolver(reduced);
  const apart = 4 * Number.EPSILON * Math.max(Math.abs(all[0]), Math.abs(all[size - 1]));
  let shift = Number.POSITIVE_INFINITY;
  for (let i = 0; i < count; i++) {
    // Equal shifts would amplify the same direction of a multiple eigenvalue each time.
    shift = Math.min(values[i], shift - apart);
    const vector = rowOf(vectors, i);
    // Fractional parts of a quadratic: a fixed start that favours no direction.
    for (let k = 0; k < size; k++) {
      const phase = (k + 1) * (k + i + 2) * Math.SQRT2 + (i + 1) * Math.PI;
      vector[k] = phase - Math.floor(phase) - 0.5;
    }
    for (let round = 0; round < INVERSE_ROUNDS; round++) {
      solve(-shift, vector);
      if (round > 0) orthonormalizeRow(vectors, i);
    }
  }
  outOfTridiagonalBasis(reduced, vectors);
  return { values: values.map((value) => reduced.unit * value), vectors: fixSigns(vectors) };
}

/** Makes the largest entry of each row positive, in place. */
export function fixSigns(vectors: Matrix): Matrix {
  for (let i = 0; i < vectors.rows; i++) {
    const vector = rowOf(vectors, i);
    let largest = 0;
    for (let k = 0; k < vector.length; k++) if (Math.abs(vector[k]) > Math.abs(largest)) largest = vector[k];
    if (largest < 0) for (let k = 0; k < vector.length; k++) vector[k] = -vector[k];
  }
  return vectors;
}

/** Chases Wilkinson-shifted rotations up each unreduced block, applying them to the rows of the basis. */
function diagonalise(d: Float64Array, e: Float64Array, basis?: Staged): void {
  const width = basis?.matrix.columns ?? 0;
  const negligible =
    Number.EPSILON * d.reduce((most, value, i) => Math.max(most, Math.abs(value) + Math.abs(e[i])), 0);
  for (let top = 0; top < d.length; top++) {
    for (let sweep = 0; ; sweep++) {
      let bottom = top;
      while (Math.abs(e[bottom]) > negligible) bottom++;
      if (bottom === top) break;
      if (sweep === MOST_SWEEPS) throw new DataError("The eigenvalues did not converge.");
      const gap = (d[top + 1] - d[top]) / (2 * e[top]);
      let pivot = d[bottom] - d[top] + e[top] / (gap + (gap < 0 ? -1 : 1) * Math.hypot(gap, 1));
      let [sine, cosine, carried] = [1, 1, 0];
      for (let i = bottom - 1; i >= top; i--) {
        const bulge = sine * e[i];
        const kept = cosine * e[i];
        // Math.hypot is slow, and needed only where the squares underflow.
        const squares = bulge * bulge + pivot * pivot;
        const length = squares > 1e-280 ? Math.sqrt(squares) : Math.hypot(bulge, pivot);
        e[i + 1] = length;
        sine = length > 0 ? bulge / length : 0;
        cosine = length > 0 ? pivot / length : 1;
        const lower = d[i + 1] - carried;
        const mixed = (d[i] - lower) * sine + 2 * cosine * kept;
        carried = sine * mixed;
        d[i + 1] = lower + carried;
        pivot = cosine * mixed - kept;
        basis?.sweeps.rotate(basis.start + i * width, width, sine, cosine);
      }
      d[top] -= carried;
      e[top] = pivot;
      e[bottom] = 0;
    }
  }
}
