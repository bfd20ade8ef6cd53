import { relativeError, scaledError } from "@fixtures";
import { randomProblem, without } from "@fixtures/plain";
import { CancelledError, createRandom, defineEstimator, pipeline } from "@foldwise/core";
import { toRows } from "@foldwise/linalg";
import { crossValidate, kFold, labelledFolds, leaveOneOut } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { dropFirst, echo, overLargest, ridge } from "./plugins/strangers.js";

const { data, labels } = randomProblem(createRandom(1), {
  rows: 40,
  variables: 5,
  responses: 2,
  folds: 4,
  weighted: true,
});

/** Out-of-fold predictions by fitting the whole method on each training set. */
const byHand = (method, components) =>
  data.x.map((row, i) =>
    method.fit(without(data, (other) => labels[other] === labels[i])).predict([row], { components }),
  );

describe("metrics", () => {
  const example = { x: [[1.5], [2], [3], [3.5]], y: [1, 2, 3, 4] };

  test("residuals are pooled, not averaged over folds", async () => {
    const cv = await crossValidate(echo(), example, { folds: leaveOneOut() });
    const sep = Math.sqrt(0.5 / 3);
    const expected = [Math.sqrt(0.125), 0.9, 0, sep, Math.sqrt(5 / 3) / sep];
    expect(relativeError([cv.rmsecv[1], cv.q2[1], cv.bias[1], cv.sep[1], cv.rpd[1]], expected)).toBeLessThan(
      1e-14,
    );
    // Row 0 predicts each row by the mean of the other three.
    expect(relativeError(cv.predictions({ components: 0 }), [3, 8 / 3, 7 / 3, 2])).toBeLessThan(1e-15);
    expect(cv.rmsecv[0][0]).toBeCloseTo(Math.sqrt(20 / 9), 14);
  });

  test("bias is predicted less measured, and weights weigh the errors", async () => {
    const cv = await crossValidate(
      echo(),
      { x: [[2], [2], [3], [99]], y: [1, 2, 3, 4], weights: [2, 1, 1, 0] },
      { folds: leaveOneOut() },
    );
    expect([cv.bias[1][0], cv.rmsecv[1][0], cv.predictions({ components: 1 }).data[3]]).toEqual([
      0.5,
      Math.sqrt(0.5),
      99,
    ]);
  });

  test("a constant response has no Q² or RPD, and says so", async () => {
    const cv = await crossValidate(echo(), { ...example, y: [2, 2, 2, 2] }, { folds: leaveOneOut() });
    expect([cv.q2[1], cv.rpd[1], cv.warnings[0].code]).toEqual([[null], [null], "CONSTANT_RESPONSE"]);
  });

  test("repeats pool the squared errors of all their splits", async () => {
    const cv = await crossValidate(ridge(), data, { folds: kFold({ folds: 4, repeats: 3 }) });
    const singles = await Promise.all(
      [0, 1, 2].map((repeat) =>
        crossValidate(ridge(), data, { folds: labelledFolds(cv.assignment({ repeat })) }),
      ),
    );
    expect(cv.rmsecv[2][1] ** 2).toBeCloseTo(
      singles.reduce((sum, single) => sum + single.rmsecv[2][1] ** 2 / 3, 0),
      12,
    );
    expect(
      scaledError(cv.predictions({ components: 2, repeat: 2 }), singles[2].predictions({ components: 2 })),
    ).toBeLessThan(1e-12);
    expect([cv.folds, cv.repeats]).toEqual([4, 3]);
    expect(() => cv.predictions({ repeat: 3 })).toThrow("repeat must be a whole number from 0 to 2");
  });

  test("min takes the least error, and one-sigma the first count within a standard error of it", async () => {
    const [min, sigma] = await Promise.all(
      ["min", "one-sigma"].map((select) => crossValidate(ridge(), data, { select })),
    );
    expect(min.relativeError[min.selected]).toBe(Math.min(...min.relativeError));
    expect(sigma.minimum).toBe(min.selected);
    expect(sigma.selected).toBeLessThanOrEqual(min.selected);
  });
});

describe("a stranger's estimator", () => {
  test("gets the shortcut by having fitMoments", async () => {
    expect(["downdate", "fold-sums"]).toContain((await crossValidate(ridge(), data)).route);
    expect((await crossValidate(echo(), { x: data.y, y: data.y })).route).toBe("refit");
  });

  test.each(["refit", "downdate", "fold-sums"])(
    "has its whole path scored by %s, after row-wise steps",
    async (route) => {
      const method = pipeline([dropFirst()], ridge());
      const cv = await crossValidate(method, data, { folds: labelledFolds(labels), route });
      for (const components of [0, 1, 2, 3])
        expect(scaledError(cv.predictions({ components }), byHand(method, components))).toBeLessThan(1e-11);
      expect(cv.variables).toBe(5);
    },
  );

  test("is refused when it predicts NaN or the wrong shape", async () => {
    const broken = defineEstimator({
      name: "broken",
      summary: "Predicts NaN",
      fit: () => ({ predict: (x) => ({ ...x, data: x.data.map(() => Number.NaN) }) }),
      restore: () => ({}),
    });
    await expect(crossValidate(broken(), { x: data.y, y: data.y })).rejects.toThrow(/Fold 1: .* not finite/);
    await expect(crossValidate(echo(), data)).rejects.toThrow(
      /Fold 1: The method predicted 4 × 5 values where 4 × 2/,
    );
  });

  test("is given the groups of its training rows, for its own inner splits", async () => {
    const seen = [];
    const spy = defineEstimator({
      name: "spy",
      summary: "Records its groups",
      fit: (_settings, { groups }) => seen.push(groups.join("")) && { predict: (x) => x },
      restore: () => ({}),
    });
    await crossValidate(
      spy(),
      { x: [[1], [2], [3], [4], [5], [6]], y: [1, 2, 3, 4, 5, 6], groups: [..."abcabc"] },
      { folds: leaveOneOut() },
    );
    expect(seen).toEqual(["bcbc", "acac", "abab"]);
  });
});

describe("a learned step", () => {
  const method = pipeline([dropFirst(), overLargest(), dropFirst()], ridge());

  test("is fitted again in every fold, with all that follows it", async () => {
    const cv = await crossValidate(method, data, { folds: labelledFolds(labels) });
    expect(cv.route).toBe("refit");
    expect(scaledError(cv.predictions({ components: 3 }), byHand(method, 3))).toBeLessThan(1e-11);
  });

  test("learns nothing from a held-out row", async () => {
    const changed = { ...data, x: data.x.with(0, [9, 90, 900, 90, 9]) };
    const [before, after] = await Promise.all(
      [data, changed].map((given) => crossValidate(method, given, { folds: labelledFolds(labels) })),
    );
    const ofFold = (cv) =>
      toRows(cv.predictions({ components: 3 })).filter((_, row) => row > 0 && labels[row] === labels[0]);
    expect(ofFold(after)).toEqual(ofFold(before));
  });

  test("rules out a forced shortcut", async () => {
    await expect(crossValidate(method, data, { route: "downdate" })).rejects.toThrow(
      "over-largest learns from each training set",
    );
  });
});

test("a step's error names the row in the caller's table", async () => {
  const x = Array.from({ length: 70_000 }, (_, row) => [row === 69_000 ? 777 : 0, row]);
  await expect(
    crossValidate(pipeline([dropFirst()], ridge()), { x, y: x.map(([, value]) => value) }),
  ).rejects.toThrow("drop-first, row 69001: this row is unlucky.");
});

test("progress reaches its total in each stage", async () => {
  const last = {};
  const onProgress = ({ stage, done, total }) => Object.assign(last, { [stage]: [done, total] });
  await crossValidate(pipeline([dropFirst()], ridge()), data, { onProgress });
  expect(last).toEqual({ preprocessing: [40, 40], products: [40, 40], folds: [10, 10] });
});

test("an aborted signal cancels, before or during the run", async () => {
  await expect(crossValidate(ridge(), data, { signal: AbortSignal.abort() })).rejects.toThrow(CancelledError);
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === "folds" && controller.abort("enough");
  await expect(crossValidate(ridge(), data, { signal: controller.signal, onProgress })).rejects.toMatchObject(
    { code: "CANCELLED", cause: "enough" },
  );
});

test.each([
  [{ fold: kFold() }, 'There is no option "fold"'],
  [{ select: "best" }, "select must be one of one-sigma, min"],
  [{ threads: 0 }, "threads must be a whole number from 1 to 256"],
  [{ backend: "blas" }, "backend must be a backend object"],
])("the option %j is refused", async (options, message) => {
  await expect(crossValidate(ridge(), data, options)).rejects.toThrow(message);
});

test("predictions that were not kept cannot be asked for", async () => {
  const cv = await crossValidate(ridge(), data, { keepPredictions: false });
  expect(() => cv.predictions()).toThrow("keepPredictions");
  expect(cv.rmsecv).toEqual((await crossValidate(ridge(), data)).rmsecv);
});
