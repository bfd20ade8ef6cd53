import { createRandom, defineEstimator, definePreprocessor, pipeline } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";

import { assess, crossValidate, leaveOneOut, search } from "@foldwise/validate";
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
