import { DataError } from "./errors.js";
import { type Matrix, rowOf, selectRows, zeros } from "./matrix.js";
import { addScaled, dot, range } from "./vector.js";

export interface Eigen {
  /** Descending. */
  readonly values: Float64Array;
  /** Orthonormal, one a row, each with its largest entry positive. */
  readonly vectors: Matrix;
}

const MOST_SWEEPS = 60;

/** Householder reduction and implicit QL steps: about 9n³ operations. The matrix is not changed. */
export function symmetricEigen(symmetric: Matrix): Eigen {
  const unit = symmetric.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  if (!symmetric.data.every(Number.isFinite))
    throw new DataError("A matrix that is not finite has no eigenvalues.");
  const { diagonal, beside, basis } = reduce({
    ...symmetric,
    data: symmetric.data.map((value) => value / unit),
  });
  diagonalise(diagonal, beside, basis);
  const order = range(0, diagonal.length).sort((a, b) => diagonal[b] - diagonal[a]);
  const vectors = selectRows(basis, order);
  for (let i = 0; i < vectors.rows; i++) {
    const vector = rowOf(vectors, i);
    const largest = vector.reduce((most, value) => (Math.abs(value) > Math.abs(most) ? value : most));
    if (largest < 0) for (let k = 0; k < vector.length; k++) vector[k] = -vector[k];
  }
  return { values: Float64Array.from(order, (i) => unit * diagonal[i]), vectors };
}

/** A = BᵀTB, destroying A; beside[i] joins i and i + 1. */
function reduce(matrix: Matrix): { diagonal: Float64Array; beside: Float64Array; basis: Matrix } {
  const { rows: size, data } = matrix;
  const [diagonal, beside, q] = [0, 1, 2].map(() => new Float64Array(size));
  for (let i = size - 1; i >= 0; i--) {
    diagonal[i] = data[i * size + i];
    // The row's first i entries become the v of the reflector I − vvᵀ.
    const v = data.subarray(i * size, i * size + i);
    const norm = Math.sqrt(dot(v, 0, v, 0, i)) * (v[i - 1] < 0 ? -1 : 1);
    if (Math.abs(norm) < 1e-140) {
      v.fill(0);
      continue;
    }
    beside[i - 1] = -norm;
    v[i - 1] += norm;
    const factor = 1 / Math.sqrt(norm * v[i - 1]);
    for (let k = 0; k < i; k++) v[k] *= factor;
    for (let r = 0; r < i; r++) q[r] = dot(data, r * size, v, 0, i);
    addScaled(q, 0, -0.5 * dot(v, 0, q, 0, i), v, 0, i);
    for (let r = 0; r < i; r++) {
      for (let k = 0, at = r * size; k < i; k++) data[at + k] -= v[r] * q[k] + q[r] * v[k];
    }
  }
  const basis = zeros(size, size);
  for (let i = 0; i < size; i++) {
    for (let r = 0; r < i; r++)
      addScaled(basis.data, r * size, -dot(basis.data, r * size, data, i * size, i), data, i * size, i);
    basis.data[i * size + i] = 1;
  }
  return { diagonal, beside, basis };
}

/** Chases Wilkinson-shifted rotations up each unreduced block, applying them to the rows of the basis. */
function diagonalise(d: Float64Array, e: Float64Array, basis: Matrix): void {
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
        const [bulge, kept] = [sine * e[i], cosine * e[i]];
        const length = Math.hypot(bulge, pivot);
        e[i + 1] = length;
        [sine, cosine] = length > 0 ? [bulge / length, pivot / length] : [0, 1];
        const lower = d[i + 1] - carried;
        const mixed = (d[i] - lower) * sine + 2 * cosine * kept;
        carried = sine * mixed;
        d[i + 1] = lower + carried;
        pivot = cosine * mixed - kept;
        rotateRows(basis, i, sine, cosine);
      }
      d[top] -= carried;
      e[top] = pivot;
      e[bottom] = 0;
    }
  }
}

function rotateRows({ columns, data }: Matrix, row: number, sine: number, cosine: number): void {
  for (let at = row * columns, end = at + columns; at < end; at++) {
    const first = data[at];
    const second = data[at + columns];
    data[at] = cosine * first - sine * second;
    data[at + columns] = sine * first + cosine * second;
  }
}
