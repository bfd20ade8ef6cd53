import { scaledError } from "@fixtures";
import { gram, rowOf } from "@foldwise/linalg";
import { dot, polynomialBasis } from "@foldwise/linalg/toolkit";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";

test("stays orthonormal at a high order far from the origin", () => {
  const [basis] = polynomialBasis(
    new Float64Array(200).map((_, k) => 1e6 + k ** 1.2),
    60,
  );
  expect(scaledError(gram(basis, { ofRows: true }), Matrix.eye(61).to1DArray())).toBeLessThan(1e-14);
});

test("gives the derivatives of t³", () => {
  const points = Float64Array.of(7, 4, 3, 0, -2);
  const cubes = points.map((t) => t ** 3);
  const bases = polynomialBasis(points, 3, 3);
  const coefficients = [0, 1, 2, 3].map((j) => dot(rowOf(bases[0], j), 0, cubes, 0, 5));
  for (const [d, exact] of [(t) => t ** 3, (t) => 3 * t * t, (t) => 6 * t, () => 6].entries()) {
    const fitted = points.map((_, k) =>
      coefficients.reduce((sum, c, j) => sum + c * bases[d].data[j * 5 + k], 0),
    );
    expect(scaledError(fitted, points.map(exact))).toBeLessThan(1e-14);
  }
});

test("two distinct points carry no parabola", () => {
  const [basis] = polynomialBasis(Float64Array.of(0.1, 0.1, 0.7, 0.7, 0.7), 3);
  expect([...basis.data.subarray(10)]).toEqual(Array(10).fill(0));
});
