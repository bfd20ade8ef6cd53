import { normalRows, scaledError } from "@fixtures";
import { createRandom, ModelFileError } from "@foldwise/core";
import { readState, writeState } from "@foldwise/core/toolkit";
import {
  basisCoefficients,
  bsplineBasis,
  cyclicBSplineBasis,
  differencePenalty,
  fourierBasis,
  quadratureWeights,
} from "@foldwise/functional";
import {
  basisState,
  designGram,
  designOf,
  expandRows,
  intervalGrams,
  projectRows,
  readBasis,
} from "@foldwise/functional/toolkit";
import { multiply, toMatrix, toRows } from "@foldwise/linalg";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import { describe, expect, test } from "vitest";
import { reference } from "./reference.js";

const domain = [1, 4];
const weighted = (matrix, weights) => toRows(matrix).map((row, j) => row.map((value) => value * weights[j]));

test("B-spline Gram matrices equal SciPy's adaptive integrals", () => {
  const basis = bsplineBasis({ knots: reference.gram.knots });
  for (const [derivative, expected] of reference.gram.derivatives.entries())
    expect(scaledError(basis.gram({ derivative }), expected)).toBeLessThan(1e-13);
  expect(intervalGrams(basis).map(({ from, to, first }) => [from, to, first])).toEqual([
    [0, 0.7, 0],
    [0.7, 2, 2],
    [2, 3, 3],
  ]);
});

test("an interval of length h gives hats the Gram matrix h/6·[2 1; 1 2]", () => {
  const [, second] = intervalGrams(bsplineBasis({ degree: 1, knots: [0, 0, 1, 7, 7] }));
  expect(scaledError(second.gram.data, [2, 1, 1, 2])).toBeLessThan(1e-15);
});

test("cyclic cubics take 1/6, 4/6, 1/6 at the knots and join smoothly", () => {
  const basis = cyclicBSplineBasis({ domain: [0, 5], size: 5 });
  expect(scaledError(basis.evaluate([4]).data, [4 / 6, 1 / 6, 0, 0, 1 / 6])).toBeLessThan(1e-15);
  for (const derivative of [0, 1, 2])
    expect(
      scaledError(basis.evaluate([0], { derivative }), basis.evaluate([5], { derivative })),
    ).toBeLessThan(1e-15);
});

test("cyclic differences wrap", () => {
  expect(toRows(differencePenalty({ size: 6, cyclic: true }))[0]).toEqual([6, -4, 1, 0, 1, -4]);
  expect(toRows(differencePenalty({ size: 3, cyclic: true }))[2]).toEqual([-3, -3, 6]);
  expect(() => differencePenalty({ size: 2, cyclic: true, axis: [0, 1] })).toThrow(/no axis/);
});

test("Fourier functions are a constant, then sines and cosines", () => {
  const expected = [Math.SQRT1_2, Math.sin(0.3 * Math.PI), Math.cos(0.3 * Math.PI), Math.sin(0.6 * Math.PI)];
  expect(scaledError(fourierBasis({ domain: [1, 3], size: 4 }).evaluate([1.3]).data, expected)).toBeLessThan(
    1e-15,
  );
});

describe.each([
  bsplineBasis({ domain, size: 9 }),
  bsplineBasis({ domain, size: 8, degree: 5, ends: "repeated" }),
  cyclicBSplineBasis({ domain, size: 4 }),
  cyclicBSplineBasis({ domain, size: 10, degree: 4 }),
  cyclicBSplineBasis({ domain, size: 8, degree: 7 }),
  fourierBasis({ domain, size: 4 }),
  fourierBasis({ domain, size: 11 }),
])("$kind of size $size", (basis) => {
  const random = createRandom(basis.size);
  const points = Array.from({ length: 60 }, () => 1.01 + 2.98 * random.uniform());
  const weights = Float64Array.from(points, () => random.uniform());
  const dense = basis.evaluate(points);

  test("derivatives equal central differences", () => {
    for (const derivative of [0, 1, 2]) {
      const [below, above] = [-1e-5, 1e-5].map(
        (step) =>
          basis.evaluate(
            points.map((t) => t + step),
            { derivative },
          ).data,
      );
      const slopes = above.map((value, at) => (value - below[at]) / 2e-5);
      expect(scaledError(basis.evaluate(points, { derivative: derivative + 1 }).data, slopes)).toBeLessThan(
        1e-7,
      );
    }
  });

  test("Gram matrices equal fine numerical integrals", () => {
    const grid = evenlySpaced(1, 4, 2401);
    const simpson = quadratureWeights(grid, { rule: "simpson" });
    for (const derivative of [0, 1, 2])
      expect(
        scaledError(basis.gram({ derivative }), designGram(designOf(basis, grid, { derivative }), simpson)),
      ).toBeLessThan(1e-9);
  });

  test("sparse products equal dense ones", () => {
    const design = designOf(basis, points);
    const [rows, coefficients] = [60, basis.size].map((columns) => toMatrix(normalRows(random, 3, columns)));
    const scaled = weighted(dense, weights);
    expect(
      scaledError(designGram(design, weights), multiply(dense, scaled, { transposeA: true })),
    ).toBeLessThan(1e-14);
    expect(scaledError(projectRows(design, rows, weights), multiply(rows, scaled))).toBeLessThan(1e-14);
    expect(
      scaledError(expandRows(design, coefficients), multiply(coefficients, dense, { transposeB: true })),
    ).toBeLessThan(1e-14);
  });

  test("least squares leaves residuals orthogonal to the basis", () => {
    const curves = normalRows(random, 6, 60);
    const fitted = multiply(basisCoefficients(basis, points, curves, { weights }), dense, {
      transposeB: true,
    });
    const scaled = weighted(dense, weights);
    expect(scaledError(multiply(fitted, scaled), multiply(curves, scaled))).toBeLessThan(1e-12);
  });

  test("it survives a model file", () => {
    const restored = readBasis(readState(JSON.parse(writeState(basisState(basis)))));
    expect(restored.evaluate(points)).toEqual(dense);
  });
});

test("points that cannot settle the coefficients are refused", () => {
  const grid = evenlySpaced(1, 4, 9);
  expect(() => basisCoefficients(bsplineBasis({ domain, size: 10 }), grid, [grid])).toThrow(/do not settle/);
  // Four cycles of a sine vanish at all nine points, but for rounding.
  expect(() => basisCoefficients(fourierBasis({ domain, size: 8 }), grid, [grid])).toThrow(/do not settle/);
  expect(() => basisCoefficients(fourierBasis({ domain, size: 1 }), [1, 2], [[0, Number.NaN]])).toThrow(
    /row 1, column 2/,
  );
});

test.each([
  { kind: "other" },
  { kind: "bspline", degree: 1, knots: [0, 2, 1, 3] },
  { kind: "fourier", size: 1e9, domain },
])("a damaged basis is a fault of the model file (%#)", (state) => {
  expect(() => readBasis(readState(state))).toThrow(ModelFileError);
});
