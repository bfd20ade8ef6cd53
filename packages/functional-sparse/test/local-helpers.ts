import { readFileSync } from "node:fs";
import { scaledError } from "@fixtures";
import { bsplineBasis, quadratureWeights } from "@foldwise/functional";
import { toRows } from "@foldwise/linalg";
import { expect } from "vitest";

export const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`./fixtures/local-${name}.json`, import.meta.url), "utf8"));

export function inner(a, b) {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const largest = (values) => Math.max(...Array.from(values, Math.abs));
export const list = (length, make) => Array.from({ length }, (_, i) => make(i));

/** Within `tolerance` of the largest expected value. */
export function expectNear(actual, expected, tolerance) {
  expect(scaledError(actual, expected)).toBeLessThanOrEqual(tolerance);
}

export function centred(values) {
  const mean = sum(values) / values.length;
  return Array.from(values, (value) => value - mean);
}

/** The centred columns ∫x·Bₖ, for curves on [0, 1]. */
export function splineColumns(rows, axis, size, degree) {
  const basis = bsplineBasis({ domain: [0, 1], size, degree, ends: "repeated" });
  const [values, weights] = [toRows(basis.evaluate(axis)), quadratureWeights(axis)];
  const columns = list(size, (k) => {
    const loading = values.map((at, j) => at[k] * weights[j]);
    return centred(rows.map((row) => inner(row, loading)));
  });
  return { columns, overlap: toRows(basis.gram()), curvature: toRows(basis.gram({ derivative: 2 })) };
}

/** Weights 0, 1, 2, 0, …, and each row's index as often as its weight says. */
export function wholeWeights(count) {
  const weights = list(count, (row) => row % 3);
  return { weights, repeated: weights.flatMap((weight, row) => Array(weight).fill(row)) };
}
