import { scaledError } from "@fixtures";
import { gram, toMatrix } from "@foldwise/linalg";
import { absoluteSum, orthonormalizeRow, removeProjection } from "@foldwise/linalg/toolkit";
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";

const waves = (rows, columns) =>
  Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, k) => Math.sin((i + 1) * k * k + i)),
  );

function orthonormalize(rows) {
  const basis = toMatrix(rows);
  return { basis, triangle: rows.map((_, row) => orthonormalizeRow(basis, row)) };
}

test("the residual is that of ml-matrix's least squares", () => {
  const [target, ...rows] = waves(5, 13);
  const design = new Matrix(rows).transpose();
  const column = Matrix.columnVector(target);
  const residual = Float64Array.from(target);
  expect(removeProjection(residual, orthonormalize(rows).basis)).toBe(true);
  expect(
    scaledError(residual, Matrix.sub(column, design.mmul(solve(design, column))).to1DArray()),
  ).toBeLessThan(1e-13);
});

test.each([1, 1e-200, 1e90])(
  "nearly parallel rows of size %d become orthonormal, and R rebuilds them",
  (size) => {
    const rows = waves(4, 9).map((row) => row.map((value) => size * (1 + 1e-9 * value)));
    const { basis, triangle } = orthonormalize(rows);
    expect(scaledError(gram(basis, { ofRows: true }), Matrix.eye(4).to1DArray())).toBeLessThan(1e-14);
    const rebuilt = rows.map((row, i) =>
      row.map((_, k) => triangle[i].reduce((sum, c, j) => sum + c * basis.data[j * 9 + k], 0)),
    );
    expect(scaledError(rebuilt, rows)).toBeLessThan(1e-14);
  },
);

test("a row that the others span but for rounding becomes zero", () => {
  const [a, b] = waves(2, 7);
  const { basis, triangle } = orthonormalize([a, b, a.map((value, k) => 0.1 * value + 0.7 * b[k])]);
  expect([...basis.data.subarray(14), triangle[2][2]]).toEqual(Array(8).fill(0));
});

test("absoluteSum counts every value, for odd and even lengths", () => {
  expect([[], [-1], [1, -2], [1, -2, -4]].map((values) => absoluteSum(Float64Array.from(values)))).toEqual([
    0, 1, 3, 7,
  ]);
});
