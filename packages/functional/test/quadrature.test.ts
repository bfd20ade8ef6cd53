import { scaledError } from "@fixtures";
import { quadratureWeights } from "@foldwise/functional";
import { expect, test } from "vitest";
import { gaussLegendre } from "../src/grids/gauss-legendre.js";
import { reference } from "./reference.js";

test("trapezoid weights follow the grid, whichever way it runs", () => {
  expect([...quadratureWeights([0, 1, 3, 10])]).toEqual([0.5, 1.5, 4.5, 3.5]);
  expect([...quadratureWeights([10, 3, 1, 0])]).toEqual([3.5, 4.5, 1.5, 0.5]);
  expect([...quadratureWeights([1, 2], { rule: "simpson" })]).toEqual([0.5, 0.5]);
});

test.each(reference.simpson)("Simpson weights equal SciPy's (%#)", ({ grid, weights }) => {
  expect(scaledError(quadratureWeights(grid, { rule: "simpson" }), weights)).toBeLessThan(1e-14);
  expect(
    scaledError(quadratureWeights(grid.toReversed(), { rule: "simpson" }), weights.toReversed()),
  ).toBeLessThan(1e-14);
});

test.each(reference.gauss)("Gauss–Legendre nodes equal NumPy's (%#)", ({ nodes, weights }) => {
  const rule = gaussLegendre(nodes.length);
  expect(scaledError(rule.nodes, nodes)).toBeLessThan(1e-15);
  expect(scaledError(rule.weights, weights)).toBeLessThan(1e-13);
});

test("bad grids and rules are refused", () => {
  expect(() => quadratureWeights([1])).toThrow(/2 or more points/);
  expect(() => quadratureWeights([0, 2, 1])).toThrow(/only rise or only fall/);
  expect(() => quadratureWeights([0, Number.NaN])).toThrow(/entry 2: received NaN/);
  expect(() => quadratureWeights([0, 1], { rule: "mid" })).toThrow(/received mid/);
});
