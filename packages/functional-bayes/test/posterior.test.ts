import { normalRows } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { summariseDraws } from "@foldwise/functional-bayes";
import { expect, test } from "vitest";

test("independent normal draws give the normal pointwise band and Šidák's simultaneous one", () => {
  const { mean, deviation, pointwise, simultaneous, mixing } = summariseDraws(
    normalRows(createRandom(1), 8000, 10),
  );
  // 2.800 solves (2Φ(q) − 1)¹⁰ = 0.95; the tolerances are four standard errors of those sample quantiles.
  expect(Math.abs((simultaneous.upper[3] - mean[3]) / deviation[3] - 2.8)).toBeLessThan(0.065);
  expect(Math.abs(pointwise.lower[3] + 1.96)).toBeLessThan(0.12);
  expect(mixing).toBeNull();
});

test.each([0.8, 0.9, 0.95])(
  "a score is at most 1 − %f exactly where the simultaneous band leaves out 0",
  (confidence) => {
    const draws = normalRows(createRandom(2), 200, 300).map((row) =>
      row.map((value, t) => value + (t - 150) / 30),
    );
    const { scores, simultaneous, flagged } = summariseDraws(draws, { confidence });
    const outside = Array.from(scores, (_, t) =>
      Number(simultaneous.lower[t] > 0 || simultaneous.upper[t] < 0),
    );
    expect(Array.from(scores, (score) => Number(score < 1 - confidence + 1e-9))).toEqual(outside);
    expect(Array.from(flagged)).toEqual(outside);
    expect(new Set(outside).size).toBe(2);
  },
);

const exceeding = (shares) =>
  Array.from({ length: 100 }, (_, g) => shares.map((share) => (g < 100 * share ? -2 : 0.5)));

test("the false discovery rate flags three of the probabilities 1, 0.99, 0.9, 0.8 and 0.5", () => {
  const { exceedance, discoveries } = summariseDraws(exceeding([0.8, 1, 0.5, 0.99, 0.9]), {
    minimumEffect: 1,
  });
  expect(Array.from(exceedance)).toEqual([0.8, 1, 0.5, 0.99, 0.9]);
  expect(Array.from(discoveries)).toEqual([0, 1, 0, 1, 1]);
});

test("it flags nothing when the likeliest point is too unlikely, and no tie that would break the rate", () => {
  const found = (shares) => Array.from(summariseDraws(exceeding(shares), { minimumEffect: 1 }).discoveries);
  expect(found([0.9, 0.5])).toEqual([0, 0]);
  expect(found([1, 1, 1, 0.8, 0.8])).toEqual([1, 1, 1, 0, 0]);
});

test("points that do not vary have no width, and leave the other bands alone", () => {
  const draws = normalRows(createRandom(3), 50, 1);
  const { simultaneous, scores } = summariseDraws(draws.map(([value]) => [value, 0, 0.1]));
  expect(Array.from(simultaneous.upper)).toEqual([summariseDraws(draws).simultaneous.upper[0], 0, 0.1]);
  expect(Array.from(scores.slice(1))).toEqual([1, 0]);
});

test("an autoregression with correlation 0.8 is worth a ninth of its draws", () => {
  const random = createRandom(4);
  let value = 0;
  const draws = Array.from({ length: 40000 }, () => {
    value = 0.8 * value + random.normal();
    return [value];
  });
  const { rHat, effectiveDraws } = summariseDraws(draws, { chains: 4 }).mixing;
  expect(Math.abs(effectiveDraws / (40000 / 9) - 1)).toBeLessThan(0.15);
  expect(rHat).toBeLessThan(1.01);
});

test("split R-hat sees a drift within one chain", () => {
  // Halves of ten values ±1 about 0 and 4: W = 10/9 and B/n = 8, so R-hat² = (1 + 8)/(10/9).
  const draws = Array.from({ length: 20 }, (_, g) => [(g < 10 ? 0 : 4) + (-1) ** g]);
  expect(summariseDraws(draws, { chains: 1 }).mixing.rHat).toBeCloseTo(Math.sqrt(8.1), 12);
});

test("bad draws and options are refused", () => {
  const draws = normalRows(createRandom(5), 50, 2);
  expect(() => summariseDraws([...draws, [0, Number.NaN]])).toThrow("row 51, column 2");
  expect(() => summariseDraws(draws, { chains: 3 })).toThrow("cannot be 3 chains");
  expect(() => summariseDraws(draws.slice(0, 5))).toThrow("20 or more draws; received 5");
  expect(() => summariseDraws(draws, { confidence: 95 })).toThrow("confidence must be");
});
