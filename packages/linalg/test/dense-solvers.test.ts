import { normalRows, scaledError } from "@fixtures";
import { gram, multiply, toMatrix, toRows } from "@foldwise/linalg";
import { cholesky, solveLower, solveLowerTransposed, symmetricEigen } from "@foldwise/linalg/toolkit";
import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { createRandom } from "../../core/dist/index.js";

function expectEigen(matrix) {
  const { values, vectors } = symmetricEigen(matrix);
  const scaled = toRows(vectors).map((row, i) => row.map((value) => value * values[i]));
  expect(scaledError(multiply(vectors, scaled, { transposeA: true }), matrix)).toBeLessThan(1e-13);
  expect(scaledError(gram(vectors), Matrix.eye(matrix.rows).to2DArray())).toBeLessThan(1e-13);
  return values;
}

test("eigenvectors rebuild the matrix and eigenvalues are ml-matrix's, at any rank, sign and size of entry", () => {
  const size = fc.integer({ min: 1, max: 30 });
  const property = fc.property(
    size,
    size,
    fc.constantFrom(0, 5),
    fc.constantFrom(1, 1e-180, 1e180),
    fc.nat(),
    (rows, columns, shift, unit, seed) => {
      const plain = toRows(gram(normalRows(createRandom(seed), rows, columns))).map((row, i) =>
        row.with(i, row[i] - shift),
      );
      const values = expectEigen(toMatrix(plain.map((row) => row.map((value) => value * unit))));
      const expected = new EigenvalueDecomposition(plain, {
        assumeSymmetric: true,
      }).realEigenvalues.reverse();
      expect(
        scaledError(
          values.map((value) => value / unit),
          expected,
        ),
      ).toBeLessThan(1e-13);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("zero, diagonal and tied matrices are no trouble", () => {
  for (const rows of [
    [
      [0, 0],
      [0, 0],
    ],
    [
      [1, 0, 0],
      [0, 3, 0],
      [0, 0, 1],
    ],
    [
      [0, 1],
      [1, 0],
    ],
    Array(6).fill(Array(6).fill(1)),
  ])
    expectEigen(toMatrix(rows));
  expect(() => symmetricEigen(toMatrix([[Number.NaN]]))).toThrow("not finite");
});

test("Cholesky solves a positive definite system and refuses any other", () => {
  const random = createRandom(2);
  const matrix = gram(normalRows(random, 20, 9));
  const [solution] = normalRows(random, 1, 9);
  const [factor, vector] = [cholesky(matrix), multiply([solution], matrix).data];
  solveLower(factor, vector);
  solveLowerTransposed(factor, vector);
  expect(scaledError(vector, solution)).toBeLessThan(1e-13);
  expect([
    cholesky(
      toMatrix([
        [1, 2],
        [2, 4],
      ]),
    ),
    cholesky(toMatrix([[-1]])),
  ]).toEqual([null, null]);
});
