import { scaledError } from "@fixtures";
import { evenlySpaced, logSpaced, minimiseFromGrid, minimiseScalar } from "@foldwise/linalg/toolkit";
import { expect, test } from "vitest";

test("a smooth minimum takes far fewer trials than the 40 of golden sections", () => {
  let trials = 0;
  const found = minimiseScalar(
    (x) => {
      trials++;
      return Math.exp(x) - 2 * x;
    },
    -3,
    4,
  );
  expect(found.at).toBeCloseTo(Math.LN2, 7);
  expect(found.converged).toBe(true);
  expect(trials).toBeLessThan(20);
});

test("kinks, ends and undefined stretches are handled, and failure is reported", () => {
  expect(minimiseScalar((x) => Math.abs(x - 0.3), 0, 1).at).toBeCloseTo(0.3, 7);
  expect(minimiseScalar((x) => x, 0, 1).at).toBeCloseTo(0, 7);
  expect(minimiseScalar((x) => x - Math.log(x), -2, 9).at).toBeCloseTo(1, 6);
  expect(minimiseScalar(Math.cos, 0, 6, { maxIterations: 2 }).converged).toBe(false);
  expect(minimiseScalar(() => Number.NaN, 0, 1).converged).toBe(false);
});

test("a grid finds the deepest of several valleys, or an end exactly", () => {
  const valleys = (x) => Math.cos(x) - Math.exp(-((x - 5 * Math.PI) ** 2));
  expect(minimiseFromGrid(valleys, evenlySpaced(20, 0, 30)).at).toBeCloseTo(5 * Math.PI, 6);
  expect(minimiseFromGrid((x) => x, evenlySpaced(1, 2, 5)).at).toBe(1);
});

test("grids hit their ends exactly", () => {
  expect([...evenlySpaced(1, 0, 5)]).toEqual([1, 0.75, 0.5, 0.25, 0]);
  expect([...logSpaced(0.05, 0.3, 2), ...logSpaced(3, 9, 1)]).toEqual([0.05, 0.3, 3]);
  expect(scaledError(logSpaced(100, 0.1, 4), [100, 10, 1, 0.1])).toBeLessThan(1e-15);
});
