import { scaledError, tecator } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { bsplineBasis, differencePenalty, smoothPSpline } from "@foldwise/functional";
import { demmlerReinsch, psplineSmoother } from "@foldwise/functional/toolkit";
import { gram, multiply } from "@foldwise/linalg";
import { evenlySpaced, identity } from "@foldwise/linalg/toolkit";
import { expect, test } from "vitest";
import { reference } from "./reference.js";

const { x, y, w, given, chosen } = reference.pspline;
const options = { domain: [0, 1], basisSize: 23, weights: w };
const basis = bsplineBasis({ domain: [0, 1], size: 23 });

test.each([
  [differencePenalty({ size: 23, order: 3 }), 3],
  [differencePenalty({ size: 23, cyclic: true }), 1],
  [basis.gram({ derivative: 2 }), 2],
  [identity(23), 0],
])("Demmler–Reinsch diagonalises both matrices, with exact zeros (%#)", (penalty, nullity) => {
  const products = gram(basis.evaluate(evenlySpaced(0, 1, 200)));
  const { values, vectors } = demmlerReinsch(products, penalty);
  const inBasis = (matrix) => multiply(multiply(vectors, matrix), vectors, { transposeB: true });
  expect(scaledError(inBasis(products), identity(23))).toBeLessThan(1e-10);
  expect(
    scaledError(
      inBasis(penalty).data,
      identity(23).data.map((one, at) => one * values[at % 23]),
    ),
  ).toBeLessThan(1e-10);
  expect(values.findIndex((value) => value !== 0)).toBe(nullity);
  expect(() => demmlerReinsch(gram(basis.evaluate(x)), penalty)).toThrow(/do not settle/);
});

test("a given penalty gives the dense solution, across a hole", () => {
  const smooth = smoothPSpline(x, y, { ...options, penalty: 3 });
  expect(scaledError(smooth.curve.coefficients, given.coefficients)).toBeLessThan(1e-12);
  expect(smooth.degreesOfFreedom).toBeCloseTo(given.degreesOfFreedom, 11);
  expect(smooth.gcv).toBeCloseTo(given.gcv, 12);
});

test.each([0, 1e6])("GCV finds SciPy's minimum, with an offset of %d", (offset) => {
  const smooth = smoothPSpline(
    x,
    y.map((value) => value + offset),
    options,
  );
  expect(smooth.penalty / chosen.lambda).toBeCloseTo(1, 4);
  expect(smooth.gcv / chosen.gcv).toBeCloseTo(1, 7);
});

test("a gap is a point left out, and leaves later curves alone", () => {
  const smoother = psplineSmoother(x, options);
  const gapped = smoother(y.with(0, Number.NaN));
  const without = smoothPSpline(x.slice(1), y.slice(1), { ...options, weights: w.slice(1) });
  expect(gapped.observations).toBe(59);
  expect(scaledError(gapped.fitted, without.curve.evaluate(x))).toBeLessThan(1e-9);
  expect(smoother(y).gcv).toBeCloseTo(chosen.gcv, 11);
});

test("spectra with next to no noise do not swing in a hole, be it gaps, zero weights or absent points", () => {
  const { x: spectra, axis } = tecator();
  const kept = (_, j) => j < 40 || j >= 50;
  for (const row of spectra.slice(0, 3)) {
    const { fitted } = smoothPSpline(
      axis,
      row.map((value, j) => (kept(value, j) ? value : Number.NaN)),
    );
    expect(Math.max(...fitted.map((value, j) => Math.abs(value - row[j])))).toBeLessThan(0.02);
    const weighted = smoothPSpline(axis, row, { weights: row.map((value, j) => 1e6 * kept(value, j)) });
    const absent = smoothPSpline(axis.filter(kept), row.filter(kept));
    for (const { curve } of [weighted, absent])
      expect(scaledError(curve.evaluate(axis), fitted)).toBeLessThan(1e-7);
    expect(absent.penalty).toBeGreaterThan(smoothPSpline(axis, row).penalty);
  }
});

test("any number of points on a line give that line", () => {
  const random = createRandom(1);
  for (let count = 2; count < 50; count++) {
    const points = Array.from({ length: count }, () => 1000 * random.uniform());
    const line = points.map((point) => 3 - point);
    expect(scaledError(smoothPSpline(points, line).fitted, line)).toBeLessThan(1e-9);
  }
});

test("a cyclic smooth tends to the mean as the penalty grows", () => {
  const { fitted } = smoothPSpline([0, 1, 2, 3], [1, 5, 2, 4], {
    domain: [0, 4],
    cyclic: true,
    penalty: 1e14,
  });
  expect(scaledError(fitted, [3, 3, 3, 3])).toBeLessThan(1e-12);
});

test("bad input is refused by name", () => {
  expect(() => smoothPSpline(x, y, { ...options, penalty: 0 })).toThrow(/Raise penalty/);
  expect(() => smoothPSpline(x, y, { penalty: -1 })).toThrow(/penalty must be/);
  expect(() => smoothPSpline(x, y, { cyclic: true })).toThrow(/period/);
  expect(() => smoothPSpline([0, 1], [1, Number.NaN])).toThrow(/2 or more points/);
  expect(() => smoothPSpline([0, 1], [1, null])).toThrow(/entry 2: received null/);
  expect(() => smoothPSpline([0, 1], [1, 2], { weights: [1, -1] })).toThrow(/weights, entry 2/);
});
