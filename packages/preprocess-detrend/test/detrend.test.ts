import { normalRows, relativeError, scaledError, scipy, tecator } from "@fixtures";
import { createRandom, preprocess } from "@foldwise/core";
import { preprocessorContract } from "@foldwise/core/testing";
import { detrend } from "@foldwise/preprocess-detrend";
import { expect, test } from "vitest";

const run = (order, row, axis) => [...preprocess([detrend({ order })], { x: [row], axis }).x.data];
const { x, axis } = tecator();

for (const check of preprocessorContract(detrend)) test(check.name, check.run);

test.each([1, 2])("order %i matches NumPy on Tecator, with or without the axis", (order) => {
  expect(relativeError(run(order, x[0], axis), scipy[`detrend_order_${order}`])).toBeLessThan(1e-9);
  expect(relativeError(run(order, x[0]), scipy[`detrend_order_${order}`])).toBeLessThan(1e-9);
});

test("a polynomial in the true axis values leaves zeros, not noise for a later step to blow up", () => {
  const uneven = [10, 3, 1, 0, -4.5];
  expect(
    run(
      2,
      uneven.map((t) => 0.1 * t * t - t + 14.62),
      uneven,
    ),
  ).toEqual([0, 0, 0, 0, 0]);
  expect(run(0, Array(5000).fill(0.1)).every((value) => value === 0)).toBe(true);
});

test("on any axis and at any order, the residual is orthogonal to the polynomials and ignores them", () => {
  const random = createRandom(1);
  for (let order = 0; order <= 30; order++) {
    const unit = Array.from({ length: 150 }, () => 2 * random.uniform() - 1);
    const far = unit.map((t) => 12000 + 500 * t);
    const chebyshev = (degree) => far.map((value) => Math.cos(degree * Math.acos((value - 12000) / 500)));
    const [row] = normalRows(random, 1, 150);
    const residual = run(order, row, far);
    const overlap = (other) => other.reduce((sum, value, k) => sum + value * residual[k], 0);
    for (let degree = 0; degree <= order; degree++) expect(overlap(chebyshev(degree))).toBeCloseTo(0, 10);
    expect(overlap(row)).toBeCloseTo(overlap(residual), 10);
    expect(overlap(row)).toBeGreaterThan(50);
    expect(
      scaledError(
        run(
          order,
          chebyshev(order).map((value, k) => value + row[k]),
          far,
        ),
        residual,
      ),
    ).toBeLessThan(1e-12);
  }
});

test("an order that would leave nothing is refused", () => {
  expect(() => run(2, [1, 5, 2])).toThrow("detrend: order must be at most 1");
});
