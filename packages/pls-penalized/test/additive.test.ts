import { flatten, relativeError, scaledError } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { bsplineBasis } from "@foldwise/functional";
import { additivePls } from "@foldwise/pls-penalized";
import { crossValidate, kFold, leaveOneOut } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { metric, pathOf, publishedPls } from "./published.js";

const truths = [(t) => Math.sin(3 * t), (t) => 3 * t * t, () => 0];

function sample(seed, rows) {
  const random = createRandom(seed);
  const x = Array.from({ length: rows }, () => truths.map(() => 2 * random.uniform() - 1));
  const y = x.map((row) => [
    row.reduce((sum, t, k) => sum + truths[k](t), 0.05 * random.normal()),
    row[2] ** 3 + 0.05 * random.normal(),
  ]);
  return { x, y };
}

describe.each([
  { components: 4, basisSize: 6 },
  { components: 4, basisSize: 6, penalty: 3, range: [0, 4] },
])("the contract, with %j", (settings) => {
  for (const { name, run } of estimatorContract(additivePls, { settings })) test(name, run);
});

test.each(["primal", "dual"])(
  "it is the published algorithm on the splines, with a block penalty (%s)",
  (form) => {
    const plain = sample(1, 30);
    const data = { ...plain, weights: plain.x.map((_, i) => i % 4) };
    const range = [-1, 1, -2, 1, -1, 3];
    const bases = [0, 2, 4].map((at) =>
      bsplineBasis({ domain: range.slice(at, at + 2), size: 7, degree: 2 }),
    );
    const expand = (x) => x.map((row) => row.flatMap((t, k) => flatten(bases[k].evaluate([t]))));
    const fresh = sample(2, 6).x;
    const expected = publishedPls(
      { ...data, x: expand(data.x) },
      { components: 5, scale: "y" },
      metric(7, 4, { blocks: 3 }),
    );
    const model = additivePls({
      components: 5,
      penalty: 4,
      basisSize: 7,
      degree: 2,
      range,
      form,
      scale: "xy",
    }).fit(data);
    expect(scaledError(pathOf(model, fresh), expected(expand(fresh)))).toBeLessThan(1e-9);
  },
);

test("the tuned curves find the truth, add up to the predictions, and are level beyond the range", () => {
  const { x, y } = sample(3, 300);
  const model = additivePls().fit({ x, y: y.map(([first]) => first), variableNames: ["a", "b", "c"] });
  const curve = (k, points) => flatten(model.fitted.curve(k, points, model.components));
  const points = [-0.9, -0.4, 0, 0.5, 0.9];
  for (const [k, truth] of truths.entries()) {
    const mean = x.reduce((sum, row) => sum + truth(row[k]), 0) / x.length;
    // Within one deviation of the noise.
    for (const [i, value] of curve(k, points).entries())
      expect(Math.abs(value - truth(points[i]) + mean)).toBeLessThan(0.05);
  }
  const row = [0.3, -5, 0.8];
  const sum = row.reduce((total, t, k) => total + curve(k, [t])[0], model.fitted.baseline[0]);
  expect(model.predict([row]).data[0]).toBeCloseTo(sum, 12);
  expect(curve(1, [-5])).toEqual(curve(1, [Math.min(...x.map((values) => values[1]))]));
  const charts = model.describe().charts.slice(1);
  expect(charts.map(({ title }) => title)).toEqual(
    ["b", "a", "c"].map((name) => `Effect of variable ${name} on y`),
  );
  expect(flatten(charts[0].series[0].values)).toEqual(curve(1, charts[0].x.values));
});

test("a variable's unit, a constant variable and a far row of weight 0 change nothing", () => {
  const data = sample(4, 40);
  const method = additivePls({ penalty: 10, components: 5, basisSize: 8 });
  const x = data.x.map(([a, b, c], i) => [1000 * a + 5, b, c, i % 2 ? 0.1 + 0.2 : 0.3]);
  const model = method.fit({
    x: [...x, [9e9, 9, 9, 9]],
    y: [...data.y, [9, 9]],
    weights: [...x.map(() => 2), 0],
  });
  expect(scaledError(pathOf(model, x), pathOf(method.fit(data), data.x))).toBeLessThan(1e-10);
});

test("with fixed knots, cross-validation runs on cross-products and equals the refit", async () => {
  const method = additivePls({ penalty: 10, components: 6, basisSize: 10, range: [-1, 1], scale: "y" });
  // With few rows, some are alone under a spline, and the guard sends their folds to the refit.
  for (const [rows, folds, guarded] of [
    [400, kFold(), false],
    [20, leaveOneOut(), true],
  ]) {
    const plain = sample(5, rows);
    const data = { ...plain, weights: plain.x.map((_, i) => i % 5) };
    const fast = await crossValidate(method, data, { folds, route: guarded ? "spline-downdate" : "auto" });
    const refit = await crossValidate(method, data, { folds, route: "refit" });
    expect([fast.route, fast.recomputedFolds > 0]).toEqual(["spline-downdate", guarded]);
    expect(relativeError(fast.rmsecv, refit.rmsecv)).toBeLessThan(1e-9);
  }
  expect(additivePls({ penalty: 10 }).estimator.routes).toEqual([]);
});

test("training values outside a given range are reported", () => {
  const { warnings } = additivePls({ penalty: 1, components: 1, range: [0, 2] }).fit({
    x: [[0], [1], [3]],
    y: [1, 2, 3],
  });
  expect(warnings).toEqual([
    { code: "OUTSIDE_RANGE", message: expect.stringMatching(/3, in row 3, variable 1/) },
  ]);
});

test("bad settings, sizes and points are refused", () => {
  expect(() => additivePls({ basisSize: 3 })).toThrow(/basisSize must exceed degree \(3\)/);
  expect(() => additivePls({ range: [1, 0] })).toThrow(/pair 1 is 1, 0/);
  expect(() => additivePls({ range: [0, 1, 0, 1] }).fit(sample(1, 9))).toThrow(/6 for 3 variables/);
  const size = { samples: 10_000, variables: 1000, responses: 1, description: "the data" };
  expect(() => additivePls().estimator.maxComponents(size)).toThrow(/exceed the limit/);
  const { fitted } = additivePls({ penalty: 1 }).fit(sample(1, 9));
  expect(() => fitted.curve(3, [0], 1)).toThrow(/from 0 to 2; received 3/);
  expect(() => fitted.curve(0, [Number.NaN], 1)).toThrow(/point 1 is NaN/);
});
