import { readFileSync } from "node:fs";
import * as statistics from "@foldwise/core/statistics";
import { expect, test } from "vitest";

const { functions } = JSON.parse(
  readFileSync(new URL("../fixtures/statistics.json", import.meta.url), "utf8"),
);
const { chiSquaredQuantile, chiSquaredTail, logGamma, median, normalCdf, normalQuantile, quantile } =
  statistics;

test.each(Object.keys(functions))("%s agrees with SciPy", (name) => {
  const evaluate = Reflect.get(statistics, name);
  // These two cross zero, where only the absolute error is small.
  const floor = name === "logGamma" || name === "digamma" ? 1 : Number.MIN_VALUE;
  for (const row of functions[name]) {
    const error = Math.abs(evaluate(...row.slice(0, -1)) - row.at(-1));
    expect(error / Math.max(floor, Math.abs(row.at(-1))), `${row}`).toBeLessThan(1e-13);
  }
});

test("the ends of each range give the limits", () => {
  expect([-Infinity, -1e200, Infinity].map(normalCdf)).toEqual([0, 0, 1]);
  expect([0, 1].map(normalQuantile)).toEqual([-Infinity, Infinity]);
  expect([0, 1].map((p) => chiSquaredQuantile(p, 3))).toEqual([0, Infinity]);
  expect([-1, 0, Infinity].map((x) => chiSquaredTail(x, 3))).toEqual([1, 1, 0]);
});

test("sample quantiles interpolate between ranks and leave the values alone", () => {
  const values = [10, 2, 4, 1];
  expect([0, 0.25, 0.75, 1].map((p) => quantile(values, p))).toEqual([1, 1.75, 5.5, 10]);
  expect([values, [7], [1, Infinity, Infinity]].map(median)).toEqual([3, 7, Infinity]);
  expect(values).toEqual([10, 2, 4, 1]);
});

test("arguments out of range are refused", () => {
  expect(() => logGamma(0)).toThrow(/x must be positive/);
  expect(() => normalCdf(Number.NaN)).toThrow(/received NaN/);
  expect(() => normalQuantile(1.5)).toThrow(/from 0 to 1; received 1.5/);
  expect(() => median([])).toThrow(/at least one value/);
  expect(() => median([1, Number.NaN])).toThrow(/value 2 is NaN/);
});
