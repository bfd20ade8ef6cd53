import { scaledError } from "@fixtures";
import { toMatrix } from "@foldwise/linalg";
import { factorBanded, solveBanded } from "@foldwise/linalg/toolkit";
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";

test.each([0, 1, 2, 3, 5])("solves as ml-matrix does with %i bands, at every size", (bands) => {
  const entry = (i, j) => (i === j ? 2 * bands + 1 : Math.abs(i - j) > bands ? 0 : Math.sin(i * j + i + j));
  for (let size = 1; size <= 12; size++) {
    const indices = [...Array(size).keys()];
    const band = toMatrix(
      indices.map((i) => Array.from({ length: bands + 1 }, (_, d) => (d > i ? Number.NaN : entry(i, i - d)))),
    );
    const vector = Float64Array.from(indices, Math.cos);
    const expected = solve(
      indices.map((i) => indices.map((j) => entry(i, j))),
      Matrix.columnVector([...vector]),
    );
    expect(factorBanded(band)).toBe(true);
    solveBanded(band, vector);
    expect(scaledError(vector, expected.to1DArray())).toBeLessThan(1e-14);
  }
});

test.each([1, 2, Number.NaN])("refuses a unit diagonal with %d beside it", (beside) => {
  expect(factorBanded({ rows: 2, columns: 2, data: Float64Array.of(1, 0, 1, beside) })).toBe(false);
});
