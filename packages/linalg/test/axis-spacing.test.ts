import { checkMonotonic, evenStep } from "@foldwise/linalg/toolkit";
import fc from "fast-check";
import { expect, test } from "vitest";

const axisOf = (length, at) => new Float64Array(length).map((_, k) => at(k));

test.each([
  ["two decimals", 3.857, (value) => Number(value.toFixed(2))],
  ["seven digits", 3.857, (value) => Number(value.toPrecision(7))],
  ["four digits", -3.86, (value) => Number(value.toPrecision(4))],
  ["one decimal", 0.482, (value) => Number(value.toFixed(1))],
  ["whole numbers", 3.86, Math.round],
  ["whole numbers, cut off", -3.86, Math.floor],
  ["single precision", 0.06, Math.fround],
])("an axis rounded to %s is even", (_name, step, round) => {
  expect(evenStep(axisOf(900, (k) => round(3999.64 + k * step))) / step).toBeCloseTo(1, 5);
});

test("rounding to whole numbers is accepted for any step from 3.2, and a missing point never is", () => {
  const real = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      real(400, 9000),
      real(3.2, 40),
      fc.integer({ min: 8, max: 400 }),
      fc.nat(),
      (start, step, n, pick) => {
        const axis = axisOf(n, (k) => Math.round(start + k * step));
        expect(Math.abs(evenStep(axis) - step)).toBeLessThan(2 / n);
        expect(evenStep(axis.filter((_, k) => k !== 1 + (pick % (n - 2))))).toBeNull();
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  [[0, 1, 3, 10]],
  [[0, 1, 2, 4, 5, 6]],
  [[0, 2, 4, 7, 9, 11]],
  [[0, 4, 8, 13, 16, 20]],
  [[0, 4, 8, 12.3, 16, 20]],
  [[0, 40, 80, 130, 170]],
  [[0, 1e-9, 2e-9, 4e-9]],
  [[...axisOf(100, (k) => Math.round(1e7 / (850 + 2 * k)))]],
])("uneven axis %# has no step", (axis) => {
  expect(evenStep(Float64Array.from(axis))).toBeNull();
});

test("an axis that repeats or turns back is refused with the place", () => {
  expect(() => checkMonotonic(Float64Array.of(1, 1, 2))).toThrow("variable 2 is at 1, after 1");
  expect(() => evenStep(Float64Array.of(5, 4, 3, 6))).toThrow("variable 4 is at 6, after 3");
});
