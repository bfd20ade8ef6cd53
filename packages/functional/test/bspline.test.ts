import { readFileSync } from "node:fs";
import { scaledError } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { bsplineBasis } from "@foldwise/functional";
import { multiply } from "@foldwise/linalg";
import { expect, test } from "vitest";

const { cases } = JSON.parse(readFileSync(new URL("./fixtures/scipy.json", import.meta.url), "utf8"));

test.each(cases)("degree $degree and its derivatives equal SciPy's BSpline (%#)", (reference) => {
  const { degree, knots, points, derivatives } = reference;
  const basis = bsplineBasis({ degree, knots });
  for (const [derivative, expected] of derivatives.entries())
    expect(scaledError(basis.evaluate(points, { derivative }), expected)).toBeLessThan(1e-14);
});

test("even knots continue past the ends, or stack on them", () => {
  const options = { domain: [0, 4], size: 4, degree: 2 };
  expect([...bsplineBasis(options).knots]).toEqual([-4, -2, 0, 2, 4, 6, 8]);
  expect([...bsplineBasis({ ...options, ends: "repeated" }).knots]).toEqual([0, 0, 0, 2, 4, 4, 4]);
});

test("any basis reproduces constants and lines, up to both ends of its domain", () => {
  const random = createRandom(1);
  for (let trial = 0; trial < 100; trial++) {
    const degree = 1 + random.integer(7);
    const low = 10 * random.normal();
    const high = low + 0.1 + random.uniform();
    const size = degree + 1 + random.integer(20);
    const basis = bsplineBasis({
      domain: [low, high],
      size,
      degree,
      ends: trial % 2 ? "extended" : "repeated",
    });
    const points = [low, high, low + (high - low) * random.uniform()];
    // A line's coefficients are the means of each function's inner knots.
    const coefficients = Array.from({ length: size }, (_, i) => [
      1,
      basis.knots.subarray(i + 1, i + degree + 1).reduce((a, b) => a + b) / degree,
    ]);
    const at = (derivative) => multiply(basis.evaluate(points, { derivative }), coefficients);
    expect(
      scaledError(
        at(0),
        points.map((point) => [1, point]),
      ),
    ).toBeLessThan(1e-13);
    expect(
      scaledError(
        at(1),
        points.map(() => [0, 1]),
      ),
    ).toBeLessThan(1e-10);
    expect(basis.evaluate(points, { derivative: degree + 1 }).data.every((value) => value === 0)).toBe(true);
  }
});

test("bad knots, sizes and points are refused by name", () => {
  expect(() => bsplineBasis({ domain: [0, 1], size: 3 })).toThrow(/size must be a whole number from 4/);
  expect(() => bsplineBasis({ domain: [1, 1], size: 5 })).toThrow(/domain must be/);
  expect(() => bsplineBasis({ knots: [0, 2, 1, 3], degree: 1 })).toThrow(/knot 3 is 1, after 2/);
  expect(() => bsplineBasis({ knots: [0, 0, 0, 1, 1], degree: 1 })).toThrow(/may occur 2 times/);
  expect(() => bsplineBasis({ knots: [0, 1, 1, 2], degree: 1 })).toThrow(/no domain/);
  expect(() => bsplineBasis({ knots: [0, 1], degree: 0, size: 1 })).toThrow(/either knots/);
  const basis = bsplineBasis({ domain: [0, 1], size: 5 });
  expect(() => basis.evaluate([0.5, 1.1])).toThrow(/point 2 is 1.1/);
  expect(() => basis.evaluate([Number.NaN])).toThrow(/point 1 is NaN/);
  expect(() => basis.evaluate(0.5)).toThrow(/must be a list/);
  expect(() => basis.evaluate([0.5], { derivative: -1 })).toThrow(/derivative must be/);
});
