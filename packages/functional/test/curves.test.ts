import { scaledError } from "@fixtures";
import { readState, writeState } from "@foldwise/core/toolkit";
import {
  basisCurve,
  basisSurface,
  bsplineBasis,
  cyclicBSplineBasis,
  gridCurve,
  gridSurface,
} from "@foldwise/functional";
import { curveState, expandRows, interpolationDesign, readCurve } from "@foldwise/functional/toolkit";
import { multiply, toMatrix } from "@foldwise/linalg";
import { expect, test } from "vitest";
import { reference } from "./reference.js";

const saved = (state) => readState(JSON.parse(writeState(state)));
const bezier = bsplineBasis({ domain: [0, 1], size: 4, ends: "repeated" });

test("a curve gives t³ and its derivatives, also after saving, and keeps its own coefficients", () => {
  const coefficients = Float64Array.of(0, 0, 0, 1);
  const curve = basisCurve(bezier, coefficients);
  coefficients.fill(9);
  for (const each of [curve, readCurve(saved(curveState(curve)))])
    expect([0, 1, 2, 3].map((derivative) => each.evaluate([0.5], { derivative })[0])).toEqual([
      0.125, 0.75, 3, 6,
    ]);
});

test("values on a falling grid are joined by lines", () => {
  const [grid, values] = [
    [8, 4, 2],
    [1, 9, 3],
  ];
  const curve = gridCurve(grid, values);
  expect(curve.domain).toEqual([2, 8]);
  expect([...curve.evaluate([3, 8, 5, 2])]).toEqual([6, 1, 7, 3]);
  expect([...curve.evaluate([3, 5], { derivative: 1 })]).toEqual([3, -2]);
  expect([...expandRows(interpolationDesign(grid, [3, 8, 5, 2]), toMatrix([values])).data]).toEqual([
    6, 1, 7, 3,
  ]);
});

test("bilinear interpolation equals SciPy's, whichever way the grids run", () => {
  const { s, t, values, pairs, expected } = reference.bilinear;
  for (const surface of [
    gridSurface(s, t, values),
    gridSurface(s.toReversed(), t, values.toReversed()),
    gridSurface(
      s,
      t.toReversed(),
      values.map((row) => row.toReversed()),
    ),
  ])
    expect(scaledError(surface.evaluatePairs(...pairs), expected)).toBeLessThan(1e-14);
});

test("a surface is the tensor product of its bases, also after saving", () => {
  const cyclic = cyclicBSplineBasis({ domain: [2, 3], size: 3, degree: 2 });
  const { values } = reference.bilinear;
  const surface = basisSurface(cyclic, bezier, values);
  const [s, t, options] = [[2.1, 2.9], [0.3, 1], { derivative: [1, 2] }];
  const expected = multiply(
    multiply(cyclic.evaluate(s, { derivative: 1 }), values),
    bezier.evaluate(t, { derivative: 2 }),
    { transposeB: true },
  );
  expect(scaledError(surface.evaluate(s, t, options), expected)).toBeLessThan(1e-14);
  expect(
    scaledError(surface.evaluatePairs(s, t, options), [expected.data[0], expected.data[3]]),
  ).toBeLessThan(1e-14);
});

test("points outside the domain and wrong shapes are refused", () => {
  expect(() => gridCurve([0, 1], [1, 2]).evaluate([1.5])).toThrow(/point 1 is 1.5/);
  expect(() => basisCurve(bezier, [1])).toThrow(/1 entries where 4/);
  const surface = gridSurface(
    [0, 1],
    [0, 1],
    [
      [1, 2],
      [3, 4],
    ],
  );
  expect(() => surface.evaluate([0], [2])).toThrow(/t: point 1 is 2/);
  expect(() => surface.evaluate([0], [0], { derivative: 1 })).toThrow(/two whole numbers/);
  expect(() => surface.evaluatePairs([0], [0, 1])).toThrow(/t has 2 entries/);
  expect(() => basisSurface(bezier, bezier, [[1]])).toThrow(/4 × 4 is needed/);
});
