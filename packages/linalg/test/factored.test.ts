import { normalRows, scaledError } from "@fixtures";
import { gram, multiply, rowOf, scalarBackend, toMatrix, zeros } from "@foldwise/linalg";
import {
  cholesky,
  eigenvalues,
  identity,
  invertFactored,
  logDeterminant,
  nullSpace,
  solveFactored,
  solveFactoredRows,
  symmetricRoots,
  trace,
  tridiagonalise,
} from "@foldwise/linalg/toolkit";
import { expect, test } from "vitest";
import { createRandom } from "../../core/dist/index.js";

const random = createRandom(1);
const normal = (rows, columns) => toMatrix(normalRows(random, rows, columns));

/** Entries ρ^|i − j|, with determinant (1 − ρ²)ⁿ⁻¹. */
function autoregressive(size, rho) {
  const matrix = zeros(size, size);
  for (let at = 0; at < size * size; at++)
    matrix.data[at] = rho ** Math.abs(Math.floor(at / size) - (at % size));
  return matrix;
}

test.each([1, 5, 33, 97, 130, 601])(
  "factor, solutions and inverse of order %i satisfy their equations",
  (size) => {
    const matrix = gram(normal(2 * size, size));
    const factor = cholesky(matrix);
    expect(scaledError(gram(factor, { ofRows: true }), matrix)).toBeLessThan(1e-14);
    expect(factor.data.every((value, at) => at % size <= at / size || value === 0)).toBe(true);
    const truth = normal(size > 600 ? 260 : 7, size);
    const targets = multiply(truth, matrix);
    const first = rowOf(targets, 0).slice();
    solveFactored(factor, first);
    solveFactoredRows(factor, targets);
    expect(scaledError(first, rowOf(truth, 0))).toBeLessThan(1e-12);
    expect(scaledError(targets, truth)).toBeLessThan(1e-12);
    expect(scaledError(multiply(invertFactored(factor), matrix), identity(size))).toBeLessThan(1e-12);
  },
);

test("the log-determinant has its closed form on any backend, from the lower triangle alone", () => {
  const matrix = autoregressive(200, 0.9);
  matrix.data.fill(Number.NaN, 1, 200);
  for (const backend of [undefined, scalarBackend])
    expect(logDeterminant(cholesky(matrix, backend))).toBeCloseTo(199 * Math.log(0.19), 10);
  expect(trace(matrix)).toBe(200);
});

test("a large matrix without full rank has no factor", () => {
  expect(cholesky(gram(normal(150, 200)))).toBeNull();
});

test("eigenvalues of a 2 × 2 matrix are 1 ± ρ", () => {
  expect(scaledError(eigenvalues(tridiagonalise(autoregressive(2, 0.3))), [1.3, 0.7])).toBeLessThan(1e-15);
});

test.each([8, 3])("roots of a matrix of rank %i square to it and to its pseudo-inverse", (rank) => {
  const rows = normal(rank, 8);
  const roots = symmetricRoots(gram(rows));
  expect(roots.rank).toBe(rank);
  expect(scaledError(multiply(roots.root, roots.root), gram(rows))).toBeLessThan(1e-13);
  // (XᵀX)⁺ = Xᵀ(XXᵀ)⁻²X.
  const pseudoInverse = gram(multiply(invertFactored(cholesky(gram(rows, { ofRows: true }))), rows));
  expect(scaledError(multiply(roots.inverseRoot, roots.inverseRoot), pseudoInverse)).toBeLessThan(1e-10);
});

test("a null space is orthonormal, meets the constraints, and ignores repeated ones", () => {
  for (let trial = 0; trial < 20; trial++) {
    const rows = normalRows(random, 1 + (trial % 3), 7);
    const constraints = toMatrix([
      ...rows,
      rows[0].map((value) => -3 * value),
      [0, 0, 0, 0, 0, 0, 0],
      [1, 0, 0, 0, 0, 0, 0],
    ]);
    const space = nullSpace(constraints);
    expect(scaledError(gram(space, { ofRows: true }), identity(6 - rows.length))).toBeLessThan(1e-14);
    expect(Math.max(...multiply(constraints, space, { transposeB: true }).data.map(Math.abs))).toBeLessThan(
      1e-14,
    );
  }
  expect(nullSpace(identity(3)).rows).toBe(0);
});
