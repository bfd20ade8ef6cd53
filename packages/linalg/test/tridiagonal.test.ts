import { normalRows, scaledError } from "@fixtures";
import { gram, multiply, toMatrix, toRows } from "@foldwise/linalg";
import {
  intoTridiagonalBasis,
  leadingEigen,
  outOfTridiagonalBasis,
  shiftedSolver,
  symmetricEigen,
  tridiagonalise,
} from "@foldwise/linalg/toolkit";
import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { createRandom } from "../../core/dist/index.js";

const size = fc.integer({ min: 1, max: 30 });

function expectLeading(matrix, count) {
  const { values, vectors } = leadingEigen(tridiagonalise(matrix), count);
  expect(scaledError(values, symmetricEigen(matrix).values.slice(0, count))).toBeLessThan(1e-13);
  const scaled = toRows(vectors).map((row, i) => row.map((value) => value * values[i]));
  expect(scaledError(multiply(vectors, matrix), scaled)).toBeLessThan(1e-12);
  expect(scaledError(gram(vectors, { ofRows: true }), Matrix.eye(count).to2DArray())).toBeLessThan(1e-13);
}

test("the leading eigenvectors are orthonormal and satisfy Av = λv, at any rank", () => {
  const property = fc.property(size, size, size, fc.nat(), (rows, columns, count, seed) =>
    expectLeading(gram(normalRows(createRandom(seed), rows, columns)), Math.min(count, columns)),
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a multiple eigenvalue gets all its vectors", () => {
  const { vectors } = symmetricEigen(gram(normalRows(createRandom(1), 20, 12)));
  const roots = [2, 2, 2, 2, 1, 1, 1, 1, 1, 0, 0, 0];
  expectLeading(gram(toRows(vectors).map((row, i) => row.map((value) => value * roots[i]))), 12);
  for (const value of [0, 3]) expectLeading(toMatrix(Matrix.eye(9, 9, value).to2DArray()), 9);
});

test("one reduction solves A + λI for every λ", () => {
  const property = fc.property(size, size, fc.nat(), (rows, columns, seed) => {
    const random = createRandom(seed);
    const matrix = gram(normalRows(random, rows, columns));
    const reduced = tridiagonalise(matrix);
    const [solution] = normalRows(random, 1, columns);
    for (const shift of [0.01, 50]) {
      const side = multiply([solution], Matrix.eye(columns, columns, shift).add(toRows(matrix)));
      intoTridiagonalBasis(reduced, side);
      shiftedSolver(reduced)(shift / reduced.unit, side.data);
      outOfTridiagonalBasis(reduced, side);
      expect(
        scaledError(
          side.data.map((value) => value / reduced.unit),
          solution,
        ),
      ).toBeLessThan(1e-10);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
