import { normalRows, scaledError, tecator } from "@fixtures";
import { createRandom, formatSpecs, parseSpecs, preprocess } from "@foldwise/core";
import { preprocessorContract } from "@foldwise/core/testing";
import { learnPds, pds } from "@foldwise/preprocess-axis";
import { expect, test } from "vitest";

const { x, y, axis } = tecator();
/** Another instrument: a gain and an offset that vary along the axis, and a shift of a third of a step. */
const second = x.map((row) =>
  row.map((value, k) => (0.9 + k / 500) * ((2 * value + row[Math.min(k + 1, 99)]) / 3) + k / 300),
);
const transfer = { primary: { x: x.slice(0, 15), axis }, secondary: { x: second.slice(0, 15), axis } };
const step = learnPds(transfer);

for (const check of preprocessorContract(pds, { settings: step.settings, data: { x: second, y, axis } }))
  test(check.name, check.run);

test("removes over 99% of the difference on spectra it has not seen", () => {
  const after = scaledError(preprocess([step], second.slice(15)).x, x.slice(15));
  expect(after).toBeLessThan(0.01 * scaledError(second.slice(15), x.slice(15)));
});

test("is the same step after a round trip through text", () => {
  expect(pds(parseSpecs(formatSpecs([step]))[0].settings).settings).toEqual(step.settings);
});

test("without a ridge, recovers a banded map between different axes exactly", () => {
  const fine = normalRows(createRandom(1), 30, 21);
  const coarse = fine.map((row) =>
    [18, 14, 10, 6, 2].map((k) => 0.3 * row[k - 1] + row[k] - 0.2 * row[k + 1] + k),
  );
  const primary = { x: coarse.slice(0, 10), axis: [18.2, 14.2, 9.8, 6.2, 2.2] };
  const secondary = { x: fine.slice(0, 10), axis: fine[0].map((_, k) => k) };
  const mapped = preprocess([learnPds({ primary, secondary }, { window: 3, ridge: 0 })], fine);
  expect(scaledError(mapped.x, coarse)).toBeLessThan(1e-13);
  expect([...mapped.axis]).toEqual(primary.axis);
});

test.each([
  [1, 0.1],
  [5, 0.01],
  [9, 2],
])("window %i, ridge %d meets the conditions for the minimum", (window, ridge) => {
  const random = createRandom(window);
  const [primary, secondary] = [normalRows(random, 6, 12), normalRows(random, 6, 12)];
  const learned = learnPds({ primary, secondary }, { window, ridge });
  const { starts, weights } = learned.settings;
  const mapped = preprocess([learned], secondary).x.data;
  const sum = (values) => values.reduce((a, b) => a + b);
  for (const [k, start] of starts.entries()) {
    const residual = primary.map((row, i) => row[k] - mapped[i * 12 + k]);
    const columns = Array.from({ length: window }, (_, j) => secondary.map((row) => row[start + j]));
    const spread =
      sum(columns.map((column) => sum(column.map((value) => (value - sum(column) / 6) ** 2)))) / window;
    expect(sum(residual)).toBeCloseTo(0, 12);
    for (const [j, column] of columns.entries()) {
      const penalty = start + j === k ? 0 : ridge * spread * weights[k * window + j];
      expect(sum(column.map((value, i) => value * residual[i]))).toBeCloseTo(penalty, 12);
    }
  }
});

test("the ridge it chooses avoids both the shift that a large one leaves and the noise that a small one adds", () => {
  const random = createRandom(1);
  const noisy = second.map((row) => row.map((value) => value + 1e-4 * random.normal()));
  const samples = { primary: x.slice(0, 8), secondary: noisy.slice(0, 8) };
  const error = (ridge) => {
    const gaps = preprocess([learnPds(samples, { ridge })], noisy.slice(8)).x.data.map(
      (value, i) => value - x[8 + Math.floor(i / 100)][i % 100],
    );
    return gaps.reduce((sum, gap) => sum + gap * gap, 0);
  };
  expect(error(undefined)).toBeLessThan(Math.min(error(10), error(0)));
});

test("constant variables of the secondary instrument get no weight", () => {
  const secondary = second.slice(0, 15).map((row) => row.map((value, k) => (k < 10 ? 14.62 : value)));
  const { weights, offsets } = learnPds({ primary: x.slice(0, 15), secondary }).settings;
  expect(weights.slice(0, 5).map(Math.abs)).toEqual([0, 0, 0, 0, 0]);
  expect(offsets[0]).toBeCloseTo(
    x.slice(0, 15).reduce((sum, row) => sum + row[0] / 15, 0),
    12,
  );
});

test("refuses spectra from another axis", () => {
  expect(() => preprocess([step], [[1, 2]])).toThrow("2 variables but the secondary instrument has 100");
  expect(() => preprocess([step], { x, axis: axis.map((nm) => nm + 1) })).toThrow(
    "variable 1 is at 851, not 850",
  );
});

test.each([
  [{ weights: [1, 2, 3] }, "weights must hold"],
  [{ offsets: [0] }, "offsets must hold 100 values"],
  [{ starts: Array(100).fill(96) }, "starts, entry 1: must be a whole number from 0 to 95"],
])("refuses damaged settings (%#)", (damage, message) => {
  expect(() => pds({ ...step.settings, ...damage })).toThrow(message);
});

test.each([
  [{ ...transfer, secondary: second }, {}, "primary has 15 and secondary 215"],
  [transfer, { window: 4 }, "window must be odd"],
  [transfer, { window: 15, ridge: 0 }, "ridge must be above 0"],
  [{ ...transfer, secondary: second.slice(0, 15).map((row) => row.slice(1)) }, {}, "both need an axis"],
  [
    { ...transfer, secondary: { ...transfer.secondary, axis: axis.map((nm) => nm + 3) } },
    {},
    "primary axis has 850",
  ],
  [{ primary: [[1], [Number.NaN]], secondary: [[1], [2]] }, {}, "primary: x, row 2, column 1"],
  [
    {
      primary: { x: [[1], [2], [4]], samples: ["a", "b", "c"] },
      secondary: { x: [[2], [1], [4]], samples: ["b", "a", "c"] },
    },
    {},
    'sample "a" is row 1 of primary but row 2 of secondary',
  ],
])("refuses to learn from bad input (%#)", (samples, options, message) => {
  expect(() => learnPds(samples, options)).toThrow(message);
});
