// A few eigenvectors of a matrix that is never formed, by block Lanczos with full reorthogonalisation.
import { type Backend, createRandom } from "@foldwise/core";
import { type Matrix, multiply, rowOf, rowRange, zeros } from "@foldwise/linalg";
import {
  addScaled,
  dot,
  type Eigen,
  leadingEigen,
  mirrorUpper,
  orthonormalizeRow,
  tridiagonalise,
} from "@foldwise/linalg/toolkit";

/** A pair is found when its residual is this share of its own eigenvalue, or within rounding of the largest. */
const OWN_SHARE = 1e-11;
const ROUNDING = 256 * Number.EPSILON;

/**
 * The `count` leading pairs of the positive semi-definite operator that `apply` writes to `out`, which holds zeros.
 * A block of `count` starting vectors finds repeated eigenvalues too. It always ends: at the latest the basis spans
 * all that the operator can reach, and the pairs are then exact.
 */
export function lanczos(
  apply: (vector: Float64Array, out: Float64Array) => void,
  size: number,
  count: number,
  backend: Backend,
): Eigen {
  const random = createRandom(1);
  let [basis, images] = [zeros(0, size), zeros(0, size)];
  let [filled, applied] = [0, 0];
  function offer(vector: Float64Array): void {
    if (filled === size) return;
    rowOf(basis, filled).set(vector);
    if (orthonormalizeRow(basis, filled)[filled] > 0) filled++;
  }
  for (let target = 4 * count + 8; ; target = Math.ceil(1.5 * target)) {
    [basis, images] = [basis, images].map((rows) => grown(rows, Math.min(target + count, size)));
    while (filled < count) offer(new Float64Array(size).map(() => random.normal()));
    for (; applied < Math.min(target, filled); applied++) {
      apply(rowOf(basis, applied), rowOf(images, applied));
      offer(rowOf(images, applied));
    }
    const { pairs, found } = ritzPairs(
      rowRange(basis, 0, applied),
      rowRange(images, 0, applied),
      count,
      backend,
    );
    if (found || applied === filled) return pairs;
  }
}

function grown(matrix: Matrix, rows: number): Matrix {
  const larger = zeros(rows, matrix.columns);
  larger.data.set(matrix.data);
  return larger;
}

/** The best pairs within the span of `basis`. */
function ritzPairs(
  basis: Matrix,
  images: Matrix,
  count: number,
  backend: Backend,
): { pairs: Eigen; found: boolean } {
  const projected = multiply(basis, images, { transposeB: true, backend });
  mirrorUpper(projected);
  const small = leadingEigen(tridiagonalise(projected), count);
  const { values } = small;
  const [vectors, residuals] = [basis, images].map((rows) => multiply(small.vectors, rows, { backend }));
  const found = values.every((value, a) => {
    const residual = rowOf(residuals, a);
    addScaled(residual, 0, -value, rowOf(vectors, a), 0, residual.length);
    return (
      Math.sqrt(dot(residual, 0, residual, 0, residual.length)) <= OWN_SHARE * value + ROUNDING * values[0]
    );
  });
  return { pairs: { values, vectors }, found };
}
