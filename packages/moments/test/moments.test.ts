import { normalRows, relativeError, scaledError, tecator } from "@fixtures";
import { randomProblem, SCALINGS, standardiseBoth, without } from "@fixtures/plain";
import { createRandom } from "@foldwise/core";
import {
  computeMoments,
  computeSums,
  foldMoments,
  loadSums,
  mergeSums,
  momentsFromSums,
  saveSums,
} from "@foldwise/moments";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

function expectMoments(moments, data, scaling, tolerance = 1e-11) {
  const [x, y] = standardiseBoth(data, scaling);
  const product = (a, b) => a.rooted.transpose().mmul(b.rooted).to2DArray();
  const pairs = [
    [moments.xtx, product(x, x)],
    [moments.xty, product(x, y)],
    [moments.yty, product(y, y)],
    ...["mean", "deviation", "offset", "divisor"].flatMap((field) => [
      [moments.x[field], x[field]],
      [moments.y[field], y[field]],
    ]),
  ];
  for (const [actual, expected] of pairs) expect(scaledError(actual, expected)).toBeLessThan(tolerance);
}

function expectFolds(data, labels, scaling, tolerance) {
  const folds = [...foldMoments(data, labels, scaling)];
  expect(folds.map(({ label }) => label)).toEqual([...new Set(labels)]);
  for (const { label, moments, heldOut } of folds) {
    expect([...heldOut]).toEqual(labels.flatMap((other, row) => (other === label ? [row] : [])));
    expectMoments(
      moments,
      without(data, (row) => labels[row] === label),
      scaling,
      tolerance,
    );
  }
  return folds;
}

const shapes = fc.record({
  rows: fc.integer({ min: 10, max: 40 }),
  variables: fc.integer({ min: 1, max: 30 }),
  responses: fc.integer({ min: 1, max: 6 }),
  folds: fc.integer({ min: 2, max: 12 }),
  weighted: fc.boolean(),
});

test("a small example can be checked by eye", () => {
  const { xtx, xty, yty, x, y, samples } = computeMoments({ x: [[1], [2], [3]], y: [2, 4, 9] });
  expect(
    relativeError([xtx, xty, yty, x.mean, x.deviation, y.mean, samples], [2, 7, 26, 2, 1, 5, 3]),
  ).toBeLessThan(1e-15);
});

test.each(SCALINGS)("downdating equals recomputing with center $center and scale $scale", (scaling) => {
  const property = fc.property(shapes, fc.nat(), (shape, seed) => {
    const { data, labels } = randomProblem(createRandom(seed), shape);
    expectMoments(computeMoments(data, scaling), data, scaling);
    expectFolds(data, labels, scaling);
  });
  fc.assert(property, { seed: 1, numRuns: 12 });
});

test("rows beyond one panel, with a drifting mean and weights of many sizes, are summed rightly", () => {
  const random = createRandom(2);
  const x = normalRows(random, 2500, 3).map((row, i) => row.map((value) => value + i));
  const data = { x, y: normalRows(random, 2500, 1), weights: x.map(() => Math.exp(4 * random.normal())) };
  expectMoments(computeMoments(data), data, {});
});

describe("weights", () => {
  const data = { x: [[1], [2], [4], [100]], y: [[1], [0], [2], [5]] };

  test("the variance divides by (n − 1) times the mean weight, over the rows of positive weight", () => {
    // Mean 9/4; Σw·d² = 4.75; divisor 2·(4/3).
    const { x, samples, weight } = computeMoments({ ...data, weights: [1, 2, 1, 0] });
    expect(
      relativeError([x.mean, x.deviation, samples, weight], [2.25, Math.sqrt(4.75 / (8 / 3)), 3, 4]),
    ).toBeLessThan(1e-15);
  });

  test("a fold that holds nearly all the weight is recomputed", () => {
    const folds = expectFolds({ ...data, weights: [1, 1e15, 1, 1] }, [0, 1, 2, 3], { scale: "xy" }, 1e-9);
    expect(folds[1].recomputed).toBe(true);
  });

  test("negative weights, and a fold that leaves nothing, are refused", () => {
    expect(() => computeMoments({ ...data, weights: [1, -1, 1, 1] })).toThrow("weights, row 2: received -1");
    expect(() => foldMoments({ ...data, weights: [1, 1, 0, 0] }, ["a", "a", "b", "b"])).toThrow(
      'fold "a" leaves no training row',
    );
    expect(() => foldMoments(data, [1, 2])).toThrow("labels has 2 entries for the 4 rows");
    expect(() => computeMoments(data, { scale: true })).toThrow("scale must be one of none, x, y, xy");
  });
});

describe("shift and guard", () => {
  const y = [[1], [3], [2], [6], [4], [5]];

  test.each([14.62, 0.1, -1e-30, 1e30])(
    "a column of %d is constant in every fold, with weights too",
    (value) => {
      const x = [1, 2, 4, 3, 7, 5].map((first) => [first, value]);
      for (const weights of [undefined, [0.1, 0.7, 1.3, 0.3, 2.9, 1.1]]) {
        for (const { moments } of foldMoments({ x, y, weights }, [0, 1, 2, 0, 1, 2], { scale: "xy" })) {
          expect([
            moments.x.deviation[1],
            moments.x.divisor[1],
            moments.xtx.data[3],
            Math.abs(moments.xty.data[1]),
          ]).toEqual([0, 1, 0, 0]);
        }
      }
    },
  );

  test("a column that differs only in its last place is constant", () => {
    const { x, xtx } = computeMoments({ x: [[0.3], [0.1 + 0.2], [0.3]], y: [1, 2, 3] }, { scale: "x" });
    expect([x.deviation[0], xtx.data[0]]).toEqual([0, 0]);
  });

  test("a column that is constant but for the held-out rows is constant in that training set", () => {
    const x = [0.1, 0.1, 0.1, 0.1, 0.1, 0.9].map((value) => [value]);
    const folds = expectFolds({ x, y }, [0, 0, 1, 1, 2, 2], { scale: "xy" });
    expect(folds.map(({ recomputed }) => recomputed)).toEqual([false, false, true]);
    expect(folds[2].moments.x.deviation[0]).toBe(0);
  });

  test("an offset of 1e9 costs the centred products no digits", () => {
    const centred = (offset) =>
      [...foldMoments({ x: [1, 2, 4, 3, 7, 5].map((value) => [value + offset]), y }, [0, 1, 2, 0, 1, 2])].map(
        ({ moments }) => [moments.xtx, moments.xty],
      );
    expect(relativeError(centred(1e9), centred(0))).toBeLessThan(1e-14);
  });

  test.each([
    ["x", 0],
    ["x", 7],
    ["y", 7],
  ])("an outlier in %s, row %i, leaves no trace in the fold that holds it out", (block, row) => {
    const data = tecator();
    data[block][row] = data[block][row].map((value) => 1e6 * value);
    const labels = data.x.map((_, i) => i % 5);
    const folds = expectFolds(data, labels, { scale: "xy" });
    expect(folds.filter(({ recomputed }) => recomputed).map(({ label }) => label)).toEqual([row % 5]);
  });
});

describe("shards", () => {
  const shard = ({ x, y, weights }, start, end) => ({
    x: x.slice(start, end),
    y: y.slice(start, end),
    weights: weights?.slice(start, end),
  });

  test("merge to the moments of all their rows, in any order, through their text form", () => {
    const property = fc.property(shapes, fc.nat(), fc.constantFrom(...SCALINGS), (shape, seed, scaling) => {
      const { data } = randomProblem(createRandom(seed), shape);
      // The one-row shard has no weight at all where there are weights.
      const parts = [shard(data, 3, 4), shard(data, 4, shape.rows), shard(data, 0, 3)].map((part) =>
        loadSums(saveSums(computeSums(part))),
      );
      expectMoments(momentsFromSums(mergeSums(parts), scaling), data, scaling);
    });
    fc.assert(property, { seed: 3, numRuns: 40 });
  });

  test("keep their digits under a large offset, and are not changed by a merge", () => {
    const data = { x: [1, 2, 4, 3, 7, 5].map((value) => [value + 1e12]), y: [1, 2, 3, 4, 5, 6] };
    const parts = [computeSums(shard(data, 0, 3)), computeSums(shard(data, 3, 6))];
    const before = parts.map(saveSums);
    expect(relativeError(momentsFromSums(mergeSums(parts)).xtx, [70 / 3])).toBeLessThan(1e-15);
    expect(parts.map(saveSums)).toEqual(before);
    expect(loadSums(before[0])).toEqual(parts[0]);
  });

  test("of different shapes, and damaged ones, are refused", () => {
    const sums = computeSums({ x: [[1], [3]], y: [1, 5] });
    expect(() => mergeSums([sums, computeSums({ x: [[1, 2]], y: [1] })])).toThrow("Part 2 has 2 variables");
    const file = JSON.parse(saveSums(sums));
    expect(() => loadSums(JSON.stringify({ ...file, shift: [1] }))).toThrow(
      "shift: expected a list of 2 numbers",
    );
    expect(() =>
      loadSums(
        JSON.stringify({
          ...file,
          scatter: [
            [2, 4],
            [5, 8],
          ],
        }),
      ),
    ).toThrow("scatter[0][1]");
    expect(() => loadSums(saveSums(sums).slice(0, 50))).toThrow("Not a whole sums file");
  });
});
