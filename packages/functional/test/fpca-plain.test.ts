import { scaledError } from "@fixtures";
import { quadratureWeights } from "@foldwise/functional";
import { countComponents, fpcaOfCovariance, fpcaOfRows } from "@foldwise/functional/toolkit";
import { toMatrix } from "@foldwise/linalg";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import { expect, test } from "vitest";
import { reference } from "./reference.js";

test.each(reference.fpca)(
  "tall and wide rows, and their covariance, give SciPy's eigenfunctions (%#)",
  (expected) => {
    const rows = toMatrix(expected.rows);
    const options = {
      quadrature: Float64Array.from(expected.quadrature),
      weights: Float64Array.from(expected.weights),
      components: 4,
    };
    const fit = fpcaOfRows(rows, options);
    const direct = fpcaOfCovariance(toMatrix(expected.covariance), options);
    for (const field of ["mean", "values", "functions", "scores"])
      expect(scaledError(fit[field], expected[field])).toBeLessThan(1e-12);
    for (const field of ["values", "functions"])
      expect(scaledError(direct[field], expected[field])).toBeLessThan(1e-12);
    expect([fit.allValues.length, direct.allValues.length]).toEqual(
      Array(2).fill(Math.min(rows.rows - 1, rows.columns)),
    );
    expect(rows).toEqual(toMatrix(expected.rows));
  },
);

test("Brownian motion has variances 1/((k − ½)π)², of which two hold 90%", () => {
  const grid = [...evenlySpaced(0, 1, 201)];
  const covariance = toMatrix(grid.map((s) => grid.map((t) => Math.min(s, t))));
  const { values } = fpcaOfCovariance(covariance, { quadrature: quadratureWeights(grid), share: 0.9 });
  expect(
    scaledError(
      values,
      [0.5, 1.5].map((k) => (k * Math.PI) ** -2),
    ),
  ).toBeLessThan(1e-4);
});

test("equal curves have no components, unless left uncentred", () => {
  const [rows, quadrature] = [toMatrix(Array(3).fill([0.1, 0.7])), Float64Array.of(1, 1)];
  expect(fpcaOfRows(rows, { quadrature, share: 0.9 }).scores).toMatchObject({ rows: 3, columns: 0 });
  expect(scaledError(fpcaOfRows(rows, { quadrature, centre: false }).values, [0.5])).toBeLessThan(1e-15);
  expect(() => fpcaOfRows(rows, { quadrature: Float64Array.of(1, 0) })).toThrow(/weight 2 is 0/);
});

test("components are counted by number, by share, or by share up to a number", () => {
  const count = (options) => countComponents(Float64Array.of(6, 3, 1, 1e-14), options);
  expect(
    [
      {},
      { components: 2 },
      { share: 0.89 },
      { share: 0.9 },
      { share: 1 },
      { share: 1, components: 9 },
      { share: 0.99, components: 1 },
    ].map(count),
  ).toEqual([4, 2, 2, 2, 4, 4, 1]);
  expect(() => count({ components: 5 })).toThrow(/only 4 directions/);
  expect(() => count({ share: 95 })).toThrow(/at most 1/);
});
