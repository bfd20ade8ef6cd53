import {
  createRandom,
  defineEstimator,
  definePreprocessor,
  formatSpecs,
  parseSpecs,
  pipeline,
} from "@foldwise/core";
import { zeros } from "@foldwise/linalg";

import { assess, crossValidate, leaveOneOut, permutationTest, search, searchSpace } from "@foldwise/validate";
import { expect, test } from "vitest";
import { ridge } from "./plugins/strangers.js";

const zeroFit = (responses) => ({ predict: ({ rows }) => zeros(rows, responses), save: () => ({}) });
const zero = defineEstimator({
  name: "zero",
  summary: "Predicts 0",
  accepts: { gaps: true, responseGaps: true },
  fit: (_, { y }) => zeroFit(y.columns),
  fitMoments: (_, { xty }) => zeroFit(xty.columns),
  restore: (_, __, { responses }) => zeroFit(responses),
});
const gap = Number.NaN;
const x = [[1], [2], [4]];

test("the errors of a response curve are pooled over its measured points", async () => {
  const data = {
    x,
    y: {
      knee: {
        x: [
          [1, 2],
          [3, gap],
          [5, 4],
        ],
        axis: [0, 1],
      },
    },
  };
  const cv = await crossValidate(zero(), data, { folds: leaveOneOut() });
  expect(cv.route).toBe("refit");
  // Means of the others: errors 3, 0, −3 at the first point and 2, −2 at the second.
  expect(cv.rmsecv[0]).toEqual([Math.sqrt(6), 2]);
  expect(cv.curves[0].rmsecv[0]).toBeCloseTo(Math.sqrt(26 / 5), 12);
  expect(cv.curves[0].rmsecv[1]).toBeCloseTo(Math.sqrt(55 / 5), 12);
  expect(cv.curves[0].q2[1]).toBeCloseTo(1 - 55 / 26, 12);
  expect(cv.relativeError[1]).toBeCloseTo(Math.sqrt(55 / 26), 12);
  expect(assess(zero().fit(data), data).rmse).toEqual([Math.sqrt(35 / 3), Math.sqrt(10)]);
});

test("a point that is never measured is refused", async () => {
  const y = {
    x: [
      [1, gap],
      [3, gap],
      [5, gap],
    ],
    axis: [0, 1],
  };
  await expect(crossValidate(zero(), { x, y }, { folds: leaveOneOut() })).rejects.toThrow(
    "No row has a value for y@1",
  );
});

test("in a search on data with gaps, only the candidates that cannot take them fail", async () => {
  const candidates = ["ridge", "zero"].map((method) => ({ preprocess: "none", method }));
  const found = await search(
    candidates,
    {
      x: [
        [1, 1],
        [2, gap],
        [4, 0],
      ],
      y: [1, 2, 3],
    },
    { plugins: [ridge, zero], folds: leaveOneOut() },
  );
  expect(found.candidates.map(({ method }) => method)).toEqual(["zero"]);
  expect(found.failed[0].error).toContain("received NaN");
});

test("a step on two named spectra equals that step on each, joined", async () => {
  const random = createRandom(3);
  const [a, b] = [6, 9].map((size) =>
    Array.from({ length: 20 }, () => Array.from({ length: size }, random.normal)),
  );
  const y = a.map((row, i) => row[0] - b[i][2]);
  const standard = (row) => row.map((value) => value / Math.max(...row));
  const overPeak = definePreprocessor({
    name: "over-peak",
    summary: "Divides by the peak",
    kind: "row-wise",
    prepare: () => ({ apply: (row, out) => out.set(standard(row)) }),
  });
  const named = await crossValidate(pipeline([overPeak()], ridge()), { x: { a, b }, y });
  const joined = await crossValidate(ridge(), {
    x: a.map((row, i) => [...standard(row), ...standard(b[i])]),
    y,
  });
  expect(named.rmsecv[1][0]).toBeCloseTo(joined.rmsecv[1][0], 10);
});

test("response curves with gaps are shuffled too", async () => {
  const rows = Array.from({ length: 12 }, (_, i) => i);
  const copy = defineEstimator({
    name: "copy",
    summary: "Predicts x",
    accepts: { responseGaps: true },
    fit: () => ({ predict: (given) => given, save: () => ({}) }),
    restore: () => zeroFit(2),
  });
  const data = {
    x: rows.map((i) => [i, i]),
    y: { x: rows.map((i) => (i % 2 ? [i, gap] : [gap, i])), axis: [0, 1] },
  };
  const found = await permutationTest(copy(), data, { permutations: 9, folds: leaveOneOut() });
  expect([found.shuffled, found.observed, found.pValue]).toEqual(["rows", 0, 0.1]);
});

test("a test set's response curves may lie on other grids, within the model's", () => {
  const y = {
    knee: {
      x: [
        [8, 0, 2],
        [8, 0, 2],
        [8, 0, 2],
      ],
      axis: [4, 0, 2],
    },
  };
  const mean = ridge().fit({ x, y }).withComponents(0);
  const own = [
    { axis: [1, 4], values: [2, 8] },
    { axis: [3], values: [3] },
  ];
  const found = assess(mean, { x: x.slice(1), y: own });
  expect([found.responses, found.bias]).toEqual([
    ["knee@1", "knee@3", "knee@4"],
    [-1, 2, 0],
  ]);
  expect(found.curves).toEqual([{ name: "knee", rmse: Math.sqrt(5 / 3) }]);
  expect(() => assess(mean, { x: [[1]], y: [{ axis: [5], values: [1] }] })).toThrow(
    "predicted only from 0 to 4",
  );
  expect(() => assess(mean, { x: [[1]], y: { hip: own.slice(1) } })).toThrow('"knee" is missing');
});

test.each([
  ["gaps", (values) => values.map((value) => [gap, value, gap, gap])],
  ["a factor alone", (values) => ({ sex: values.map((value) => (value % 2 ? "f" : "m")) })],
])("with %s, only a repeated sample counts as one that the test set shares", async (_, predictors) => {
  const set = (values) => ({ x: predictors(values), y: values });
  const options = (values) => ({ plugins: [zero], folds: leaveOneOut(), test: set(values) });
  const run = (values) =>
    search([{ preprocess: "none", method: "zero" }], set([1, 2, 3, 4]), options(values));
  const overlaps = async (values) =>
    (await run(values)).warnings.filter(({ code }) => code === "TEST_OVERLAP");
  expect(await overlaps([5, 6])).toEqual([]);
  expect((await overlaps([5, 4]))[0].message).toMatch(/^1 of the 2/);
});

test("a candidate too small for all the rows fails before its folds run", async () => {
  let fits = 0;
  const small = defineEstimator({
    name: "small",
    summary: "Takes two rows",
    maxComponents(_, { samples }) {
      if (samples > 2) throw new Error("too many rows");
      return 1;
    },
    fit: () => ++fits && zeroFit(1),
    restore: () => zeroFit(1),
  });
  const found = await search(
    searchSpace({ preprocess: "none", method: "small|zero" }),
    { x, y: [1, 2, 3] },
    { plugins: [small, zero], folds: leaveOneOut() },
  );
  expect([found.failed[0].error, fits]).toEqual([expect.stringContaining("too many rows"), 0]);
});

test("odd names in nested records pass through a search space", () => {
  const specs = [
    {
      name: "m",
      settings: { of: "a|b", terms: [{ names: ["it's", 'a "b", (c]', "1e3", "true", "", "x\\"] }] },
    },
  ];
  const space = searchSpace({ preprocess: "none", method: formatSpecs(specs) });
  expect(space.map(({ method }) => parseSpecs(method))).toEqual([specs]);
});

test("the one-sigma rule for curves goes by the spread of whole curves' errors", async () => {
  const random = createRandom(5);
  const ages = Array.from({ length: 30 }, () => [random.normal()]);
  const select = async (noiseOf) => {
    const y = ages.map(([age]) => Array.from({ length: 200 }, noiseOf()).map((noise) => 0.4 * age + noise));
    return (await crossValidate(ridge(), { x: ages, y: { x: y } })).selected;
  };
  // The same small gain is certain where 200 points err apart, and is one draw in 30 where they err together.
  expect(await select(() => random.normal)).toBeGreaterThan(0);
  const together = () => {
    const noise = random.normal();
    return () => noise;
  };
  expect(await select(together)).toBe(0);
});

test.each([0, 0.5, 1])(
  "curves are judged against the mean by paired errors, for an effect of %f",
  async (effect) => {
    const random = createRandom(7);
    const ages = Array.from({ length: 40 }, () => [random.normal()]);
    // Two curves are far rougher than the rest, and every model misses them alike.
    const y = ages.map(([age], i) =>
      Array.from({ length: 100 }, () => effect * age + (i < 2 ? 8 : 0.5) * random.normal()),
    );
    const cv = await crossValidate(ridge(), { x: ages, y: { x: y } });
    const squares = (components) => {
      const { data } = cv.predictions({ components });
      return y.map((row, i) => row.reduce((sum, value, t) => sum + (value - data[100 * i + t]) ** 2, 0));
    };
    const beatsMean = (count) => {
      const own = squares(count);
      const gains = squares(0).map((value, i) => value - own[i]);
      const mean = gains.reduce((a, b) => a + b) / 40;
      return mean > Math.sqrt(gains.reduce((sum, gain) => sum + (gain - mean) ** 2, 0)) / 40;
    };
    expect([cv.selected > 0, beatsMean(cv.selected || 1)]).toEqual([effect > 0, effect > 0]);
    expect(cv.warnings.some(({ code }) => code === "MEAN_ONLY")).toBe(effect === 0);
  },
);
